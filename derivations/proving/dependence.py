"""Which symbols are functions of which. Physicists leave that out, and show it by a derivative, a dot or a prime."""

import re
from collections.abc import Collection, Sequence

from ...notation.tree import ONE, E, Node, named, nodes_of, number, rewriter, symbols_of
from ...notation.writing import written
from .assumptions import Assumptions
from .trees import COMPLEX, POSITIVE, REAL, Unsupported

STATES = frozenset({"psi", "Psi", "f"})  # functions wherever there is a variable for them
_MAY_VARY = STATES | {"phi", "varphi", "Phi", "chi", "rho", "g", "h", "u", "F", "V", "U", "P"}
_FIELDS = STATES | {"phi", "varphi", "Phi", "chi", "u", "v"}
_MOVING = _FIELDS | {"x", "y", "z", "r", "q", "p", "theta"}  # in time
_THERMAL = frozenset({"F", "S", "Z"})  # functions of the temperature
WHOLE_SIDE = "whole side"  # names a derivative of our own, which shows nothing of what depends on what
_ACTING = re.compile(
    "nabla|partial|tr_|norm|inner|mean|[Vv]ar$|[Cc]ov$"
)  # on a quantity, where other functions have coordinates
_DOTS = {"dot": 1, "ddot": 2, "dddot": 3}
_SAMPLE = named("#sample")


def letter_of(name: str) -> str:
    """The letter without its accents and subscript."""
    return name.partition("_")[0]


def undotted(name: str) -> tuple[str, int]:
    """The name without its dots, and their number."""
    parts = name.split("_")
    return "_".join(part for part in parts if part not in _DOTS), sum(_DOTS.get(part, 0) for part in parts)


def unprimed(name: str) -> tuple[str, int]:
    """The name without its primes, and their number."""
    stem = re.sub("(_prime)+$", "", name)
    return stem, (len(name) - len(stem)) // len("_prime")


def _outside(kinds: Collection[str], sides: Sequence[Node]) -> set[str]:
    """The symbols and functions that stand somewhere that is not under a node of these kinds."""
    found, waiting = set[str](), list(sides)
    while waiting:
        node = waiting.pop()
        found |= {node.name} if node.kind in ("name", "function") else set()
        waiting += node.parts[2:] if node.kind in kinds else node.parts
    return found


def _in_phases(nodes: Sequence[Node], variables: set[str]) -> set[str]:
    """The symbols beside a variable in a wave, such as the frequency f of cos 2πft."""
    waves = [node for node in nodes if node.name in ("sin", "cos", "exp") or node.parts[:1] == (E,)]
    return {name for held in map(symbols_of, waves) if held & variables for name in held}


def _leaves(node: Node) -> set[str]:
    return symbols_of(node) | {each.name for each in nodes_of("function", node)}


class Dependence:
    """Rewrites the sides with each dependent symbol as a function. `positions` are variables that operators act on."""

    def __init__(
        self, sides: Sequence[Node], assumed: Assumptions, positions: Collection[str], operators: Collection[str]
    ) -> None:
        self.assumed, self.operators, self.names = assumed, operators, symbols_of(*sides)
        self.nodes = [node for side in sides for node in side.walk()]
        self.arguments: dict[str, list[str]] = {}  # of the symbols that are functions
        self.slopes: dict[str, tuple[str, str, int]] = {}  # a dotted or primed symbol: its stem, variable and order
        self.explicit = {node.name for node in self.nodes if node.kind == "function"}
        self.explicit |= {stem(name)[0] for name in self.explicit for stem in (undotted, unprimed)}
        self.bound = {node.parts[1].name for node in self.nodes if node.binds or node.kind == "integral"}
        self.primed_by = self._variable_of_primes()
        derivatives = [
            node for node in map(self._unprimed, self.nodes) if node.kind == "derivative" and node.name != WHOLE_SIDE
        ]
        integrals = [node for node in self.nodes if node.kind == "integral"]
        variables = {node.parts[1].name for node in derivatives + integrals} | set(positions)
        self._find_slopes(variables, derivatives)
        if variables:
            self._take_explicit_arguments()
        self._find_differentiated(derivatives)
        self._find_companions(derivatives, variables)
        fixed = variables | assumed.named | self.bound | _in_phases(self.nodes, variables)
        for name in sorted(self.names - fixed - self.slopes.keys()):
            if letter_of(name) in (_MAY_VARY - {"h", "g"} if positions else STATES) and name not in self.arguments:
                for variable in sorted(positions or variables):
                    self._depend(name, variable)
        self._find_integrated(integrals, _outside(("integral",), sides))
        self.constant = _outside(("mean", "over"), sides) | assumed.named
        for node in (node for node in self.nodes if node.kind == "mean"):
            if not (leaves := _leaves(node.parts[0]) - self.bound) - self.constant:
                self.constant -= leaves
        self.taken_out = {name for node in self.nodes if node.kind == "mean" for name in _leaves(node) & self.constant}
        self.held_fixed = {name for node in derivatives for name in self._held_fixed(node)} - variables
        self.outside_integral = {name for node in integrals for name in self._fields_in(node)} - variables
        for node in (node for node in self.nodes if node.kind == "over" and node.name.startswith("integral")):
            self.outside_integral |= self._fields_in(node) & self.constant
        self.rewritten = rewriter(self._rule)

    def _variable_of_primes(self) -> str:
        arguments = {
            node.parts[0].name
            for node in self.nodes
            if node.kind == "function" and len(node.parts) == 1 and node.parts[0].kind == "name"
        }
        by = {node.parts[1].name for node in self.nodes if node.kind == "derivative"}
        free = {name for name in self.names if f"{name}_prime" not in self.names and not unprimed(name)[1]}
        for candidates in (by, arguments & free, free & {"x"}, free & {"t"}, free if len(self.names) == 1 else set()):
            if len(candidates) == 1 and letter_of(min(candidates)) not in _MAY_VARY:
                return min(candidates)
        return "x" if "x" not in self.names else "#x"

    def _unprimed(self, node: Node) -> Node:
        is_primed = node.kind == "call" and node.name == "prime"
        return Node("derivative", (node.parts[0], named(self.primed_by), ONE)) if is_primed else node

    def _depend(self, name: str, variable: str) -> None:
        stem = self.slopes.get(name, (name,))[0]
        if variable not in self.arguments.setdefault(stem, []):
            self.arguments[stem].append(variable)

    def _find_slopes(self, variables: set[str], derivatives: list[Node]) -> None:
        """ẋ is a symbol of its own unless something is differentiated or integrated in time, and so is x′."""
        has_primes = any(node.kind == "call" and node.name == "prime" for node in self.nodes)
        differentiated = {node.parts[0].name for node in derivatives if node.parts[0].kind == "name"}
        held = symbols_of(*(node.parts[0] for node in derivatives))
        differentiated |= {name for name in held if f"{name}_prime" not in held}
        for name in sorted(self.names - self.bound):
            (stem, dots), (plain, primes) = undotted(name), unprimed(name)
            is_function = has_primes or plain in self.explicit | differentiated or letter_of(name) in STATES
            if dots and "t" in variables:
                self.slopes[name] = stem, "t", dots
            elif primes and is_function and variables and plain not in variables:
                self.slopes[name] = plain, self.primed_by, primes
        for name, (_, variable, _) in self.slopes.items():
            self._depend(name, variable)

    def _take_explicit_arguments(self) -> None:
        """A bare ψ beside ψ(x) is ψ(x)."""
        stems = {self.slopes.get(name, (name,))[0] for name in self.names} - self.bound
        ends = {end for node in self.nodes if node.kind == "integral" for end in node.parts[2:]}
        for name in stems & self.explicit:
            lists = {node.parts for node in self.nodes if node.kind == "function" and node.name == name}
            lists = {each for each in lists if all(part.kind == "name" and part.name != name for part in each)}
            lists = {each for each in lists if ends.isdisjoint(each)}
            if len(lists) == 1:
                self.arguments[name] = list(
                    dict.fromkeys([*(part.name for part in min(lists)), *self.arguments.get(name, ())])
                )

    def _varies_with(self, name: str, variable: str, depth: int = 0) -> bool:
        stem = self.slopes.get(name, (name,))[0]
        return name == variable or (
            depth < 4 and any(self._varies_with(each, variable, depth + 1) for each in self.arguments.get(stem, ()))
        )

    def _find_differentiated(self, derivatives: list[Node]) -> None:
        """What is differentiated depends on the variable: all of it, unless some part is already known to."""
        signs: dict[str, set[tuple[str, str]]] = {}
        for node in sorted(derivatives, key=lambda node: node.parts[0].kind != "name"):
            body, variable = node.parts[0], node.parts[1].name
            held = symbols_of(body) - self.bound.difference(self.names, {variable})
            if body.kind == "name":
                signs.setdefault(body.name, set()).add((variable, node.name))
            elif body.kind == "function" and len(body.parts) > 1:
                signs.setdefault(written(body), set()).add((variable, node.name))
            if node.name == "partial":
                functions = (each for each in nodes_of("function", body) if not _ACTING.match(each.name))
                held -= {part.name for function in functions for part in function.parts} - {variable}
            if (body.kind == "name" and body.name != variable) or not any(
                self._varies_with(name, variable) for name in held
            ):
                for name in sorted((held - self.assumed.named - {"hbar"}) or held):
                    self._depend(name, variable)
        for name, kinds in signs.items():
            if len(kinds) > len({variable for variable, _ in kinds}):
                raise Unsupported(f"{name} has both a total and a partial derivative by one variable")
            for variable in (variable for variable, sign in kinds if sign != "partial" and name in self.arguments):
                if any(other != variable and self._varies_with(other, variable) for other in self.arguments[name]):
                    self.arguments[name].remove(variable)  # it depends on that only through the other

    def _beside_a_function(self, derivative: Node) -> set[str]:
        """The symbols that are still constant there, if another symbol was found to vary."""
        held, variable = symbols_of(derivative.parts[0]) & self.names, derivative.parts[1].name
        varying = {name for name in held if self._varies_with(name, variable)}
        return held - varying - {"hbar"} if varying - {variable} else set()

    def _fields_in(self, node: Node) -> set[str]:
        """The symbols that are constant in a derivative or an integral, though their letters often name functions."""
        held, variable = symbols_of(node.parts[0]) & self.names - self.assumed.named, node.parts[1].name
        fields = {name for name in held if letter_of(name) in _MAY_VARY | _MOVING or name[0].isupper()}
        return {name for name in fields - _in_phases(node.walk(), {variable}) if not self._varies_with(name, variable)}

    def _held_fixed(self, derivative: Node) -> set[str]:
        return self._beside_a_function(derivative) | self._fields_in(derivative)

    def _find_companions(self, derivatives: list[Node], variables: set[str]) -> None:
        """In d(xp)/dt, p is as likely to vary as x is; but the m of d(mv)/dt is not."""
        for node in derivatives:
            variable = node.parts[1].name
            in_time = variable in ("t", "tau") and node.name != "partial"
            for name in sorted(self._fields_in(node) - variables):
                is_radius = name == "r" and variable in ("x", "y", "z") and node.name == "partial"
                if is_radius or (name in _THERMAL and variable in ("T", "beta")):
                    self._depend(name, variable)
            waves = [each for each in nodes_of("call", node) if each.name in ("sin", "cos")]
            others = symbols_of(*nodes_of("function", node), *waves if not in_time else ())
            for name in sorted(self._beside_a_function(node) - variables - others - self.assumed.named):
                is_paired = name == "g" and "f" in self.names
                if is_paired or (letter_of(name) in (_MOVING if in_time else _FIELDS) and not name.endswith("_0")):
                    self._depend(name, variable)

    def _find_integrated(self, integrals: list[Node], outside: set[str]) -> None:
        for node in integrals:
            held, variable = symbols_of(node.parts[0]), node.parts[1].name
            is_flat = not any(self._varies_with(name, variable) for name in held)
            fixed = outside | self.assumed.named | self.bound | _in_phases(node.walk(), {variable})
            for name in sorted(held - fixed - {"hbar"}):
                if is_flat or letter_of(name) in _MAY_VARY or variable in name.split("_")[1:]:
                    self._depend(name, variable)

    def _values(self, name: str) -> Node:
        is_complex = name in self.assumed.complex or name in self.explicit or letter_of(name) in ("psi", "Psi")
        values = POSITIVE if name in self.assumed.positive else COMPLEX if is_complex else REAL
        return Node("function", (), name, values)

    def _function(self, name: str, depth: int = 0) -> Node:
        stem, variable, order = self.slopes.get(name, (name, "", 0))
        if stem not in self.arguments:
            return named(name)
        if depth > 4:
            raise Unsupported(f"{stem} seems to depend on itself")
        arguments = self.arguments[stem]
        orders = tuple(order * (each == variable) for each in arguments) if order and variable in arguments else ()
        function = self._values(stem)._replace(
            parts=tuple(self._function(each, depth + 1) for each in arguments), orders=orders
        )
        return function if orders or not order else Node("derivative", (function, named(variable), number(order)))

    def _sampled(self, body: Node, variable: Node) -> Node:
        """With each symbol and function that is not constant as a function of the sample, or of the index."""

        def sampled(node: Node) -> Node:
            if node.binds and node.parts[1] == variable:
                return node
            if node.kind == "name":
                varies = node.name in self.names - self.constant - self.bound - {"hbar"}
                return self._values(node.name)._replace(parts=(variable,)) if varies else node
            if node.kind == "function" and node.name not in self.constant and variable not in node.parts:
                return node._replace(parts=(*node.parts, variable), orders=node.orders and (*node.orders, 0))
            if node.kind == "derivative":
                return node.with_parts((sampled(node.parts[0]), *node.parts[1:]))
            return node.with_parts(map(sampled, node.parts))

        return sampled(body)

    def _rule(self, node: Node) -> Node:
        match node.kind:
            case "name" if node.name in self.arguments or node.name in self.slopes:
                return self._function(node.name)
            case "function":
                (stem, dots), (plain, primes) = undotted(node.name), unprimed(node.name)
                if len(node.parts) == 1 and bool(dots) != bool(primes):
                    return self._values(stem if dots else plain)._replace(parts=node.parts, orders=(dots + primes,))
                return node._replace(value=self._values(node.name).value)
            case "mean" if _leaves(node).isdisjoint(self.operators) and not nodes_of("ket", node):
                return Node("over", (self._sampled(node.parts[0], _SAMPLE), _SAMPLE), f"mean{node.name}")
            case "over" if not node.name.startswith("sum"):
                return node.with_parts((self._sampled(*node.parts[:2]), *node.parts[1:]))
        if (node.binds or node.kind == "integral") and node.parts[1].kind != "name":
            raise Unsupported(f"{node.parts[1].name} is both a variable and a function")
        return self._unprimed(node)
