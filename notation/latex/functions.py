r"""Read a function, and decide how far an argument without brackets reaches, as in \sin 2x \cos y."""

from collections.abc import Collection

from ..names import COUNT_LETTERS, IDENTITY, INVERTIBLE, OF_OPERATORS
from ..tokens import Token
from ..tree import IMAGINARY_UNIT, ONE, Node, call, inverse, negative, number, power, product
from .cursor import BRACKETS, Cursor, names_in
from .tokens import function_of
from .vocabulary import ACCENTS, CLOSING

_ANGLES = {"theta", "vartheta", "phi", "varphi"}
_VARIABLES = {"t", "x", "y", "z", "tau", *_ANGLES}
_FREQUENCIES = {"omega", "Omega", "k", "q"}
_DIFFERENTIALS = ({"d"}, {r"\partial"})
_PARTS = ("re", "im", "arg")
_OF_PRODUCTS = (*_PARTS, "tr", "det")  # which are often written before a whole product, with no brackets
_OUTSIDE = (r"\dot", r"\ddot", r"\hat", r"\widehat", r"\vec", "|ket", "<bra", IDENTITY)


def _is_multiplier(cursor: Cursor, node: Node) -> bool:
    """Whether it holds only numbers, π and counts, and so seems to wait for a variable."""
    degrees = any(part.kind == "number" and part.value == 180 for part in node.walk())
    return not degrees and names_in(node) <= {"pi", "I", *COUNT_LETTERS, *cursor.indices}


def _opens_with_function(cursor: Cursor) -> bool:
    """Whether the next bracket, root or fraction holds a function."""
    place = cursor.place + (cursor.next == "{" and cursor.peek(1).text == r"\frac")
    command = cursor.tokens[place].text
    place += command in (r"\frac", r"\sqrt")
    end = cursor.closes.get(place, place)
    if command == r"\frac":
        end = cursor.closes.get(end + 1, end)
    return any(token.kind == "function" for token in cursor.tokens[place:end])


def _lead(cursor: Cursor) -> tuple[Token, int]:
    """The next token that is seen in print, and how far ahead it is."""
    ahead = 0
    while cursor.peek(ahead).text == "{":
        ahead += 1
    return cursor.peek(ahead), ahead


def _is_inside(cursor: Cursor, head: str, first: Token, likely: bool) -> bool:
    """The next factor could be inside the argument or outside it. A lenient reader tries the `likely` way first."""
    if cursor.scope.lenient:
        return cursor.choices.usual() != likely
    inside, token = cursor.since(first), cursor.peek()
    cursor.take("/", r"\cdot", "*")
    cursor.factor()
    rest = cursor.since(token)
    raise cursor.ambiguous(token, f"{head}({inside} {rest})", f"({head} {inside}) {rest}")


def _is_no_angle(cursor: Cursor, token: Token, ahead: int) -> bool:
    """Whether it is a velocity, an operator, a vector or a state, which no one multiplies into an argument."""
    is_pauli = token.text == "sigma" and cursor.peek(ahead + 1).text in ("_", "^")
    return is_pauli or token.text in _OUTSIDE or token.font in ("bold", "bb") or token.kind in ("begin", "word")


def _is_derivative(cursor: Cursor, ahead: int) -> bool:
    """Whether both groups of the fraction there open with a ∂ or a d."""
    below = cursor.closes.get(cursor.place + ahead, cursor.place + ahead) + 1 - cursor.place
    return {cursor.peek(place + (cursor.peek(place).text == "{")).text for place in (ahead, below)} in _DIFFERENTIALS


def _starts_with(cursor: Cursor, names: Collection[str], ahead: int = 0) -> bool:
    return cursor.peek(ahead).kind == "function" and function_of(cursor.peek(ahead)) in names


def _holds_an_i(cursor: Cursor) -> bool:
    """Whether the rest of this term does."""
    place = cursor.place
    while (token := cursor.tokens[place]).text not in ("", "+", "-", *CLOSING.values()) and token.kind != "relation":
        place = cursor.closes.get(place, place) + 1
    return any(token.text == "i" for token in cursor.tokens[cursor.place : place])


def _reaches_on(cursor: Cursor, name: str, factors: list[Node]) -> bool | None:
    """Whether the next factor belongs to the argument; None if a reader could not tell."""
    (token, ahead), so_far = _lead(cursor), product(*factors)
    if sum((factor.kind == "bra") - (factor.kind == "ket") for factor in factors) > 0:  # Re ⟨ψ|U|ψ⟩
        return True
    if name in OF_OPERATORS.values():
        if token.kind != "function" or _starts_with(cursor, OF_OPERATORS.values(), ahead):
            return token.kind != "function"
        return name == "tr" or cursor.choices.usual()  # Tr ρ ln ρ; and a number may as well be inside a trace
    is_apart = token.kind == "function" or token.text in (r"\partial", r"\frac", r"\sum", r"\int")
    if name in _PARTS and is_apart and not _starts_with(cursor, _PARTS, ahead) and _holds_an_i(cursor):
        return None  # Re A exp(iωt)
    if name == "log" and so_far.kind == "number" and _starts_with(cursor, ("cosh", "sinh", "cos", "sin"), ahead):
        return None if _starts_with(cursor, ("cosh", "sinh"), ahead) else cursor.choices.usual()  # ln 2 cosh βh
    is_wavenumber = {each.partition("_")[0] for each in names_in(so_far)} in ({"k"}, {"q"})
    if is_wavenumber and name in INVERTIBLE and token.text == r"\hat":  # cos k x̂, since k alone is no angle
        return True
    if _is_no_angle(cursor, token, ahead) and (names_in(so_far) or name in INVERTIBLE) and name != "exp":
        return False
    bases = (part.parts[0] if part.kind == "power" else part for part in factors)
    calls = {part.name for part in bases if part.kind == "call"} - {"sqrt", "root", "factorial", "conj"}
    if calls - {"abs"} or (calls and token.kind != "function"):
        return None
    if token.kind == "function" or token.text in (r"\sum", r"\prod", r"\partial", r"\int", r"\lim", "<bra", "|ket"):
        return False
    if token.text == r"\frac" and _is_derivative(cursor, ahead + 1):
        return False
    waiting, circular = _is_multiplier(cursor, so_far), name in INVERTIBLE
    fraction = any(part.kind == "inverse" for part in so_far.walk())
    if token.text == "e" and cursor.peek(2 * ahead + 1).text == "^":
        return False if circular and names_in(so_far) else None
    if token.kind == "letter" or token.text in ACCENTS:
        complete = fraction and bool(names_in(so_far))  # as π/3 is, where 1/2 is not
        is_angle = circular and not cursor.scope.model and bool(names_in(so_far) & _ANGLES)
        if (is_angle or (circular and cursor.peek().spaced)) and token.text in ("I", "X", "Y", "Z", "d"):
            return False
        if circular and complete and cursor.peek().spaced and token.text in names_in(so_far):  # sin(πx/L) x
            return False
        if cursor.peek().spaced or token.text in ("i", "d") or is_angle:
            return True if waiting and circular and not complete else None
        if name == "log" and so_far.kind == "number" and token.text != "pi" and not cursor.scope.model:
            return cursor.scope.lenient or not cursor.habit("ln 2 x")
        if waiting or cursor.scope.model:
            return True if waiting or not fraction else None
        is_awaited = token.text in _VARIABLES and _VARIABLES.isdisjoint(names_in(so_far))
        return None if fraction else cursor.scope.lenient or is_awaited or not cursor.habit("sin x y")
    if _opens_with_function(cursor):
        return False if circular and (not waiting or (fraction and names_in(so_far))) else None
    is_frequency = so_far.kind == "name" and so_far.name.partition("_")[0] in _FREQUENCIES
    if circular and is_frequency and token.text in BRACKETS and not cursor.scope.model:  # cos ω(t − t′)
        return True
    if token.kind == "digit" or not waiting or (fraction and names_in(so_far)):
        return None
    return True if circular or (fraction and name != "log") or token.text == r"\sqrt" else None


def _divisor_holds_a_function(cursor: Cursor) -> bool:
    r"""As in \sin x/(1 + \cos x), which no one takes for the sine of a quotient."""
    inside = cursor.tokens[cursor.place + 1 : cursor.closes.get(cursor.place + 1, cursor.place)]
    held = {function_of(token) for token in inside if token.kind == "function"}
    return cursor.next == "/" and cursor.peek(1).text in BRACKETS and not held.isdisjoint(INVERTIBLE)


def _bare_argument(cursor: Cursor, name: str, head: str) -> Node:
    return _rest_of_argument(cursor, name, head, cursor.peek(), [cursor.factor(applies=False)])


def _rest_of_argument(cursor: Cursor, name: str, head: str, first: Token, factors: list[Node]) -> Node:
    braced = first.text == "{" and cursor.tokens[cursor.tokens.index(first) + 1].text != r"\frac"
    # Braces say where the author meant the argument to end, and are not seen in print.
    while cursor.starts_factor():
        reaches = _reaches_on(cursor, name, factors)
        if reaches is None or (reaches and braced and not _is_multiplier(cursor, factors[0])):
            reaches = _is_inside(cursor, head, first, likely=False)
        if not reaches:
            break
        factors.append(cursor.factor(applies=False))
    argument = product(*factors)
    if name in _OF_PRODUCTS and cursor.next == r"\cdot" and not _starts_with(cursor, _OF_PRODUCTS, 1):
        if name == "tr" or cursor.choices.usual():
            cursor.pop()
            return _rest_of_argument(cursor, name, head, first, [argument, cursor.factor(applies=False)])
        return argument
    if name in INVERTIBLE and not _is_multiplier(cursor, argument) and _divisor_holds_a_function(cursor):
        return argument
    if cursor.peek(1).kind != "function" and not braced:
        waiting = name in INVERTIBLE and _is_multiplier(cursor, argument) and cursor.peek(1).text not in BRACKETS
        times = cursor.next in (r"\cdot", "*") and waiting and first.text not in (r"\frac", "{")
        if (cursor.next == "/" or times) and _is_inside(cursor, head, first, likely=cursor.peek(1).kind == "digit"):
            cursor.pop()
            return product(argument, cursor.factor(applies=False) if times else inverse(cursor.factor(applies=False)))
    return argument


def _only_groups(cursor: Cursor, name: str, head: str, first: Token, arguments: tuple[Node, ...]) -> bool:
    r"""Whether the bracket just read only begins the argument, as in \Tr [A, B] C, \Re (x + iy)^2 or \cos (30)°."""
    inner = arguments[0]
    mark = cursor.peek(1 + (cursor.peek(1).text == "{")).text if cursor.next == "^" else cursor.next
    if name not in _OF_PRODUCTS:
        return name in INVERTIBLE and mark in ("°", r"\circ")
    if len(arguments) > 1:
        return name == "tr" and first.text == "["
    if cursor.next == "^" and name != "det":
        is_grouped = inner.kind in ("sum", "list") or (inner.kind == "product" and inner.parts[-1].kind == "inverse")
        if (is_grouped and (name == "tr" or IMAGINARY_UNIT in inner.walk())) or (name in _PARTS and mark == "*"):
            whole = f"{head}{cursor.since(first)}"
            return cursor.either(cursor.peek(), f"({whole})^…", f"{head}({cursor.since(first)}^…)")
        return bool(inner.parts) and cursor.choices.usual()
    goes_on = cursor.starts_factor() and not _starts_with(cursor, _OF_PRODUCTS)
    return goes_on and (inner.kind == "sum" or cursor.next in BRACKETS) and cursor.choices.usual()


def _bracketed_argument(cursor: Cursor, name: str, head: str) -> tuple[Node, ...]:
    r"""Tables write \cos(n+1)x for the cosine of the product, and \ln(1+x)^2 for the logarithm of the square."""
    start, first, arguments = cursor.place, cursor.peek(), cursor.bracketed()
    if _only_groups(cursor, name, head, first, arguments):
        cursor.place, end = start, cursor.place
        factors = [cursor.factor(applies=False)]
        if name in _PARTS and cursor.place == end:  # it was the next factor that raised the question
            factors.append(cursor.factor(applies=False))
        return (_rest_of_argument(cursor, name, head, first, factors),)
    inner, (token, _) = arguments[0], _lead(cursor)
    if cursor.next == "!" or (cursor.next == "^" and name == "log" and inner.parts):
        inside, token = cursor.since(first), cursor.pop()
        if token.text == "^":
            cursor.argument()
        after = cursor.since(token)
        raise cursor.ambiguous(token, f"{head}({inside}{after})", f"({head}{inside}){after}")
    if inner.kind == "sum" and name in (*INVERTIBLE, "log") and cursor.starts_factor():
        letter = token.kind == "letter" and token.text not in ("e", "i") and not _is_no_angle(cursor, *_lead(cursor))
        goes_on = _is_multiplier(cursor, inner) or (name == "log" and token.text in BRACKETS)
        counts = name in INVERTIBLE and goes_on and names_in(inner) - {"pi", "I"} and len(arguments) == 1
        if counts and (letter or (token.text == r"\frac" and not _opens_with_function(cursor))):
            if cursor.choices.unusual():
                return arguments
            return (_rest_of_argument(cursor, name, head, first, [inner, cursor.factor(applies=False)]),)
        unclear = letter or (goes_on and token.text in (r"\frac", *BRACKETS) and not _opens_with_function(cursor))
        if unclear and _is_inside(cursor, head, first, likely=False):
            return (_rest_of_argument(cursor, name, head, first, [inner, cursor.factor(applies=False)]),)
    return arguments


def _arguments(cursor: Cursor, name: str, head: str) -> tuple[Node, ...]:
    if cursor.next in BRACKETS:
        return _bracketed_argument(cursor, name, head)
    end = cursor.closes.get(cursor.place)
    if (
        cursor.next == "{"
        and end
        and cursor.peek(1).text in BRACKETS
        and cursor.closes.get(cursor.place + 1) == end - 1
    ):
        cursor.pop()
        arguments = cursor.bracketed()
        cursor.expect("}")
        return arguments
    if cursor.next == "{" and name in ("abs", "conj", "floor", "tr", "det"):  # the \abs{…} of several packages
        return (cursor.argument(),)
    if not cursor.starts_factor() and cursor.next not in ("-", "|"):
        raise cursor.unexpected(f"the argument of {head}")
    return (_bare_argument(cursor, name, head),)


def _is_power(cursor: Cursor) -> bool:
    r"""The physics package writes sin²(x) as \sin[2](x)."""
    width = cursor.closes.get(cursor.place, cursor.place) - cursor.place
    is_short = width == 2 or (width == 3 and cursor.peek(2).kind == "digit" and cursor.peek(1).kind != "letter")
    is_count = cursor.peek(width - 1).kind == "digit" or cursor.peek(1).text in COUNT_LETTERS
    return cursor.next == "[" and is_short and is_count and cursor.peek(width + 1).text in ("(", "{")


def function(cursor: Cursor) -> Node:
    """A function with its power, its base if it is a logarithm, and its argument."""
    token = cursor.pop()
    name, exponent, base = function_of(token), None, None
    while True:
        if exponent is None and cursor.take("^"):
            if cursor.peek(1).text == "(" and cursor.next == "{":
                raise cursor.ambiguous(token, f"a power of {name}", f"a derivative of {name}")
            exponent = cursor.argument()
        elif base is None and name == "log" and cursor.take("_"):
            base = cursor.argument()
        elif name == "tr" and cursor.take("_"):  # a partial trace, which is not interpreted
            start, cursor.place = cursor.place, cursor.group_end()
            label = cursor.spelt(start, cursor.place).strip("{ }")
            return Node("function", _arguments(cursor, name, cursor.since(token)), f"tr_{label}")
        else:
            break
    if exponent is None and _is_power(cursor):
        exponent = cursor.bracketed()[0]
    head = cursor.since(token)
    if exponent == negative(ONE):
        if name not in INVERTIBLE:
            raise cursor.ambiguous(token, f"1/{name}(…)", f"the inverse function of {name}")
        name, exponent = f"a{name}", None
    arguments = _arguments(cursor, name, head)
    if name == "tr" and len(arguments) == 2 and cursor.peek(-1).text == "]":
        arguments = (call("commutator", *arguments),)
    if len(arguments) != 1:
        raise cursor.refusal(f"{name} takes one argument, not {len(arguments)}", token)
    if token.text == "log" and base is None and not (cursor.scope.lenient or cursor.scope.model):
        base = next((number(each) for each in (2, 10) if cursor.habit(f"log to the base {each}")), None)
    node = call(name, *arguments) if base is None else call("logbase", *arguments, base)
    return node if exponent is None else power(node, exponent)
