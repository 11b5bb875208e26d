"""The commands of the physics, braket, commath, diffcoeff and mathtools packages, and some of TeX's, in plain LaTeX.

Each takes its arguments from the stream. An author's own definition of a name comes before these.
"""

import re
from collections.abc import Callable
from functools import partial

from ...support.errors import InputError
from .stream import Stream, joined

_OWNER = "a package's command"
_CLOSING = {"(": ")", "[": "]", "|": "|"}
_MATRICES = {"(": "pmatrix", "[": "bmatrix", "|": "vmatrix", "{": "matrix"}
_PAULI = {"0": r"1&0\\0&1", "1": r"0&1\\1&0", "2": r"0&-i\\i&0", "3": r"1&0\\0&-1"}


def _argument(stream: Stream) -> str:
    return joined(stream.argument(_OWNER))


def _groups(stream: Stream, most: int) -> list[str]:
    """One argument, and those in braces that follow it at once."""
    stream.take("*")
    found = [_argument(stream)]
    while len(found) < most and (token := stream.pop()):
        stream.push((token,))
        if token != "{":
            break
        found.append(_argument(stream))
    return found


def _fenced(stream: Stream) -> tuple[str, str]:
    """The bracket that comes next, and what it holds."""
    stream.take("*")
    opening, depth, inside = stream.solid(), 0, list[str]()
    if opening not in _CLOSING:
        stream.push((opening,))
        return "{", _argument(stream)
    while (token := stream.pop()) != _CLOSING[opening] or depth:
        if not token:
            raise InputError(f"the {opening} after {_OWNER} is never closed")
        depth += (token in ("{", "(", "[")) - (token in ("}", ")", "]"))
        inside.append(token)
    return opening, joined(inside)


def _filled(count: int, template: str, stream: Stream) -> str:
    stream.take("*")
    while stream.take(r"\big") or stream.take(r"\Big") or stream.take(r"\bigg") or stream.take(r"\Bigg"):
        pass
    arguments = [_argument(stream) for _ in range(count)]
    return re.sub(r"#(\d)", lambda match: f" {arguments[int(match[1]) - 1]} ", template)


def _state(template: str, stream: Stream) -> str:
    r"""Braces keep the = of \ket{n = 1} from parting two sides."""
    label = _filled(1, "#1", stream)
    return template.replace("#1", f"{{{label}}}" if "=" in label else label)


def _quantity(stream: Stream) -> str:
    opening, inside = _fenced(stream)
    left, right = (r"\{", r"\}") if opening == "{" else (opening, _CLOSING[opening])
    return rf"\left{left} {inside}\right{right}"


def _matrix(kind: str, stream: Stream) -> str:
    opening, inside = _fenced(stream)
    return rf"\begin{{{kind or _MATRICES[opening]}}} {inside}\end{{{kind or _MATRICES[opening]}}}"


def _derivative(sign: str, stream: Stream) -> str:
    r"""\dv{x}, \dv{f}{x}, \dv[2]{f}{x} and \pdv{f}{x}{y}."""
    stream.take("*")
    order = joined(stream.optional(_OWNER) or ())
    groups = _groups(stream, 3 if sign == r"\partial" else 2)
    function, variables = ("", groups) if len(groups) == 1 else (groups[0], groups[1:])
    raised = f"^{{{order}}}" if order else ""
    below = " ".join(f"{sign} {variable}{raised}" for variable in variables)
    return rf"\frac{{{sign}{'^2' if len(variables) == 2 else raised} {function}}}{{{below}}}"


def _coefficient(sign: str, stream: Stream) -> str:
    r"""diffcoeff's \diff[2]{f}{x}, \diffp{f}{x,y} and \diffp fx[y]; and esdiff's \diffp*{f}{x}{y}."""
    is_starred, order = stream.take("*"), joined(stream.optional(_OWNER) or ())
    function, variables = _argument(stream), _argument(stream).split(",")
    if order and len(variables) > 1:
        raise InputError("write the orders of a mixed derivative in a fraction")
    stream.push((following,) if (following := stream.pop()) else ())
    label = joined(stream.optional(_OWNER) or ()) if following == "[" else ""
    label = _argument(stream) if is_starred and following == "{" else label
    raised = f"^{{{order}}}" if order else ""
    below = " ".join(f"{sign} {variable}{raised}" for variable in variables)
    fraction = rf"\frac{{{sign}{f'^{len(variables)}' if variables[1:] else raised} {function}}}{{{below}}}"
    return rf"\left({fraction}\right)_{{{label}}}" if label else fraction


def _differential(stream: Stream) -> str:
    order = joined(stream.optional(_OWNER) or ())
    variable = joined(stream.until(("}",), _OWNER)) if stream.take("{") else ""
    return rf"\,\mathrm{{d}}{f'^{{{order}}}' if order else ''} {variable} "


def _evaluated(stream: Stream) -> str:
    if stream.take("(") or stream.take("["):
        return rf"\left.{joined(stream.until(('|',), _OWNER))}\right|"
    return rf"\left.{_groups(stream, 1)[0]}\right|"


def _braket(stream: Stream) -> str:
    r"""The braket package has \braket{a|b}, and physics \braket{a}{b}. Only in physics is \braket{a} also ⟨a|a⟩."""
    groups = _groups(stream, 2)
    return rf"\langle {'|'.join(groups)}\rangle "


def _inner_product(stream: Stream) -> str:
    groups = _groups(stream, 2)
    return rf"\langle {groups[0]}|{groups[-1]}\rangle "


def _dyad(stream: Stream) -> str:
    groups = _groups(stream, 2)
    return rf"|{groups[0]}\rangle\langle {groups[-1]}|"


def _expectation(stream: Stream) -> str:
    operator, *state = _groups(stream, 2)
    return rf"\langle {'|'.join([*state, operator, *state])}\rangle "


def _annotated(command: str, stream: Stream) -> str:
    r"""\overset{(3)}{=} is =. With "def", "!" or "?" it is demanded and not asserted, like ≡."""
    note, tab, sign = _argument(stream), "&" * stream.take("&"), _argument(stream).strip()
    if sign not in ("=", r"\approx", r"\simeq", r"\equiv"):
        return rf"\{command}Of{{{note}}}{{{sign}}}"
    return tab + (r"\equiv " if sign == "=" and re.search(r"def|[!?]|\\(Delta|triangle)", note) else f"{sign} ")


def _box(stream: Stream) -> str:
    r"""\mbox{$x$} and \mbox{\boldmath$x$} are formulas, and any other box is text."""
    inside = _argument(stream)
    if formula := re.fullmatch(r"\s*(\\boldmath)?\s*(?:\$([^$]+)\$|\\ensuremath\{(.+)\})\s*", inside):
        return (r"\mathbf" if formula[1] else "") + f"{{{formula[2] or formula[3]}}}"
    return rf"\text{{{inside}}}"


def _labelled_arrow(stream: Stream) -> str:
    stream.optional(_OWNER)
    _argument(stream)
    return r"\to "


def _conditional(holds: Callable[[Stream], bool], stream: Stream) -> str:
    is_true, depth, branches = holds(stream), 0, [list[str]()]
    while (token := stream.pop()) != r"\fi" or depth:
        if not token:
            raise InputError(r"a conditional has no \fi")
        depth += (token.startswith(r"\if") and token != r"\iff") - (token == r"\fi")
        if token == r"\else" and not depth:
            branches.append([])
        else:
            branches[-1].append(token)
    return joined([*branches, []][not is_true])


def _are_alike(stream: Stream) -> bool:
    first, second = stream.solid(), stream.pop()
    if first != second and first[:1] == second[:1] == "\\":
        raise InputError(rf"whether {first} and {second} are alike, for \ifx, is not known")
    return first == second


def _if_then_else(stream: Stream) -> str:
    test, branches = Stream(_argument(stream)), [_argument(stream), _argument(stream)]
    texts = [_argument(test), _argument(test)] if test.take(r"\equal") else []
    if not texts or test.solid() or (texts[0] != texts[1] and "\\" in "".join(texts) and all(texts)):
        raise InputError(r"the outcome of this \ifthenelse is not known")
    return branches[texts[0] != texts[1]]


def _named(names: str, command: Callable[[Stream], str]) -> dict[str, Callable[[Stream], str]]:
    return {f"\\{name}": command for name in names.split()}


def _templates(count: int, templates: dict[str, str]) -> dict[str, Callable[[Stream], str]]:
    return {f"\\{name}": partial(_filled, count, text) for names, text in templates.items() for name in names.split()}


COMMANDS: dict[str, Callable[[Stream], str]] = (
    _templates(
        1,
        {
            "abs absolutevalue": r"\left|#1\right|",
            "ensuremath": "#1",
            "stepcounter refstepcounter index": "",
            "norm": r"\left\|#1\right\|",
            "pqty": r"\left(#1\right)",
            "bqty": r"\left[#1\right]",
            "Bqty": r"\left\{#1\right\}",
            "vqty": r"\left|#1\right|",
            "order": r"\mathcal{O}\left(#1\right)",
            "vb vectorbold": r"\mathbf{#1}",
            "va vectorarrow": r"\vec{#1}",
            "vu vectorunit": r"\hat{\mathbf{#1}}",
            "qq qqtext": r"\quad\text{#1}\quad ",
        },
    )
    | _templates(
        2,
        {
            "comm commutator": r"\left[#1,#2\right]",
            "acomm anticommutator": r"\left\{#1,#2\right\}",
            "flatfrac": r"\frac{#1}{#2}",
            "splitfrac splitdfrac": "#1#2",
            "addtocounter setcounter": "",
        },
    )
    | _templates(3, {"mel matrixel matrixelement": r"\langle#1|#2|#3\rangle "})
    | _templates(4, {"mathchoice": "{#1}"})
    | _templates(0, {"grad": r"\nabla ", "laplacian": r"\nabla^2", "curl": r"\nabla\times ", "vdot": r"\cdot "})
    | _templates(0, {"cross cp": r"\times ", "qc": r",\quad ", "qand": r"\quad\text{and}\quad "})
    | {f"\\q{word}": partial(_filled, 0, rf"\quad\text{{{word}}}\quad ") for word in ("if", "for", "or", "as", "since")}
    | _named("ket Ket", partial(_state, r"\left|#1\right\rangle "))
    | _named("bra Bra", partial(_state, r"\left\langle#1\right|"))
    | _named("qty quantity", _quantity)
    | _named("mqty matrixquantity smqty", partial(_matrix, ""))
    | _named("pmqty spmqty", partial(_matrix, "pmatrix"))
    | _named("bmqty sbmqty", partial(_matrix, "bmatrix"))
    | _named("vmqty mdet", partial(_matrix, "vmatrix"))
    | _named("pmat", lambda stream: _PAULI.get(_argument(stream).translate(str.maketrans("xyz", "123")), "?"))
    | _named("dv derivative odv od", partial(_derivative, r"\mathrm{d}"))
    | _named("pdv pderivative partialderivative pd", partial(_derivative, r"\partial"))
    | _named("dd differential", _differential)
    | _named("diff", partial(_coefficient, r"\mathrm{d}"))
    | _named("diffp", partial(_coefficient, r"\partial"))
    | _templates(0, {"dif dl": r"\,\mathrm{d}", "xspace": " ", "vcentcolon": ":"})
    | _templates(0, {name.title(): f"\\{name} " for name in "hat vec tilde bar dot ddot check breve".split()})
    | _named("eval evaluated", _evaluated)
    | _named("braket Braket", _braket)
    | _named("ip innerproduct", _inner_product)
    | _named("ketbra dyad op outerproduct", _dyad)
    | _named("expval ev expectationvalue", _expectation)
    | {f"\\{name}": partial(_annotated, name) for name in ("overset", "underset", "stackrel")}
    | _named("mbox hbox", _box)
    | _named("xrightarrow xRightarrow xmapsto", _labelled_arrow)
    | _named("ifx", partial(_conditional, _are_alike))
    | _named("ifthenelse", _if_then_else)
    | _named("ifmmode", partial(_conditional, lambda _: True))
)
PHYSICS = r"\newcommand{\braket}{\innerproduct}"  # what \usepackage{physics} changes
