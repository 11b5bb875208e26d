"""Read what runs over a variable: sums, products, integrals, limits, and the bar that evaluates at their ends."""

from ...support.errors import InputError
from ..names import COUNT_LETTERS
from ..tokens import Token
from ..tree import INFINITY, ONE, TWO, Node, call, named, negative, product, substituted, symbols_of, total
from .calculus import variable_at
from .cursor import Cursor, OpenIntegral, names_in
from .symbols import spelling_at
from .vocabulary import CLOSING, INTEGRALS

_ARROWS = {r"\to": "", r"\downarrow": "+", r"\searrow": "+", r"\uparrow": "-", r"\nearrow": "-"}

_WHOLE_NUMBERS, _REAL_LINE = r"\in Z_bb", "R_bb"

Span = tuple[int, int]


def _scripts(cursor: Cursor) -> dict[str, Span]:
    """Pass the subscript and the superscript, and say between which places each stands, without its braces."""
    found: dict[str, Span] = {}
    while cursor.next in ("_", "^") and cursor.next not in found:
        sign = cursor.pop().text
        start, is_braced = cursor.place, cursor.next == "{"
        if cursor.next in (r"\frac", r"\sqrt"):
            cursor.factor(applies=False)
        else:
            cursor.place = cursor.group_end()
        start, stop = start + is_braced, cursor.place - is_braced
        while is_braced and cursor.tokens[start].text == "{" and cursor.closes.get(start) == stop - 1:
            start, stop = start + 1, stop - 1
        found[sign] = (start, stop)
    return found


def _one(cursor: Cursor, start: int, stop: int) -> Node:
    first, *others = cursor.part(start, stop)
    if others:
        raise cursor.refusal("a limit is one formula", cursor.tokens[start])
    return first


def _named_at(cursor: Cursor, span: Span) -> tuple[str, Token, int]:
    """The symbol with which a script opens, the token after it, and the place after that."""
    after, cursor.place = cursor.place, span[0]
    spelling = spelling_at(cursor)
    found = "" if spelling is None else str(spelling), cursor.pop(), cursor.place
    cursor.place = after
    return found


def _term(cursor: Cursor, first: Token, indices: list[str]) -> Node:
    """To the end of the term."""
    head, start = cursor.since(first), cursor.peek()
    cursor.indices += indices
    factors, others = cursor.factors(), []
    while first.text == r"\sum" and cursor.take(r"\otimes"):
        others.append(product(*(node for _, node in cursor.factors())))
    del cursor.indices[-len(indices) :]
    cursor.reaching |= dict.fromkeys(map(cursor.scope.symbol, indices), first)
    for token, node in factors[1:] if first.text == r"\prod" else ():  # a constant comes out of a sum unchanged
        apart = token.text in (r"\cdot", "*", "/") and cursor.scope.symbol(indices[0]) not in names_in(node)
        if apart or any(part.kind == "series" for part in node.walk()):
            raise cursor.ambiguous(token, f"{head}[{cursor.since(start)}]", f"[{head} …] with the rest outside it")
    term = product(*(node for _, node in factors))
    if cursor.next == r"\otimes":
        raise cursor.refusal(f"put brackets round the term of {first.text}")
    return call("kron", term, *others) if others else term


def _indices(cursor: Cursor, span: Span) -> tuple[list[str], int]:
    """The symbols with which a subscript opens, as in i, j or k k′; and the place after them."""
    after, cursor.place, found = cursor.place, span[0], list[str]()
    while cursor.place < span[1] and (spelling := spelling_at(cursor)) and spelling.token.kind == "letter":
        found.append(str(spelling))
        span = cursor.place, span[1]
        cursor.take(",")
    cursor.place = after
    return found, span[0]


def _implied_index(cursor: Cursor) -> list[str]:
    """The one count in the subscripts of the next term, as in Σ p_j ε_j."""
    stop = min(cursor.place, len(cursor.tokens) - 1)
    while (token := cursor.tokens[stop]).text not in ("", "+", "-", *CLOSING.values()) and token.kind != "relation":
        stop = cursor.closes.get(stop, stop) + 1
    lowered = (place + 1 for place in range(cursor.place, stop) if cursor.tokens[place].text == "_")
    tokens = (token for place in lowered for token in cursor.tokens[place : cursor.closes.get(place, place) + 1])
    counts = {token.text for token in tokens if not token.font} & {"i", *COUNT_LETTERS} - {"N", *cursor.indices}
    return [*counts] if len(counts) == 1 else []


def _over(cursor: Cursor, first: Token, indices: list[str], region: str, others: list[str]) -> Node:
    """Over a range that is not read, and holds the `others`. A product is the exponential of a sum of logarithms."""
    node = _term(cursor, first, indices + others)
    node = node if first.text == r"\sum" else call("log", node)
    for index in reversed(indices):
        variable, *held = (named(cursor.scope.symbol(name)) for name in (index, *others))
        is_vector = index.endswith(("_bold", "_vec"))
        length = {index.partition("_")[0]: Node("function", (variable,), "norm")} if is_vector else {}
        node = Node("over", (substituted(node, length), variable, *held), f"sum[{'vector ' * is_vector}{region}]")
    for name in others:
        cursor.reaching.pop(cursor.scope.symbol(name), None)
    return node if first.text == r"\sum" else call("exp", node)


def _over_unread_range(cursor: Cursor, first: Token, scripts: dict[str, Span]) -> Node:
    """A sum such as Σ_n, Σ_{ij}, Σ_{x∈S} or Σ_{i≠j}."""
    indices, rest = _indices(cursor, scripts["_"]) if "_" in scripts else (_implied_index(cursor), 0)
    if not indices or cursor.scope.model or (first.text != r"\sum" and not cursor.scope.lenient):
        raise cursor.refusal(f"give both limits, as in {first.text}_{{k=0}}^{{n}}", first)
    below, above = (rest, scripts.get("_", (0, 0))[1]), scripts.get("^", (0, 0))
    tokens, region = [*cursor.tokens[slice(*below)], *cursor.tokens[slice(*above)]], cursor.spelt(*below)
    letters = list(dict.fromkeys(token.text for token in tokens if token.kind == "letter"))
    if not tokens or (
        "^" not in scripts and region.startswith((r"\in ", r"= \pm 1")) and {*letters}.isdisjoint(indices)
    ):
        return _over(cursor, first, indices, f"# {region}".strip(), letters)
    if any(token.text in ("'", "_", r"\prime") for token in cursor.tokens[slice(*scripts.get("_", (0, 0)))]):
        raise cursor.refusal("the index of this sum cannot be read", first)
    is_tied = len(indices) > 1 or indices[0] in letters  # then the range needs their names
    words = [*indices * is_tied, region, *(("^", cursor.spelt(*above)) if "^" in scripts else ())]
    others = [name for name in letters if name not in indices]
    return _over(cursor, first, indices, " ".join(["#", *filter(None, words)]), others)


def series(cursor: Cursor) -> Node:
    r"""\sum or \prod. Several indices may share their limits."""
    first, scripts = cursor.pop(), _scripts(cursor)
    indices, rest = _indices(cursor, scripts["_"]) if "_" in scripts else ([], 0)
    stop = scripts.get("_", (0, 0))[1]
    is_bounded = cursor.peek(rest - cursor.place).text == ("=" if "^" in scripts else ">=")
    if indices and "^" not in scripts and cursor.spelt(rest, stop) == _WHOLE_NUMBERS:
        ends = negative(INFINITY), INFINITY
    elif indices and is_bounded and not any(token.text in (",", r"\\") for token in cursor.tokens[rest:stop]):
        ends = _one(cursor, rest + 1, stop), _one(cursor, *scripts["^"]) if "^" in scripts else INFINITY
    else:
        return _over_unread_range(cursor, first, scripts)
    node = _term(cursor, first, indices)
    for index in reversed(indices):
        node = Node(
            "series", (node, named(cursor.scope.symbol(index)), *ends), "sum" if first.text == r"\sum" else "product"
        )
    return node


def limit(cursor: Cursor) -> Node:
    r"""\lim, from one side if it says x → 0⁺, x → 0+ or x ↓ 0."""
    first, scripts = cursor.pop(), _scripts(cursor)
    variable, arrow, start = _named_at(cursor, scripts["_"]) if list(scripts) == ["_"] else ("", first, 0)
    if not variable or arrow.text not in _ARROWS:
        raise cursor.refusal(r"say what tends to what, as in \lim_{x \to 0}", first)
    stop, side = scripts["_"][1], _ARROWS[arrow.text]
    if cursor.tokens[stop - 1].text in ("+", "-"):
        side = cursor.tokens[stop - 1].text
        stop -= 1 + (cursor.tokens[stop - 2].text in ("^", "_"))
    goal = _one(cursor, start, stop)
    return Node("limit", (_term(cursor, first, [variable]), named(cursor.scope.symbol(variable)), goal), side)


def differential(cursor: Cursor) -> None:
    """Pass a dx, and give it to the innermost integral that lacks one."""
    first, braces = cursor.peek(), 0
    while cursor.take("{"):
        braces += 1
    cursor.pop()
    while braces and cursor.take("}"):
        braces -= 1
    sign = next(each for each in reversed(cursor.integrals) if each.variable is None)
    if cursor.take("^"):
        start, cursor.place = cursor.place, cursor.group_end()
        sign.region += f" d^{cursor.spelt(start, cursor.place)}"
    if cursor.at_cosine():
        is_bracketed, _ = cursor.take("("), cursor.pop()
        if sign.limits != (negative(ONE), ONE):
            raise cursor.refusal("an integral over a cosine runs from -1 to 1", first)
        sign.variable, sign.of_cosine = variable_at(cursor), True
        if is_bracketed:
            cursor.expect(")")
    else:
        sign.variable = variable_at(cursor)
    if sign.variable is None or cursor.next == "^":
        raise cursor.refusal("a differential is d and one symbol", first)
    for _ in range(braces):
        cursor.expect("}")


def numerator(cursor: Cursor) -> Node:
    """The upper part of a fraction in an integrand, which may hold the differential."""
    start, end = cursor.place, cursor.group_end() - 1
    if cursor.next != "{" or not cursor.integrals:
        return cursor.argument()
    factors, met = list[Node](), [each.variable for each in cursor.integrals]
    if cursor.at_differential() and cursor.peek(1).text == "d" and not cursor.peek(1).font:
        cursor.pop()
    elif not cursor.take("{"):
        return cursor.argument()
    while cursor.place < end and (cursor.at_differential() or cursor.starts_factor() or not factors):
        if cursor.at_differential():
            differential(cursor)
        else:
            factors += [node for _, node in cursor.factors()]
    if cursor.place == end:
        cursor.pop()
        return product(*factors or [ONE])
    for each, variable in zip(cursor.integrals, met, strict=True):  # a sum, in which d is a symbol
        each.variable = variable
    cursor.place = start
    return cursor.argument()


def _integrand(cursor: Cursor, first: Token, sign: OpenIntegral) -> Node:
    """Up to the differential; or, if that comes first, to the end of the term."""
    if cursor.at_differential():
        differential(cursor)
        while cursor.at_differential():
            waiting = [each for each in cursor.integrals if each.variable is None]
            differential(cursor)
            if waiting[-1].limits != sign.limits and cursor.starts_factor():
                raise cursor.refusal("put each differential next to its integral sign, or all of them last", first)
        cursor.take(r"\cdot")
        if sign.variable and sign.limits and sign.variable.name not in symbols_of(*sign.limits):
            cursor.reaching[sign.variable.name] = first
        return cursor.term() if cursor.starts_factor() else ONE
    terms = [cursor.term()]
    while sign.variable is None and (operator := cursor.take("+", "-")):
        terms.append(cursor.term() if operator == "+" else negative(cursor.term()))
    if sign.variable is not None:
        if len(terms) > 1:
            raise cursor.refusal("the differential of this integral stands in only one of its terms", first)
        return terms[0]
    if not cursor.at_differential():
        raise cursor.refusal("this integral has no differential that can be read", first)
    differential(cursor)
    return _with_late_factors(cursor, total(*terms), sign)


def _with_late_factors(cursor: Cursor, integrand: Node, sign: OpenIntegral) -> Node:
    """In ∫ r² dr e⁻ʳ, what follows the differential is inside too."""
    start = cursor.place
    if not (cursor.starts_factor() and sign.limits and sign.variable):
        return integrand
    outer, cursor.integrals = cursor.integrals, [OpenIntegral((), "") for each in cursor.integrals if not each.variable]
    rest, cursor.integrals = cursor.term(), outer
    if sign.variable.name in symbols_of(rest) - symbols_of(*sign.limits):
        return product(integrand, rest)
    cursor.place = start
    return integrand


def integral(cursor: Cursor) -> Node:
    r"""\int and its kin. One over a range that is not read, such as a volume, is an `over` node."""
    first, scripts = cursor.pop(), _scripts(cursor)
    limits: tuple[Node, ...] = ()
    if len(scripts) == 2 and first.text == r"\int":
        (_, relation, rest), (start, stop) = _named_at(cursor, scripts["_"]), scripts["_"]
        limits = (
            _one(cursor, rest if relation.text == "=" and rest < stop else start, stop),
            _one(cursor, *scripts["^"]),
        )
    elif first.text == r"\int" and [cursor.spelt(*span) for span in scripts.values()] == [_REAL_LINE]:
        limits = negative(INFINITY), INFINITY
    region = " ".join([first.text[1:], *(cursor.spelt(*span) for span in scripts.values())])
    signs = [OpenIntegral(limits, "" if limits or region == "int" else region) for _ in range(INTEGRALS[first.text])]
    if len(signs) > 1 and not any(token.text == "d" for token in cursor.tokens[cursor.place :][1:]):
        raise cursor.refusal("this integral has no differential that can be read", first)
    cursor.integrals += signs
    node = _integrand(cursor, first, signs[-1])
    while cursor.at_differential() and signs[0].variable is None:
        differential(cursor)
    del cursor.integrals[-len(signs) :]
    for sign in reversed(signs):
        if sign.variable is not None and sign.of_cosine:
            node = substituted(node, {sign.variable.name: call("acos", sign.variable)})
        if sign.variable is not None and sign.region:
            node = Node("over", (node, sign.variable, *limits), f"integral[{sign.region.strip()}, d#]")
        elif sign.variable is not None:
            node = Node("integral", (node, sign.variable, *limits))
    return node


def evaluated(cursor: Cursor, body: Node) -> Node:
    """With the scripts of an evaluation bar or bracket. Its variable is found later, if they do not name it."""
    is_round, first, scripts = cursor.peek(-1).text == ")", cursor.peek(), _scripts(cursor)
    variable, ends = "", list[Node]()
    for sign in sorted(scripts, reverse=True):
        name, relation, rest = _named_at(cursor, scripts[sign])
        is_named = name and relation.text == "=" and rest < scripts[sign][1]
        variable = cursor.scope.symbol(name) if is_named else variable
        ends.append(_one(cursor, rest if is_named else scripts[sign][0], scripts[sign][1]))
    if "_" not in scripts or (len(ends) == 1 and not variable):
        raise InputError(f"{cursor.refusal('this subscript could be a label or a value', first)}; write it as x = a")
    is_labelled = body.kind == "derivative" or (is_round and ends[0].kind == "name")
    if is_labelled and ends[1:] in ([TWO], [negative(ONE)]):
        raise cursor.ambiguous(first, "a power", "an upper limit")
    if variable and len(ends) == 2:
        cursor.reaching[variable] = first
    return Node("at", (body, named(variable), *ends))
