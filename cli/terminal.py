"""Output: results on standard output, progress and warnings on standard error."""

import io
import json
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from ..support.progress import Progress
from .spelling import SpellingStream, carries_unicode

Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Digits = Annotated[int, typer.Option(help="Significant digits, up to 1,000.")]

_GLUE = "\xa0"  # a space at which no line breaks
_QUIET_SECONDS = 0.5  # work shorter than this shows no bar
_LOG_SECONDS = 10  # between lines of progress when standard error is not a terminal


def prepare_streams() -> None:
    """Make every character printable, whatever the streams' encoding."""
    for name in ("stdout", "stderr"):
        if not isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            continue
        if carries_unicode(stream):
            stream.reconfigure(errors="backslashreplace")
        else:
            stream.reconfigure(errors="surrogateescape")
            setattr(sys, name, SpellingStream(stream, sys.argv[1:]))


def _as_written(text: str) -> str:
    """Text is measured in the form in which it will be written."""
    return _GLUE.join(map(sys.stdout.spelt, text.split(_GLUE))) if isinstance(sys.stdout, SpellingStream) else text


def _columns() -> int:
    return min(shutil.get_terminal_size((100, 24)).columns, 120)


def width() -> int:
    """The columns that a drawn formula may fill: none without Unicode, so that it is written on one line."""
    return _columns() if carries_unicode(sys.stdout) else 0


def print_json(value: object) -> None:
    """Print strict JSON."""
    print(json.dumps(value, indent=2, allow_nan=False))


def warn(warnings: Iterable[str]) -> None:
    """Print warnings."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def print_wrapped(lead: str, words: str) -> None:
    """Print words after a lead, with later lines indented to match."""
    lead, words = _as_written(lead), _as_written(words)
    indent = " " * len(lead)
    lines = textwrap.wrap(
        words, max(_columns(), len(lead) + 30), initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )
    print("\n".join(lines).replace(_GLUE, " ") or lead.rstrip())


def listed(items: Iterable[str]) -> str:
    """A list for `print_wrapped`, which breaks only between its items."""
    return "; ".join(_as_written(item).replace(" ", _GLUE) for item in items)


def counted(count: int, noun: str) -> str:
    """Such as "1 state" or "1,200 states"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns; the last one wraps."""
    rows = [[_as_written(cell) for cell in row] for row in rows]
    sizes = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    for *cells, last in rows:
        print_wrapped("".join(cell.ljust(size + 2) for cell, size in zip(cells, sizes, strict=True)), last)


def erase_progress() -> None:
    """Clear the line that a bar may be on, before something else is printed."""
    if sys.stderr.isatty():
        print(f"\r{' ' * (_columns() - 1)}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def progress(doing: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line now and then."""
    import logging

    last, terminal, drawn = time.monotonic() + _QUIET_SECONDS, sys.stderr.isatty(), False

    def report(fraction: float, stage: str) -> None:
        nonlocal last, drawn
        if time.monotonic() - last < (0.05 if terminal else _LOG_SECONDS):
            return
        last, drawn, filled = time.monotonic(), True, round(20 * fraction)
        if terminal:
            line = f"{doing} [{'#' * filled:-<20}] {fraction:4.0%} {stage}"
            print(f"\r{line[: _columns() - 1]:<{_columns() - 1}}", end="", file=sys.stderr, flush=True)
        else:
            print(f"{doing}: {fraction:.0%} {stage}", file=sys.stderr, flush=True)

    def erase(_: object = None) -> bool:
        if drawn:
            erase_progress()
        return True

    logger = logging.getLogger("spectaq")
    logger.addFilter(erase)  # so that a notice from an engine starts on a clean line
    try:
        yield report
    finally:
        logger.removeFilter(erase)
        erase()
