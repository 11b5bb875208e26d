"""Read derivatives, and sums and products over an index."""

from ..tokens import Token
from ..tree import CONSTANT_NAMES, ONE, Node, named, number, product
from .cursor import BRACKETS, Cursor, names_in
from .symbols import spelling_at, symbol
from .tokens import OPERATORS

_DIFFERENTIALS = ("d", r"\partial")

Variables = list[tuple[Node, Node]]  # each with its order


def _differential(cursor: Cursor) -> bool:
    """Pass a d or a ∂, in braces or not."""
    if cursor.next == "{" and cursor.peek(1).text in _DIFFERENTIALS and cursor.peek(2).text == "}":
        cursor.place += 3
        return True
    return cursor.peek(1).text != "_" and bool(cursor.take(*_DIFFERENTIALS))


def _order(cursor: Cursor) -> Node:
    return cursor.argument() if cursor.take("^") else ONE


def _variable(cursor: Cursor, scripts: bool = True) -> Node | None:
    first, spelling = cursor.peek(), spelling_at(cursor, scripts)
    if spelling is None:
        return None
    node = symbol(cursor, spelling, first)
    if node.kind != "name" or node.name in CONSTANT_NAMES:
        raise cursor.refusal("a derivative is taken with respect to a symbol", first)
    return node


def _denominator(cursor: Cursor) -> Variables:
    """The variables of {dx^2} or {∂x ∂y}, or none if the group is anything else."""
    variables: Variables = []
    if cursor.take("{"):
        while _differential(cursor) and (variable := _variable(cursor)):
            variables.append((variable, _order(cursor)))
            if cursor.take("}"):
                return variables
    return []


def _operand(cursor: Cursor, first: Token) -> Node:
    """The rest of the term, unless a bracket, a dot or a second derivative suggests an earlier end."""
    head, start, factors = cursor.since(first), cursor.peek(), cursor.factors()
    for token, node in factors[1:]:
        if start.text in BRACKETS or token.text in (r"\cdot", "*") or node.kind == "derivative":
            raise cursor.ambiguous(token, f"{head}[{cursor.since(start)}]", f"[{head} …] times what follows here")
    return product(*(node for _, node in factors))


def _derivative(cursor: Cursor, first: Token, node: Node, variables: Variables) -> Node:
    names = names_in(node) - set(CONSTANT_NAMES)
    for variable, order in reversed(variables):
        if names and variable.name not in names and not cursor.scope.model:
            raise cursor.refusal(
                f"{min(names)} could be a constant or an unknown function of {variable.name}: write it out", first
            )
        node = Node("derivative", (node, variable, order))
    return node


def quotient_derivative(cursor: Cursor, first: Token) -> Node | None:
    r"""What follows \frac, if that is a derivative."""
    start = cursor.place
    end = cursor.closes.get(start, start)
    braced = cursor.take("{")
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
        inside = cursor.term()
        cursor.expect("}")
    cursor.place = after
    return _derivative(cursor, first, inside or _operand(cursor, first), variables)


def partial(cursor: Cursor) -> Node:
    r"""\partial_x, \partial_x^2 or \partial^2_x, with what it acts on."""
    first = cursor.pop()
    order = _order(cursor)
    cursor.expect("_")
    if (variable := _variable(cursor, scripts=False)) is None:
        raise cursor.unexpected("one variable")
    if order == ONE:
        order = _order(cursor)
    return _derivative(cursor, first, _operand(cursor, first), [(variable, order)])


def series(cursor: Cursor) -> Node:
    r"""\sum or \prod from a first to a last value. It reaches to the end of the term."""
    first = cursor.pop()
    last = cursor.argument() if cursor.take("^") else None
    lacking = cursor.refusal(f"give both limits, as in {first.text}_{{k=0}}^{{n}}", first)
    if not (cursor.take("_") and cursor.take("{") and (spelling := spelling_at(cursor)) and cursor.take("=")):
        raise lacking
    lowest = cursor.sum()
    cursor.expect("}")
    if last is None and cursor.take("^"):
        last = cursor.argument()
    if last is None:
        raise lacking
    head, start, index = cursor.since(first), cursor.peek(), cursor.scope.symbol(str(spelling))
    cursor.summed[str(spelling)] = first
    cursor.indices.append(str(spelling))
    factors = cursor.factors()
    cursor.indices.pop()
    for token, node in factors[1:] if first.text == r"\prod" else ():  # a constant comes out of a sum unchanged
        apart = token.text in (r"\cdot", "*", "/") and index not in names_in(node)
        if apart or any(part.kind == "series" for part in node.walk()):
            raise cursor.ambiguous(token, f"{head}[{cursor.since(start)}]", f"[{head} …] with the rest outside it")
    term = product(*(node for _, node in factors))
    return Node("series", (term, named(index), lowest, last), "sum" if first.text == r"\sum" else "product")
