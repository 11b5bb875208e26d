"""Read a formula in the model's own names."""

import sympy
from sympy import Basic

from ...notation.names import FUNCTIONS, canonical
from ...notation.tree import Node
from ...support.errors import InputError, unknown
from ...symbolic.catalogue import QUANTITIES
from ...symbolic.quantity import Quantity
from ...symbolic.symbols import epsilon, gamma_bar, gamma_breve, gamma_up
from .names import model_formula
from .reading import CALLABLE, CONSTANTS, Reader, scalar


class ModelReader(Reader):
    """Reads formulas in the arguments of one quantity, and in the quantities that can be had from them."""

    def __init__(self, quantity: Quantity) -> None:
        super().__init__(dict(zip(quantity.argument_names, quantity.arguments, strict=True)))
        if gamma_up in quantity.arguments:
            self.names |= {"gamma_bar": gamma_bar, "gamma_breve": gamma_breve}

    def read(self, node: Node) -> Basic:
        if node.kind in ("function", "integral", "over", "limit", "at"):
            raise InputError("a formula for a quantity cannot hold an unknown function, an integral or a limit")
        return super().read(node)

    def _quantities(self) -> list[str]:
        """The quantities that can stand by their bare name, because all their arguments are at hand."""
        return [name for name, each in QUANTITIES.items() if set(each.argument_names) <= {*self.names, "readout_error"}]

    def _name(self, name: str) -> Basic:
        if name in self.names or name in CONSTANTS:
            return (CONSTANTS | self.names)[name]
        if name in self._quantities():
            return self._call(name, [self.names[key] for key in QUANTITIES[name].argument_names if key in self.names])
        if name in CALLABLE - {"Matrix"}:
            raise InputError(f"give {name} its arguments here, as {name}({', '.join(QUANTITIES[name].argument_names)})")
        if factors := _factors(name, {*self.names, *CONSTANTS}):
            raise InputError(f"unknown name {name!r}; for a product, write {'*'.join(factors)}")
        raise unknown("name", name, [*self.names, *CONSTANTS, *FUNCTIONS, *self._quantities()])

    def _call(self, name: str, values: list[Basic]) -> Basic:
        """A derived quantity at other arguments; the last ones may be left out where they have the same name."""
        if name not in QUANTITIES:
            raise unknown("function of one argument", name, [*FUNCTIONS, *CALLABLE])
        quantity = QUANTITIES[name]
        rest = zip(quantity.argument_names[len(values) :], quantity.arguments[len(values) :], strict=True)
        values = values + [self.names.get(key, sympy.S.Zero if symbol == epsilon else None) for key, symbol in rest]
        if len(values) != len(quantity.arguments) or any(value is None for value in values):
            raise InputError(f"{name} takes the arguments ({', '.join(quantity.argument_names)})")
        result = model_formula(name).xreplace(dict(zip(quantity.arguments, map(scalar, values), strict=True)))
        self.divisions.append(result)
        return result


def _factors(name: str, known: set[str]) -> list[str]:
    """Known names that spell this one when they are run together, as in 4ik or Ksin; the longest come first."""
    ways: dict[int, list[str]] = {len(name): []}
    for start in reversed(range(len(name) if len(name) < 60 else 0)):
        for stop in sorted(ways, reverse=True):
            if canonical(word := name[start:stop]) in known or (word in FUNCTIONS and stop == len(name)):
                ways[start] = [word, *ways[stop]]
                break
    return ways.get(0, [])
