"""Rates on a grid, in parallel: on this machine, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

from ...numeric import InputError, Setup, rate
from ...numeric.controllers import MOAAAR
from ...numeric.engines.engine import RateEngine
from ...numeric.engines.registry import engine_for
from ...numeric.model.noise_tables import place_of, tables_of
from ...numeric.model.problem import Problem
from ...numeric.model.setup import FIELDS, PAPER
from ...numeric.values.constants import constant
from ...numeric.values.domains import whole_number
from ...support.machine import cores, limited_to
from ...support.progress import Progress
from ..reading.description import Device, as_device, assemble, matters
from .grid import Axis, Grid, parse_range
from .results import Results, Row, failure, opened, stored_rows
from .sheet import rate_error

_BATCH = 128  # points in a task
_TASK_SECONDS = 0.25  # after which a task hands back what it has, so that finished rows are not kept from the file


@dataclass(frozen=True)
class Sweep:
    """A sweep's outcome. `fixed` holds the fields that were given and not varied, and `resumed` the rows found done.

    Of the `failed` points, `unfinished` did so for a passing reason, and the same call tries them again.
    """

    path: Path
    device: Device
    axes: tuple[Axis, ...]
    fixed: dict[str, float]
    points: int
    resumed: int
    failed: int
    warned: int
    unfinished: int = 0
    warnings: tuple[str, ...] = ()

    def rows(self) -> Iterator[dict[str, Any]]:
        """The file's rows, with numbers as floats; an empty cell is None."""
        return stored_rows(self.path, Grid(self.axes), _proportional(self.device, self.axes))


def _proportional(device: Device, axes: Sequence[Axis]) -> bool:
    """Whether every `rate` is `scaled_rate` times a unit, so that a row's other cells give its `rate_error`."""
    return {"noise", "data_dephasing"}.isdisjoint([*device.values, *(axis.name for axis in axes)])


def _row(number: int, setup: Setup, options: dict[str, Any]) -> Row:
    result = rate(setup, **options)
    if result.details.get("timed_out"):
        raise TimeoutError("the guard against a hang fired")
    numbers = result.rate, result.scaled_rate, result.error
    absolute = None
    if result.scaled_rate is not None and result.error is not None and not setup.data_rate:
        absolute = rate_error(result.rate, result.scaled_rate, result.error)
    status = " ".join(("warning: " + "; ".join(result.warnings)).split()) if result.warnings else "ok"
    return number, (*numbers, status, result.rate_error if absolute is None else absolute)


def _compute(device: Device, grid: Grid, options: dict[str, Any], cores_each: int, numbers: list[int]) -> list[Row]:
    rows: list[Row] = []
    deadline = time.monotonic() + _TASK_SECONDS
    for number in numbers:
        try:
            with limited_to(cores_each):
                rows.append(_row(number, device.setup_with(grid.point(number)), options))
        except Exception as error:  # whatever is wrong with one point is recorded, and the rest go on
            rows.append(failure(number, error))
        if time.monotonic() > deadline:
            break
    return rows


class _Pool(Protocol):
    def capacity(self) -> int: ...
    def submit(self, task: Callable[[], list[Row]]) -> Future[Any]: ...
    def result(self, future: Future[Any]) -> Any: ...


@dataclass(frozen=True)
class _Local:
    size: int
    submit: Callable[..., Future[Any]]

    def capacity(self) -> int:
        return self.size

    def result(self, future: Future[Any]) -> Any:
        return future.result()


@contextmanager
def _pool(workers: int, scheduler: str | None) -> Iterator[_Pool]:
    if scheduler is None:
        from ...support.workers import Workers

        with Workers(workers) as pool:
            yield _Local(workers, pool.submit)
    else:
        from .cluster import connected

        with connected(scheduler) as cluster:
            yield cluster


def _run(results: Results, compute: Callable[[list[int]], list[Row]], pool: _Pool, progress: Progress | None) -> None:
    """Keep a few tasks in flight, so that memory does not grow with the grid."""
    from ...support.workers import WorkerDied, WorkerError

    fresh, size = (n for n in range(results.grid.size) if not results.offsets[n]), results.grid.size
    again: deque[list[int]] = deque()
    suspects: set[int] = set()
    running: dict[Future[Any], list[int]] = {}
    while results.done < size:
        workers, fault = pool.capacity(), None
        while len(running) < 3 * max(1, workers):
            share = max(1, min(_BATCH, (size - results.done) // (6 * max(1, workers))))
            if not (numbers := again.popleft() if again else list(islice(fresh, share))):
                break
            running[pool.submit(partial(compute, numbers))] = numbers
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            numbers, rows = running.pop(future), []
            try:
                rows = pool.result(future)
            except WorkerDied as error:  # try again in halves; a point fails once it has killed two workers alone
                if len(numbers) == 1:
                    rows = [failure(numbers[0], error)] if numbers[0] in suspects else []
                    suspects.add(numbers[0])
            except (WorkerError, InputError) as error:  # first save what the other tasks have brought
                fault = fault or error
            results.add(rows)
            rest = numbers[len(rows) :]
            again.extend(half for half in (rest[: len(rest) // 2], rest[len(rest) // 2 :]) if half)
        if fault:
            raise fault
        if progress:
            stage = f"{results.done:,} of {size:,} points"
            progress(results.done / size, stage if workers else f"{stage} (no workers)")


def _plan(source: Any, vary: Sequence[str], overrides: dict[str, Any]) -> tuple[Device, Grid]:
    ranges = [parse_range(text) for text in ([vary] if isinstance(vary, str) else vary)]
    ends = {name: pair for name, pair, _, _ in ranges}
    if not ranges or len(ends) < len(ranges):
        raise InputError("vary: name at least one field, and each only once")
    if both := [name for name in ends if overrides.get(name) is not None]:
        raise InputError(f"{both[0]} is both set and varied; leave out one of them")
    if isinstance(source, Device | Setup):
        device = as_device(source)
        if overrides or any(end.system == ("bare" if device.si else "SI") for pair in ends.values() for end in pair):
            raise InputError("a Device or a Setup takes no overrides, and its ranges need units just if it has them")
        tables = tables_of(device.values.get("noise", ()))
        for name in ends:
            if name.startswith("noise."):
                place_of(name, tables)
            elif name in (*PAPER, "kappa_error") and "kappa" not in device.values:
                raise InputError(
                    f"vary: the device has no flat fluctuator, and so no {name}; write noise.1.K or the like"
                )
        typed = {name: (end.unit, end.scale) for name, pair in ends.items() for end in pair if end.unit}
        times = {name for name, pair in ends.items() for end in pair if end.inverted}
        kept = {name: unit for name, unit in device.typed_units.items() if name not in ends}
        device = replace(device, typed_units=kept | typed, as_times=device.as_times.difference(ends) | times)
    else:
        device = assemble(source, overrides, ends)
    axes = []
    for name, pair, count, log in ranges:
        if any(end.relative for end in pair) and "kappa" in ends:
            raise InputError("kappa_error: a range in percent needs a fixed kappa; give it as a frequency")
        scales = [float(constant("kappa", device.values["kappa"])) if end.relative else 1 for end in pair]
        start, stop = (float(constant(name, end.value)) * scale for end, scale in zip(pair, scales, strict=True))
        axes.append(Axis(name, start, stop, count, log))
    return device, Grid(tuple(axes))


def _engine(method: str, rtol: float | None, device: Device, grid: Grid) -> Any:
    """The engine that will serve. That depends on the kinds of noise alone, so any valid point shows it."""
    setup = Setup(**PAPER)
    for number in range(0, grid.size, max(1, grid.size // 100)) if device.values.get("noise") else ():
        with suppress(InputError):
            setup = device.setup_with(grid.point(number))
            break
    return engine_for(RateEngine, Problem(setup), MOAAAR, str(method), rtol=rtol)


def sweep(
    device: Device | Setup | str | Path | None,
    vary: Sequence[str],
    out: str | Path,
    *,
    method: str = "auto",
    rtol: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **overrides: Any,
) -> Sweep:
    """Write the rate at every point of a grid to the CSV file `out`; the same call again resumes it.

    Args:
        device: the path of a device file, a `Device` or a `Setup`. With None, the paper's values fill in.
        vary: each "NAME=START:STOP:COUNT[:log]", where NAME is a field or such as noise.1.K.
        out: the CSV file.
        method: as for `rate`.
        rtol: as for `rate`.
        workers: how many cores of this machine to use; by default all.
        scheduler: the address of a Dask scheduler, to run there instead.
        progress: called with the fraction done and a few words.
        **overrides: fields that override the file's.

    Returns:
        The counts of points, and `rows()`.

    Example:
        >>> import tempfile
        >>> from spectaq.device import sweep
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     [row["K"] for row in sweep(None, ["K=50:150:3"], f"{folder}/rates.csv", workers=1).rows()]
        [50.0, 100.0, 150.0]
    """
    (device, grid), path = _plan(device, vary, overrides), Path(out)
    options = {"method": method, "rtol": _engine(method, rtol, device, grid).rtol}
    if workers is not None and scheduler is not None:
        raise InputError("workers: a cluster has its own; leave out either it or the scheduler")
    workers = cores() if workers is None else whole_number("workers", workers, 1, 1024)
    varied = {axis.name for axis in grid.axes}
    names = [name for name in FIELDS if name in device.values and name not in varied]
    given = {name: float(constant(name, device.values[name])) for name in names}
    fixed = {name: value for name, value in given.items() if matters(name, value)}
    share = None if "kappa_error" in varied else device.kappa_share
    echo = device.echo(fixed, varied)
    identity = {
        "setup": echo["setup"],
        "kappa_share": share,
        "units": echo["units"],
        "axes": [asdict(a) for a in grid.axes],
        **options,
        # These two give the same quantity, each row with its own error, so either resumes the other's file.
        "method": "long-time" if method == "auto" else method,
    }
    if share and "kappa" in fixed:
        fixed = fixed | {"kappa_error": share * fixed["kappa"]}
    processes = min(workers, grid.size)  # with fewer points than workers, each point gets the threads of several
    compute = partial(_compute, device, grid, options, 1 if scheduler else workers // processes)
    with _pool(processes, scheduler) as pool:
        notes = {"frequency_jumps": echo["frequency_jumps"]}
        with opened(path, grid, identity, notes, _proportional(device, grid.axes)) as results:
            resumed = results.done
            _run(results, compute, pool, progress)
            results.put_in_order()
    counts = grid.size, resumed, results.failed, results.warned, results.unfinished
    return Sweep(path, device, grid.axes, fixed, *counts, tuple(results.warnings))
