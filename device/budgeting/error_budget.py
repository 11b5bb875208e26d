"""A device's error budget."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...numeric import InputError, Rate, Setup
from ...numeric.model.readout import Readout
from ...numeric.values.constants import constant
from ...numeric.values.domains import checked
from ...numeric.values.entries import read_entry
from ...support.errors import quoted
from ...support.progress import Progress, within
from ..controlling.controller_table import best_controller
from ..controlling.settings import Best, FinalRates, search_settings
from ..reading.description import Device, as_device
from .contributions import contributions_of
from .variants import DATA, QuickRates

_LEAST_GAIN = 1.01
_QUICK = 0.005  # the relative error of the rates that are compared, for one fluctuator
_FOR_MARGINS = 0.03  # and of those that only bracket a margin; they are seldom out by as much


@dataclass(frozen=True)
class DesignedTable:
    """The rate of a quickly designed table on the device as given. It has a `rate_error` for several levels."""

    rate: float
    scaled_rate: float | None
    states: int
    rate_error: float | None = None


@dataclass(frozen=True)
class Echo:
    """Ideal echo pulses on the data qubit, with no spectator. They leave `data_dephasing` as it is.

    They match the device as given at `matching_interval`, and its best settings at `best_matching_interval`; either is
    None where free decay does as well. `rate` is theirs at the `interval` that was asked for.
    """

    matching_interval: float | None
    best_matching_interval: float | None
    interval: float | None = None
    rate: float | None = None


@dataclass(frozen=True)
class Swap:
    """The device as given, with the other state counting as null. It `helps` if it gains 1% beyond the errors."""

    rate: float
    error: float
    gain: float
    helps: bool


@dataclass(frozen=True)
class Budget:
    """Rates are in the device's units, and include `data_dephasing`, but for `ideal_rate` and `all_fixed_rate`.

    `if_fixed`, `shares` and `margins` belong to the device as given, not to `best`. The shares divide
    `rate` − `all_fixed_rate`. A margin or tolerance is None where no value reaches `factor`.
    Taking each imperfection alone instead, `rate` = `ideal_rate` + the `contributions` + `interplay`.
    `best_controller` is None where no table was designed: for a blind spectator, or with a warning that says why.
    """

    device: Device
    setup: Setup
    rate: float
    error: float
    uncontrolled_rate: float
    ideal_rate: float
    contributions: dict[str, float]
    interplay: float
    factor: float
    tolerances: dict[str, float | None] | None
    negative_tolerances: dict[str, float | None] | None
    best: Best
    warnings: list[str]
    best_controller: DesignedTable | None = None
    if_fixed: dict[str, float] = field(default_factory=dict)
    if_fixed_errors: dict[str, float] = field(default_factory=dict)
    shares: dict[str, float] = field(default_factory=dict)
    share_errors: dict[str, float] = field(default_factory=dict)
    sampled_orders: int | None = None
    all_fixed_rate: float = 0.0
    margins: dict[str, float | None] = field(default_factory=dict)
    negative_margins: dict[str, float | None] = field(default_factory=dict)
    echo: Echo = Echo(None, None)
    swap: Swap | None = None

    @property
    def gain(self) -> float:
        """How many times longer the data qubit keeps its phase with the spectator, at the device's own settings."""
        return self.uncontrolled_rate / self.rate

    @property
    def helps(self) -> bool:
        """Whether the gain is more than a percent, beyond the error."""
        return self.uncontrolled_rate > _LEAST_GAIN * (self.rate + self.error)

    @property
    def best_gain(self) -> float:
        """The gain at the best fixed settings found."""
        return self.uncontrolled_rate / self.best.rate

    @property
    def gain_found(self) -> bool:
        """Whether the best settings or the designed table gain more than a percent. If not, something else may."""
        table = self.best_controller
        designed = table.rate + (table.rate_error or 0) if table else self.uncontrolled_rate
        return self.uncontrolled_rate > _LEAST_GAIN * min(self.best.rate + self.best.error, designed)

    @property
    def blind(self) -> bool:
        """Whether it is known that no protocol gains anything."""
        return Readout(*self.setup.clicks).blind

    @property
    def upper_bound(self) -> bool:
        """Whether the gains are only upper bounds, because `data_dephasing` was not given."""
        return self.setup.data_dephasing is None

    @property
    def left_out(self) -> list[str]:
        """What the rates do not count."""
        other = ["other noise on the data qubit"] if self.upper_bound else []
        return [*other, "relaxation", *(["more than one fluctuator"] if self.setup.two_level else [])]

    def as_json(self) -> dict[str, Any]:
        """The fields that `budget --json` prints."""
        fields = {name: value for name, value in vars(self).items() if name != "device"}
        derived = ("gain", "best_gain", "gain_found", "blind", "upper_bound", "left_out")
        parts = {name: fields[name] and vars(fields[name]) for name in ("best_controller", "swap")}
        parts["echo"] = {
            key: value for key, value in vars(self.echo).items() if self.echo.interval or "matching" in key
        }
        parts["best"] = self.best.as_json()
        return fields | self.device.echo() | {name: getattr(self, name) for name in derived} | parts


def _designed(device: Device, best: Best, progress: Progress) -> tuple[DesignedTable | None, list[str]]:
    """The designed table, and its warnings. The rest of a budget stands without it."""
    if Readout(*device.setup.clicks).blind:
        return None, []
    try:
        table = best_controller(device, best, quick=True, progress=progress)
    except InputError as error:
        return None, [f"no table was designed: {error}"]
    summary = DesignedTable(table.rate, table.as_json()["scaled_rate"], len(table.states), table.rate_error)
    return summary, [f"designed table: {warning}" for warning in table.warnings]


def _interval(given: object, si: bool) -> float:
    """Read the time between echo pulses. As text, it has a unit exactly if the device has."""
    try:
        entry = read_entry("wait", given)
        interval = float(checked("wait", entry.value, "positive"))
    except InputError as error:
        raise InputError(str(error).replace("wait", "echo_interval", 1)) from None
    if (entry.system == "SI") != si and (isinstance(given, str) or not si):
        need = 'a unit, as in "1 us", since the device has units' if si else "no unit, since the device has none"
        raise InputError(f"echo_interval = {quoted(given)}: it must have {need}")
    return interval


def _echo(setup: Setup, given: float, best: float, interval: float | None) -> Echo:
    """`given` and `best` are the spectator's own rates."""
    from ...numeric.baselines.echo import echo_rate, matching_interval

    matching = (None if Readout(*setup.clicks).blind else matching_interval(setup, rate) for rate in (given, best))
    rate = None if interval is None else echo_rate(setup, interval) + setup.data_rate
    return Echo(next(matching), next(matching), interval, rate)


def _swap(setup: Setup, given: Rate, quick: QuickRates) -> Swap | None:
    """None where the two errors are equal, so that swapping them changes nothing."""
    if not Readout(*setup.clicks).skew:
        return None
    swapped = replace(setup, false_click=setup.missed_click, missed_click=setup.false_click)
    before, after = quick.of(setup), quick.of(swapped)
    rate = float(after.rate) + setup.data_rate
    helps = given.rate - given.rate_error > _LEAST_GAIN * (rate + after.error) and after.rate < before.rate
    return Swap(rate, float(after.error), given.rate / rate, bool(helps))


def budget(
    device: Device | Setup | str | Path,
    factor: float = 2,
    *,
    echo_interval: float | str | None = None,
    progress: Progress | None = None,
) -> Budget:
    """What a spectator buys on this device, against free decay and echo; what is worth fixing; the best settings.

    Args:
        device: the path of a device file, a `Device` or a `Setup`.
        factor: a margin is the value at which the rate has grown by this factor.
        echo_interval: also give the rate under ideal echo pulses this far apart.
        progress: called with the fraction done and a few words.

    Returns:
        The rates, gains, causes and margins.

    Example:
        >>> from spectaq.device import budget, load
        >>> list(budget(load(reset_time=0.005)).if_fixed)
        ['reset_time']
    """
    from ...numeric.baselines.free_decay import uncontrolled_rate
    from .fixes import fixes
    from .margins import margins

    device = as_device(device)
    if not 1.001 <= (times := float(constant("factor", factor))) <= 1e6:
        raise InputError(f"factor = {quoted(factor)}: it must lie between 1.001 and 1e6")
    interval = None if echo_interval is None else _interval(echo_interval, device.si)
    setup, final, quick = device.setup, FinalRates(), QuickRates(min(_QUICK, (times - 1) / 20))
    given = final.of(setup, within(progress, 0, 0.1, "as given"))
    quick.calibrate(setup, given.spectator_rate)
    quick.progress = within(progress, 0.1, 0.25, "shares")
    fixed, swap = fixes(setup, given, quick), _swap(setup, given, quick)
    quick.progress, quick.rtol = within(progress, 0.25, 0.4, "margins"), min(_FOR_MARGINS, (times - 1) / 20)
    limits = margins(setup, times, quick)
    quick.progress = within(None, 0, 0)
    single = contributions_of(setup, times, final, quick, within(progress, 0.4, 0.5))
    best = search_settings(device, final, within(progress, 0.5, 0.75, "best settings"))
    table, table_warnings = _designed(device, best, within(progress, 0.75, 1, "designing a table"))
    warnings = [*(f"as given: {text}" for text in given.warnings), *single.warnings, *limits.warnings]
    warnings += [*(f"best settings: {text}" for text in best.warnings), *table_warnings]
    return Budget(
        device=device,
        setup=given.setup,
        rate=given.rate,
        error=given.rate_error,
        uncontrolled_rate=uncontrolled_rate(setup) + setup.data_rate,
        ideal_rate=single.ideal_rate,
        contributions=single.contributions,
        interplay=given.rate - single.ideal_rate - sum(single.contributions.values()),
        factor=times,
        tolerances=single.tolerances,
        negative_tolerances=single.negative_tolerances,
        best=best,
        warnings=list(dict.fromkeys(warnings)),
        best_controller=table,
        **fixed._asdict(),
        margins=limits.above | {DATA: setup.data_rate + (times - 1) * given.rate},
        negative_margins=limits.below,
        echo=_echo(setup, given.spectator_rate, final.of(best.setup).spectator_rate, interval),
        swap=swap,
    )
