"""What is known of signs where a closed form is sought, and what more it needs."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr

from ..algebra.cases import is_signed
from ..algebra.field import NONNEGATIVE, NONZERO, POSITIVE
from ..facts import Facts
from ..proof import is_zero
from ..trees import Unsupported


def real_part(value: Expr) -> Expr:
    """Without `re` where the symbols show it."""
    return value if value.is_real else sympy.expand(value.as_real_imag()[0])


@dataclass
class Known:
    """`needs` go beyond the facts: each is a formula with > or != 0, and holds no `bound` symbol."""

    facts: Facts
    bound: Collection[Expr] = ()
    has_jumps: bool = False  # the equation, as a function of its symbols
    needs: list[tuple[Expr, str]] = field(default_factory=list)

    def given(self, *positive: Expr) -> "Known":
        """With more facts, and the same list of needs."""
        return replace(self, facts=replace(self.facts, positive=(*self.facts.positive, *positive)))

    def _has(self, value: Expr, signs: frozenset[int]) -> bool:
        more = {kind: tuple(gap for gap, relation in self.needs if relation == kind) for kind in (">", "!=")}
        facts = Facts(self.facts.positive + more[">"], self.facts.nonnegative, self.facts.nonzero + more["!="])
        return is_signed(value, facts, signs)

    def zero(self, value: Expr) -> bool:
        """True only if it is."""
        return bool(value == 0 or (not value.is_Rational and not value.is_positive and is_zero(value, self.facts)))

    def positive(self, value: Expr) -> bool:
        """True only if it is."""
        return bool(value.is_positive if value.is_Rational else self._has(value, POSITIVE))

    def nonnegative(self, value: Expr) -> bool:
        """True only if it is."""
        return bool(value.is_nonnegative if value.is_Rational else self._has(value, NONNEGATIVE))

    def nonzero(self, value: Expr) -> bool:
        """True only if it is. It may be complex."""
        if value.is_Rational or value == sympy.I or isinstance(value, sympy.exp) or value in self.facts.nonzero:
            return bool(value != 0)
        if value.is_Mul or value.is_Pow:
            return all(map(self.nonzero, value.args if value.is_Mul else [value.base]))
        parts = [value] if value.is_real else value.as_real_imag()
        return any(self._has(part, NONZERO) for part in parts) or self._has(value * sympy.conjugate(value), POSITIVE)

    def off_the_cut(self, value: Expr) -> bool:
        """True only if it is neither zero nor negative."""
        real, imaginary = (value, sympy.S.Zero) if value.is_real else value.as_real_imag()
        return self.positive(real) or self.nonzero(imaginary)

    def need(self, value: Expr, relation: str = ">") -> None:
        """Go on as if the value were positive, or other than zero, if it can be."""
        if self.positive(value) if relation == ">" else self.nonzero(value):
            return
        is_denied = self.nonnegative(-value) if relation == ">" else self.zero(value)
        if is_denied or not value.free_symbols or value.has(*self.bound, sympy.core.function.AppliedUndef):
            raise Unsupported("a condition of convergence is not met")
        if relation == "!=" and not value.is_real:
            value = sympy.expand(value * sympy.conjugate(value))
        self.needs.append((value, relation))

    def allow_for_poles(self, formula: Expr, x: Expr | None = None) -> None:
        """Continuity carries a closed form across its own poles, but not in a whole number, nor against a jump."""
        for part in (part for part in formula.atoms(sympy.Pow) if part.exp.is_negative):
            for factor in sympy.Mul.make_args(sympy.factor(part.base)):
                symbols = factor.free_symbols
                if symbols and x not in symbols and (self.has_jumps or all(each.is_integer for each in symbols)):
                    self.need(factor.base if factor.is_Pow else factor, "!=")
