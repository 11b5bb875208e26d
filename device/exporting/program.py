"""What every language is given to write, and how a user's words get into it."""

import re
from typing import NamedTuple

from ...numeric import Table, Tracker
from .fixed_point import FixedTracker
from .ticks import Ticks

_LONGEST_NOTE = 200
# After these comes a space: they would end or nest a C comment, or make a trigraph or Python's coding declaration.
_ACTIVE = re.compile(r"\*(?=/)|/(?=\*)|\?(?=\?)|coding(?=[:=])")


class Program(NamedTuple):
    """`heading` and `notes` are ready to stand in comments. `steps` is the length of a run."""

    controller: Table | Tracker | FixedTracker
    ticks: Ticks
    tick: float
    si: bool
    steps: int
    heading: list[str]
    notes: list[str]


def as_comment(words: object) -> str:
    """One line that means nothing in any of the languages. Its closing quote keeps a backslash from the line's end."""
    text = " ".join("".join(each if each.isprintable() else " " for each in str(words)).split())
    if len(text) > _LONGEST_NOTE:
        text = text[:_LONGEST_NOTE] + "..."
    return '"' + _ACTIVE.sub(r"\g<0> ", text) + '"'


def rows(entries: list[str], notes: list[str], mark: str, last: str = ",") -> str:
    """The body of a list: an entry a line, with its number and its note in a comment that starts with `mark`."""
    ends = [","] * (len(entries) - 1) + [last]
    return "\n".join(
        f"    {entry}{end}  {mark} {n} {note}".rstrip()
        for n, (entry, end, note) in enumerate(zip(entries, ends, notes or [""] * len(entries), strict=True))
    )
