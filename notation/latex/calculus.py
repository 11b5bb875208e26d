"""Read derivatives."""

import re

from ...support.errors import InputError
from ..names import HELD_FIXED
from ..tokens import Token
from ..tree import CONSTANT_NAMES, ONE, Node, call, number, product
from .cursor import BRACKETS, Cursor
from .symbols import holds_a_lone_symbol, spelling_at, symbol
from .tokens import OPERATORS

_DIFFERENTIALS = ("d", r"\partial")

_CONSTANT = re.compile(r"=\{?(const(ant)?|fixed)\.?\}*")  # as in V = const

Variables = list[tuple[Node, Node]]  # each with its order


def _differential(cursor: Cursor) -> bool:
    """Pass a d or a ∂, in braces or not."""
    if cursor.next == "{" and cursor.peek(1).text in _DIFFERENTIALS and cursor.peek(2).text == "}":
        cursor.place += 3
        return True
    return cursor.peek(1).text != "_" and bool(cursor.take(*_DIFFERENTIALS))


def _order(cursor: Cursor) -> Node:
    return cursor.argument() if cursor.take("^") else ONE


def variable_at(cursor: Cursor, scripts: bool = True, indexed: bool = False) -> Node | None:
    """Pass the symbol that comes next, if one does. An `indexed` one is a term of a sequence."""
    first, spelling = cursor.peek(), spelling_at(cursor, scripts)
    if spelling is None:
        return None
    node = symbol(cursor, spelling, first)
    if node.kind not in ("name", "function" if indexed else "") or node.name in CONSTANT_NAMES:
        raise cursor.refusal("the variable must be a symbol", first)
    return node


def _denominator(cursor: Cursor) -> Variables:
    """The variables of {dx^2} or {∂x ∂y}, or none if the group is anything else."""
    variables: Variables = []
    if cursor.take("{"):
        while _differential(cursor) and (variable := variable_at(cursor, indexed=True)):
            variables.append((variable, _order(cursor)))
            if cursor.take("}"):
                return variables
    return []


def _operand(cursor: Cursor, first: Token) -> Node | None:
    """The term up to any evaluation bar, unless a bracket, a dot or a second derivative suggests an earlier end."""
    if not cursor.starts_factor():
        return None
    head, start, factors = cursor.since(first), cursor.peek(), cursor.factors(until_a_bar=True)
    for token, node in factors[1:]:
        if start.text in BRACKETS or token.text in (r"\cdot", "*") or node.kind == "derivative":
            whole, first_only = f"{head}[{cursor.since(start)}]", f"[{head} …] times what follows here"
            if cursor.either(token, whole, first_only):
                cursor.place = cursor.tokens.index(token)
                factors = factors[: factors.index((token, node))]
            break
    return product(*(node for _, node in factors))


def _derivative(node: Node | None, variables: Variables, sign: str) -> Node:
    """With nothing to act on, it is the operator D."""
    if node is None:
        if any(variable.kind != "name" for variable, _ in variables):
            raise InputError("a derivative by a term of a sequence needs something to act on")
        return product(*(call("D", variable, order) for variable, order in variables))
    name = "partial" if sign == r"\partial" else ""
    for variable, order in reversed(variables):
        is_known = variable.kind == "name"  # one by the q_j of a sum over j is not interpreted
        node = Node(
            "derivative" if is_known else "function", (node, variable, order), name if is_known else name or "d"
        )
    return node


def held_fixed(cursor: Cursor, node: Node, is_round: bool) -> Node | None:
    """Pass the subscript of (∂U/∂T)_{V,N} or ∂U/∂T|_V, if one comes next. It belongs to the last factor."""
    if node.kind in ("product", "negative") and not is_round:
        last = held_fixed(cursor, node.parts[-1], is_round)
        return last and node.with_parts((*node.parts[:-1], last))
    if node.kind != "derivative" or node.name != "partial" or cursor.next != "_" or cursor.scope.model:
        return None
    start, names = cursor.place, list[Node]()
    cursor.pop()
    stop = cursor.group_end()
    while cursor.place < stop:
        if cursor.take("{", "}", ",") or (not names and cursor.take("_")):
            continue
        if names and _CONSTANT.fullmatch(cursor.spelt(cursor.place, stop).replace(" ", "")):
            cursor.place = stop
            break
        first, spelling = cursor.peek(), spelling_at(cursor, scripts=cursor.place + 1 < stop)
        if spelling is None or first.kind == "word" or spelling.base == node.parts[1].name.partition("_")[0]:
            break
        names.append(symbol(cursor, spelling, first))
    exponent = cursor.peek(1 + (cursor.peek(1).text == "{"))
    is_power = is_round and (exponent.text in ("2", "3", "-"))
    if cursor.place != stop or not names or (cursor.next == "^" and not is_power):
        cursor.place = start
        return None
    return Node("function", (*node.parts, *sorted(names)), HELD_FIXED)


def quotient_derivative(cursor: Cursor, first: Token) -> Node | None:
    r"""What follows \frac, if that is a derivative."""
    start = cursor.place
    end = cursor.closes.get(start, start)
    braced = cursor.take("{")
    sign = cursor.peek(cursor.next == "{").text
    variables: Variables = []
    if _differential(cursor) and cursor.next not in OPERATORS:
        above, cursor.place = cursor.place, end + 1
        variables = _denominator(cursor)
    if not variables:
        cursor.place = start
        return None
    after, cursor.place = cursor.place, above
    order, orders = _order(cursor) if braced else ONE, [order for _, order in variables]
    combined = number(sum(one.value for one in orders))
    if orders != [order] and (order != combined or any(one.kind != "number" for one in orders)):
        raise cursor.refusal("the orders above and below the line of this derivative differ", first)
    inside = None
    if braced and cursor.next != "}":
        with cursor.enclosed_by():
            inside = cursor.term()
        cursor.expect("}")
    cursor.place = after
    if inside and inside.kind == "name" and holds_a_lone_symbol(cursor):  # ∂f/∂x (x, t)
        arguments = cursor.bracketed()
        if all(variable in arguments for variable, _ in variables):
            return _derivative(Node("applied", (inside, *arguments), "("), variables, sign)
        if len(arguments) > 1 or len(variables) > 1:
            raise cursor.refusal("write the point at which this derivative is taken after a bar", first)
        function = Node("applied", (inside, variables[0][0]), "(")
        return Node("at", (_derivative(function, variables, sign), variables[0][0], *arguments))
    return _derivative(inside or _operand(cursor, first), variables, sign)


def partial(cursor: Cursor) -> Node:
    r"""\partial_x, \partial_x^2 or \partial^2_x, with what it acts on."""
    first = cursor.pop()
    order = _order(cursor)
    cursor.expect("_")
    if (variable := variable_at(cursor, scripts=False)) is None:
        raise cursor.unexpected("one variable")
    if order == ONE:
        order = _order(cursor)
    return _derivative(_operand(cursor, first), [(variable, order)], r"\partial")


def nabla(cursor: Cursor) -> Node:
    """∇f, ∇²f, ∇·E and ∇×E are not interpreted: each is an unknown function of the next factor."""
    start = cursor.place
    cursor.pop()
    while cursor.take("^", "_"):
        cursor.place = cursor.group_end()
    name = cursor.spelt(start, cursor.place).removeprefix("\\")
    if cursor.next == r"\cdot":
        name += " x" if is_cross(cursor, cursor.pop()) else " ."
    return Node("function", (cursor.factor(),), name)


def is_cross(cursor: Cursor, token: Token) -> bool:
    """Whether a sign of multiplication was typed as ×."""
    return cursor.text.startswith(("×", r"\times"), token.start)
