"""The documents, from one run of every claim."""

import csv
import math
import pickle
import re
from concurrent.futures import Future
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from spectaq.cli import main
from spectaq.cli.spelling import spelt
from spectaq.derivations import Verdict, Verification, verify
from spectaq.derivations.claims import CLAIMS
from spectaq.derivations.statements.approximate import Gauged
from spectaq.derivations.terms import TERMS
from spectaq.report import findings, latex
from spectaq.report.audit import Audit
from spectaq.report.gallery import FIGURES
from spectaq.report.latex_tables import write_tables
from spectaq.report.writing import write_report
from spectaq.support.workers import Workers
from spectaq.symbolic import QUANTITIES

pytestmark = pytest.mark.xdist_group("derivations")


@pytest.fixture(scope="module")
def verification(decided):
    """A whole run, whose workers' replies are the results that the tests of the claims have at hand."""

    def submit(pool, function, claim_id, digits, time_limit):
        reply = Future()
        reply.set_result(pickle.loads(pickle.dumps(decided(claim_id))))
        return reply

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Workers, "submit", submit)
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


@pytest.fixture(scope="module")
def report(tmp_path_factory, verification):
    folder = tmp_path_factory.mktemp("report")
    write_report(folder, Audit(verification, "spectaq report --out '<b>50% & $x_1$'"))
    return folder


def test_the_page_of_findings_is_not_stale(root, verification):
    assert (root / "docs/findings.md").read_text(encoding="utf-8") == findings.page(verification), "run `make findings`"


@pytest.fixture
def printed(verification, capsys, monkeypatch):
    def run(*words):
        monkeypatch.setenv("COLUMNS", "100")
        monkeypatch.setattr("spectaq.derivations.verify", lambda *sources, **options: verification)
        monkeypatch.setattr("sys.argv", ["spectaq", "verify", *words])
        with pytest.raises(SystemExit, match=r"^0$"):
            main()
        return capsys.readouterr().out

    return run


def test_the_terminal_summary_fits_a_screen_and_tallies_extensions_apart(printed, verification):
    text = printed()
    assert len(text.splitlines()) <= 24
    assert text.startswith("proved")
    assert "1 error of substance" in " ".join(text.split())
    assert f"\n{len(verification.of('paper').statements)} statements of the paper: " in text
    assert f"\n{len(verification.of('extension').statements)} extensions of ours: " in text


@pytest.mark.parametrize("word", ["--all", "65"])
def test_the_terminal_lists_extensions_apart(printed, verification, word):
    paper, ours = printed(word).replace("-\n", "-").split("Our extensions, which")
    for text, origin in ((paper, "paper"), (ours, "extension")):
        named = re.findall(r"\[([\w-]+)\]", "".join(text.split()))
        assert set(named) & {r.id for r in verification.claims} == {r.id for r in verification.of(origin).claims}
    assert "  Printed " not in ours


PYTHON = re.compile(
    r"\*\*|\\|\b(gamma|kappa|[Tt]heta|tau|lambda|eta|epsilon|chi|pi|sqrt|Abs|Sum|Matrix|Eq\(|Piecewise|modulus)(\b|_)"
    r"|[A-Za-z]{4}_[a-z]"
)


def test_every_formula_in_the_terminal_is_in_the_papers_letters(verification):
    forms = [(r.id, form) for r in verification.claims for form in (r.statement, r.derived) if form.lines]
    assert len(forms) > 100
    assert [(name, form.readable) for name, form in forms if PYTHON.search(form.readable)] == []
    assert [(name, form.readable) for name, form in forms if "<U+" in spelt(form.readable)] == []


def parts_of(page):
    return dict(part.split("\n", 1) for part in page.split("\n## ")[1:])


def test_the_findings_come_in_order_with_each_claim_in_its_place(verification):
    parts = parts_of(findings.page(verification))
    places = {"substance": "The error of substance", "measured": "Measured errors", "slip": "Slips"}
    assert list(parts) == ["What holds", *places.values(), "Our extensions", "The count"]
    for result in verification.of("paper").statements:
        if result.category in places:
            assert f"`{result.id}`" in parts[places[result.category]]
            assert f"`{result.id}`" not in parts["What holds"]


def test_the_findings_do_not_say_that_a_result_holds_when_its_check_failed(verification):
    failed = [replace(r, verdict=Verdict.UNDECIDED) if r.id == "H-theta" else r for r in verification.claims]
    for results, holds in ((verification.claims, True), (failed, False)):
        page = findings.page(Verification(tuple(results)))
        assert ("central results hold" in page) == ("The ideal rate" in page) == holds
        assert ("Not as recorded" in page) != holds


def test_every_measured_error_is_shown_with_its_figure(verification, printed, tables, report):
    measured = [result for result in verification.claims if isinstance(CLAIMS[result.id].statement, Gauged)]
    measured = [result for result in measured if not result.kind]
    assert len(measured) > 20
    listing, details, overview = (" ".join(printed(*words).split()) for words in (["--all"], ["65"], []))
    page, html = findings.page(verification).splitlines(), (report / "index.html").read_text()
    rows, document = (tables / "verdicts.tex").read_text().splitlines(), (report / "report.tex").read_text()
    for result in measured:
        figure = str(result.measured_error)
        assert re.search(r"\d%", figure)
        assert f"[{result.id}] (measured error {figure}" in listing
        assert f"[{result.id}] Verdict approximate (measured error {figure})" in details
        assert figure in re.search(f'<article id="{result.id}".*?</h3>', html)[0]
        assert latex.text(f"{result.title} (approximate: measured error {figure})") in document
        assert any(latex.code(result.id) in row and latex.text(f"measured error {figure}") in row for row in rows)
        assert [line for line in page if f"`{result.id}`" in line and figure not in line] == []
        if result.origin == "paper" and not result.repeats:
            assert re.search(rf"{re.escape(result.sources[0])} (below |[+−])[\d.]+%", overview)


def test_the_floor_is_never_shown_without_its_assumptions(verification, printed, tables, report):
    (floor,) = [result for result in verification.claims if result.id == "rate-floor"]
    assert len(floor.assumes) > 4
    plain = [findings.page(verification), " ".join(printed("49").split())]
    for words in (*floor.assumes, "Only the algebra is proved"):
        assert all(words in text for text in plain)
        assert all(latex.text(words) in path.read_text() for path in (tables / "verdicts.tex", report / "report.tex"))


def test_the_readme_gives_the_figures_of_the_findings(root, verification):
    section = parts_of((root / "README.md").read_text(encoding="utf-8"))["Main findings"]
    figures = re.findall(r"\d\.\d{3,}|\d+%", section.strip().split("\n\n")[0])
    assert len(figures) > 5
    assert [figure for figure in figures if figure not in findings.page(verification)] == []


def test_a_root_and_its_consequences_link_to_each_other(report, verification):
    articles = dict(re.findall(r'<article id="([^"]+)"(.*?)</article>', (report / "index.html").read_text(), re.S))
    for result in verification.claims:
        assert ("<dt>Ours" in articles[result.id]) == (result.origin == "extension")
        if result.root:
            assert f'href="#{result.root}"' in articles[result.id]
            assert f'href="#{result.id}"' in articles[result.root]


def test_the_report_compiles_within_the_page(report, compile_latex):
    assert "(U+" not in (report / "report.tex").read_text()
    compile_latex(report / "report.tex")


def test_each_figure_has_its_files_and_data(report):
    assert {figure.stem for figure in FIGURES} > {f"figure_{number}" for number in (2, 4, 5, 7, 9, 10, 11)}
    for figure in FIGURES:
        stem = report / "figures" / figure.stem
        assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        rows = list(csv.DictReader(stem.with_suffix(".csv").read_text(encoding="utf-8").splitlines()))
        assert len(rows) > 50
        assert all(math.isfinite(float(row["x"]) + float(row["y"])) for row in rows)
        if figure.stem in ("figure_4", "figure_5"):
            assert min(float(row["x"]) for row in rows) == -max(float(row["x"]) for row in rows)
        if figure.stem == "figure_4":
            at = {(row["series"][:5], round(float(row["x"]), 6)): float(row["y"]) for row in rows}
            expected = {("Eq. 6", 0.1): 2.777, ("slope", 0.1): 3.093, ("long-", 0.1): 3.309, ("long-", -0.1): 3.481}
            assert {key: at[key] for key in expected} == pytest.approx(expected, abs=2e-3)
            assert at["our l", -0.1] - at["our l", 0.1] == pytest.approx(0.2 * 0.530, abs=2e-3)


@pytest.mark.parametrize("width", [1200, 360])
def test_the_page_renders_offline_in_a_browser(report, verification, program, width):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=quiet)
        page, requests, failures = browser.new_page(viewport={"width": width, "height": 800}, offline=True), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("requestfailed", lambda request: failures.append(request.url))
        page.goto((report / "index.html").as_uri())

        def count(selector, condition="true"):
            return page.evaluate(f"[...document.querySelectorAll('{selector}')].filter(e => {condition}).length")

        assert failures == []
        assert all(url.startswith("file:") for url in requests)
        assert count("img", "e.naturalWidth > 0") == len(FIGURES)
        assert count("article .formula") == sum(
            bool(r.statement.lines) + bool(r.derived.lines) for r in verification.claims
        )
        assert count('a[href^="#"]', "!document.getElementById(e.hash.slice(1))") == 0
        assert count(".piece", "!(e.getBBox().width > 0 && e.getBoundingClientRect().height > 0)") == 0
        assert count("use", "!document.getElementById(e.href.baseVal.slice(1))") == 0
        assert count("use", "e.href.baseVal.endsWith('_0')") == 0  # the font's glyph for a missing character
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.inner_text("code") == "spectaq report --out '<b>50% & $x_1$'"
