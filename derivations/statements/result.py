"""Decide one claim, and keep what is needed to show it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace

from sympy import Basic, Symbol

from ...symbolic.letters import from_latex, lettered
from ...symbolic.notation import latex_parts, plain
from ...symbolic.symbols import ARGUMENTS, Theta, theta
from ..claims import CLAIMS
from ..proving.verdict import Finding, Verdict
from .approximate import Gauged, Limit, MeasuredError, Measurement, Order
from .claim import Claim, Identity, Origin, Statement, Strength, Wording
from .quoted import Quoted

FEWEST_DIGITS = 10  # fewer would let a wrong formula pass
_STRENGTHS = {"exact": "", "approximation": "an approximation", "fit": "a fit", "remark": "a remark"}


@dataclass(frozen=True)
class Form:
    """A formula as ASCII text, as lines of LaTeX pieces between which a line may break, and in the paper's letters.

    Words have only their text.
    """

    text: str
    lines: tuple[tuple[str, ...], ...] = ()
    letters: str = ""

    @property
    def readable(self) -> str:
        """What a terminal shows."""
        return self.letters or self.text


@dataclass(frozen=True)
class Result:
    """The verdict on one claim, in `Verification.claims`. Each of its formulas has `text`, in ASCII, and `readable`.

    Attributes:
        id: The claim's name, which `verify` takes.
        sources: Its places in the paper.
        title: What it is about.
        verdict: What this run found.
        evidence: The reason for that verdict.
        printed: The paper's formula or words; empty for an extension.
        derived: What the model gives; for `differs`, the replacement.
        recorded: The verdict on record.
        reading: How the statement is read, where there is a choice.
        consequence: For `differs`, what that changes.
        kind: For `differs`, "slip" or "substance".
        origin: "paper", or "extension" for a result of ours.
        stated_as: "exact", "approximation", "fit" or "remark".
        root: The id of the claim from which this one's error follows.
        note: A further comment.
        statement: What was tested. For the paper's claims it is `printed`.
        consequences: The ids of the claims that have this one as their `root`.
        repeats: The id of the claim that this one repeats or rereads. It is then left out of the tallies.
        assumes: What is taken for granted, and so lies outside the verdict.
        ambiguous: Whether only the notation is at fault.
        measured_error: The `largest` relative error over a `span`, with its `uncertainty`. With one, the verdict
            `approximate` is no pass: the figure is all that was found.

    Example:
        >>> verify("46").claims[0].printed.readable
        '⟨t_B⟩ = (Θ csc²Θ + Θ + cot Θ)/(2K)'
    """

    id: str
    sources: tuple[str, ...]
    title: str
    verdict: Verdict
    evidence: str
    printed: Form
    derived: Form
    recorded: Verdict
    reading: str = ""
    consequence: str = ""
    kind: str = ""
    origin: Origin = "paper"
    stated_as: Strength = "exact"
    root: str = ""
    note: str = ""
    statement: Form = Form("")
    consequences: tuple[str, ...] = ()
    lettered_evidence: str = ""
    repeats: str = ""
    assumes: tuple[str, ...] = ()
    ambiguous: bool = False
    measured_error: MeasuredError | None = None

    @property
    def qualifier(self) -> str:
        """What must be shown with the verdict, lest it say more than was found."""
        if self.measured_error:
            return f"measured error {self.measured_error}"
        return "ambiguous notation" if self.ambiguous else self.kind

    @property
    def category(self) -> str:
        """The verdict as it is tallied: a measured error is not `approximate`, and `differs` goes by its kind."""
        return "measured" if self.measured_error else self.kind or self.verdict.value

    @property
    def place(self) -> str:
        """Where the paper says it; for an extension, what it builds on."""
        sources = ", ".join(self.sources)
        return f"Beyond {sources}" if self.origin == "extension" else sources

    @property
    def readable_evidence(self) -> str:
        """The evidence, with its points in the paper's letters."""
        return self.lettered_evidence or self.evidence

    @property
    def as_recorded(self) -> bool:
        """Whether the run gave the verdict that is on record for this claim."""
        return self.verdict is self.recorded

    def _whose_statement(self) -> str:
        """The formula that we make of a remark, or of ambiguous notation, is not one that the paper printed."""
        if self.origin == "extension":
            return "Ours"
        if self.ambiguous:
            return "One reading"
        return "Taken as" if self.stated_as == "remark" else "Printed"

    def fields(
        self, form: Callable[[Form], str], text: Callable[[str], str], link: Callable[[str], str] = str
    ) -> dict[str, str]:
        """What a reader is shown under the heading. The functions set a formula, words, and another claim's id."""
        model = "Replacement" if self.kind else "Derived" if self.derived.lines else "Against"
        fields = {
            self._whose_statement(): form(self.statement),
            "Stated as": text(_STRENGTHS[self.stated_as]),
            "Read as": text(self.reading),
            "Assumes": text(" ".join(self.assumes)),
            "Meant" if self.ambiguous else model: "" if self.verdict is Verdict.DEFINITION else form(self.derived),
            "Evidence": text(self.readable_evidence),
            "Effect": text(self.consequence),
            "Note": text(self.note),
            "Counted as": self.repeats and link(self.repeats),
            "Root": self.root and link(self.root),
            "Root of": ", ".join(map(link, self.consequences)),
        }
        return {name: value for name, value in fields.items() if value}

    def as_json(self) -> dict[str, object]:
        """The fields that `verify --json` prints."""
        forms = {name: value.text for name, value in vars(self).items() if isinstance(value, Form)}
        kept = {name: value for name, value in vars(self).items() if name != "lettered_evidence"}
        lists = {name: list(value) for name, value in kept.items() if isinstance(value, tuple)}
        return kept | forms | lists | {"measured_error": self.measured_error and asdict(self.measured_error)}


def _form(label: str, formula: Basic | str, relation: str = "=") -> Form:
    if isinstance(formula, str):
        return Form(formula)
    lead = from_latex(label) + (": " if formula.is_Relational else f" {from_latex(relation)} ") if label else ""
    return Form(plain(formula), latex_parts(label, formula, relation), lead + lettered(formula))


def _symbols(statement: Statement) -> set[Symbol]:
    """Those that a point in the statement's evidence may give values to."""
    meanings = statement.where() if isinstance(statement, Identity) else {}
    brought_in = [symbol for value in meanings.values() if isinstance(value, Basic) for symbol in value.free_symbols]
    return {*statement.printed.free_symbols - meanings.keys(), *brought_in}


def _in_letters(evidence: str, symbols: Iterable[Symbol]) -> str:
    """Names are replaced only where they must be names: before "=", and in the list of a proof's assumptions."""
    symbols = set(symbols)
    letters = {argument.name: argument.glyph for argument in ARGUMENTS.values()}
    letters |= {symbol.name: lettered(symbol) for symbol in symbols - ARGUMENTS.keys() if symbol.name not in letters}
    if theta in symbols:  # θ and Θ are typed alike, so with both in play the name stays
        letters["theta"] = "theta" if Theta in symbols else ARGUMENTS[theta].glyph

    def letter(name: re.Match[str]) -> str:
        return letters.get(name[0], name[0])

    evidence = re.sub(r"(?<=are defined \()[^)]*", lambda listed: re.sub(r"\w+", letter, listed[0]), evidence)
    return re.sub(r"\b\w+(?==)", letter, evidence)


def _decimal(label: str, text: str) -> Form:
    mantissa, _, exponent = text.partition("e")
    typeset = rf"{mantissa}\times10^{{{exponent}}}" if exponent else mantissa
    return Form(text, ((rf"{label}\approx {typeset}",),), f"{from_latex(label)} ≈ {from_latex(typeset)}".strip())


def _printed(statement: Statement) -> Form:
    if isinstance(statement, Wording):
        return Form(statement.printed.name)
    if isinstance(statement, Quoted):
        return _decimal(statement.label, statement.text)
    if isinstance(statement, Gauged) and statement.printed.is_Rational:
        return _decimal(statement.label, f"{float(statement.printed):g}")
    relations = {Limit: r"\approx", Gauged: r"\approx", Order: r"\sim"}
    return _form(statement.label, statement.printed, relations.get(type(statement), "="))


def result_of(claim: Claim, finding: Finding, derived: Form) -> Result:
    """A finding, with the claim's own facts."""
    correction = claim.correction if finding.verdict is Verdict.DIFFERS else None
    consequence, kind = (correction.consequence, "slip" if correction.slip else "substance") if correction else ("", "")
    statement = _printed(claim.statement)
    return Result(
        id=claim.id,
        sources=claim.sources,
        title=claim.title,
        verdict=finding.verdict,
        evidence=finding.evidence,
        printed=statement if claim.origin == "paper" else Form(""),
        derived=derived,
        recorded=claim.recorded,
        reading=claim.reading,
        consequence=consequence,
        kind=kind,
        origin=claim.origin,
        stated_as=claim.stated_as,
        root=claim.root,
        note=claim.note,
        statement=statement,
        consequences=tuple(other.id for other in CLAIMS.values() if other.root == claim.id),
        repeats=claim.repeats,
        assumes=claim.assumes,
        ambiguous=correction is not None and correction.ambiguous,
        measured_error=finding.error if isinstance(finding, Measurement) else None,
    )


def _run_on(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _tested(claim: Claim, digits: int) -> Result:
    finding = claim.statement.test(digits)
    if finding.verdict is not Verdict.DIFFERS or claim.correction is None:
        return result_of(claim, finding, _form(claim.statement.label, claim.statement.model()))
    replacement = claim.correction.replacement.test(digits)
    meant = _printed(claim.correction.replacement)
    if replacement.verdict is Verdict.DEFINITION and isinstance(claim.statement, Wording):
        return result_of(claim, finding, meant)
    holds = replacement.verdict in (Verdict.PROVED, Verdict.CONFIRMED, Verdict.APPROXIMATE)
    status = "measured" if isinstance(replacement, Measurement) else replacement.verdict
    support = f"{status if holds else 'not established'}: {_run_on(replacement.evidence)}"
    if claim.correction.ambiguous:
        evidence = f"The notation is ambiguous. What is meant is {support} Read the other way, "
        evidence += _run_on(finding.evidence)
    else:
        evidence = f"{finding.evidence} The replacement is {support}"
    verdict = Verdict.DIFFERS if holds else Verdict.UNDECIDED
    return result_of(claim, Finding(verdict, evidence), meant)


def decide(claim: Claim, digits: int = 30) -> Result:
    """Test the claim. A statement `differs` only together with a replacement that holds."""
    result = _tested(claim, max(digits, FEWEST_DIGITS))
    symbols = _symbols(claim.statement) | (_symbols(claim.correction.replacement) if claim.correction else set())
    return replace(result, lettered_evidence=_in_letters(result.evidence, symbols))
