"""The exponential of an operator, by the lemmas of Hadamard and of Baker, Campbell and Hausdorff."""

from collections.abc import Collection
from fractions import Fraction
from itertools import dropwhile
from math import factorial

import sympy

from ....notation.tree import ONE, Node, call, named, number, product, substituted, symbols_of, total
from ....notation.writing import written
from ..expressions import tree_of
from ..matrix_formulas import either_root
from ..proof import is_zero
from ..reading import Reader, scalar
from ..trees import factors_of
from .words import Letter, Polynomial, Word, Words, added, scaled

_NESTING = 5  # commutators, by which a series that ends must have ended
_HALF = number(Fraction(1, 2))


def are_independent(words: Collection[Word]) -> bool:
    """As far as exponentials go: none has one, or all end in the same one, which has an inverse."""
    tails = {tuple(dropwhile(lambda letter: letter.kind != "exp", word)) for word in words}
    return len(tails) < 2 and all(len(tail) < 2 for tail in tails)


class Exponentials(Words):
    """Words with exponentials among their letters. `small` is a symbol, and the power of it that is neglected."""

    small: tuple[str, int] | None = None

    def __init__(self, positions: Collection[str], coherent: Collection[str], reader: Reader) -> None:
        super().__init__(positions, coherent)
        self.reader, self.exponents = reader, dict[str, Polynomial]()

    def formula_of(self, size: Node) -> sympy.Expr:
        """A coefficient in SymPy. It may hold the variable of a sum around it."""
        free = self.reader.names
        self.reader.names = {name: sympy.Symbol(name) for name in symbols_of(size) - free.keys()} | free
        try:
            return scalar(self.reader.read(size))
        finally:
            self.reader.names = free

    def tidied(self, polynomial: Polynomial) -> Polynomial:
        """With each coefficient in one form, and none that is zero."""
        sizes = {word: sympy.expand(self.formula_of(size)) for word, size in polynomial.items()}
        return {word: tree_of(size) for word, size in sizes.items() if size != 0}

    def exp(self, exponent: Polynomial) -> Polynomial:
        """A function of position in the exponent comes out to the left, if its commutator with the rest is a number."""
        exponent = self.tidied(exponent)
        if self.small and all(self._is_small(size, self.small[0]) for size in exponent.values()):
            powers = (self.times({(): ONE}, *[exponent] * n) for n in range(self.small[1]))
            return added(*(scaled(number(Fraction(1, factorial(n))), each) for n, each in enumerate(powers)))
        rest, size = {word: size for word, size in exponent.items() if word}, ONE
        if () in exponent:
            gap = self._number_of(self.commutator({(): exponent[()]}, rest))
            if gap is None:
                rest = exponent
            else:
                size = call("exp", total(exponent[()], product(number(-1), _HALF, gap)))
        if not rest:
            return {(): size}
        name = f"exp({' + '.join(sorted(f'({written(c)}) ' + ' '.join(map(repr, word)) for word, c in rest.items()))})"
        self.exponents[name], self.held[name] = rest, symbols_of(*rest.values()) | self.symbols_in(*rest)
        return {(Letter("exp", name),): size}

    def _is_small(self, size: Node, name: str) -> bool:
        formula, symbol = self.reader.read(size), self.reader.names[name]
        return bool(formula.is_polynomial(symbol) and formula.subs(symbol, 0) == 0)

    def _number_of(self, polynomial: Polynomial) -> Node | None:
        """The polynomial as a number that commutes with everything, if it is one."""
        polynomial = self.tidied(polynomial)
        is_number = not any(polynomial) and self.positions.isdisjoint(symbols_of(*polynomial.values()))
        return polynomial.get((), number(0)) if is_number else None

    def _ratio(self, first: Polynomial, second: Polynomial) -> sympy.Expr | None:
        """The number by which the second must be multiplied to give the first."""
        if not first or first.keys() != second.keys():
            return None
        ratios = [sympy.cancel(self.reader.read(first[word]) / self.reader.read(second[word])) for word in first]
        is_constant = self.positions.isdisjoint(symbol.name for symbol in ratios[0].free_symbols)
        return ratios[0] if is_constant and all(is_zero(each - ratios[0]) for each in ratios[1:]) else None

    def _conjugated(self, exponent: Polynomial, operator: Polynomial) -> Polynomial | None:
        """e^A B e^−A, where the nested commutators end or repeat."""
        nested = [operator]
        while nested[-1] and len(nested) <= _NESTING:
            nested.append(self.tidied(self.commutator(exponent, nested[-1])))
            if len(nested) == 2 and (rate := self._ratio(nested[1], operator)) is not None:
                return scaled(call("exp", tree_of(rate)), operator)
            if len(nested) == 3 and (square := self._ratio(nested[2], operator)) is not None:
                rate = either_root(square)
                return added(
                    scaled(tree_of(sympy.cosh(rate)), operator), scaled(tree_of(sympy.sinh(rate) / rate), nested[1])
                )
        if nested[-1]:
            return None
        return added(*(scaled(number(Fraction(1, factorial(n))), each) for n, each in enumerate(nested)))

    def moved_through(self, exponential: Letter, size: Node) -> Polynomial | None:
        images = {}
        for name in self.positions & symbols_of(size):
            if (image := self._conjugated(self.exponents[exponential.name], {(): named(name)})) is None:
                return None
            images[name] = image
        if not any(map(any, images.values())):
            return {(): substituted(size, {name: image[()] for name, image in images.items()})}
        factors = factors_of(size)
        if any(factor.kind != "name" and images.keys() & symbols_of(factor) for factor in factors):
            return None
        moved = {named(name): image for name, image in images.items()}
        return self.times(*(moved.get(factor, {(): factor}) for factor in factors))

    def past_exponential(self, first: Letter, second: Letter) -> Polynomial | None:
        if first.kind != "exp" or second.kind == "bra":
            return None
        exponent = self.exponents[first.name]
        if second.kind == "exp":
            gap = self._number_of(self.commutator(exponent, self.exponents[second.name]))
            return (
                None
                if gap is None
                else self.exp(added(exponent, self.exponents[second.name], {(): product(_HALF, gap)}))
            )
        if second.kind == "ket":
            acted = self.tidied(self.times(exponent, {(second,): ONE}))
            value = acted.get((second,), number(0))
            is_eigenstate = acted.keys() <= {(second,)} and self.positions.isdisjoint(symbols_of(value))
            return {(second,): call("exp", value)} if is_eigenstate else None
        image = self._conjugated(exponent, {(second,): ONE})
        return None if image is None else self.times(image, {(first,): ONE})
