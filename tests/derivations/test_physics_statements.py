"""Statements with operators, integrals, sums and limits get the verdicts that `data/statements.txt` allows them."""

from pathlib import Path

import pytest

from spectaq.derivations.equations import _cases, _decide_cases, scope_for
from spectaq.derivations.proving.assumptions import read_assumptions
from spectaq.derivations.proving.numbers import _disagrees
from spectaq.notation.reading import read


def statements():
    allowed = []
    for line in (Path(__file__).parent.parent / "data/statements.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("## "):
            allowed = line.split()[1:]
        elif line and not line.startswith("#"):
            yield pytest.param(line, allowed, id=line)


def decided(line):
    text, *assumptions = line.split(" if ")
    return _decide_cases(_cases(text, scope_for(assumptions), None), text, read_assumptions(assumptions))


@pytest.mark.parametrize(("line", "allowed"), list(statements()))
def test_a_statement_gets_its_verdict(line, allowed):
    finding = decided(line)
    assert finding.verdict in allowed, finding


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"\sigma_z|1\rangle = |1\rangle", "σ_z|0⟩ = |0⟩"),
        (r"\{c_1, c_2^\dagger\} = 0", "fermions"),
        (r"\frac{d}{dt}(mv) = m\dot v", "m counts as constant"),
        (r"\lim_{n\to\infty}\sin\pi n = 0", "n is a whole number"),
        (r"S_x\,S_y = S_y\,S_x", "may not commute"),
        (r"\int_0^1P\,dV = P", "P counts as constant"),
        (r"\Im z = 0", "only for real z"),
        (r"[\hat x, \hat p] = i", "ħ = 1"),
        (r"\int_0^\infty e^{-ax}dx = \frac1a", "where a > 0"),
        (r"\int_0^\pi\cos mx\cos nx\,dx = 0 if m, n positive integers", "m - n != 0"),
        (r"\lim_{n\to\infty}x^n = 0 if 0 \leq x \leq 1", "At x = 1,"),
    ],
)
def test_a_verdict_says_what_it_rests_on(line, words):
    assert words in decided(line).evidence


@pytest.mark.parametrize(
    "text", [r"\int_0^1x^2dx = 1/2", r"\int_0^\infty e^{-x}dx = 2", r"\sum_{n=1}^\infty n^{-2} = 2"]
)
def test_a_wrong_closed_form_is_caught_by_the_numerical_value(text):
    (reading,), _ = read(text)
    assert _disagrees(*reading.tree.parts, read_assumptions([]))
