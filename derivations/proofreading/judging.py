"""The verdict on one step."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from ...notation.tree import TWO, ZERO, Node, calls, named, nodes_of, rewriter, substituted, symbols_of
from ...notation.writing import written
from ...support.errors import InputError
from ..proving.assumptions import Assumptions
from ..proving.indices import cases_of
from ..proving.statement import special
from ..proving.trees import Unsupported, is_infinite
from ..proving.verdict import Verdict
from .chains import Meaning
from .definitions import IDENTITIES, Offer, defines, has_an_order, keys_in
from .edits import KINDS, MARKS, Edit, Vocabulary, edits
from .holding import Proof, proof_of, proof_under
from .results import StepVerdict
from .screening import Screen
from .slips import REMOTE, is_another_case, may_hide_a_slip, shows_a_slip
from .trials import Trial, trials, without

NEAR = 4  # formulas, within which a definition is surely of the same thing
MAX_PAIRS = 6  # of readings
FEW_TRIALS = 4  # for a reading other than the likeliest
MAX_PROOFS = 2  # that are tried and fail
MAX_MENDED = 3  # trials in which an edit is looked for
MAX_WORK = 60_000  # of the screens, in looking for one; and as much again, for definitions


class Question(NamedTuple):
    """A step. With a `doubt` it is not suspect. It `is_chained` if another = stands next to it."""

    left: Meaning
    right: Meaning
    offer: Offer
    doubt: str = ""
    is_chained: bool = False


class Answer(NamedTuple):
    """`repairs` are those of a suspect step, by the side that they edit: 0 is the left."""

    verdict: StepVerdict
    evidence: str
    read_as: str = ""
    uses: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    repairs: tuple[tuple[int, Edit], ...] = ()


def _text(left: Node, right: Node) -> str:
    return f"{written(left)} = {written(right)}"


def _answer(proof: Proof, trial: Trial, read_as: str) -> Answer:
    uses = tuple(dict.fromkeys(str(each.place) for each in trial.used if each.place))
    assumes = tuple(dict.fromkeys([*(text for each in trial.used for text in each.assumes), *proof.assumes]))
    given = "; ".join(dict.fromkeys(_text(each.head, each.body) for each in trial.used))
    evidence = f"Given {given}. {proof.outcome.evidence}" if given else proof.outcome.evidence
    return Answer(StepVerdict(proof.outcome.verdict), evidence, read_as, uses, assumes)


def _has_no_values(left: Node, right: Node) -> bool:
    """Whether it has an O(…), an infinite side or free indices, which only the prover can deal with."""
    if has_an_order(left, right):
        return True
    with suppress(Unsupported):
        return is_infinite(left) or is_infinite(right) or bool(cases_of(left, right, Assumptions())[1])
    return False


def _agreeing(trial: Trial) -> Screen | None:
    with suppress(Unsupported, InputError):
        return screen if (screen := Screen(trial.left, trial.right)).agrees() else None
    return None


def _needed(trial: Trial, screen: Screen, left: Node, right: Node) -> tuple[Trial, Screen] | None:
    """The trial without the definitions that it can do without.

    None if they only turn the step into 0 = 0; or if it needs x = 0 though both sides keep x, and so mean any x.
    """
    for n in reversed(range(len(trial.used))):
        if agreeing := _agreeing(fewer := without(trial, [n], left, right)):
            trial, screen = fewer, agreeing
    for passing in (each for each in trial.used if each.is_passing and each.head.kind == "name"):
        general = without(trial, [n for n, each in enumerate(trial.used) if each == passing], left, right)
        if passing.key in symbols_of(general.left) & symbols_of(general.right):
            return None
    is_remote = any(each.distance > NEAR or each.is_passing for each in trial.used)
    return None if is_remote and ZERO not in (left, right) and screen.vanishes() else (trial, screen)


def _reversed(name: str) -> Node:
    return named(name.replace("plus", "minus") if "plus" in name else name.replace("minus", "plus"))


def _vocabulary(sides: tuple[Node, Node], trial: Trial, screen: Screen) -> Vocabulary:
    """An edit may also bring in a symbol that only one side has once the definitions are put in."""
    statement, lone = screen.statement, set[str]().union(*trial.unshared) & symbols_of(trial.left, trial.right)
    symbols = (symbols_of(*sides) | lone) - {*IDENTITIES, *statement.cast.having("identity", "transpose")}
    unknown = {node.name for node in nodes_of("function", *map(rewriter(special), (trial.left, trial.right)))}
    known = {node.name for node in nodes_of("function", *sides)} - unknown
    known |= set() if statement.opaque else {"ket", "bra"}
    return Vocabulary(sorted(symbols), sorted(MARKS & calls(trial.left, trial.right)), known)


class _Judge:
    def __init__(self, question: Question) -> None:
        self.question, self.sides = question, (question.left.trees[0], question.right.trees[0])
        self.failed: list[tuple[Trial, Screen]] = []  # the trials of the likeliest reading whose sides differ
        self.obstacle, self.proofs, self.work = "", 0, 0
        self.may_hold = False  # in some reading, with some definitions

    def _proof(self, trial: Trial, sides: tuple[Node, Node]) -> tuple[Proof, Trial] | None:
        if _has_no_values(trial.left, trial.right):
            self.proofs += 1
            return (proof_under(trial.left, trial.right, [], []), trial) if self.proofs <= MAX_PROOFS else None
        agrees = (screen := Screen(trial.left, trial.right)).agrees()
        self.work += screen.work
        if agrees is None and not (trial.used or screen.statement.opaque or all(trial.unshared)):
            proof = proof_under(trial.left, trial.right, screen.free_symbols, [])  # it may yet have a closed form
            return proof, trial
        if agrees is None:
            raise Unsupported("no point was found at which both sides have a value")
        if not agrees:
            self.failed += [(trial, screen)] if sides is self.sides else []
        elif needed := _needed(trial, screen, *sides):
            self.proofs, proof = self.proofs + 1, proof_of(needed[1])
            self.may_hold |= proof.outcome.verdict is not Verdict.DIFFERS or not needed[0].used
            self.obstacle = f"The sides agree at sample points, but that is no proof. {proof.outcome.evidence}"
            return proof, needed[0]
        return None

    def _readings(self, rivals: bool) -> Iterator[tuple[Node, Node]]:
        """The pairs after the likeliest."""
        left, right = self.question.left, self.question.right
        usual = list(product(left.trees, right.trees))
        others = (pair for pair in product(left.trees + left.rivals, right.trees + right.rivals) if pair not in usual)
        return islice(others, 2 * MAX_PAIRS) if rivals else islice(usual, 1, MAX_PAIRS)

    def holding(self) -> tuple[Answer, Trial] | None:
        """The answer, if the step holds as printed."""
        for number, sides in enumerate((self.sides, *self._readings(rivals=False))):
            for trial in islice(trials(*sides, self.question.offer), FEW_TRIALS if number else None):
                try:
                    found = self._proof(trial, sides)
                except (Unsupported, InputError) as error:
                    self.obstacle = self.obstacle or f"The check cannot go on: {error}."
                    continue
                if found and found[0].outcome.verdict.holds:
                    answer = _answer(*found, _text(*sides))
                    note = f" The text can also be read as {_text(*self.sides)}, which fails." if number else ""
                    return answer._replace(evidence=answer.evidence + note), found[1]
                if (self.may_hold and self.proofs >= MAX_PROOFS) or self.work > MAX_WORK:
                    return None
        return None

    def rival(self) -> str:
        """Another way to read the step, in which its sides agree."""
        for sides in self._readings(rivals=True):
            screens = map(_agreeing, islice(trials(*sides, self.question.offer), FEW_TRIALS))
            if any(screen and (ZERO in sides or not screen.vanishes()) for screen in screens):
                return _text(*sides)
        for trial, screen in self.failed:  # authors differ on which way σ_+ leads, and on its size
            cast = screen.statement.cast
            swaps = {name: _reversed(name) for name in cast.having("pauli") if _reversed(name) != named(name)}
            doubles = {name: Node("product", (TWO, named(name))) for name in swaps}
            for values, words in ((swaps, "σ_± = (σ_x ∓ iσ_y)/2"), (doubles, "σ_± = σ_x ± iσ_y")):
                if swaps and _agreeing(Trial(substituted(trial.left, values), substituted(trial.right, values))):
                    return words
        return ""

    def _repair(self, trial: Trial, screen: Screen, kind: str, side: int) -> tuple[Edit, Answer] | None:
        printed, other, start = self.sides[side], self.sides[1 - side], screen.work
        for edit in edits(kind, printed, _vocabulary(self.sides, trial, screen)):
            if self.work + screen.work - start > MAX_WORK:
                break
            mended = replace(trial, **{("left", "right")[side]: trial.applied_to(edit.side)})  # type: ignore[arg-type]
            is_mended = screen.mended_by(mended.left, mended.right)
            is_mended = is_mended and not is_another_case(edit, other, self.question.offer)
            if is_mended and shows_a_slip(edit, self.sides, side, trial, self.question.is_chained):
                self.work += MAX_WORK // 5
                sides = (other, edit.side) if side else (edit.side, other)
                with suppress(Unsupported, InputError):
                    needed = (again := _agreeing(mended)) and _needed(mended, again, *sides)
                    is_telling = needed and (ZERO in sides or not needed[1].vanishes())
                    if needed and is_telling and (proof := proof_of(needed[1])).outcome.verdict.holds:
                        return edit, _answer(proof, needed[0], _text(*self.sides))
        self.work += screen.work - start
        return None

    def mended(self, failed: list[tuple[Trial, Screen]]) -> Answer | None:
        """The answer, if one small edit makes one of these trials hold."""
        self.work = 0
        worth = [each for each in failed if may_hide_a_slip(*self.sides, each[0], each[1].statement.cast)]
        worth.sort(key=lambda each: (sum(map(len, each[0].unshared)), each[0].cost) if each[0].used else (0, 0))
        # To edit an integral or a sum is to compute it again, which must not use up the work before the other side.
        cheap = tuple(side for side in (1, 0) if not any(node.binds for node in self.sides[side].walk()))
        rounds = [(1, 0)] if len(cheap) != 1 else [cheap, (1 - cheap[0],)]
        for sides, kind, (trial, screen) in product(rounds, KINDS, worth[:MAX_MENDED]):
            if found := {side: each for side in sides if (each := self._repair(trial, screen, kind, side))}:
                answer = next(iter(found.values()))[1]
                return answer._replace(
                    verdict=StepVerdict.SUSPECT,
                    evidence=f"It fails as printed, and is {answer.verdict} after the edit. {answer.evidence}",
                    repairs=tuple((side, edit) for side, (edit, _) in found.items()),
                )
        return None


def _is_met(name: Node, offer: Offer) -> bool:
    """Whether any definition says something of it. If none does, none can make it equal to the other side."""
    held = keys_in(*(each.body for found in offer.values() for each in found))
    return not {*offer, *held}.isdisjoint(keys_in(name))


def judge(question: Question) -> Answer:
    """Both sides must have been read."""
    sides = question.left.trees[0], question.right.trees[0]
    read_as, names = _text(*sides), [a for a, b in (sides, sides[::-1]) if defines(a, b)]
    is_new = any(name.kind == "name" and not _is_met(name, question.offer) for name in names)
    hearing = _Judge(question._replace(offer={}) if is_new else question)
    defining = names and Answer(StepVerdict.DEFINITION, f"It gives {written(names[0])} a value.", read_as)
    if held := hearing.holding():
        if defining and any(each.is_passing and each.key in symbols_of(*names[0].parts) for each in held[1].used):
            return defining  # f(x) = …, which was only checked at one x
        if any({each.head, each.body} == {*sides} for each in held[1].used):
            return defining or Answer(StepVerdict.OPEN, f"It only repeats {', '.join(held[0].uses)}.", read_as)
        # A definition of a letter that both sides share may be of something else, and hide a slip.
        fewer = [each for each in hearing.failed if {*each[0].used} < {*held[1].used} and not any(each[0].unshared)]
        is_unsure = any(each.distance > NEAR or each.is_passing or each.is_property for each in held[1].used)
        if not (is_unsure and (answer := hearing.mended(fewer))):
            return held[0]
        if not answer.uses and all(each.distance > REMOTE for each in held[1].used) and not question.doubt:
            return answer
        places, edit = ", ".join(held[0].uses), answer.repairs[0][1]
        words = f"It holds with the values from {places}, which may be out of date. For any values, {edit}."
        return Answer(StepVerdict.OPEN, words, read_as)
    answer = None if hearing.may_hold or question.doubt else hearing.mended(hearing.failed)
    if answer and (rival := hearing.rival()):
        return Answer(StepVerdict.OPEN, f"It fails as read, but its sides agree if it means {rival}.", read_as)
    if found := answer or defining:
        return found
    if hearing.may_hold or not hearing.failed:
        return Answer(StepVerdict.OPEN, hearing.obstacle or "It was not proved.", read_as)
    words = "It does not follow from the definitions that were tried, so it may be a premise or rest on one."
    doubt = f" No edit was tried, since {question.doubt}." if question.doubt else ""
    return Answer(StepVerdict.OPEN, words + doubt, read_as)
