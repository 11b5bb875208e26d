import random
from fractions import Fraction

import pytest

from spectaq.notation.names import Scope
from spectaq.notation.parsing import parse, readings
from spectaq.notation.reading import notation_of, read
from spectaq.notation.tree import Node
from spectaq.notation.writing import written
from spectaq.support.errors import InputError

MODEL = Scope(model=True, callable=frozenset({"lambda", "H", "F", "H_theta", "Matrix"}))


def meaning(text, scope=None, notation=None):
    return written(read(text, scope or Scope(), notation=notation)[0][0].tree)


def table(rows):
    return [tuple(map(str.strip, row.split("  =>"))) for row in rows.strip().splitlines()]


PLAIN = table("""
    K/(2Θ) tan(Θ)^2  => K/(2*Theta)*tan(Theta)^2
    sin 2x == 2 sin x cos x  => sin(2*x) = 2*sin(x)*cos(x)
    sin2x = 2sinxcosx  => sin(2*x) = 2*sin(x)*cos(x)
    sin^2 x + cos²θ + tan^-1 x  => sin(x)^2 + cos(theta)^2 + atan(x)
    sin x / cos x  => sin(x)/cos(x)
    3a^2b + 3ab^2  => 3*a^2*b + 3*a*b^2
    e^(ix) = cos x + isin x  => e^(I*x) = cos(x) + I*sin(x)
    rate*time  => rate*time
    x(y+1)^2 + (x(y+1))^2 + x  => x*(y + 1)^2 + (x*(y + 1))^2 + x
    n(n-1)!  => n*factorial(n - 1)
    ||x| - |y|| ≤ |2|x||  => abs(abs(x) - abs(y)) <= abs(2*abs(x))
    0 < x < π  => 0 < x < pi
    d^2/dx^2 x sin x + 1  => diff(x*sin(x), (x, 2)) + 1
    sum(i^2, i, 1, n) + i  => sum(i^2, i, 1, n) + I
    Sum(x**n, (n, 0, oo))  => sum(x^n, n, 0, oo)
    Eq(log(x, 2), Rational(1, 2))  => logbase(x, 2) = 1/2
    γ̄ + γ↑ + x₁ + x' + Ω + ω  => gamma_bar + gamma_up + x_1 + x_prime + Omega + omega
    √3/2 - cos 30°  => sqrt(3)/2 - cos(30*pi/180)
""")
MATHEMATICA = table(r"""
    a/b c  => a/b*c
    1/2 x  => 1/2*x
    -a^b^c  => -a^(b^c)
    a^-b c  => a^(-b)*c
    2x^2y xy  => 2*x^2*y*xy
    f(x + y)  => f*(x + y)
    2^n!  => 2^factorial(n)
    1.5`20*^-3 (* a (* nested *) comment *)  => 0.0015
    \[CapitalTheta] θ \[Pi] E I  => Theta*theta*pi*e*I
    Log[b, x] != ArcTan[x, y]  => logbase(x, b) != atan2(y, x)
    Plus[Times[a, b], Power[c, Rational[1, 2]]]  => a*b + c^(1/2)
    CubeRoot[x] + Surd[x, 4]  => sign(x)*abs(x)^(1/3) + x^(1/4)
    Sin[30 Degree]  => sin(30*(pi/180))
    Subscript[OverBar[γ], 1]  => gamma_bar_1
    D[x y, x, {y, 2}]  => diff(diff(x*y, x), (y, 2))
    Sum[j, {i, Infinity}, {j, 0, i}]  => sum(sum(j, j, 0, i), i, 1, oo)
    {a, b}.{c, d}  => a*c + b*d
    {{a, b}, {c, d}}.{{1, 0}, {0, 1}}  => [[a, b], [c, d]]*[[1, 0], [0, 1]]
""")


@pytest.mark.parametrize(("typed", "meant"), PLAIN)
def test_plain_text_is_read_as_on_a_blackboard(typed, meant):
    assert meaning(typed) == meant
    assert meaning(meant) == meant


@pytest.mark.parametrize(("typed", "meant"), MATHEMATICA)
def test_mathematica_keeps_its_own_rules(typed, meant):
    assert meaning(typed, notation="mathematica") == meant


@pytest.mark.parametrize(
    ("typed", "first", "second", "character"),
    [
        ("1/2 x", "1/2*x", "1/(2*x)", 5),
        ("a/bc", "a/b*c", "a/(b*c)", 4),
        ("1/(x+1)(x-1)", "1/(x + 1)*(x - 1)", "1/((x + 1)*(x - 1))", 8),
        ("sin x/2", "sin(x/2)", "sin(x)/2", 6),
        ("sin x^2", "sin(x^2)", "sin(x)^2", 1),
        ("e^ix", "e^I*x", "e^(I*x)", 4),
        ("x^1/2", "x^1/2", "x^(1/2)", 4),
        ("√2x", "sqrt(2)*x", "sqrt(2*x)", 3),
        ("|a|b|c|", "abs(a)*b*abs(c)", "abs(a*abs(b)*c)", 1),
    ],
)
def test_two_meanings_are_refused_with_both_and_the_place(typed, first, second, character):
    with pytest.raises(InputError, match=f"ambiguous at character {character} ") as refusal:
        read(typed)
    assert first in str(refusal.value)
    assert second in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "other"),
    [
        ("xy^2", "xy^2"),
        ("abc", "a*b*c"),
        ("x^2y", "x^(2*y)"),
        ("e^i x", "e^(I*x)"),
        ("sin(n+1)x", "sin(n + 1)*x"),
        ("a + acos(x)", "a + a*cos(x)"),
        ("Exp[i pi]", "exp(I*pi)"),
    ],
)
def test_what_else_could_be_meant_is_an_unusual_reading(typed, other):
    found, complete = read(typed)
    assert complete
    assert other in [written(reading.tree) for reading in found if reading.unusual]


@pytest.mark.parametrize(
    ("typed", "function", "factor"),
    [
        ("1 + y(t)", "1 + y(t)", "1 + y*t"),
        ("sinc(x)", "sinc(x)", "sinc*x"),
        (r"\pi + f(x+y)", "pi + f(x + y)", "pi + f*(x + y)"),
        (r"\left(x(y+1)\right)^2", "x(y + 1)^2", "(x*(y + 1))^2"),
    ],
)
def test_a_name_that_stands_only_before_brackets_is_a_function_and_the_factor_its_rival(typed, function, factor):
    usual = [(written(each.tree), each.rival) for each in read(typed)[0] if not each.unusual]
    assert usual == [(function, False), (factor, True)]


def test_a_power_of_a_bracketed_product_is_never_put_on_its_last_factor():
    assert meaning(r"\left(x(y+1)\right)^2 - x") == "(x*(y + 1))^2 - x"


def test_a_declared_name_is_whole_and_no_constant():
    assert [written(each.tree) for each in read("xy e", Scope(declared=frozenset({"xy", "e"})))[0]] == ["xy*e_"]


@pytest.mark.parametrize(
    "typed",
    [
        *("Sin[x] + cos(x)", "BesselJ[0, x]", "Sin[a.b]", "{{1, 2}} {{1, 2}} Sin[x]", "Exp[{{1}}]", "Sin[x] // N"),
        *("Sin[EulerGamma]", "Sum[k, {k, 1, 9, 2}]", "Sum[Subscript[a, k], {k, 3}]", "dy/dx", "n!!", "z* + z", "ε - ϵ"),
        "(" * 3000 + "x" + ")" * 3000,
        "d/dx " * 1000 + "x",
    ],
    ids=lambda typed: typed[:30],
)
def test_what_would_be_misread_is_refused(typed):
    with pytest.raises(InputError):
        read(typed)


@pytest.mark.parametrize(
    "texts",
    [
        ("K/(2Θ) tan(Θ)^2", r"K/(2\[CapitalTheta]) Tan[Θ]^2", r"K/(2\Theta) \cdot \tan^2\Theta"),
        ("sin 2x = 2 sin x cos x", "Sin[2x] == 2 Sin[x] Cos[x]", r"\sin 2x = 2\sin x\cos x"),
        ("-x(y-z)^2 + √x", "-x (y-z)^2 + Sqrt[x]", r"-x(y-z)^2 + \sqrt{x}"),
        ("pi - x(x+1)", r"\[Pi] - x(x+1)", r"\pi - x(x+1)"),
        ("(-x(x+1))^2 pi", r"(-x(x+1))^2 \[Pi]", r"\left(-x(x+1)\right)^2 \pi"),
        ("(n(n+1))! pi", r"(n(n+1))! \[Pi]", r"(n(n+1))! \pi"),
        ("|γ̄ - 1|/n!", "Abs[OverBar[γ] - 1]/n!", r"\frac{|\bar\gamma - 1|}{n!}"),
        ("sum(x^k, k, 0, oo)", "Sum[x^k, {k, 0, Infinity}]", r"\sum_{k=0}^\infty x^k"),
        ("d/dx sin^-1 x", "D[ArcSin[x], x]", r"\frac{d}{dx} \arcsin x"),
    ],
)
def test_three_notations_give_one_tree(texts):
    assert [notation_of(text) for text in texts] == ["plain", "mathematica", "latex"]
    assert len({read(text)[0][0].tree for text in texts}) == 1


@pytest.mark.parametrize(
    "text", [r"\left(\Theta + cot(\Theta)\right)\cdot tau", "e^{-gamma_bar*tau}", "K[1 + Theta]", "Re[lambda(k)]"]
)
def test_the_models_plain_text_keeps_its_meaning_among_commands_and_brackets(text):
    assert read(text, MODEL) == readings(text, MODEL.callable)


@pytest.mark.parametrize("text", ["K/(2Θ) tan(Θ)^2", "K/(2Θ) Tan[Θ]^2", r"\frac{K}{2\Theta}\tan^2\Theta"])
def test_the_model_has_its_names_in_each_notation(text):
    assert meaning(text, MODEL).replace("(K/(2*theta))", "K/(2*theta)") == "K/(2*theta)*tan(theta)^2"


def test_a_value_has_only_functions_that_can_be_computed():
    assert parse("sech(1)").kind == "product"
    assert readings("sech(1)")[0][0].tree.kind == "call"


def random_tree(rng, depth):
    if not depth:
        names = [Node("name", name=name) for name in "x y e I pi Theta gamma_bar x_1 E e_ Pi".split()]
        return rng.choice([*names, Node("number", value=Fraction(rng.randrange(40), 4)), Node("infinity")])
    a, b, c = (random_tree(rng, rng.randrange(depth)) for _ in range(3))
    x, k = Node("name", name="x"), Node("name", name="k")
    return rng.choice(
        [
            Node("sum", (Node("call", (a,), "sin"), b if b.kind != "sum" else x, Node("negative", (c,)))),
            Node("product", (a, b, Node("inverse", (c,)))),
            Node("power", (a, b)),
            Node("call", (a,), rng.choice(["acoth", "abs", "factorial", "conj", "re", "log"])),
            Node("call", (a, b), rng.choice(["root", "binomial", "logbase", "atan2"])),
            Node("derivative", (a, x, b)),
            Node("series", (a, k, b, c), rng.choice(["sum", "product"])),
        ]
    )


def test_what_is_written_reads_back_as_the_same_tree():
    rng = random.Random(1)
    for _ in range(400):
        tree = Node("chain", tuple(random_tree(rng, 3) for _ in range(3)), rng.choice(["= =", "< <=", "!= ~"]))
        assert read(written(tree))[0][0].tree == tree, written(tree)


FRAGMENTS = r"""
    x y xy i e E 2 1 0.5 1e9 + - * / ^ ** ( ) ( ) [ ] { } | | , . ! = == < != ' _ ² ⁻ ⁻¹ ½ √ ° θ Δx γ̄ ∞ ∂ sin cos log
    log_ log_2 sqrt sinx asin d/dx d^2/dx^2 diff( sum( Eq( root( oo Sin[ Log[ D[ Sum[ Surd[ Subscript[ OverBar[ Dot[
    Equal[ Power[ \[Theta] \[Pi] \[No] *^ ` (* *) " Degree ₁ ↑ a
""".split()


@pytest.mark.parametrize("notation", ["plain", "mathematica", None])
def test_any_text_gives_a_reading_or_one_error(notation):
    rng, accepted = random.Random(2), 0
    for _ in range(6000):
        text = "".join(rng.choice(FRAGMENTS) + rng.choice(["", " "]) for _ in range(rng.randrange(7)))
        try:
            found, _ = read(text, rng.choice([Scope(), MODEL]), notation=notation)
        except InputError:
            continue
        accepted += bool(written(found[0].tree))
    assert accepted > 100
