"""The LaTeX tables: formulas, verdicts, and symbolic against numeric. They show the objects that the tests check."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..derivations import Result, Verification, verify
from ..derivations.terms import TERMS, compare
from ..numeric.evaluation import MAX_DIGITS, decimal_text
from ..numeric.formulas.arithmetic import Number
from ..numeric.values.domains import whole_number
from ..support.files import output_folder, write_text
from ..support.progress import Progress
from ..symbolic import QUANTITIES
from ..symbolic.notation import latex_parts
from . import latex
from .citation import PAPER

SHOWN_DIGITS = 20


def formula_table() -> str:
    """Every named quantity, as derived."""
    rows = [
        (
            latex.code(name),
            latex.text(quantity.source),
            latex.text(quantity.summary) + r"\newline " + latex.formula(latex_parts(quantity.label, quantity.shown())),
        )
        for name, quantity in QUANTITIES.items()
    ]
    caption = "Formulas as we derive them from the master equation and Born's rule. Some go beyond the paper: "
    caption += f"a number is the place that the formula bears on in {PAPER}."
    return latex.long_table(caption, [("Name", 0.25), ("Paper", 0.11), ("Formula", 0.64)], rows)


def _verdict_row(result: Result) -> tuple[str, ...]:
    words = [latex.text(each) for each in (result.readable_evidence, result.consequence, result.note) if each]
    if result.assumes:
        words.append(latex.text(f"Assumes: {' '.join(result.assumes)}"))
    related = {"Counted as": (result.repeats,), "Root": (result.root,), "Root of": result.consequences}
    words += [f"{lead}: {', '.join(map(latex.code, others))}." for lead, others in related.items() if any(others)]
    verdict = rf"\textbf{{{result.verdict}}}" if result.verdict in ("differs", "undecided") else str(result.verdict)
    if qualifier := result.qualifier or result.stated_as.replace("exact", ""):
        verdict += rf"\newline{{\scriptsize {latex.text(qualifier)}}}"
    return (
        latex.text(", ".join(result.sources)),
        rf"{latex.text(result.title)}\newline{{\scriptsize {latex.code(result.id)}}}",
        verdict,
        " ".join(words),
    )


def verdict_table(verification: Verification) -> str:
    """The paper's claims, with their verdicts and the evidence; then our extensions, in a table of their own."""
    parts = (
        (verification.of("paper"), "Source", f"Verdicts on the statements of {PAPER}"),
        (verification.of("extension"), "Builds on", "Our extensions, which the paper does not assert"),
    )
    tables = []
    for part, first, caption in parts:
        if part.claims:
            caption += f": {part.tally_in_words() or 'none'}. A row that is counted as another is not counted again."
            columns = [(first, 0.11), ("Claim", 0.25), ("Verdict", 0.13), ("Evidence", 0.51)]
            tables.append(latex.long_table(caption, columns, map(_verdict_row, part.claims)))
    return "".join(tables)


def _number(value: Number, digits: int) -> str:
    """Real and imaginary parts on a line each. A part below the digits compared is noise, and is left out."""

    def part(size: Number) -> str:
        mantissa, _, exponent = decimal_text(size, min(digits, SHOWN_DIGITS)).partition("e")
        return rf"{mantissa}\times10^{{{int(exponent)}}}" if exponent else mantissa

    lines = [part(value.real)]
    if abs(value.imag) > abs(value) / 10**digits:
        sign = "+" if value.imag > 0 else ""
        lines.append(f"{sign}{part(value.imag)}\\,i")
    return latex.formula([line] for line in lines)


def _term_rows(digits: int) -> Iterator[Sequence[str] | str]:
    for term in TERMS:
        point = ", ".join(f"{name} = {value}" for name, value in term.at.items())
        where = f" at {point}" if point else ""
        yield latex.code(term.formula) + latex.text(f"{where}; numerically by {term.method}")
        for row in compare(term, digits):
            yield f"${row.label}$", _number(row.emitted, digits), _number(row.numerical, digits), str(row.digits)


def term_table(digits: int) -> str:
    """Each emitted function beside its independent route."""
    caption = (
        f"Symbolic against numeric, term by term. The last column counts the significant digits that agree, of "
        f"{digits} compared (decimal places where the term is zero); at most {SHOWN_DIGITS} are shown."
    )
    columns = [("Term", 0.18), ("Derived formula", 0.36), ("Numerical route", 0.36), ("Digits", 0.1)]
    return latex.long_table(caption, columns, _term_rows(digits))


def write_tables(folder: Path, verification: Verification, digits: int) -> list[Path]:
    """Write the tables for a verification that has been run."""
    parts = {"formulas": formula_table(), "verdicts": verdict_table(verification), "terms": term_table(digits)}
    parts["tables"] = latex.document("".join(f"\\input{{{name}}}\n\\clearpage\n" for name in parts))
    return [write_text(folder / f"{name}.tex", source) for name, source in parts.items()]


def verify_and_write(out: str | Path, digits: int, progress: Progress | None) -> list[Path]:
    """Check the input before the long work, then do it."""
    digits, folder = whole_number("digits", digits, 1, MAX_DIGITS), output_folder(out)
    return write_tables(folder, verify(digits=digits, progress=progress), digits)
