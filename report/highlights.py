"""The results that a reader meets first, in our words. A passage is shown only if the run bears out its claims."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..derivations import Result
from ..derivations.extensions.angle_law import terms_at_the_bound
from ..derivations.paper.angle_samples import coefficients
from ..derivations.paper.engines import value_of
from ..symbolic.angle_law import C1, C2, C4
from .blocks import Block, Column, Heading, Line, Link, Span, Strong, Table

Results = Mapping[str, Result]


@dataclass(frozen=True, kw_only=True)
class Passage:
    """In `words`, {id} stands for the figure that a claim tests. `formula` names a claim whose formula follows."""

    lead: str
    words: str
    claims: tuple[str, ...]
    formula: str = ""


WHAT_HOLDS = (
    Passage(
        lead="The maps (Eqs. 23, 26, 84)",
        words="follow from the master equation and Born's rule. With a perfect readout, their products were also "
        "checked against the density matrices of both qubits.",
        claims=("free-map", "measured-map", "measured-map-with-error", "four-intervals"),
    ),
    Passage(
        lead="The ideal rate (Eqs. 48, 49)",
        words="is the limit of the exact rate as K grows. Scaled, it is H_Θ, which is proved for isolated flips. Its "
        "minimum is H* = {H-star}, at Θ* = {theta-star}.",
        claims=("H-theta", "ideal-limit", "H-star", "theta-star"),
        formula="H-theta",
    ),
    Passage(
        lead="The laws for an error in κ (Eq. 70) and for a reset time (Eq. 77)",
        words="are limits of the exact rate: the first as κ shrinks, the second as K grows.",
        claims=("kappa-limit", "H-reset", "reset-limit"),
    ),
    Passage(
        lead="The rule for a dead time (Eq. 78)",
        words="picks the wait with the least H_Θ over the range of Fig. 9. If the angle stays at Θ*, H_Θ is only a "
        "guide to the rate, as the paper says; its error is measured below.",
        claims=("dead-time-rule", "dead-time-rule-otherwise"),
    ),
    Passage(
        lead="The bounds of Table 1",
        words="scale as printed, and at equal flip rates a readout error of about {readout-bound} doubles the rate. "
        "With all four imperfections at their bounds, the rate still falls as 1/K².",
        claims=(
            "angle-bound",
            "kappa-bound-scaling",
            "reset-bound",
            "readout-bound",
            "quadratic-with-all-imperfections",
        ),
    ),
)
EXTENSIONS = (
    Passage(
        lead="A rule below H*.",
        words="As K → ∞, a protocol that checks each click with a second measurement has the scaled rate "
        "{two-mode-value}. The paper only conjectures that H* is the ultimate limit, so this is no error in it.",
        claims=("two-mode-value", "below-H-star"),
    ),
    Passage(
        lead="Echo.",
        words="As K → ∞, ideal π pulses on the data qubit match the ideal spectator when they are "
        "{echo-matching-at-best}/K apart. The spectator leaves the data qubit untouched until the end.",
        claims=("echo-rate", "echo-matching-at-best"),
    ),
    Passage(
        lead="All imperfections at once.",
        words="At K/γ̄ = 100, the four bounds of Table 1 together multiply the rate by {cost-of-all-imperfections}, if "
        "each order is given the constant +1.",
        claims=("cost-of-all-imperfections",),
    ),
    Passage(
        lead="An angle error of known size.",
        words="If the controller expects it, the error that doubles the rate levels off at "
        "{hedged-angle-bound-levels-off} for K/γ̄ from 10⁴ to 10⁸, where Table 1's bound keeps tightening.",
        claims=("hedged-angle-bound-levels-off",),
    ),
    Passage(
        lead="Idling.",
        words="At the dead times sampled, from 2/K to 9/K, a spectator that can idle and then probe beats Eq. 78.",
        claims=("best-under-dead-time",),
    ),
    Passage(
        lead="Other noise.",
        words="The δκ law and the scalings of Table 1 carry over to unequal flip rates, and the Before-time method to "
        "the one chain of three levels that we tested.",
        claims=(
            "kappa-law-unequal",
            "table-angle-unequal",
            "table-kappa-unequal",
            "table-reset-unequal",
            "chain-law-limit",
        ),
    ),
    Passage(
        lead="Gaussian noise.",
        words="If the noise is slow, the wait is free and nothing else has a time scale, the rate can only go as "
        "κ² over the cube root of K⁴t_c. A simulated tracker whose wait adapts has that power of K.",
        claims=("gaussian-law", "gaussian-law-simulated"),
    ),
)
EARLIER_WORK = (
    "Two of our tools are not new. Chen and Liu (arXiv:1009.0984) give the exact decoherence of a qubit in "
    "telegraph-like noise under pulses. Bonato and Berry (arXiv:1703.09317) track a drifting field by Bayesian "
    "estimation, and adapt both the sensing time and the phase, as our designed controllers do."
)
_SIZE = 10_000  # the K/γ̄ at which the terms of the angle-error law are compared


def standing(result: Result) -> str:
    """The verdict in a reader's words."""
    return result.qualifier or {"approximate": "true in a limit"}.get(result.category, result.category)


def _cited(results: list[Result]) -> Iterator[Span]:
    """The claims' ids, grouped under their verdicts."""
    for verdict in dict.fromkeys(map(standing, results)):
        yield f" {verdict.capitalize()}: "
        first, *others = (Link(result.id) for result in results if standing(result) == verdict)
        yield from (first, *(span for link in others for span in (", ", link)), ".")


def borne_out(results: Results, *claims: str) -> bool:
    """Whether the run included these claims, and gave each its recorded verdict."""
    return all(claim in results and results[claim].as_recorded for claim in claims)


def passages(all_passages: tuple[Passage, ...], results: Results) -> Iterator[Block]:
    """A paragraph for each, which names the claims that it rests on."""
    figures = {name: result.statement.text for name, result in results.items()}
    for passage in all_passages:
        if borne_out(results, *passage.claims):
            cited = _cited([results[claim] for claim in passage.claims])
            yield (Strong(passage.lead), " " + passage.words.format_map(figures), *cited)
            if passage.formula:
                yield results[passage.formula].statement


def angle_law(results: Results) -> Iterator[Block]:
    """What is printed, what the model gives, and how much each term of the difference is worth."""
    claims = ("figure-4-small", "pair-mean-square", "corrected-angle-law", "angle-quartic-term")
    if not borne_out(results, *claims):
        return
    terms, c = terms_at_the_bound(_SIZE), coefficients(value_of("theta_star"))
    shortfall = results["pair-mean-square"].measured_error
    yield ("As a scaled rate, and with the γ̆ that its prefactor has lost, Eq. 65 is",)
    yield results["figure-4-small"].statement
    yield ("The maps give, for the rate itself,",)
    yield results["corrected-angle-law"].statement
    yield (
        f"At Θ*, c₂ = {c[C2]:.3f}, and the printed coefficient is off by {shortfall} (",
        Link("pair-mean-square"),
        f"). The other two are c₄ = {c[C4]:.3f} and c₁ = {c[C1]:.3f}.".replace("-", "−"),
        *_cited([results["corrected-angle-law"], results["angle-quartic-term"]]),
    )
    yield (
        "The paper says that it neglects δΘ⁴, so that is no error, but the term does not fade at the bound in Table 1. "
        "The linear term, which Eq. 65 also lacks, fades there as K grows, and so does what our own law omits. The "
        f"bound is only an order; we take δΘ = {_SIZE**-0.5:g} at K/γ̄ = {_SIZE:,}, and Θ = Θ*:",
    )
    ours = sum(value for name, value in terms.items() if name != "exact")
    rows = {
        "Eq. 65": f"{terms['printed']:.3f}",
        "The coefficient of δΘ², corrected": f"{terms['quadratic']:+.3f}",
        "The term in δΘ⁴": f"{terms['quartic']:+.3f}",
        "The term in δΘ": f"{terms['linear']:+.3f}",
        "Our law": f"{ours:.3f}",
        "The exact rate": f"{terms['exact']:.3f}",
    }
    yield Table(
        (Column("Contribution", 0.4), Column("Scaled rate", 0.15, numeric=True)),
        tuple(((name,), (value.replace("-", "−"),)) for name, value in rows.items()),
    )


def floor(results: Results) -> Iterator[Block]:
    """The floor under every protocol, with all that it rests on."""
    if borne_out(results, "rate-floor"):
        result = results["rate-floor"]
        yield Heading("A floor of 1 under the scaled rate", 2)
        yield ("We argue that how well a flip can be dated sets a floor under the scaled rate (", Link(result.id), "):")
        yield result.statement
        yield (f"{result.note} The assumptions are:",)
        assumptions: list[Line] = [(assumption,) for assumption in result.assumes]
        yield assumptions
