"""Formulas in the paper's notation."""

from typing import Any

from sympy import Basic, Function, ImmutableMatrix, Mul, Symbol, csc, pretty, sin, sstr
from sympy.printing.latex import LatexPrinter

from .symbols import ARGUMENTS

# Stand-ins that keep a displayed formula short.
LAMBDA = Symbol("lambda")
ETA = Symbol("eta")
GAMMA_BAR = Symbol("gamma_bar", positive=True)
GAMMA_BREVE = Symbol("gamma_breve", positive=True)
H_THETA = Symbol("H_theta", positive=True)
H_MAP = Function("H", commutative=False)
modulus = Function("modulus")  # |·| of a product of maps, which SymPy's Abs would try to take apart

_LATEX = {symbol: argument.latex for symbol, argument in ARGUMENTS.items()} | {
    GAMMA_BAR: r"\bar{\gamma}",
    GAMMA_BREVE: r"\breve{\gamma}",
    H_THETA: r"H_\Theta",
    H_MAP: r"\mathbf{H}",
}
_SHORT = 110  # characters of LaTeX that always fit on a line
_RELATIONS = {"==": "={}", "<": "<{}", ">": ">{}", "<=": r"\le{}", ">=": r"\ge{}"}
_PLAIN = {symbol: Symbol(argument.glyph) for symbol, argument in ARGUMENTS.items()} | {
    GAMMA_BAR: Symbol("gammabar"),
    GAMMA_BREVE: Symbol("gammabreve"),
}


def named(name: str, typeset: str, **assumptions: bool) -> Symbol:
    """A symbol with its own LaTeX."""
    symbol = Symbol(name, **assumptions)
    _LATEX[symbol] = typeset
    return symbol


def named_function(name: str, typeset: str, **assumptions: bool) -> Any:
    """A function that is known by its name alone, with its own LaTeX."""
    function = Function(name, **assumptions)
    _LATEX[function] = typeset
    return function


class _Printer(LatexPrinter):
    def _print_AppliedUndef(self, expr: Any, exp: str | None = None) -> str:
        inside = ",".join(map(self._print, expr.args))
        name = _LATEX.get(expr.func, rf"\mathrm{{{expr.func}}}".replace("_", r"\_"))
        call = rf"\left|{inside}\right|" if expr.func == modulus else f"{name}({inside})" if inside else name
        return call if exp is None else f"{{{call}}}^{{{exp}}}"

    def _print_Symbol(self, expr: Symbol, style: str = "plain") -> str:
        return _LATEX.get(expr) or str(super()._print_Symbol(expr, style))

    def _print_Pow(self, expr: Any) -> str:
        # δΘ² would read as δ(Θ²), and a second superscript is a LaTeX error.
        name = _LATEX.get(expr.base, "")
        if (name.startswith(r"\delta") or "^" in name) and expr.exp.is_Integer and expr.exp > 1:
            return f"({name})^{{{expr.exp}}}"
        return str(super()._print_Pow(expr))


def latex(value: Basic) -> str:
    """LaTeX for a formula."""
    return str(_Printer({"mat_delim": "(", "ln_notation": True}).doprint(value))


def _pieces(value: Basic) -> list[str]:
    """A long sum, or a factor times a long sum, cut before each of its terms."""
    whole = latex(value)
    if len(whole) < _SHORT or not (value.is_Add or value.is_Mul):
        return [whole]
    if value.is_Add:
        terms = [_pieces(term) for term in value.as_ordered_terms()]
        signed = [[("{}" if first[0] == "-" else "{}+") + first, *rest] for first, *rest in terms[1:]]
        return [piece for term in (terms[0], *signed) for piece in term]
    longest = max(value.args, key=lambda part: len(latex(part)))
    if not (longest.is_Add and value.is_commutative and len(latex(longest)) >= _SHORT):
        return [whole]
    factor, inside = Mul(*(part for part in value.args if part is not longest)), _pieces(longest)
    lead = "-" if factor == -1 else f"({latex(factor)})" if factor.is_Add else latex(factor)
    return [rf"{lead}\Big[", *inside[:-1], inside[-1] + r"\Big]"]


def latex_parts(label: str, value: Basic, relation: str = "=") -> tuple[tuple[str, ...], ...]:
    """`label = value` as lines of pieces, for pages that must break it. A wide matrix has a line for each element."""
    if value.is_Relational:
        return (
            (label + r":\;" if label else "", *_pieces(value.lhs), "{}" + _RELATIONS[value.rel_op], latex(value.rhs)),
        )
    if isinstance(value, ImmutableMatrix) and max(len(latex(value[n, :])) for n in range(value.rows)) >= 1.5 * _SHORT:
        places = [f"{n // value.cols + 1}" + f"{n % value.cols + 1}" * (value.cols > 1) for n in range(len(value))]
        pairs = zip(places, value, strict=True)
        return tuple((f"[{label}]_{{{place}}}{relation}{{}}", *_pieces(element)) for place, element in pairs)
    return ((f"{label}{relation}{{}}", *_pieces(value)),)


def plain(value: Basic) -> str:
    """One line of text for a formula."""
    return str(sstr(value.tolist() if isinstance(value, ImmutableMatrix) else value))


def drawn(value: Basic, width: int) -> str:
    """A formula drawn for a terminal, or written on one line if the drawing is too wide."""
    picture = str(pretty(value.xreplace(_PLAIN), use_unicode=True, wrap_line=False))
    return picture if max(map(len, picture.splitlines())) <= width else plain(value)


def with_csc(value: Basic) -> Basic:
    """Write negative powers of a sine as the paper does."""
    return value.replace(
        lambda part: part.is_Pow and isinstance(part.base, sin) and part.exp.is_negative,
        lambda part: csc(part.base.args[0]) ** -part.exp,
    )
