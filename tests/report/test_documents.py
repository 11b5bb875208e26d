"""The documents, from one run of every claim."""

import re

import pytest

from spectaq.derivations import verify
from spectaq.derivations.terms import TERMS
from spectaq.report.latex_tables import write_tables
from spectaq.symbolic import QUANTITIES

pytestmark = pytest.mark.xdist_group("documents")


@pytest.fixture(scope="module")
def verification():
    return verify()


@pytest.fixture(scope="module")
def tables(tmp_path_factory, verification):
    folder = tmp_path_factory.mktemp("tables")
    write_tables(folder, verification, 30)
    return folder


def test_the_whole_run_passes(verification):
    assert [(result.id, result.evidence) for result in verification.claims if not result.as_recorded] == []


def test_the_tables_hold_every_quantity_claim_and_term(tables, verification):
    def rows(name):
        return re.findall(r"& ([^&]*) \\\\ \\addlinespace", (tables / name).read_text())

    assert len(rows("formulas.tex")) == len(QUANTITIES)
    assert len(rows("verdicts.tex")) == len(verification.claims)
    assert rows("terms.tex") == ["30"] * sum(len(term.labels) for term in TERMS)
    assert not any("(U+" in file.read_text() for file in tables.glob("*.tex"))


def test_the_tables_compile_within_the_page(tables, compile_latex):
    compile_latex(tables / "tables.tex")
