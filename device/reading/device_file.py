"""Read a device file as people really save it: TOML with flat keys and tables of noise, in any common encoding."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ...numeric.model.noise_tables import Located
from ...support.errors import InputError, quoted

MAX_BYTES = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What word processors put in place of quotes, spaces and hyphens.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„", '"') | dict.fromkeys("‘’", "'") | dict.fromkeys("\xa0\u2009\u202f", " ")
    | dict.fromkeys("−–‑", "-") | dict.fromkeys("\ufeff\u200b\x1a", "")
)  # fmt: skip
_TOKENS = re.compile(r"""#.*|"[^"]*"|'[^']*'|[][{}]""")
_ASSIGNMENT = re.compile(r"\s*[\w-]+\s*=")
_LIST = (
    "in a list, put a comma between entries and between rows, a digit on each side of a decimal point, and quotes "
    'around a value with a unit, as in [[0, "2 kHz"], ["0.5 kHz", 0]]; keep each {table} on one line'
)
_FLAT = "a device file is flat but for its [[noise]] tables, with no other tables or lists"


class _Statement(NamedTuple):
    """One line, or a list over several. `parts` holds the line on which each of its inner lists or tables opens."""

    line: int
    text: str
    parts: list[int]


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data:  # UTF-16 without a mark: the zero bytes of its plain letters give the order away
        return data.decode("utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _cure(line: str) -> str:
    """Why a line is not TOML."""
    key, equals, value = (part.strip() for part in line.partition("="))
    if key.startswith("[") and "noise" in key.lower():
        return "start each source with [[noise]] on a line of its own"
    if not equals:
        return "write each line as key = value, or start it with # to make it a comment"
    if not re.fullmatch(r"[\w-]+|\"[\w-]+\"", key, re.ASCII):
        return "a key is one word in plain letters, such as gamma_up"
    value = value.partition("#")[0].strip()
    if not value:
        return f"{key} has no value"
    if value.startswith(("[", "{")):
        return _LIST
    if re.search(r"\d,\d", value):
        return f"the comma in {key} is ambiguous; use a decimal point, and no thousands separator"
    if value.lower() in ("true", "false", "yes", "no"):
        return f"write {key} = true or {key} = false"
    bare = value.rstrip(",;").strip("\"'")
    return f'a value with a unit needs a quote on each side and nothing after it: {key} = "{bare[:40]}"'


def _text(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"{path} is larger than 1 MB, which no device file is")
        return _decoded(data).translate(_TYPOGRAPHY)
    except OSError as error:
        raise InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not a text file; save it as UTF-8") from None


def _statements(path: str | Path) -> Iterator[_Statement]:
    lines: list[str] = []
    start, depth, braces, parts = 0, 0, 0, list[int]()
    for number, line in enumerate(re.split(r"\r*\n|\r", _text(path)), 1):
        if not lines:
            start, depth, braces, parts = number, 0, 0, []
        elif not braces and (_ASSIGNMENT.match(line) or re.match(r"\s*\[\[noise", line)):
            break
        lines.append(line)
        for token in _TOKENS.findall(line):
            depth += (token in "[{") - (token in "]}")
            braces += (token == "{") - (token == "}")
            if token in "[{" and depth == 2:
                parts.append(number)
        if depth <= 0 or not re.match(r"[^=#]+=\s*\[", lines[0]):
            yield _Statement(start, "\n".join(lines), parts)
            lines = []
    if lines:
        raise InputError(f"{path}, line {start}: {quoted(lines[0].strip())}: the list is never closed; a ] is missing")


def _typed(value: Any) -> Any:
    """Decimals as they were typed."""
    if isinstance(value, dict):
        return {key: _typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    return str(value) if isinstance(value, Decimal) else value


def _parsed(path: str | Path, statement: _Statement) -> dict[str, Any]:
    try:
        return dict(_typed(tomllib.loads(statement.text, parse_float=Decimal)))
    except (ValueError, ArithmeticError, RecursionError) as error:
        lines, place = statement.text.split("\n"), re.search(r"at line (\d+)", str(error))
        index = min(int(place[1]), len(lines)) - 1 if place else 0
        cure = "a key stands twice; keep one of them" if "Duplicate" in str(error) else _cure(lines[0])
        raise InputError(f"{path}, line {statement.line + index}: {quoted(lines[index].strip())}: {cure}") from None


def _located(table: dict[str, Any], origin: str) -> Located:
    located = Located(table)
    located.origins = {"": origin}
    return located


def _add(tables: list[Located], key: str, value: Any, origin: str, rows: list[str]) -> None:
    """Put a key into the table that is open."""
    table, name = tables[-1], key.strip().replace("-", "_")
    if name in table:
        raise InputError(
            f"{origin}noise.{len(tables)}.{name} is a duplicate of {line_of(table.origins[name])}; each source starts "
            "with its own [[noise]], and the flat keys stand above the first"
        )
    table[name] = value
    table.origins |= {name: origin} | {f"{name}.{row}": where for row, where in enumerate(rows, 1)}


def line_of(origin: str) -> str:
    """The words "line N" of a phrase from `read_lines`."""
    return origin.rpartition(", ")[2].rstrip(": ")


def read_lines(path: str | Path) -> list[tuple[str, Any, str]]:
    """Each key, its value, and a phrase that says where it stands. The [[noise]] tables are one value, a list."""
    entries: list[tuple[str, Any, str]] = []
    tables: list[Located] = []
    for statement in _statements(path):
        origin, *parts = (f"{path}, line {line}: " for line in (statement.line, *statement.parts))
        lead = f"{origin}{quoted(statement.text.strip())}: "
        for key, value in _parsed(path, statement).items():
            if statement.text.lstrip().startswith("["):
                if (key, value) != ("noise", [{}]):
                    raise InputError(f"{lead}{_FLAT}; start each source with just [[noise]], in double brackets")
                entries += [] if tables else [("noise", tables, origin)]
                tables.append(_located({}, origin))
            elif tables:
                _add(tables, key, value, origin, parts)
            elif key == "noise":
                if not (isinstance(value, list) and all(isinstance(each, dict) for each in value)):
                    raise InputError(f"{lead}write each source as a [[noise]] table, or noise = [{{…}}, {{…}}]")
                entries.append((key, list(map(_located, value, parts)), origin))
            elif isinstance(value, dict | list):
                raise InputError(lead + _FLAT)
            else:
                entries.append((key, value, origin))
    return entries
