"""A chain's levels and rate matrix, in whatever container, as plain lists in one order.

Containers are known by their attributes, so no library is imported for them. Their elements are left as they are, with
any unit, mask or short float, for `read_entry`.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...support.errors import InputError, quoted
from .foreign import is_quantity

Labels = list[str]

_SIX_DIGITS = 1.01e-5  # the diagonal and the rest of its row may each be out by 5 in the seventh digit
_SIX_DECIMALS = 5e-7
_COARSEST = 0.01  # six decimals that leave a row's sum less sure than this excuse nothing
_EXACT = 1e-12
_ROUNDED_LABEL = 0.01  # of the largest level


class Levels(NamedTuple):
    """`labels` is None for a container that has none."""

    values: list[Any]
    labels: Labels | None


def _label(label: Any) -> str:
    """A CSV file gives its rows the label 1 or 1.0, and its columns "1"."""
    try:
        return f"{float(str(label)) + 0.0:.15g}"
    except ValueError:
        return str(label).strip()


def _labels(value: Any, axis: int) -> Labels | None:
    found: Iterable[Any] | None = None
    if hasattr(value, "iloc"):  # pandas
        found = value.axes[axis]
    elif hasattr(value, "indexes"):  # xarray
        found = value.indexes.get(value.dims[axis])
    return None if found is None else list(map(_label, found))


def _dense(value: Any, where: str) -> Any:
    """The same elements in something that can be iterated row by row."""
    if is_quantity(value):
        return type(value)(_dense(value.magnitude, where), value.units)
    if hasattr(value, "iloc"):  # column by column, since pandas would widen a float32 and strip a unit
        return list(value.array) if value.ndim == 1 else list(zip(*(c.array for _, c in value.items()), strict=True))
    if hasattr(value, "indexes") and hasattr(value, "data"):
        if {"unit", "units"} & value.attrs.keys() and not is_quantity(value.data):
            raise InputError(f"{where}: a unit in its attrs cannot be read; give a Pint Quantity, or remove that entry")
        return _dense(value.data, where)
    if hasattr(value, "toarray"):  # SciPy's sparse matrices and arrays
        return value.toarray()
    if "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].matrix):  # its rows would be matrices too
        return value.A
    return value


def _as_list(value: Any, where: str, example: str) -> list[Any]:
    value = _dense(value, where)
    if not getattr(value, "ndim", isinstance(value, Sequence) and not isinstance(value, str | bytes)):
        raise InputError(f"{where} = {quoted(value)}: it must be a list, such as {example}")
    return list(value.tolist() if type(value).__name__ == "ndarray" and value.dtype == float else value)


def _vector(value: Any, where: str, example: str) -> Levels:
    """A list, or a matrix of one row or one column."""
    items, shape = _as_list(value, where, example), list(getattr(value, "shape", ()))
    if len(shape) == 2 and 1 in shape:
        items = [item for row in items for item in _as_list(row, where, example)]
        return Levels(items, _labels(value, 1 if shape[0] == 1 else 0))
    return Levels(items, _labels(value, 0))


def _listed(labels: Iterable[str]) -> str:
    return quoted(list(labels))[1:].removesuffix("]")


def _distinct(labels: Labels | None, where: str, what: str) -> Labels | None:
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"{where}: several {what} have the label {quoted(repeated[0])}; give each its own")
    return labels


def read_levels(levels: Any, where: str) -> Levels:
    """The levels in their own order. `where` leads any message."""
    if isinstance(levels, Mapping) and not hasattr(levels, "toarray"):
        values, labels = list(levels.values()), list(map(_label, levels)) or None
    else:
        values, labels = _vector(levels, where, "[1, 0, -1]")
    return Levels(values, _distinct(labels, where, "levels"))


def _is_default(labels: Labels) -> bool:
    """Whether these are the labels that pandas gives where the user gave none."""
    return labels == list(map(str, range(len(labels))))


def _matched(
    first: Labels | None, second: Labels | None, where: str, names: tuple[str, str]
) -> tuple[Labels | None, Labels | None]:
    """Two axes' labels, which must be the same in some order. Default ones beside real ones count as none."""
    if first is None or second is None or set(first) == set(second):
        return first, second
    if _is_default(first) or _is_default(second):
        return (None, second) if _is_default(first) else (first, None)
    only = [_listed(label for label in one if label not in other) for one, other in ((first, second), (second, first))]
    raise InputError(
        f"{where}: the {names[0]} and the {names[1]} must have the same labels, but only the {names[0]} have "
        f"{only[0]}, and only the {names[1]} have {only[1]}"
    )


def _is_count(labels: Labels) -> bool:
    return any(set(labels) == set(map(str, range(start, start + len(labels)))) for start in (0, 1))


def _named_by_value(values: Labels, labels: Labels) -> Labels | None:
    """The label that is each level's value, if there is one. Either may have been rounded, as in a file's heading."""
    if set(values) == set(labels):
        return values
    try:
        numbers, given = list(map(float, labels)), list(map(float, values))
    except ValueError:
        return None
    nearest = [min(range(len(labels)), key=lambda n: abs(numbers[n] - value)) for value in given]
    near = all(
        abs(numbers[n] - value) <= _ROUNDED_LABEL * max(map(abs, given))
        for n, value in zip(nearest, given, strict=True)
    )
    return [labels[n] for n in nearest] if near and len(set(nearest)) == len(labels) else None


def _order(levels: Levels, rows: Labels | None, where: str) -> Labels | None:
    """The label in the matrix of each level. Where one of the two has no labels, the nth row is the nth level's."""
    own, rows = _matched(levels.labels, rows, where, ("levels", "rates"))
    labels, values = own or rows, list(map(_label, levels.values))
    if (own and rows) or labels is None or labels == values:
        return labels
    if not _is_count(labels):
        return (_named_by_value(values, rows) if rows else None) or labels
    if labels != sorted(labels, key=int):
        labelled, plain = ("levels", "rates") if own else ("rates", "levels")
        raise InputError(
            f"{where}: the {labelled} are numbered {_listed(labels)} and the {plain} have no labels, which leaves "
            f"open whether place or number counts; label the {plain} too, or sort the {labelled}"
        )
    return labels


def _labelled_matrix(rates: Any) -> Any:
    """Rows that are each a pandas Series become one table, and axes that are named "to" and "from" change places."""
    if isinstance(rates, list | tuple) and rates and all(hasattr(row, "iloc") and row.ndim == 1 for row in rates):
        rates = sys.modules["pandas"].DataFrame(list(rates))
    names = [axis.name for axis in rates.axes] if hasattr(rates, "iloc") else getattr(rates, "dims", ())
    return rates.T if [str(name).lower().partition("_")[0] for name in names] == ["to", "from"] else rates


def read_rates(rates: Any, levels: Levels, where: Callable[..., str]) -> list[list[Any]]:
    """The rows, with both axes in the order of the levels. `where()`, or `where(row)` from 1, leads any message."""
    rates, size = _labelled_matrix(rates), len(levels.values)

    def require(count: int, place: str, what: str, cure: str = "") -> None:
        if count != size:
            raise InputError(f"{place}: it needs {what} for each of the {size} levels, and has {count}{cure}")

    square = "; the matrix must be square"
    if len(shape := list(getattr(rates, "shape", ()))) == 2:  # before a huge sparse matrix is filled in
        require(shape[0], where(), "a row")
        require(shape[1], where(1), "an entry", square)
    listed = _as_list(rates, where(), "[[0, 2], [1, 0]], with a row for each level")
    rows = [_vector(row, where(number), "[0, 2]").values for number, row in enumerate(listed, 1)]
    require(len(rows), where(), "a row")
    for number, row in enumerate(rows, 1):
        require(len(row), where(number), "an entry", square)
    if len(shape) != 2:
        _order(levels, None, where())
        return rows
    axes = ("rows", "columns")
    down, across = (_distinct(_labels(rates, axis), where(), name) for axis, name in enumerate(axes))
    down, across = _matched(down, across, where(), axes)
    down, across = down or across, across or down
    if (order := _order(levels, down, where())) is None or down is None or across is None or set(order) != set(down):
        return rows
    columns = [across.index(label) for label in order]
    return [[row[column] for column in columns] for row in (rows[down.index(label)] for label in order)]


def _excess(line: Sequence[float], index: int) -> float:
    """How far a row or column is from summing to zero, relative to its entry on the diagonal."""
    return abs(math.fsum(line) / line[index]) if line[index] else math.inf if any(line) else 0.0


def _rounding(row: Sequence[float], index: int, given: Any, unit: float) -> float:
    """The excess that rounding can explain: to six digits, to six decimals of `unit`, or to the type of `given`."""
    allowed = _SIX_DIGITS
    if getattr(getattr(given, "dtype", None), "kind", "") == "f":
        allowed = max(allowed, 4 * float(sys.modules["numpy"].finfo(given.dtype).eps))
    if all(math.isclose(rate / unit, round(rate / unit, 6), rel_tol=_EXACT) for rate in row):
        allowed += min(_COARSEST, len(row) * _SIX_DECIMALS * unit / abs(row[index]))
    return allowed


def without_diagonal(
    rows: Sequence[Sequence[float]], diagonal: Sequence[tuple[Any, float]], where: Callable[[int, int], str]
) -> tuple[tuple[float, ...], ...]:
    """A matrix whose diagonal may be 0 or, as in a generator, minus the sum of the rest of each row.

    `diagonal` holds each of those entries as it was given, and the size of its unit.
    """
    # Beside fast rates, a transposed matrix can miss by less than rounding would. Its exact columns give it away.
    transposed = all(_excess(column, index) <= _EXACT for index, column in enumerate(zip(*rows, strict=True)))
    for index, row in enumerate(rows):
        if row[index] and _excess(row, index) > (_EXACT if transposed else _rounding(row, index, *diagonal[index])):
            others = math.fsum(rate for column, rate in enumerate(row) if column != index)
            hint = ". Here the columns sum to zero, so the matrix may need transposing" if transposed else ""
            raise InputError(
                f"{where(index + 1, index + 1)} = {row[index]:.12g}: on the diagonal it must be 0, or minus the sum of "
                f"the rest of its row, {0 - others:.12g}; a row holds the rates out of one level{hint}"
            )
    return tuple((*row[:index], 0.0, *row[index + 1 :]) for index, row in enumerate(rows))
