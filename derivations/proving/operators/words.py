"""Polynomials in operators that do not commute, brought to normal order by their commutation rules.

A position is an ordinary symbol in the coefficients, which stand on the left. Its momentum is −iħ times a derivative.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from ....notation.tree import IMAGINARY_UNIT, ONE, ZERO, Node, call, named, number, product, symbols_of, total
from ....notation.writing import written
from ..calculus import differentiated
from ..trees import Unsupported, minus, plus, times

MAX_WORK = 30_000  # letters appended

Site = tuple[tuple[str, str], ...]


class Letter(NamedTuple):
    """One operator or state. `kind` is free, ladder, pauli, slope, exp, ket or bra.

    A `site` is a path of choices, such as the second factor of a tensor product. Letters commute if their paths part at
    one and the same choice. `marks` are † for the adjoint, T and ⁻. |n + 1⟩ has the name n and the `offset` 1.
    """

    kind: str
    name: str
    site: Site = ()
    marks: str = ""
    offset: int | None = None

    def toggled(self, mark: str) -> "Letter":
        """With the mark, or without it if it had it."""
        return self._replace(marks="".join(sorted(set(self.marks) ^ {mark})))

    def __str__(self) -> str:
        where = "".join(f"@{label}" for choice, label in self.site if choice not in ("kind", "mode") and label)
        return f"{self.name}{'' if not self.offset else f'{self.offset:+}'}{self.marks}{where}"


Word = tuple[Letter, ...]
Polynomial = dict[Word, Node]


def added(*polynomials: Polynomial) -> Polynomial:
    """Their sum."""
    terms: dict[Word, list[Node]] = {}
    for polynomial in polynomials:
        for word, size in polynomial.items():
            terms.setdefault(word, []).append(size)
    return {word: size for word, sizes in terms.items() if (size := plus(*sizes)) is not ZERO}


def scaled(size: Node, polynomial: Polynomial) -> Polynomial:
    """Multiplied from the left."""
    return {} if size is ZERO else {word: times(size, each) for word, each in polynomial.items()}


def are_apart(first: Letter, second: Letter) -> bool:
    """Whether they act on different things."""
    parting = next(((a, b) for a, b in zip(first.site, second.site, strict=False) if a != b), None)
    return parting is not None and parting[0][0] == parting[1][0]


def count_of(state: Letter) -> Node:
    """The number of quanta in a Fock state."""
    return total(*([named(state.name)] if state.name else []), number(state.offset or 0))


class Words(ABC):
    """`is_exact` stays true while distinct words are known to be independent, so that a coefficient can refute."""

    def __init__(self, positions: Collection[str], coherent: Collection[str]) -> None:
        self.positions, self.coherent, self.is_exact, self.work = set(positions), coherent, True, 0
        self.held: dict[str, set[str]] = {}  # the symbols on which the letters of a name depend

    def letter(self, kind: str, node: Node, site: Site = ()) -> Letter:
        """One that stands for a whole tree."""
        self.held[name := written(node)] = symbols_of(node)
        self.is_exact = False
        return Letter(kind, name, site)

    def symbols_in(self, *words: Word) -> set[str]:
        """Those on which the letters depend."""
        return {name for word in words for letter in word for name in self.held.get(letter.name, ())}

    def unknown(self, name: str, word: Word) -> Node:
        """A complex number that is made of a word, such as its trace."""
        self.is_exact = False
        return Node("function", tuple(map(named, sorted(self.symbols_in(word)))), f"{name}[{' '.join(map(str, word))}]")

    def times(self, *factors: Polynomial) -> Polynomial:
        """Their product, in normal order."""
        result = factors[0]
        for factor in factors[1:]:
            terms = []
            for word, size in result.items():
                for letters, other in factor.items():
                    term = self._with_number(word, other)
                    for letter in letters:
                        term = added(*(scaled(each, self._with_letter(start, letter)) for start, each in term.items()))
                    terms.append(scaled(size, term))
            result = added(*terms)
        return result

    def commutator(self, first: Polynomial, second: Polynomial, sign: Node = number(-1)) -> Polynomial:  # noqa: B008
        """Or the anticommutator, with the sign 1."""
        return added(self.times(first, second), scaled(sign, self.times(second, first)))

    def _with_number(self, word: Word, size: Node) -> Polynomial:
        """Only a function of position does not simply move to the left."""
        if not word or not self.positions or self.positions.isdisjoint(symbols_of(size)):
            return {word: size}
        last = word[-1]
        if last.kind in ("pauli", "ladder"):
            moved: Polynomial = {(last,): size}
        elif last.kind == "slope":
            moved = added({(last,): size}, {(): differentiated(Node("derivative", (size, named(last.name), ONE)))})
        elif last.kind == "exp" and (shifted := self.moved_through(last, size)) is not None:
            moved = self.times(shifted, {(last,): ONE})
        else:
            return {(*word, self.letter("free", size)): ONE}
        return self.times({word[:-1]: ONE}, moved)

    def _with_letter(self, word: Word, letter: Letter) -> Polynomial:
        self.work += 1
        if self.work > MAX_WORK:
            raise Unsupported("the product of operators is too long")
        if word and (pair := self._pair(word[-1], letter)) is not None:
            return self.times({word[:-1]: ONE}, pair)
        opened = [n for n, each in enumerate(word) if each.kind in ("bra", "ket") and each.site == letter.site]
        if letter.kind == "ket" and opened and word[opened[-1]].kind == "bra":
            return self._with_number(
                word[: opened[-1]], self._bracket(word[opened[-1]], word[opened[-1] + 1 :], letter)
            )
        return {(*word, letter): ONE}

    def _pair(self, first: Letter, second: Letter) -> Polynomial | None:
        """Two neighbours in better order, if there is one."""
        if are_apart(first, second):
            return {(second, first): ONE} if first.site > second.site else None
        if "exp" in (first.kind, second.kind):
            return self.past_exponential(first, second)
        is_same = first.name == second.name and first.site == second.site
        match first.kind, second.kind:
            case "ladder", "ladder" if is_same:
                return {(second, first): ONE, (): ONE} if second.marks and not first.marks else None
            case "pauli", "pauli" if first.site == second.site:
                if is_same:
                    return {(): ONE}
                third = first._replace(name=min({"x", "y", "z"} - {first.name, second.name}))
                return {(third,): IMAGINARY_UNIT if first.name + second.name in "xyzx" else minus(IMAGINARY_UNIT)}
            case "free", "free" if is_same and first.toggled("⁻") == second:
                return {(): ONE}
            case "ladder", "ket" if (acted := self._on_state(first, second)) is not None:
                return acted
            case "bra", "ladder" if (acted := self._on_state(second.toggled("†"), first)) is not None:
                return acted
            case "bra", "bra" if first.site == second.site:
                raise Unsupported("write the order of neighbouring bras with ⊗")
            case "slope", "slope":
                return None
        self.is_exact &= first.kind == "bra" or second.kind == "ket"
        return None

    def _on_state(self, ladder: Letter, state: Letter) -> Polynomial | None:
        if state.offset is not None:
            higher = state._replace(offset=state.offset + bool(ladder.marks))
            if not higher.name and not higher.offset:
                return {}
            result = higher if ladder.marks else state._replace(offset=state.offset - 1)
            return {(result,): call("sqrt", count_of(higher))}
        if state.name in self.coherent and not ladder.marks:
            return {(state,): named(state.name) if state.kind == "ket" else call("conj", named(state.name))}
        return None

    def _bracket(self, bra: Letter, between: Word, ket: Letter) -> Node:
        """⟨φ|A|ψ⟩ and ⟨ψ|A†|φ⟩ are one unknown number and its conjugate."""
        if (
            not between
            and bra.name == ket.name
            and (None not in (bra.offset, ket.offset) or ket.name.startswith("mean"))
        ):
            return ONE if bra.offset == ket.offset else ZERO
        if not between and bra.name in self.coherent and ket.name in self.coherent:
            left, right = call("conj", named(bra.name)), named(ket.name)
            sizes = (product(call("conj", named(state.name)), named(state.name), number(-1)) for state in (bra, ket))
            return call("exp", total(product(left, right), product(number(Fraction(1, 2)), total(*sizes))))
        word = (bra, *between, ket)
        if any(letter.kind not in ("free", "ladder", "pauli") for letter in between):
            return self.unknown("bracket", word)
        turned = (each if each.kind == "pauli" else each.toggled("†") for each in reversed(between))
        mirrored = (ket._replace(kind="bra"), *turned, bra._replace(kind="ket"))
        if mirrored == word:
            return call("re", self.unknown("bracket", word))
        is_first = list(map(str, word)) < list(map(str, mirrored))
        return self.unknown("bracket", word) if is_first else call("conj", self.unknown("bracket", mirrored))

    @abstractmethod
    def moved_through(self, exponential: Letter, size: Node) -> Polynomial | None:
        """A function of position after it has moved to the left of an exponential, if it can."""

    @abstractmethod
    def past_exponential(self, first: Letter, second: Letter) -> Polynomial | None:
        """Two neighbours, of which one is an exponential, in better order."""
