"""The rules of a fair verdict that a claim's structure can show. The tests hold every claim to them."""

from collections.abc import Iterator, Mapping

from .approximate import Gauged, Limit, Order
from .claim import Claim, Wording
from .quoted import Quoted


def broken_rules(claim: Claim, claims: Mapping[str, Claim]) -> Iterator[str]:
    """Each rule that the claim breaks."""
    statement, correction = claim.statement, claim.correction
    charged = correction is not None and not correction.slip
    if claim.origin == "extension" and correction:
        yield "only what the paper asserts can differ"
    if claim.stated_as in ("approximation", "fit") and charged and not isinstance(statement, Limit | Gauged):
        yield "an approximation or a fit is not tested as exact"
    if claim.stated_as == "exact" and isinstance(statement, Gauged | Order):
        yield "what is stated as exact is not excused as an approximation"
    if claim.root and correction:
        yield "a root error is counted once"
    if claim.root and (claim.root not in claims or claims[claim.root].root):
        yield "a consequence points to its root"
    if claim.repeats and (correction or claim.repeats not in claims or claims[claim.repeats].repeats):
        yield "a repeat points to the claim that is counted, and brings no charge of its own"
    if charged and correction and correction.ambiguous:
        yield "ambiguous notation is no error of substance"
    if isinstance(statement, Wording) and (charged or not correction or not statement.conflict):
        yield "what was only read can be a slip, and nothing else"
    ours = correction.replacement if correction else statement if claim.origin == "extension" else None
    if isinstance(ours, Wording) and not isinstance(statement, Wording):
        yield "a formula or a number is replaced by one that is tested"
    if isinstance(ours, Quoted) and len({route.by for route in ours.routes}) < 2:
        yield "a number of ours needs a second route"
