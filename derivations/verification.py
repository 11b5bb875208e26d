"""Derive afresh and decide many claims, in parallel, each in a worker process."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, as_completed
from dataclasses import dataclass

from ..numeric.evaluation import MAX_DIGITS
from ..numeric.values.domains import checked, whole_number
from ..support.guard import GuardFired
from ..support.machine import cores
from ..support.progress import Progress
from ..support.workers import WorkerError, Workers
from .claims import CLAIMS
from .proving.verdict import Finding, Verdict
from .selection import select
from .statements.claim import Origin
from .statements.result import Form, Result, decide, result_of

TIME_LIMIT = 3_600  # seconds for one claim: only a guard against a hang
# Each `Result.category`, in a reader's order, with its name for one statement and for several.
CATEGORIES = {
    "proved": ("proved", "proved"),
    "confirmed": ("confirmed", "confirmed"),
    "approximate": ("true in a limit", "true in a limit"),
    "measured": ("with a measured error", "with a measured error"),
    "substance": ("error of substance", "errors of substance"),
    "slip": ("slip", "slips"),
    "differs": ("that differs", "that differ"),
    "undecided": ("undecided", "undecided"),
    "definition": ("definition", "definitions"),
}


@dataclass(frozen=True)
class Verification:
    """The result of `verify`.

    Attributes:
        claims: A `Result` for each claim, in the paper's order.

    Example:
        >>> verify("46").of("paper").tally
        {'proved': 1}
    """

    claims: tuple[Result, ...]

    @property
    def passed(self) -> bool:
        """Whether every verdict is the one on record; `undecided` never is."""
        return all(result.as_recorded for result in self.claims)

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many checks have each verdict. `tally` counts statements."""
        counts = Counter(result.verdict for result in self.claims)
        return {verdict: counts[verdict] for verdict in Verdict}

    @property
    def statements(self) -> tuple[Result, ...]:
        """One result for each statement: a further check or a rereading of one is left out."""
        return tuple(result for result in self.claims if not result.repeats)

    @property
    def tally(self) -> dict[str, int]:
        """How many statements fall in each category that occurs."""
        counts = Counter(result.category for result in self.statements)
        return {category: counts[category] for category in CATEGORIES if counts[category]}

    def tally_in_words(self) -> str:
        """Such as "2 proved, 1 slip"."""
        return ", ".join(f"{count} {CATEGORIES[category][count != 1]}" for category, count in self.tally.items())

    def of(self, origin: Origin) -> "Verification":
        """The paper's claims alone, or our extensions: the two are never tallied together for a reader."""
        return Verification(tuple(result for result in self.claims if result.origin == origin))


def _decide(claim_id: str, digits: int) -> Result:
    return decide(CLAIMS[claim_id], digits)


def _outcome(claim_id: str, result: Callable[[], Result]) -> Result:
    try:
        return result()
    except GuardFired as fired:
        reason = f"There is no verdict, since {fired}."
    except (WorkerError, MemoryError, ImportError, OSError) as error:
        raise WorkerError(f"the claim {claim_id} was not checked: {str(error) or 'out of memory'}") from None
    except Exception as error:  # one broken check must not hide the others; it fails the run as undecided
        reason = f"The check failed with {type(error).__name__}: {error}"
    return result_of(CLAIMS[claim_id], Finding(Verdict.UNDECIDED, reason), Form("not reached"))


def verify(
    *sources: str, digits: int = 30, time_limit: float = TIME_LIMIT, progress: Progress | None = None
) -> Verification:
    """Derive afresh, and decide the paper's claims and our extensions.

    Args:
        *sources: Places in the paper, such as "46", "A.5" or "Fig. 4", or claim ids. With none, every claim is decided.
        digits: The digits of numerical confirmations. At least 10 are used.
        time_limit: Seconds after which one claim is given up as `undecided`. It only guards against a hang.
        progress: Called now and then with the fraction done and a few words on the stage.

    Returns:
        A `Verification`, with a `Result` for each claim.

    Example:
        >>> [(result.id, result.verdict.value) for result in verify("46").claims]
        [('before-time-mean', 'proved')]
    """
    claims, digits = select(sources), whole_number("digits", digits, 1, MAX_DIGITS)
    seconds, results = float(checked("time_limit", time_limit, "positive")), {}
    with Workers(min(cores(), len(claims)), keep=len(claims) == 1) as pool:
        tasks: dict[Future[Result], str] = {
            pool.submit(_decide, claim.id, digits, time_limit=seconds): claim.id for claim in claims
        }
        for task in as_completed(tasks):
            results[tasks[task]] = _outcome(tasks[task], task.result)
            if progress:
                progress(len(results) / len(claims), ", ".join(CLAIMS[tasks[task]].sources))
    return Verification(tuple(results[claim.id] for claim in claims))
