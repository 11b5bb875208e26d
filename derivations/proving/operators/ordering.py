"""Read a tree in which operators are marked into normal order."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ....notation.tree import (
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    E,
    Node,
    call,
    calls,
    inverse,
    named,
    nodes_of,
    number,
    product,
    substituted,
    symbols_of,
)
from ..calculus import order_of
from ..dependence import letter_of
from ..reading import Reader
from ..trees import Unsupported, factors_of, minus, plus, times
from .exponentials import Exponentials, are_independent
from .roles import Cast, unhatted
from .summing import dummy_of, summed
from .words import Letter, Polynomial, Site, Word, added, scaled

MAX_POWER = 12

_COHERENT = ("alpha", "beta")
_COUNTS = ("n", "m", "k")
_HALF = number(Fraction(1, 2))


def _counted(label: Node) -> tuple[str, int] | None:
    """The n and the −1 of a label n − 1."""
    terms = label.parts if label.kind == "sum" else (label,)
    names, offset = [term.name for term in terms if term.kind == "name"], 0
    for term in (term for term in terms if term.kind != "name"):
        size = term.parts[0] if term.kind == "negative" else term
        if size.kind != "number" or size.value.denominator > 1:
            return None
        offset += int(size.value) * (1 if size is term else -1)
    return (
        ("".join(names), offset) if len(names) < 2 and set(names) <= set(_COUNTS) and (names or offset >= 0) else None
    )


def labels_of(cast: Cast, sides: Sequence[Node]) -> tuple[set[str], set[str]]:
    """The symbols that label Fock states, and those that label coherent states. Both need just one mode."""
    if len({cast.roles[name].which for name in cast.having("ladder", "count")}) != 1:
        return set(), set()
    labels = [node.parts[0] for kind in ("ket", "bra") for node in nodes_of(kind, *sides) if len(node.parts) == 1]
    counts = {found[0] for label in labels if (found := _counted(label))} - {""}
    return counts, {label.name for label in labels if label.kind == "name" and label.name in _COHERENT}


def has_operator(node: Node) -> bool:
    """Whether it holds an operator or a state."""
    return any(
        each.kind in ("operator", "ket", "bra", "mean") or (each.kind == "call" and each.name == "D")
        for each in node.walk()
    )


def _spelling(word: Word) -> list[str]:
    return list(map(str, word))


def _orders_in(side: Node) -> list[Node]:
    """The terms that are O(…) of numbers."""
    terms = side.parts if side.kind == "sum" else (side,)
    orders = (term for term in terms if any((each.kind, each.name) == ("call", "O") for each in factors_of(term)))
    return [term for term in orders if not has_operator(term)]


def _small_symbol(sides: Sequence[Node]) -> tuple[str, int] | None:
    """The ε and the 3 of one O(ε³), if nothing is divided by ε."""
    orders = [node for node in nodes_of("call", *sides) if node.name == "O"]
    if len(orders) != 1 or orders != [term for side in sides for term in _orders_in(side)]:
        return None
    base, exponent = orders[0].parts[0].parts if orders[0].parts[0].kind == "power" else (orders[0].parts[0], ONE)
    lowering = [node.parts[0] for node in nodes_of("power", *sides) if node.parts[1].kind != "number"]
    lowering += nodes_of("inverse", *sides) + nodes_of("derivative", *sides)
    lowering += [node for node in nodes_of("call", *sides) if node.name in ("cot", "csc", "coth", "csch", "log")]
    is_plain = base.kind == "name" and base.name not in symbols_of(*lowering) and exponent.value in range(1, 6)
    return (base.name, int(exponent.value)) if is_plain else None


class Ordering(Exponentials):
    """`hbar` is the ħ in [x, p] = iħ."""

    def __init__(self, cast: Cast, sides: Sequence[Node], positions: set[str], hbar: Node, reader: Reader) -> None:
        self.counts, coherent = labels_of(cast, sides)
        super().__init__(positions, coherent, reader)
        self.cast, self.hbar, self.slot = cast, hbar, Site()
        self.modes = {cast.roles[name].which for name in cast.having("ladder", "count")}
        self.is_exact = not (
            coherent and any(_counted(label) for ket in nodes_of("ket", *sides) for label in ket.parts)
        )
        derivatives = nodes_of("derivative", *sides)
        self.is_exact &= len(self.counts) < 2 and "k" not in self.counts and not nodes_of("call", *derivatives)
        self.has_slope = False
        self.small = _small_symbol(sides)
        self.known: dict[tuple[int, Site], tuple[Node, Polynomial]] = {}

    def _site(self, kind: str, label: str, which: str) -> Site:
        """Numbered or named sites differ, but those with the indices i and j may be the same."""
        is_index = which != "" and not (which.isdigit() or which in ("A", "B", "C", "x", "y", "z"))
        return (*self.slot, ("kind", kind), ("mode", label), (which if is_index else "site", which))

    def _operator(self, node: Node) -> Polynomial:
        role = self.cast.roles[node.name]
        match role.kind if not node.parts else "free":
            case "identity":
                return {(): ONE}
            case "position":
                return {(): named(role.which if role.which in self.positions else node.name)}
            case "momentum":
                variable = role.which if role.which in self.positions else f"{role.which}_hat"
                return {(self._slope(variable),): times(minus(IMAGINARY_UNIT), self.hbar)}
            case "ladder" | "count":
                lower = Letter("ladder", role.which, self._site("mode", letter_of(role.which), role.which[2:]))
                return {(lower,) if role.kind == "ladder" else (lower.toggled("†"), lower): ONE}
            case "angular":
                x, y = (Letter("angular", axis, self.slot) for axis in "xy")
                unit = product(IMAGINARY_UNIT, number(1 if role.which == "plus" else -1))
                return {(x._replace(name=role.which),): ONE} if len(role.which) == 1 else {(x,): ONE, (y,): unit}
            case "pauli":
                x, y, z = (Letter("pauli", axis, self._site("a spin", "", role.site)) for axis in "xyz")
                if role.which in ("plus", "minus"):
                    return {
                        (x,): _HALF,
                        (y,): product(_HALF, IMAGINARY_UNIT, number(1 if role.which == "plus" else -1)),
                    }
                return {({"x": x, "y": y, "z": z}[role.which],): ONE}
        return {(self.letter("free", node, self.slot),): ONE}

    def _pair(self, first: Letter, second: Letter) -> Polynomial | None:
        if not (first.kind == second.kind == "angular" and first.site == second.site):
            return super()._pair(first, second)
        if first.name <= second.name:
            return None
        third = first._replace(name=min({*"xyz"} - {first.name, second.name}))
        unit = IMAGINARY_UNIT if first.name + second.name == "zx" else minus(IMAGINARY_UNIT)
        return {(second, first): ONE, (third,): times(unit, self.hbar)}

    def _slope(self, variable: str) -> Letter:
        return Letter("slope", variable, (("kind", "motion"), ("mode", variable)))

    def _state(self, node: Node) -> Letter:
        found = _counted(node.parts[0]) if len(node.parts) == 1 and not node.name and len(self.modes) < 2 else None
        if found and found[0] in (*self.counts, ""):
            self.held[found[0]] = {found[0]} - {""}
            self.is_exact &= bool(self.modes) and not self.cast.having("pauli")
            return Letter(node.kind, found[0], self.slot, offset=found[1])
        if len(node.parts) == 1 and node.parts[0].name in self.coherent and not node.name:
            self.held[node.parts[0].name] = {node.parts[0].name}
            return Letter(node.kind, node.parts[0].name, self.slot)
        return self.letter(node.kind, node._replace(kind="ket"), self.slot)

    def _turned(self, polynomial: Polynomial, mark: str) -> Polynomial:
        """The adjoint, the transpose or the inverse, each of which reverses a word."""
        terms = []
        for word, size in polynomial.items():
            factors = [self._turned_letter(letter, mark) for letter in reversed(word)]
            last = size if size is ONE or mark == "T" else call("conj", size) if mark == "†" else inverse(size)
            terms.append(self.times({(): ONE}, *factors, {(): last}))
        return added(*terms)

    def _turned_letter(self, letter: Letter, mark: str) -> Polynomial:
        if letter.kind == "free" or (letter.kind == "ladder" and mark == "†"):
            return {(letter.toggled(mark),): ONE}
        if letter.kind == "exp":
            exponent = self.exponents[letter.name]
            return self.exp(scaled(number(-1), exponent) if mark == "⁻" else self._turned(exponent, mark))
        if letter.kind == "pauli":
            return {(letter,): number(-1) if mark == "T" and letter.name == "y" else ONE}
        if letter.kind == "angular" and mark == "†":
            return {(letter,): ONE}
        if mark != "†":
            raise Unsupported("only a matrix is transposed or inverted")
        if letter.kind == "slope":
            return {(letter,): number(-1)}
        return {(letter._replace(kind="bra" if letter.kind == "ket" else "ket"),): ONE}

    def _trace(self, word: Word, depth: int = 0) -> Node:
        """Turn the word round until it shortens, or else comes first in the alphabet."""
        slots = {letter.site[:1] for letter in word}
        if len(slots) > 1 and all(slot and slot[0][0] == f"{len(slots)} factors" for slot in slots):
            factors = (tuple(a._replace(site=a.site[1:]) for a in word if a.site[:1] == slot) for slot in sorted(slots))
            return times(*map(self._trace, factors))
        if all(letter.kind == "free" and unhatted(letter.name) in ("x", "p", "q") for letter in word):
            return self.unknown("tr", word)  # there is no such trace, and it is not cyclic
        starts = [n for n, letter in enumerate(word) if letter.kind in ("free", "bra", "exp")]
        if not starts or any(
            letter.site[:1] not in ((), (("kind", "mode"),), (("kind", "a spin"),)) for letter in word
        ):
            return self.unknown("tr", word)
        for n in starts if depth < 6 else ():
            turned = (*word[n:], *word[:n])
            if (ordered := self.times({(): ONE}, {turned: ONE})).keys() != {turned} and all(
                len(w) < len(word) or w[:1] == turned[:1] for w in ordered
            ):
                if word[n].kind == "bra" and ordered.keys() <= {()}:
                    return ordered.get((), ZERO)
                return plus(*(times(size, self._trace(each, depth + 1)) for each, size in ordered.items()))
        turns = [(*word[n:], *word[:n]) for n in starts]
        adjoints = [tuple(letter.toggled("†") for letter in reversed(turn)) for turn in turns]
        first = min(turns + adjoints if {letter.kind for letter in word} == {"free"} else turns, key=_spelling)
        return self.unknown("tr", first) if first in turns else call("conj", self.unknown("tr", first))

    def _determinant(self, node: Node, polynomial: Polynomial) -> Node:
        word = next(iter(polynomial), ())
        if list(polynomial.values()) == [ONE] and [letter.kind for letter in word] == ["exp"]:
            exponent = self.exponents[word[0].name]
            return call("exp", plus(*(times(size, self._trace(each)) for each, size in exponent.items())))
        if list(polynomial.values()) != [ONE] or any(letter.kind != "free" or letter.site for letter in word):
            return self.unknown("det", (self.letter("free", node),))
        sizes = [self.unknown("det", (letter._replace(marks=""),)) for letter in word]
        sizes = [call("conj", size) if "†" in letter.marks else size for letter, size in zip(word, sizes, strict=True)]
        return times(
            *(inverse(size) if "⁻" in letter.marks else size for letter, size in zip(word, sizes, strict=True))
        )

    def _tensor_product(self, node: Node) -> Polynomial:
        outer, factors = self.slot, []
        for place, part in enumerate(node.parts):
            self.slot = (*outer, (f"{len(node.parts)} factors", str(place)))
            factors.append(self.read(part))
        self.slot, self.is_exact = outer, False
        return self.times(*factors)

    def _call(self, node: Node) -> Polynomial | None:
        if node.name == "kron":
            return self._tensor_product(node)
        if node.name == "D":
            self.has_slope = True
            return {(self._slope(node.parts[0].name),) * order_of(node): ONE}
        first, last = self.read(node.parts[0]), self.read(node.parts[-1])
        match node.name:
            case "commutator" | "anticommutator":
                return self.commutator(first, last, number(-1) if node.name == "commutator" else ONE)
            case "commuting" if self.tidied(self.commutator(first, last)):
                raise Unsupported("an operator is not known to commute with its derivative")
            case "commuting":
                return first
            case "dagger" | "transpose":
                return self._turned(first, "†" if node.name == "dagger" else "T")
            case "exp":
                return self.exp(first)
            case "tr":
                return added({(): plus(*(times(size, self._trace(word)) for word, size in first.items()))})
            case "det":
                return {(): self._determinant(node, first)}
        return None

    def _power(self, base: Node, exponent: Node) -> Polynomial | None:
        if base == E:
            return self.exp(self.read(exponent))
        size = exponent.parts[0] if exponent.kind == "negative" else exponent
        if size.kind != "number" or size.value.denominator > 1 or size.value > MAX_POWER:
            return None
        factor = self.read(base)
        if size is not exponent and (
            len(factor) != 1 or any(each.kind not in ("free", "exp", "pauli") for each in min(factor))
        ):
            factor = {(self.letter("free", base, self.slot),): ONE}
        return self.times({(): ONE}, *[factor if size is exponent else self._turned(factor, "⁻")] * int(size.value))

    def _read(self, node: Node) -> Polynomial | None:
        match node.kind:
            case "list":
                raise Unsupported("a matrix that is written out cannot be set against an operator that is not")
            case "operator":
                return self._operator(node)
            case "ket" | "bra":
                return {(self._state(node),): ONE}
            case "sum":
                return added(*map(self.read, node.parts))
            case "product" | "negative":
                return self.times(*map(self.read, [number(-1), *node.parts] if node.kind == "negative" else node.parts))
            case "mean":
                bra, ket = (Letter(kind, f"mean{node.name}", self.slot) for kind in ("bra", "ket"))
                self.is_exact = False
                return self.times({(bra,): ONE}, self.read(node.parts[0]), {(ket,): ONE})
            case "inverse" | "power":
                return self._power(node.parts[0], node.parts[1] if node.kind == "power" else number(-1))
            case "call":
                return self._call(node)
        if node.binds and (node.kind != "series" or node.name == "sum"):
            body = self.read(node.parts[0])
            if node.parts[1].name not in self.symbols_in(*body) | self.positions and not any(
                map(has_operator, node.parts[1:])
            ):
                return {word: node.with_parts((size, *node.parts[1:])) for word, size in body.items()}
            if node.kind in ("over", "series", "integral") and not self.positions and "O" not in calls(node):
                renamed = substituted(node.parts[0], {node.parts[1].name: dummy_of(node)})
                with suppress(Unsupported):
                    return (
                        None
                        if any(map(has_operator, node.parts[1:]))
                        else summed(self, node, self.read(renamed), self.slot)
                    )
        return None

    def read(self, node: Node) -> Polynomial:
        """What no rule covers is a function of numbers, if its parts are numbers, and else a new letter."""
        if (key := (id(node), self.slot)) not in self.known:
            if (
                not has_operator(node)
                and node.kind != "list"
                and not (node.kind == "call" and node.name in ("tr", "det"))
            ):
                found: Polynomial | None = (
                    {(): node} if "list" not in {each.kind for each in node.walk()} else self._read(node)
                )
            else:
                found = self._read(node)
            if found is None:
                parts = [self.read(part) for part in node.parts]
                if any(word for part in parts for word in part):
                    found = {(self.letter("free", node, self.slot),): ONE}
                else:
                    found = {(): node.with_parts(part.get((), ZERO) for part in parts)}
            self.known[key] = node, found
        return self.known[key][1]

    def acts_on_functions(self, sides: Sequence[Node]) -> bool:
        """Whether every term ends in a function of position, as p̂ψ does, and so is a function and no operator."""

        def ends_in_function(node: Node) -> bool:
            if node.kind == "sum":
                return all(map(ends_in_function, node.parts))
            factors = factors_of(node)
            if not has_operator(node):
                return True
            last = next(
                (each for each in reversed(factors) if has_operator(each) or self.positions & symbols_of(each)), node
            )
            return not has_operator(last) or (
                last.kind == "sum" and ends_in_function(last) and bool(self.positions & symbols_of(last))
            )

        return bool(self.positions) and all(map(ends_in_function, sides)) and any(map(has_operator, sides))

    def pairs(self, left: Node, right: Node, on_functions: bool) -> list[tuple[Node, Node]]:
        """The coefficients of each word on the two sides."""
        self.work = 0
        first, second = (self._on_one(self.read(side)) if on_functions else self.read(side) for side in (left, right))
        words = list(dict.fromkeys([*first, *second]))
        self.is_exact &= on_functions or not self.has_slope  # in d/dx x, the x may be multiplied or differentiated
        self.is_exact &= are_independent(words)
        if self.is_exact and self.cast.having("angular"):  # for a given spin, only 1, J_x, J_y and J_z are independent
            gap = self.tidied(added(first, scaled(number(-1), second)))
            self.is_exact = all(len(word) < 2 for word in gap)
        orders = [_orders_in(side) for side in (left, right)]
        self.is_exact &= not any("O" in calls(size) for side in (first, second) for w, size in side.items() if w)

        def coefficient(side: Polynomial, word: Word, order: list[Node]) -> Node:
            """A term O(…) stands for any operator of that size."""
            return plus(side.get(word, ZERO), *order if word else ())

        pairs = [(coefficient(first, word, orders[0]), coefficient(second, word, orders[1])) for word in words]
        return pairs or [(ZERO, ZERO)]

    def _on_one(self, polynomial: Polynomial) -> Polynomial:
        """Applied to the constant function, which a derivative ends and a translation keeps."""
        terms = []
        for word, size in polynomial.items():
            exponent = self.exponents[word[-1].name] if word and word[-1].kind == "exp" else {(): ONE}
            word = word[:-1] if all(each and each[-1].kind == "slope" for each in exponent) else word
            if not any(
                letter.kind == "slope" and all(other.site for other in word[n:]) for n, letter in enumerate(word)
            ):
                terms.append({word: size})
        return added(*terms)
