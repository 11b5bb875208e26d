"""False equations whose fault no sample point shows, and manuscripts that could hide one."""

import pytest

from spectaq.derivations import check, manuscript, prove
from spectaq.derivations.equations import decide_equation, scope_for
from spectaq.derivations.proving.assumptions import read_assumptions
from spectaq.derivations.proving.reduction import Reduction
from spectaq.notation.reading import read


def reduces(equation, *assumed):
    sides = read(equation, scope_for(assumed))[0][0].tree.parts
    return Reduction(*sides, ["n", "x", "y"], read_assumptions(["n integer", *assumed])).holds()


@pytest.mark.parametrize(
    "case",
    [
        ("sign((x - pi)^(-2n)) = 1",),
        ("0^((x - pi)^(-2n)) = 0",),
        ("floor(tanh(1000)) = 1",),
        ("sign(floor(tanh(1000))) = 1",),
        ("floor(n + cos(10^(-200))) = n + 1",),
        ("ceiling(cosh(10^(-200))) = 1",),
        (r"\sum_{k=1}^n k = \frac{n(n+1)}{2} + 1 + \frac{\sqrt{(n-1000000)^2}}{n-1000000}", "n >= 1"),
        (r"\sum_{k=1}^n k = \frac{n(n+1)+\pi}{2} + \arctan(n-1000000) + \arctan\frac{1}{n-1000000}", "n >= 1"),
        (r"\sum_{k=0}^n \left(\frac{\sqrt{x^2-2x+1}}{x-1}\right)^k = \frac{1+(-1)^n}{2}", "n >= 0"),
        ("exp(1/(1+x)) exp(1/(1+y)) = exp(1/(1+x) + 2/(1+y))",),
    ],
)
def test_the_algebra_alone_accepts_no_false_equation(case):
    assert not reduces(*case)


@pytest.mark.parametrize(
    "equation",
    [
        "floor(pi) + ceiling(sqrt(2)) = 5",
        "exp(1/(1+x)) exp(1/(1+y)) = exp(1/(1+x) + 1/(1+y))",
        "sin(x/(1+x) + 1/y) = sin(x/(1+x)) cos(1/y) + cos(x/(1+x)) sin(1/y)",
        r"\sum_{k=1}^n \frac{1}{k(k+1)} = \frac{n}{n+1}",
        r"\sum_{k=1}^n (\sqrt{k+1} - \sqrt{k}) = \sqrt{n+1} - 1",
    ],
)
def test_their_true_neighbours_are_proved(equation):
    assert decide_equation(*read(equation)).verdict == "proved"


# @ is a mark, T a true equation and F a false one.
MANUSCRIPTS = r"""
undecided: @\begin{align} T \quad\text{for all } x \\ &= 7 \end{align}
undecided: @\begin{align} T \quad \forall x \\ &\quad + 7 \end{align}
undecided undecided: @\begin{align} T, \quad x>0 \\ &= x + x \end{align}
undecided: @\[ T \quad\text{for } x>0, \qquad F \]
proved: @\[ T \quad\text{for } 0<x<1 \]
undecided: @\begin{formula}{align} F \end{formula} and \[ T \]
undecided: @$F$ and \[ T \]
proved: @For $x=1$ too, \[ T \]
proved differs: \begin{align} T @ \\ F \end{align}
differs: \newcommand{\ch}[1]{\input{#1}} \ch{bad}
differs: \subfileinclude{bad}
proved differs: @\[ (x\pm y)^2 = x^2 \pm 2xy + y^2 \] @\[ (x\pm y)^2 = x^2 \mp 2xy + y^2 \]
differs: \inputfrom{./}{bad}
differs: \newif\ifa \newcommand{\on}{\atrue}\on \ifa @\[F\] \fi
differs: \newif\ifa \setboolean{a}{true} \ifa @\[F\] \fi
differs: \newif\ifa \let\ifa\iftrue \ifa @\[F\] \fi
differs: \newif\ifa \ifx\a\b \atrue\else\afalse\fi \ifa @\[F\] \fi
differs: \newif\ifa \atrue {\afalse} \ifa @\[F\] \fi
differs: \unless\iffalse @\[F\] \fi
undecided: \def\one{1} \[ \gdef\one{2} \] @\[ \one=1 \]
undecided: \def\one{1}\newcommand{\sw}{\renewcommand{\one}{2}}\sw @\[ \one=1 \]
proved: \def\one{1}\newcommand{\sw}{\renewcommand{\one}{2}} @\[ \one=1 \]
"""


@pytest.mark.parametrize("line", MANUSCRIPTS.strip().splitlines())
def test_a_marked_false_equation_is_never_passed_over(line, tmp_path):
    expected, text = line.split(": ")
    for name, content in (("main.tex", text), ("bad.tex", r"@\[F\]")):
        content = content.replace("@", "\n% spectaq: identity\n").replace("T", "2x = x + x").replace("F", "y + 1 = y")
        (tmp_path / name).write_text(content)
    assert [each.verdict for each in manuscript(tmp_path / "main.tex").equations] == expected.split()


def test_a_mark_in_an_editors_comment_counts(tmp_path):
    (tmp_path / "main.tex").write_text("%! spectaq: identity\n\\[ y + 1 = y \\]")
    assert [each.verdict for each in manuscript(tmp_path / "main.tex").equations] == ["differs"]


def test_a_constant_that_sympy_cannot_place_still_gets_a_verdict():
    assert prove("atan(tan(10^200)) = 10^200").verdict == "differs"


def test_the_name_before_a_formula_is_not_part_of_it():
    assert check("before_time_mean", r"t = \frac{\Theta + \cot\Theta + \Theta\csc^2\Theta}{2K}").verdict == "proved"
