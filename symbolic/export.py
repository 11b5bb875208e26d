"""A quantity's closed form for use elsewhere: as LaTeX, as Mathematica input, or as a Python function."""

import textwrap
from typing import Any

from sympy import Abs, I, ImmutableMatrix, Symbol, cse, pi
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.str import StrPrinter

from ..support.errors import InputError, unknown
from .emit import function_name
from .notation import latex
from .quantity import Quantity
from .symbols import ARGUMENTS

# An underscore would make a pattern in Mathematica.
_MATHEMATICA_NAMES = {
    "γ↑": r"Subscript[\[Gamma], up]",
    "γ↓": r"Subscript[\[Gamma], down]",
    "κ": r"\[Kappa]",
    "τ": r"\[Tau]",
    "θ": r"\[Theta]",
    "Θ": r"\[CapitalTheta]",
    "θ_sr": r"Subscript[\[Theta], sr]",
    "δΘ": r"\[Delta]\[CapitalTheta]",
    "δκ": r"\[Delta]\[Kappa]",
    "ε": r"\[Epsilon]",
    "ε_f": r"Subscript[\[Epsilon], f]",
    "ε_m": r"Subscript[\[Epsilon], m]",
    "χ": r"\[Chi]",
    "τ_sr": "resetTime",
    "t_c": "correlationTime",
}

_HELPERS = {
    "cot": "def cot(x):\n    return 1 / tan(x)",
    "csc": "def csc(x):\n    return 1 / sin(x)",
    "root": "def root(z):  # adding 0j clears a negative zero, which would pick the other side of the cut\n"
    "    return sqrt(z + 0j)",
    "damped_cosh": "def damped_cosh(decay, square):  # exp(-decay) cosh(r), r = sqrt(square), without overflow\n"
    "    r = sqrt(square)\n"
    "    return (exp(r - decay) + exp(-r - decay)) / 2",
    "damped_sinhc": "def damped_sinhc(decay, square):  # exp(-decay) sinh(r)/r, which is finite at r = 0\n"
    "    r = sqrt(square)\n"
    "    if abs(r) < 1:\n"
    "        return exp(-decay) * (sinh(r) / r if r else 1)\n"
    "    return (exp(r - decay) - exp(-r - decay)) / (2 * r)",
}


class _Mathematica(MCodePrinter):
    def _print_Symbol(self, expr: Symbol) -> str:
        return _MATHEMATICA_NAMES.get(ARGUMENTS[expr].glyph, ARGUMENTS[expr].name)

    def _print_Pow(self, expr: Any) -> str:
        return f"Sqrt[{self._print(expr.base)}]" if 2 * expr.exp == 1 else str(super()._print_Pow(expr))


class _Python(StrPrinter):
    def _print_Symbol(self, expr: Symbol) -> str:
        return ARGUMENTS[expr].name if expr in ARGUMENTS else str(expr.name)

    def _print_ImaginaryUnit(self, expr: Any) -> str:
        return "1j"

    def _print_Abs(self, expr: Any) -> str:
        return f"abs({self._print(expr.args[0])})"

    def _print_log(self, expr: Any) -> str:
        return f"log({self._print(expr.args[0])})" + ".real" * isinstance(expr.args[0], Abs)


def _python(quantity: Quantity) -> str:
    shared, (value,) = cse([(quantity.evaluated or quantity.derive)()])
    write, parts = _Python().doprint, (value, *dict(shared).values())
    imaginary = quantity.complex or any(part.has(I) for part in parts)
    lines = [f"{symbol} = {write(part)}" for symbol, part in shared]
    if isinstance(value, ImmutableMatrix):
        lines += ["return [", *(f"    [{', '.join(map(write, row))}]," for row in value.tolist()), "]"]
    else:
        lines.append(f"return {write(value)}")
    body = "\n".join(lines).replace("sqrt(", "root(" if imaginary else "sqrt(")
    body = "\n\n".join([*(source for name, source in _HELPERS.items() if f"{name}(" in body), body])
    functions = [name for name in ("cos", "exp", "log", "sin", "sinh", "sqrt", "tan") if f"{name}(" in body]
    if used := functions + ["pi"] * any(part.has(pi) for part in parts):
        body = f"from {'cmath' if imaginary else 'math'} import {', '.join(used)}\n\n{body}"
    # In ASCII, so that the file runs however the output is redirected.
    about = (
        f'"""{quantity.name} of spectaq; see {quantity.source} of arXiv:2501.15516.\n\n'
        'Doubles lose digits where terms cancel; `spectaq eval` certifies its digits.\n"""\n'
    )
    head = f"def {function_name(quantity.name)}({', '.join(quantity.argument_names)}):\n"
    return head + textwrap.indent(about + body, "    ")


def exported(quantity: Quantity, form: str) -> str:
    """The formula alone, without its label. `form` is latex, mathematica or python."""
    if form not in ("latex", "mathematica", "python"):
        raise unknown("format", form, ("latex", "mathematica", "python"))
    if not quantity.closed:
        raise InputError(
            f"{quantity.name} has no closed form: it is a root, a series or a function in pieces. "
            f"`spectaq show {quantity.name} --latex` prints what defines it, and `spectaq eval` computes it"
        )
    if form == "latex":
        return latex(quantity.shown())
    return _python(quantity) if form == "python" else str(_Mathematica().doprint(quantity.derive()))
