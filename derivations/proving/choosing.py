"""One verdict for a text that has several readings. It is never `differs` while another reading may be true."""

from collections.abc import Callable
from dataclasses import replace

from ...notation.tree import Node, Reading
from ...notation.writing import written
from ...support.errors import InputError
from .verdict import Finding, Verdict


def decide_readings(readings: list[Reading], complete: bool, decide: Callable[[Node], Finding]) -> Finding:
    """`decide` raises `InputError` for a reading that makes no sense. `complete` says that there are no others."""
    findings, errors = list[Finding](), list[InputError]()
    for reading in sorted(readings, key=lambda reading: (reading.unusual, reading.rival)):
        if (reading.unusual or reading.rival) and not findings:
            break
        try:
            finding = replace(decide(reading.tree), read_as=written(reading.tree))
        except InputError as error:
            errors.append(error)
            continue
        if finding.verdict.holds and findings:
            other = findings[0]
            if reading.rival:
                cure = "Write a product with * or \\cdot, or name the factor in an assumption."
                words = f" But it holds if it is read as {finding.read_as}. {cure}"
                return replace(other, verdict=Verdict.UNDECIDED, evidence=other.evidence + words)
            if reading.unusual:
                raise InputError(
                    f"the formula can be read in two ways. By the rules it is {other.read_as} ({other.verdict}), "
                    f"but it holds if you mean {finding.read_as}. Write the one that you mean"
                )
            note = f" The text can be read in two ways, and this is the one that holds, rather than {other.read_as}."
            return replace(finding, evidence=finding.evidence + note)
        if finding.verdict.holds:
            return finding
        findings.append(finding)
    if not findings:
        raise errors[0]
    first, *others = findings
    if first.verdict is not Verdict.DIFFERS:
        return first
    if open_ones := [other for other in others if other.verdict is not Verdict.DIFFERS]:
        caveat = f" But the text can also be read as {open_ones[0].read_as}, which may hold. {open_ones[0].evidence}"
        return replace(first, verdict=Verdict.UNDECIDED, evidence=first.evidence + caveat)
    if not complete:
        raise InputError(
            f"the formula can be read in too many ways to try them all. It differs if it is {first.read_as}; "
            "write each product with a * and each exponent in brackets"
        )
    if not others:
        return first
    rest = f" No other reading of the text holds either. Another is {others[0].read_as}."
    return replace(first, evidence=first.evidence + rest)
