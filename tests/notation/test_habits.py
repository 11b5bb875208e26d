"""The ways in which tables and textbooks write identities."""

import pytest

from spectaq.derivations.equations import prove
from spectaq.notation.names import Scope
from spectaq.notation.reading import read
from spectaq.notation.writing import written
from spectaq.support.errors import InputError


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"\cos(m+2)t", "cos((m + 2)*t)"),
        (r"\sin(2k-1)\omega t\cos y", "sin((2*k - 1)*omega*t)*cos(y)"),
        ("cos(m+2)t", "cos((m + 2)*t)"),
        (r"\cos u/(2-\sin u)", "cos(u)/(2 - sin(u))"),
        (r"\left(p(q+3)\right)^2 + p", "(p*(q + 3))^2 + p"),
        (r"\left(p(q+3)\right)^2", "p(q + 3)^2"),
        (r"(\cos(p))^2 + p(q+3)^2", "cos(p)^2 + p*(q + 3)^2"),
        (r"\operatorname{sh} u + \Large T_{\rm th}", "sinh(u) + T_th"),
        ("1/3 (p + q)", "1/3*(p + q)"),
        ("pu + qu + pqu + u", "p*u + q*u + p*q*u + u"),
    ],
)
def test_a_habit_has_its_usual_meaning(text, meaning):
    assert written(read(text)[0][0].tree) == meaning


@pytest.mark.parametrize(
    "text", [r"\cos(a+b)t", r"\cos u/(2-u)", "1/3(p + q)", "1/3 p", "{p(q+3)}^2 + \\pi", r"x\frac{df}{dx}|_{x=0}"]
)
def test_its_doubtful_neighbour_is_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        r"\mathrm{Re}\,(x+iy)^2",
        r"\mathrm{Im}(z)^*",
        r"\mathrm{Re}\,A\exp(i\omega t)",
        r"\Tr(A+B)^2",
        r"\ln2\cosh x",
        r"(\sin x)^{(4)}",
        r"(x^4)^{(iv)}",
    ],
)
def test_a_doubtful_reach_or_superscript_is_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        read(text)


def test_the_models_plain_text_has_bars_and_multiple_angles():
    model = Scope(model=True)
    assert read("|K - 1| + |sin 2θ|", model)[0][0] == read("abs(K - 1) + abs(sin(2*θ))", model)[0][0]
    for text in ("|K|t|K|", "sin 2θ/3", "√2K"):
        with pytest.raises(InputError):
            read(text, model)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\cos(u\mp v) = \cos u\cos v \pm \sin u\sin v", "proved"),
        (r"\cos(u\pm v) = \cos u\cos v \pm \sin u\sin v", "differs"),
        (r"(u\pm v)^2 = u^2 + 2uv + v^2 \pm 0", "differs"),
        ("(u +/- 1)^2 = u^2 ± 2u + 1", "proved"),
        (r"\cos u = \pm\sqrt{1-\sin^2 u}", "proved"),
        (r"\cos u = \pm\frac{1}{\sqrt{1+\tan^2 u}}", "proved"),
        (r"\cos u = \pm\sqrt{1+\sin^2 u}", "differs"),
        (r"u = \pm\sqrt{u^2} = -u", "differs"),
        (r"\sin(u\pm\pi/2) = \cos u", "undecided"),
        (r"\cos(u\pm v) = \pm\sqrt{1-\sin^2(u\pm v)}", "undecided"),
    ],
)
def test_double_signs(text, verdict):
    assert prove(text).verdict == verdict
