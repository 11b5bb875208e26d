"""Whether an edit that makes a step hold shows a slip, or only a coincidence. A false alarm costs more than a miss."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

from ...notation.tree import ONE, ZERO, Node, calls, negative, nodes_of, symbols_of
from ...notation.writing import written
from ..proving.dependence import letter_of
from ..proving.operators.roles import Cast
from ..proving.trees import factors_of, kinds_in
from .definitions import UNITS, Offer, defines, is_name, keys_in
from .edits import MARKS, Edit
from .trials import Trial

MIN_LEAVES = 5  # symbols and numbers in a step, for a match to be no accident
WORKED_OUT = 8  # the same, in the value that a name is given a second time
REMOTE = 12  # formulas; a definition from further away may be of something else, so it needs twice as many


def _leaves(*trees: Node) -> int:
    return sum(not node.parts for tree in trees for node in tree.walk())


def _shape(node: Node) -> str:
    """The same text for formulas that differ only in the order and the grouping of their terms and factors."""
    if node.kind == "sum":
        return f"({' + '.join(sorted(map(_shape, node.parts)))})"
    if node.kind not in ("product", "negative", "inverse", "number"):
        return f"{node.kind} {node.name}({', '.join(map(_shape, node.parts))})"
    size, factors, waiting = Fraction(1), list[str](), [(factor, 1) for factor in factors_of(node)]
    for factor, exponent in waiting:
        if factor.kind == "inverse":
            waiting += [(each, -exponent) for each in factors_of(factor.parts[0])]
        elif factor.kind == "negative":
            size = -size
        elif factor.kind == "number" and factor.value:
            size *= factor.value**exponent
        else:
            factors.append((written(factor) if factor == ZERO else _shape(factor)) + "⁻" * (exponent < 0))
    return factors[0] if size == 1 and len(factors) == 1 else f"{size}·{'·'.join(sorted(factors))}"


def _core(side: Node) -> Node:
    """What stands under a sign, a power, a root or a modulus, as ψ does in |ψ|²."""
    is_raised = side.kind == "power" and side.parts[1].kind == "number"
    is_wrapped = side.kind == "negative" or is_raised or (side.kind == "call" and side.name in ("abs", "sqrt", "log"))
    return _core(side.parts[0]) if is_wrapped else side


def _takes_a_value(side: Node, other: Node, cast: Cast) -> bool:
    """Whether the equation may simply give this side a new value."""
    may_be_new = side.kind == "power" or not kinds_in(other).isdisjoint(("ket", "list"))  # σ_x² may be a variance
    side = _core(side)
    is_pauli = side.name in cast.having("pauli") and cast.roles[side.name].which in "xyz" and not may_be_new
    return side.kind == "function" or (defines(side, other) and not is_pauli)


def _is_a_value(left: Node, right: Node, trial: Trial, cast: Cast) -> bool:
    """Whether it may give a name a new value, and is not surely the latest value worked out further."""
    is_redefined = any(each.head in (left, right) for each in trial.used)
    if not (is_redefined or _takes_a_value(left, right, cast) or _takes_a_value(right, left, cast)):
        return False
    is_latest = trial.used and not trial.staleness and all(each.distance <= REMOTE for each in trial.used)
    is_of_a_function = not is_redefined and "function" in (_core(left).kind, _core(right).kind)
    return not (is_latest and max(_leaves(left), _leaves(right)) >= (MIN_LEAVES if is_of_a_function else WORKED_OUT))


def _drops_terms(left: Node, right: Node) -> bool:
    """Whether the sides differ only in that one lacks some terms, which the step may be saying vanish."""
    if (left.kind, left.name, len(left.parts)) == (right.kind, right.name, len(right.parts)):
        unlike = [pair for pair in zip(left.parts, right.parts, strict=True) if pair[0] != pair[1]]
        return len(unlike) == 1 and _drops_terms(*unlike[0])
    first, second = (set(map(_shape, side.parts if side.kind == "sum" else [side])) for side in (left, right))
    return first < second or second < first


def _inserts_one(left: Node, right: Node) -> bool:
    """Whether one side is the other with two more factors side by side, such as U†U, whose product may be 1."""
    short, long = sorted((list(factors_of(left)), list(factors_of(right))), key=len)
    return len(short) > 1 and any(long[:n] + long[n + 2 :] == short for n in range(len(long) - 1))


def _obeys_unknown_rules(left: Node, right: Node, trial: Trial) -> bool:
    """A δ(x) outside an integral is even and picks out x = 0. Braces may be Poisson's, whatever is put into them."""
    kinds, functions = kinds_in(trial.left, trial.right), nodes_of("function", left, right, trial.left, trial.right)
    has_delta = "integral" not in kinds and any(node.name == "delta" for node in functions)
    return has_delta or (bool(trial.used) and "anticommutator" in calls(left, right) and "list" not in kinds)


def may_hide_a_slip(left: Node, right: Node, trial: Trial, cast: Cast) -> bool:
    """Whether the step, with these definitions and operators, is worth a search for an edit."""
    nodes = [*trial.left.walk(), *trial.right.walk()]
    is_rounded = any(node.kind == "number" and node.value.denominator > 1 for node in nodes)
    # Authors differ on the state that σ_z leaves alone, and on which way σ_+ leads.
    is_convention = "ket" in kinds_in(trial.left, trial.right) and any(name[0] == "s" for name in cast.having("pauli"))
    if (
        is_rounded
        or is_convention
        or _obeys_unknown_rules(left, right, trial)
        or _core(left) == _core(right)  # as in p = p², which is a condition
        or _drops_terms(left, right)
        or _inserts_one(left, right)
        or _shape(negative(left)) == _shape(right)  # which shows that both vanish
        or _is_a_value(left, right, trial, cast)
    ):
        return False
    # Which derivatives are total, and what depends on what, is only guessed; a definition makes that worse.
    is_guessed = any(
        node.kind == "derivative" and node.parts[1].name not in symbols_of(node.parts[0]) for node in nodes
    )
    if any(is_guessed or each.is_passing or each.is_property or each.head.kind == "derivative" for each in trial.used):
        return False
    if any(each.is_reversed and not each.distance for each in trial.used):
        return False  # simultaneous conditions, such as A + B = C and ik(A − B) = ikC
    shared = {*keys_in(left)} & {*keys_in(right)}
    if any(each.distance > REMOTE and each.key in shared and "list" not in kinds_in(each.body) for each in trial.used):
        return False  # the step needs no value of that letter, which may by now stand for something else
    has_operators = bool(cast.roles) or any(node.kind in ("ket", "list") for node in nodes)
    least = MIN_LEAVES * (1 + any(each.distance > REMOTE for each in trial.used))
    return min(map(len, trial.unshared)) <= 1 and (has_operators or _leaves(left, right) >= least)


def _counts(*trees: Node) -> Counter[str]:
    return Counter(node.name for tree in trees for node in tree.walk() if node.kind == "name")


def _unknowns(*trees: Node) -> set[str]:
    """The symbols that do more than label a state."""
    labels = _counts(*nodes_of("ket", *trees), *nodes_of("bra", *trees))
    return symbols_of(*trees) & set(_counts(*trees) - labels)


def is_another_case(edit: Edit, other: Node, offer: Offer) -> bool:
    """Whether the edit only gives back an earlier formula for the other side, which then just has a new value."""
    earlier = (each.body for found in offer.values() for each in found if each.head == _core(other))
    return _shape(edit.side) in map(_shape, earlier)


def shows_a_slip(edit: Edit, sides: tuple[Node, Node], side: int, trial: Trial, is_chained: bool) -> bool:
    """The edit turns one of the sides into a formula that equals the other. The links of a chain may just regroup."""
    printed, other, is_right = sides[side], sides[1 - side], side == 1
    if edit.side == other or (_shape(edit.side) == _shape(other) and (edit.kind == "lost factor" or not is_chained)):
        return False  # such as f(x) = -f(x) or Ae^x = Be^x, which say something, and mended would say nothing
    if trial.used and (is_name(_core(printed)) or printed == ONE):
        return False  # two names may well differ by a factor or a sign, and a norm of 1 may fix a new constant
    if edit.kind == "dagger" and not MARKS & calls(printed) & calls(edit.side) & calls(other):
        return False  # the symbols may be real, or Hermitian
    is_restated = _core(other) in (each.head for each in trial.used)
    if is_restated and _shape(trial.applied_to(edit.side)) == _shape(trial.applied_to(other)):
        return False  # the formula of another case
    is_repeated = edit.old.kind == "name" and (edit.old, edit.old) in pairwise(factors_of(other))
    if edit.kind == "exponent" and (is_repeated or "kron" in {edit.old.name, *(part.name for part in edit.old.parts)}):
        return False  # the factors may be projectors
    before, after = _counts(printed, other), _counts(edit.side, other)
    is_misspelt = edit.kind == "letter" and is_right and letter_of(edit.old.name) == letter_of(edit.new.name)
    is_misspelt &= edit.new.name in symbols_of(printed) and not trial.used  # m once, among several m_1
    if _unknowns(printed, other) - _unknowns(edit.side, other) and not is_misspelt:
        return False  # the step may be giving that symbol a value
    if edit.kind == "lost factor" and set(after - before) - symbols_of(trial.applied_to(other)) - {"I", "pi"}:
        return False  # or it makes one cancel
    changed = {*(before - after), *(after - before)}
    if edit.kind in ("stray factor", "lost factor") and changed & UNITS:
        return False
    if edit.kind == "lost factor" and any(each.distance > REMOTE for each in trial.used):
        return False  # two meanings of one letter often differ by a factor that has a name
    if other == ZERO and edit.kind in ("stray factor", "letter"):
        return False  # to take out a variable makes many a difference vanish
    is_constant = not symbols_of(printed) and "function" not in kinds_in(printed)
    return not (other == ZERO and not is_constant and (trial.used or _leaves(printed) < 2 * MIN_LEAVES))
