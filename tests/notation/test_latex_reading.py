"""LaTeX is read as its plain-text twin is, or refused with its cause."""

import random

import mpmath
import pytest
import sympy

from spectaq.notation.latex.macros import Macros
from spectaq.notation.latex.parsing import readings
from spectaq.notation.names import Scope
from spectaq.notation.reading import read
from spectaq.notation.tree import Node
from spectaq.notation.writing import written
from spectaq.support.errors import InputError

MODEL = Scope(model=True, callable=frozenset({"H", "lambda"}))
PLAIN = Scope()
AT = {"x": 0.7, "y": -1.3, "z": 0.4, "n": 3, "Theta": 1.1, "K": 2.5}


def tree(text, scope=PLAIN):
    return readings(text, scope)[0][0].tree


def value(node, at=AT):
    """The value of a tree in mpmath, with no code of the product."""
    if node.kind == "series":
        term, index, first, last = node.parts
        terms = [value(term, at | {index.name: k}) for k in range(int(value(first, at)), int(value(last, at)) + 1)]
        return mpmath.fsum(terms) if node.name == "sum" else mpmath.fprod(terms)
    if node.kind == "derivative":
        inner, variable, order = node.parts
        return mpmath.diff(lambda v: value(inner, at | {variable.name: v}), at[variable.name], int(order.value))
    base = node.parts[0] if node.kind == "power" else node
    if base.kind == "applied":
        head, bracket = (value(part, at) for part in base.parts)
        return head * bracket ** (1 if base is node else value(node.parts[1], at))
    parts = [value(part, at) for part in node.parts]
    special = {"abs": abs, "logbase": mpmath.log, "ceiling": mpmath.ceil}
    return {
        "number": lambda: mpmath.mpf(node.value.numerator) / node.value.denominator,
        "name": lambda: mpmath.mpmathify((at | {"pi": mpmath.pi, "e": mpmath.e, "I": 1j})[node.name]),
        "sum": lambda: mpmath.fsum(parts),
        "product": lambda: mpmath.fprod(parts),
        "negative": lambda: -parts[0],
        "inverse": lambda: 1 / parts[0],
        "power": lambda: parts[0] ** parts[1],
        "call": lambda: (special.get(node.name) or getattr(mpmath, node.name))(*parts),
    }[node.kind]()


x, y, z, n, Theta, K = AT.values()
sin, cos, log, pi = mpmath.sin, mpmath.cos, mpmath.log, mpmath.pi


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\sin 2x\cos n\Theta", sin(2 * x) * cos(n * Theta)),
        (r"2\sin\frac{x+y}{2}\cos\tfrac12(x-y)", sin(x) + sin(y)),
        (r"\sin x(1+\cos y)", sin(x) * (1 + cos(y))),
        (r"\sin^2\Theta+\sin(x)^2+\sin x^2", sin(Theta) ** 2 + sin(x) ** 2 + sin(x**2)),
        (r"\sin x/\cos x+\sin^{-1}x", mpmath.tan(x) + mpmath.asin(x)),
        (r"\Big[1-{\rm csc}^2\Theta\Big]\operatorname{\mathrm{sech}}x", -(mpmath.cot(Theta) ** 2) / mpmath.cosh(x)),
        (r"K/(2\Theta)\tan(\Theta)^2", K / (2 * Theta) * mpmath.tan(Theta) ** 2),
        (r"{\displaystyle {\frac {1}{2}}{x+1\over y}\frac xy\frac1{K}.}", (x + 1) * x / (2 * y * y * K)),
        (r"\sqrt[3]{x}\sqrt2y", x ** (1 / 3) * 2**0.5 * y),
        (r"\mathrm{e}^{\mathrm{i}\pi/4}e^{-ix}", mpmath.expj(pi / 4 - x)),
        (r"\ln|y|+\log_2 8+||y|-|K||+\left|y\right|\lvert y\rvert", log(-y) + 3 + (K + y) + y * y),
        (r"\binom{5}{2}+{4\choose 2}+2n!+\lfloor K\rfloor", 10 + 6 + 12 + 2),
        (r"\sin 30^\circ+\cos 60^{\circ}", 1),
        (r"\overline{x+iy}+(x+iz)^*+\Re e^{ix}+\Im(iy)", 2 * x - 1j * (y + z) + cos(x) + y),
        (r"\sum_{i=1}^n i^2x+\prod_{k=2}^{4}k", 14 * x + 24),
        (r"\frac{d}{dx}x\sin x+\frac{\mathrm{d}^2 x^3}{\mathrm{d}x^2}", sin(x) + x * cos(x) + 6 * x),
        (r"\frac{\partial^2}{\partial x\,\partial y}(x^2y)+\partial_x^2 x^3", 8 * x),
        (r"\begin{aligned}[t] &x \nonumber\\[2pt] &\quad - y\times\\&\times z, \label{a}\end{aligned}", x - y * z),
    ],
)
def test_a_formula_has_the_value_that_its_author_meant(text, expected):
    assert abs(value(tree(text)) - expected) < 1e-12


@pytest.mark.parametrize(
    "text",
    [
        *r"1/2x a/bc a/b(c+d) |a|b|c| x^23 2\frac12 2{x+y} {2x}^2 1e-9 x^{(1)} \cos(a+1)x \ln(1+x)^2 \ln|x|y".split(),
        *(r"\sin x/2", r"\sin x(1+y)", r"\sin x\,y", r"\sin{x}y", r"\sin x i", r"\ln\sin^2x\cos x", r"\ln^{-1}x"),
        *(r"\frac{sinx}{2}", r"z\bar z", r"\frac{d}{dx}(x^2)x", r"\prod_{k=1}^n k/x", r"\frac12 != x"),
    ],
)
def test_two_readings_are_refused_with_both_and_the_position(text):
    with pytest.raises(InputError, match=r"ambiguous at character \d+.*could be .* or "):
        tree(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"a&=b\\c&=d", "second equation"),
        (r"a&=b\\-c&=d", "second equation"),
        (r"a&=b&-c&=d", "second equation"),
        (r"a=b\quad(c)", "condition"),
        (r"a=b\;x>0", "condition"),
        (r"a=b\text{ for all }x", "words"),
        (r"a\pm b", "two formulas"),
        (r"\sum_{i=1}^n i+i^2", "outside its sum"),
        (r"\prod_k k", "both limits"),
        (r"\mathbf{A}\mathbf{B}", "vectors"),
        (r"\begin{cases}1\end{cases}", "cases"),
        (r"\operatorname{foo}x", "known function"),
        (r"\int x", r"\\int"),
        (r"\frac12=50%", "%"),
        ("n!!", "double factorial"),
        ("{" * 500 + "1+x" + "}" * 500 + "y", "nested"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        tree(text)


@pytest.mark.parametrize(
    ("text", "scope", "name"),
    [
        (r"\Theta", PLAIN, "Theta"),
        (r"\bar{\gamma_1}", PLAIN, "gamma_bar_1"),
        (r"\bar\gamma_1", PLAIN, "gamma_bar_1"),
        (r"t_{\rm B}'", PLAIN, "t_B_prime"),
        ("E", PLAIN, "E"),
        (r"H_\Theta", MODEL, "H_theta"),
        (r"\delta\kappa", MODEL, "kappa_error"),
        (r"\delta \Theta", MODEL, "angle_error"),
        (r"\breve\gamma", MODEL, "gamma_breve"),
        (r"\gamma_\uparrow", MODEL, "gamma_up"),
        (r"\theta_{\rm sr}", MODEL, "theta_sr"),
        (r"\Theta^\star", MODEL, "theta_star"),
    ],
)
def test_accents_and_subscripts_are_part_of_a_name(text, scope, name):
    assert tree(text, scope) == Node("name", name=name)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"n(n+1)!\,", "n*factorial(n + 1)"),
        (r"\frac{dy}{dx}", "diff(y, x)"),
        (r"\sum_{k=1}^n a_k", "sum(a_(k), k, 1, n)"),
        (r"\sum_k k", "sum[k](k)"),
        (r"\begin{vmatrix}1\end{vmatrix}", "det([[1]])"),
        (r"\operatorname{erf}(x)", "erf(x)"),
        (r"\frac{d+1}{dx}", "(d + 1)/(d*x)"),
    ],
)
def test_the_whole_text_settles_functions_factors_and_differentials(text, meaning):
    assert written(read(text)[0][0].tree) == meaning


def test_a_subscript_may_follow_the_power():
    assert tree(r"x^{(a+b)c}_{12}y") == tree(r"x_{12}^{(a+b)c}y")


def test_a_bracket_holds_arguments_only_after_a_function_of_the_model():
    assert tree(r"\mathbf{H}(\tau,k)", MODEL) == Node("call", (tree(r"\tau"), tree("k")), "H")
    assert tree(r"\lambda(k)", MODEL) == Node("call", (tree("k"),), "lambda")
    assert tree("K(k)", MODEL) == tree("Kk")
    assert tree("x(y)^2") == Node("power", (Node("applied", (tree("x"), tree("y")), "("), tree("2")))


def test_a_matrix_is_a_list_of_rows():
    transposed = tree(r"\begin{pmatrix}a&b\\c&d\\\end{pmatrix}^\top")
    assert transposed == tree(r"\left(\begin{array}{cc}a&c\\b&d\end{array}\right)")
    assert written(transposed) == "[[a, c], [b, d]]"


def test_a_chain_goes_on_across_rows():
    assert tree(r"a &:= b \\ &\quad - c \\ &\approx d \le f.") == Node("chain", tree("(a,b-c,d,f)").parts, "= ~ <=")


@pytest.mark.parametrize("text", [r"a=b,\ c=0", r"a=b\text{ if }c=0", r"a&=b\\c&=0", r"a=b\qquad c=0"])
def test_a_second_statement_is_refused(text):
    with pytest.raises(InputError, match="second equation"):
        tree(text)


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice([*sympy.symbols("x y z"), sympy.pi, sympy.Rational(rng.randint(1, 30), rng.randint(1, 4))])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    outer = rng.choice([sympy.sin, sympy.cos, sympy.atan, sympy.tanh])
    makers = [lambda: a + b, lambda: a - b, lambda: a * b, lambda: a / (b**2 + 1), lambda: outer(a) ** 2 * b]
    return rng.choice([*makers, lambda: outer(a), lambda: sympy.sqrt(a**2 + 2), lambda: sympy.exp(outer(a))])()


def test_what_sympy_prints_reads_back_with_its_value():
    rng = random.Random(1)
    for _ in range(150):
        formula = random_formula(rng, 3)
        expected = formula.evalf(30, subs={symbol: AT[symbol.name] for symbol in formula.free_symbols})
        with mpmath.workdps(30):
            assert abs(value(tree(sympy.latex(formula))) - expected) < 1e-20 * (1 + abs(expected)), formula


PIECES = r"""
x y d e i 1 2 . , + - / * ^ _ ' ! = < | ( ) [ ] { } { } {} & \\ \, \; \quad \frac \sqrt \sin \log \ln \left \right
\bar \overline \sum \prod _{k=1} ^{n} \partial \frac{d}{dx} \over \binom \mathrm \mathbf {\rm \text{(} \text{if}
\delta \top \begin{pmatrix} \end{pmatrix} \begin{align} \circ \infty \lambda \cdot % # ² é \ \def \let \newcommand
\a \b #1 \{ \}
""".split()


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_reading_or_an_input_error(seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(4000):
        text, macros = rng.choice(["", " "]).join(rng.choices(PIECES, k=rng.randint(0, 9))), Macros()
        try:
            macros.define_from(text)
            outcomes.add(bool(readings(macros.expand(text) if seed % 2 else text, rng.choice([PLAIN, MODEL]))[0]))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
