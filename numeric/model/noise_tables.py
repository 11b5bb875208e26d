"""Tables of noise, from a file or from Python, read into sources. Tables, levels, rows and columns count from 1."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from itertools import islice
from typing import Any

from ...support.errors import InputError, quoted, unknown
from ..values.constants import Converted, constant
from ..values.domains import sized
from ..values.entries import read_entry
from ..values.fields import FIELDS
from ..values.kinds import DIMENSIONAL, KINDS, LEVEL, NUMBER, SENSITIVITY, Entry
from ..values.matrices import read_levels, read_rates, without_diagonal
from ..values.names import unknown_field
from .sources import SOURCES, Source

_MOST_SOURCES = 1_000
_MOST_LEVELS = 1_000  # of one chain, whose matrix is read entry by entry
_ZERO = Entry(0.0, None, "")
_PLACES = {"levels": ("entry",), "rates": ("row", "column")}
Key = tuple[Any, ...]  # ("K",), ("levels", 2) or ("rates", 1, 2)


def _keys(kind: str) -> list[str]:
    return [each.name for each in fields(SOURCES[kind])]


class ReadSources(tuple[Source, ...]):
    """Sources that have been read and checked, so that a changed `Setup` need not read them again."""

    __slots__ = ()

    @property
    def scale(self) -> Any:
        """One of their numbers that has a dimension and is not zero. It shows whether they were given with units."""
        values = (value for source in self[:1] for key, value in vars(source).items() if KINDS[key] in DIMENSIONAL)
        flat = (each for value in values for each in (sum(value, ()) if isinstance(value, tuple) else (value,)))
        return next(filter(None, flat), None)


class Located(dict[str, Any]):
    """A table from a file. `origins` says where each key stands; "" is its start, and "rates.2" a row."""

    origins: dict[str, str]


@dataclass
class Table:
    """One table whose shape has been checked, and each number in it."""

    number: int
    kind: str
    origins: Mapping[str, str]
    size: int = 2  # a chain's levels
    given: dict[Key, Any] = field(default_factory=dict)

    def origin(self, key: str, row: int = 0, *_: int) -> str:
        """Where a key stands in the file, to lead a message."""
        return self.origins.get(f"{key}.{row}") or self.origins.get(key) or self.origins.get("", "")

    def label(self, key: Key) -> str:
        """The name of a number in a message."""
        places = (f", {word} {index}" for word, index in zip(_PLACES.get(key[0], ()), key[1:], strict=False))
        return f"noise.{self.number}.{key[0]}{''.join(places)}"

    def where(self, key: Key) -> str:
        """Both of these."""
        return self.origin(*key) + self.label(key)

    def entries(self) -> dict[Key, Entry]:
        """Each number as understood."""
        return {key: self._entry(key, value) for key, value in self.given.items()}

    def _entry(self, key: Key, value: Any) -> Entry:
        if type(value) in (int, float) and not value:  # most of a large matrix
            return _ZERO
        return read_entry(key[0], value, self.origin(*key), self.label(key))


def _spread_chain(table: Table, given_levels: Any, rates: Any) -> None:
    levels = read_levels(given_levels, table.where(("levels",)))
    table.size = len(levels.values)
    if table.size < 2:
        raise InputError(f"{table.where(('levels',))} = {quoted(levels.values)}: a chain needs two levels or more")
    if table.size > _MOST_LEVELS:
        raise InputError(f"{table.where(('levels',))}: it has {table.size:,} levels, and the limit is {_MOST_LEVELS:,}")
    table.given |= {("levels", index): level for index, level in enumerate(levels.values, 1)}
    for i, row in enumerate(read_rates(rates, levels, lambda *place: table.where(("rates", *place))), 1):
        table.given |= {("rates", i, j): rate for j, rate in enumerate(row, 1)}


def _stray(table: Table, key: str) -> InputError:
    """The error for a key that this kind of table does not have."""
    lead = f"{table.origin(key)}noise.{table.number}: "
    if kinds := [name for name in SOURCES if key in _keys(name)]:
        return InputError(f'{lead}{key} belongs to kind = "{kinds[0]}", and this table is of kind "{table.kind}"')
    if key in FIELDS or key == "can_idle":
        cure = "move it above the first [[noise]]" if table.origins else "give it outside noise"
        return InputError(f"{lead}{key} belongs to the whole device, not to one source of noise; {cure}")
    return InputError(f"{lead}{unknown_field('key', key, ['kind', *_keys(table.kind)])}")


def _table(number: int, source: Any) -> Table:
    origins = getattr(source, "origins", {})
    if isinstance(source, Source):
        source = {"kind": source.kind, **vars(source)}
    if not isinstance(source, Mapping):
        raise InputError(f"noise.{number} = {quoted(source)}: it must be a table, or a source such as a Telegraph")
    given = {str(key).replace("-", "_"): value for key, value in source.items() if value is not None}
    if len(given) < sum(value is not None for value in source.values()):
        raise InputError(f"{origins.get('', '')}noise.{number} has one key in two spellings; keep one of them")
    table = Table(number, str(given.pop("kind", "telegraph")).strip().lower(), origins)
    if table.kind not in SOURCES:
        raise InputError(f"{table.origin('kind')}noise.{number}: {unknown('kind', table.kind, SOURCES)}")
    for key in given:
        if key not in _keys(table.kind):
            raise _stray(table, key)
    table.given = {(key,): given[key] for key in _keys(table.kind) if key in given and key not in _PLACES}
    if "levels" in _keys(table.kind):
        _require(table, [key for key in _PLACES if key not in given])
        _spread_chain(table, given["levels"], given["rates"])
    return table


def _require(table: Table, missing: Sequence[str]) -> None:
    if missing:
        raise InputError(
            f"{table.origin('')}noise.{table.number} has no value for {', '.join(missing)}; "
            f'a source of kind "{table.kind}" has the keys {", ".join(_keys(table.kind))}'
        )


def tables_of(noise: Any) -> list[Table]:
    """Check the shape of each table."""
    if isinstance(noise, Source | Mapping):
        noise = [noise]
    if not isinstance(noise, Iterable) or isinstance(noise, str | bytes):
        raise InputError(f"noise = {quoted(noise)}: it must be a list of tables, or of sources such as Telegraph")
    if len(sources := list(islice(noise, _MOST_SOURCES + 1))) > _MOST_SOURCES:
        raise InputError(f"noise has more than {_MOST_SOURCES:,} sources, which is the limit")
    return [_table(number, source) for number, source in enumerate(sources, 1)]


def place_of(name: str, tables: Sequence[Table]) -> tuple[Table, Key]:
    """What a name such as noise.1.K, noise.2.levels.3 or noise.2.rates.1.3 stands for."""
    _, number, key, *indices = [*name.split("."), "", ""][: max(3, name.count(".") + 1)]
    if not all(part.isascii() and part.isdigit() and len(part) < 9 for part in (number, *indices)) or not key:
        raise InputError(f"{quoted(name)}: write the table's number and its key, as in noise.1.K or noise.1.rates.1.2")
    if not 1 <= int(number) <= len(tables):
        count = f"they are numbered from 1 to {len(tables)}" if tables else "the device has none"
        raise InputError(f"{quoted(name)}: there is no such [[noise]] table; {count}")
    table = tables[int(number) - 1]
    if key not in _keys(table.kind):
        raise InputError(f'noise.{table.number} is of kind "{table.kind}": {unknown("key", key, _keys(table.kind))}')
    place: Key = (key, *map(int, indices))
    if len(indices) != len(_PLACES.get(key, ())) or (indices and place not in table.given):
        form = ".".join([f"noise.{table.number}.{key}", *(word.upper() for word in _PLACES.get(key, ()))])
        raise InputError(f"{quoted(name)}: write {form}{f', counting from 1 to {table.size}' * (key in _PLACES)}")
    if key == "rates" and place[1] == place[2]:
        raise InputError(f"{quoted(name)}: the diagonal is no rate; name the rate from one level to another")
    return table, place


def _numbers(table: Table, entries: Mapping[Key, Entry], si: bool) -> Iterator[tuple[Key, float]]:
    for key, entry in entries.items():
        free = KINDS[key[0]] in (SENSITIVITY, LEVEL, NUMBER) or (key[0] == "rates" and key[1] == key[2])
        domain = "real" if free else "nonnegative" if key[0] == "rates" else "positive"
        if entry is _ZERO and domain != "positive":
            yield key, 0.0
            continue
        size = float(sized(table.where(key), entry.value, domain))
        if si and size and KINDS[key[0]] in DIMENSIONAL:
            yield key, Converted(constant(key[0], entry.value), si=True)
        else:
            yield key, size + 0.0


def source_of(table: Table, entries: Mapping[Key, Entry], si: bool) -> Source:
    """Check each number, and the source that they make."""
    needed = [each.name for each in fields(SOURCES[table.kind]) if each.default is MISSING]
    _require(table, [key for key in needed if key not in _PLACES and (key,) not in entries])
    values = _nested(table, dict(_numbers(table, entries, si)))
    if "rates" in values:
        diagonal = [(table.given["rates", i, i], entries["rates", i, i].scale) for i in range(1, table.size + 1)]
        values["rates"] = without_diagonal(values["rates"], diagonal, lambda *place: table.where(("rates", *place)))
    return SOURCES[table.kind](**values).checked(table.where)


def changed(noise: Sequence[Source], changes: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The tables, with some numbers replaced by name."""
    tables = tables_of(noise)
    for name, value in changes.items():
        table, key = place_of(name, tables)
        table.given[key] = value
    return [{"kind": table.kind} | _nested(table, table.given) for table in tables]


def _nested(table: Table, numbers: Mapping[Key, Any]) -> dict[str, Any]:
    """By field, with the entries of `levels` and `rates` back in their rows."""
    found, span = {key[0]: value for key, value in numbers.items() if len(key) == 1}, range(1, table.size + 1)
    if ("levels", 1) in numbers:
        found["levels"] = tuple(numbers["levels", i] for i in span)
        found["rates"] = tuple(tuple(numbers["rates", i, j] for j in span) for i in span)
    return found
