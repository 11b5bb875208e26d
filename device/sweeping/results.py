"""A sweep's CSV file, which grows a row at a time and can be resumed. A JSON file beside it says which sweep it is."""

import csv
import json
import math
import os
import re
import sys
import threading
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

from ...numeric.model.setup import FIELDS
from ...support.errors import InputError
from ...support.files import check_writable, is_stream, output_file, replacing, write_text
from .grid import Grid
from .sheet import COLUMNS, Cells, Sheet

FORMAT, VERSION = "spectaq-sweep", 3
_PROPORTIONAL_VERSION = 2  # still written where `rate` is `scaled_rate` times a unit

Row = tuple[int, Cells]

_NAMED_FAILURE = re.compile(r"failed: (\w+):")
_OUT_OF_TIME = re.compile(r"warning: .*the solver's limits \(\d+ s\)")  # as format version 1 says it
_ROUNDED = 7  # a rate of fewer digits than this has lost some that the default tolerance promises

# The system's locks do not keep the threads of one process apart.
_in_use: set[str] = set()
_in_use_lock = threading.Lock()


def failure(number: int, error: BaseException) -> Row:
    """The row of a failed point. Unless its setup is invalid, the reason starts with the kind of error."""
    reason = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return number, (None, None, None, "failed: " + " ".join(reason.split()), None)


def _passing(status: str) -> bool:
    """Whether a point failed for a reason other than its setup, so that another try may succeed."""
    named = _NAMED_FAILURE.match(status)
    return named is not None and named[1] not in FIELDS


class _Echo:
    """Makes a CSV writer return its line."""

    def write(self, line: str) -> bytes:
        return line.encode("utf-8", "backslashreplace")


def _refusal(path: Path, why: str) -> InputError:
    return InputError(f"{path} {why}; it is left as it is. Choose another --out, or delete it")


def _same(stored: Any, value: Any) -> bool:
    """Equal, but for the last bits of a number, which depend on how its unit was converted."""
    if isinstance(stored, dict) and isinstance(value, dict):
        return stored.keys() == value.keys() and all(_same(stored[key], value[key]) for key in value)
    if isinstance(stored, list) and isinstance(value, list):
        return len(stored) == len(value) and all(map(_same, stored, value))
    if isinstance(stored, float) and isinstance(value, float):
        return math.isclose(stored, value, rel_tol=1e-14)
    return bool(stored == value)


def _record_of(path: Path) -> Path:
    """Where the sweep is described. Behind a link, the real file's own record knows best."""
    real = Path(os.path.realpath(path) + ".json")
    record = real if path.is_symlink() and real.exists() else path.with_name(f"{path.name}.json")
    if record.exists() and not (record.is_file() and FORMAT.encode() in record.read_bytes().replace(b"\0", b"")):
        raise _refusal(record, "is where this sweep would be described, but holds something else")
    return record


def _checked_record(path: Path, record: Path, identity: dict[str, Any]) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(record.read_bytes())
        version = stored["version"] if stored["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        raise _refusal(path, f"exists, and has no readable {record.name} to say which sweep it holds") from None
    if version not in range(1, VERSION + 1):
        raise _refusal(path, f"is in format version {version}, and this spectaq reads up to {VERSION}")
    if differing := [key for key, value in identity.items() if not _same(stored.get(key), value)]:
        raise _refusal(path, f"holds a different sweep (its {' and '.join(differing)} differ)")
    return stored


@contextmanager
def _naming_the_line(path: Path, sheet: Sheet) -> Iterator[None]:
    try:
        yield
    except (ValueError, ArithmeticError, csv.Error) as error:
        raise InputError(f"{path} is not this sweep's at line {sheet.line} ({error}); it is left as it is") from None


def stored_rows(path: Path, grid: Grid, proportional: bool = True) -> Iterator[dict[str, Any]]:
    """The rows of a file, by column."""
    with path.open("rb") as file, _naming_the_line(path, sheet := Sheet(file, grid, proportional)):
        for number, cells in sheet:
            yield grid.point(number) | dict(zip(COLUMNS, cells, strict=True))


class Results:
    """`offsets` holds each point's place in the file, and 0 for those that have no row."""

    file: BinaryIO

    def __init__(self, path: Path, grid: Grid, proportional: bool = True) -> None:
        self.proportional = proportional
        self.path, self.grid, self.warnings = path, grid, list[str]()
        self._line = csv.writer(_Echo(), lineterminator="\n").writerow
        self.header = self._line([*(axis.name for axis in grid.axes), *COLUMNS])
        self.offsets = array("q", bytes(8 * grid.size))
        self.done = self.failed = self.warned = self.unfinished = 0

    def open(self) -> None:
        """Open the file, and keep other sweeps out of it where the file system can."""
        self.file = self.path.open("a+b")
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                taken = not os.path.samestat(os.fstat(self.file.fileno()), self.path.stat())
            except (BlockingIOError, PermissionError):
                taken = True
            except OSError as error:
                taken = False
                self.warnings = [f"{self.path} cannot be locked ({error.strerror}); run only one sweep on it at a time"]
            if taken:
                self.file.close()
                raise InputError(f"{self.path} is being written by another sweep")

    def _write(self, file: BinaryIO, number: int, cells: Cells) -> None:
        if self.offsets[number]:
            raise ValueError("a point stands twice")
        self.offsets[number], self.done, status = file.tell(), self.done + 1, cells[3]
        if status != "ok":
            self.failed += status.startswith("failed")
            self.warned += status.startswith("warning")
            self.unfinished += _passing(status)
        file.write(self._line([*self.grid.point(number).values(), *cells]))

    @contextmanager
    def _rewriting(self) -> Iterator[BinaryIO]:
        with replacing(self.path) as temporary, temporary.open("wb") as new:
            new.write(self.header)
            yield new
            new.flush()
            os.fsync(new.fileno())

    def resume(self) -> None:
        """Bring the file to today's form, without the rows to try again; or refuse, having changed nothing."""
        sheet, rounded = Sheet(self.file, self.grid, self.proportional), 0
        with self._rewriting() as new, _naming_the_line(self.path, sheet):
            for number, cells in sheet:
                if not (_passing(cells[3]) or _OUT_OF_TIME.match(cells[3])):
                    self._write(new, number, cells)
                    rounded += cells[0] is not None and float(f"{cells[0]:.{_ROUNDED - 1}g}") == cells[0]
        self.file.close()
        self.open()
        if 2 * rounded > self.done - self.failed:
            self.warnings.append(
                f"{rounded:,} rates in {self.path} have fewer than {_ROUNDED} digits, as if a spreadsheet had rounded "
                "them, which their errors do not include; delete those rows to compute them again"
            )

    def add(self, rows: Iterable[Row]) -> None:
        """Save points."""
        for number, cells in rows:
            self._write(self.file, number, cells)
        self.file.flush()

    def put_in_order(self) -> None:
        """Rewrite the finished file in the grid's order."""
        if all(first < second for first, second in pairwise(self.offsets)):
            return
        with self._rewriting() as new:
            for offset in self.offsets:
                self.file.seek(offset)
                new.write(self.file.readline())


@contextmanager
def _claimed(path: Path) -> Iterator[None]:
    name = os.path.realpath(path)
    with _in_use_lock:
        if name in _in_use:
            raise InputError(f"{path} is being written by another sweep")
        _in_use.add(name)
    try:
        yield
    finally:
        _in_use.discard(name)


@contextmanager
def opened(
    path: Path, grid: Grid, identity: dict[str, Any], notes: dict[str, Any], proportional: bool = True
) -> Iterator[Results]:
    """Start or resume the sweep that `identity` describes; `notes` are stored with it, but not compared."""
    version = _PROPORTIONAL_VERSION if proportional else VERSION
    try:
        if is_stream(output_file(path)):
            raise InputError(f"{path} is not a plain file, which a sweep needs in order to resume")
        record, results = _record_of(path), Results(path, grid, proportional)
        with _claimed(path):
            results.open()
            try:
                if os.fstat(results.file.fileno()).st_size:
                    stored = _checked_record(path, record, json.loads(json.dumps(identity)))
                    if outdated := stored["version"] != version:
                        check_writable(record)
                    results.resume()
                    if outdated:
                        write_text(record, json.dumps(stored | {"version": version}, indent=2) + "\n")
                else:
                    described = {"format": FORMAT, "version": version, **identity, **notes}
                    write_text(record, json.dumps(described, indent=2) + "\n")
                    results.file.write(results.header)
                    results.file.flush()
                yield results
            finally:
                results.file.close()
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror or error}") from None
