"""A device's error budget."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...numeric import Coherence, InputError, Rate, Setup, echo_rate, matching_interval, uncontrolled_rate
from ...numeric.model.problem import Problem
from ...numeric.model.readout import Readout
from ...numeric.rates import curve_in_lock
from ...numeric.values.constants import constant
from ...numeric.values.entries import read_time
from ...numeric.values.uncertain import Uncertain
from ...support.errors import quoted
from ...support.progress import Progress, within
from ..controlling.settings import Best, as_given
from ..reading.description import Device, as_device
from .contributions import contributions_of
from .variants import DATA, QuickRates

if TYPE_CHECKING:
    from ..controlling.choice import Chooser
    from .times import Headline

_LEAST_GAIN = 1.01
_QUICK = 0.005  # the relative error of the rates that are compared, for one fluctuator
_FOR_MARGINS = 0.03  # and of those that only bracket a margin; they are seldom out by as much
_FEW_CAUSES = 2  # with which the searches on one Gaussian source still take under a minute
_NO_MARGINS = "long-time rates do not describe this device, so no margins were sought for them"
NOT_SEARCHED = (
    "long-time rates do not describe this device, so no margins, fixed settings or table were sought for them: "
    "best holds its own settings, and many causes get no shares"
)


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
    """The coherence times of a device, and its long-time rates, in its own units.

    The times are those of the best controller found, in lock. The rates include `data_dephasing`, but for `ideal_rate`
    and `all_fixed_rate`. They and all that follows from them are None or empty in a quick budget, for 1/f noise, and
    for sources with too many levels.

    `if_fixed`, `shares` and `margins` belong to the device as given, not to `best`. The shares divide
    `rate` − `all_fixed_rate`. A margin or tolerance is None where no value reaches `factor`.
    Taking each imperfection alone instead, `rate` = `ideal_rate` + the `contributions` + `interplay`.
    `best_controller` is None where no table was designed: for a blind spectator, or with a warning that says why.
    """

    device: Device
    setup: Setup
    rate: float | Any  # Any stands for None, so that callers whose noise has a rate need no check
    error: float | Any
    uncontrolled_rate: float | Any
    ideal_rate: float | Any
    contributions: dict[str, float] | Any
    interplay: float | Any
    factor: float
    tolerances: dict[str, float | None] | None
    negative_tolerances: dict[str, float | None] | None
    best: Best | Any
    warnings: list[str]
    best_controller: DesignedTable | None = None
    if_fixed: dict[str, float] = field(default_factory=dict)
    if_fixed_errors: dict[str, float] = field(default_factory=dict)
    shares: dict[str, Any] = field(default_factory=dict)
    share_errors: dict[str, Any] = field(default_factory=dict)
    sampled_orders: int | None = None
    all_fixed_rate: float | Any = 0.0
    margins: dict[str, float | None] = field(default_factory=dict)
    negative_margins: dict[str, float | None] = field(default_factory=dict)
    echo: Echo = Echo(None, None)
    swap: Swap | None = None
    margins_by_rule: list[str] = field(default_factory=list)
    quick: bool = False
    headline: "Headline | Any" = field(default=None, repr=False, compare=False)
    _chooser: "Chooser | Any" = field(default=None, repr=False, compare=False)

    @property
    def coherence_times(self) -> dict[str, float]:
        """When the coherence first falls to 1/e: `free`, `echo` and `spectator`, with `spectator_error`."""
        return dict(self.headline.as_json()["coherence_times"])

    @property
    def time_gain(self) -> float:
        """How many times longer the spectator keeps the data qubit coherent."""
        return float(self.headline.chosen.value / self.headline.free)

    @property
    def at_run_time(self) -> dict[str, float] | None:
        """1 − C at the run time, under the same keys."""
        return dict(self.headline.at_run_time) if self.headline.at_run_time else None

    @cached_property
    def fixed_times(self) -> dict[str, Uncertain | None]:
        """`time_if_fixed` with its errors. It takes a search for each cause, made when it is first asked for."""
        from .times import times_if_fixed

        return {} if self.quick else times_if_fixed(self.headline, self._chooser, self._chooser.progress)

    @property
    def time_if_fixed(self) -> dict[str, float | None]:
        """The spectator's time without each cause, longest first; None where nothing is left to dephase the qubit."""
        return {cause: time.value if time else None for cause, time in self.fixed_times.items()}

    def curves(self, until: float | str) -> Coherence:
        """1 − C up to this time: with the controller that was chosen, alone, and with one echo."""
        running = (self.headline.for_run or self.headline.chosen).controller
        return curve_in_lock(self.device.setup, running, read_time("until", until, self.device.si))

    @property
    def gain(self) -> float | Any:
        """The long-time rate without the spectator, over that with it at the device's own settings."""
        return None if self.rate is None else self.uncontrolled_rate / self.rate

    @property
    def helps(self) -> bool:
        """Whether that gain, or else the gain in time, is more than a percent, beyond the error."""
        if self.rate is None:
            return bool(self.headline.chosen.value - self.headline.chosen.error > _LEAST_GAIN * self.headline.free)
        return bool(self.uncontrolled_rate > _LEAST_GAIN * (self.rate + self.error))

    @property
    def best_gain(self) -> float | Any:
        """The gain at the best fixed settings found."""
        return self.best and self.uncontrolled_rate / self.best.rate

    @property
    def gain_found(self) -> bool:
        """Whether the best settings or the designed table gain more than a percent. If not, something else may."""
        if self.rate is None:
            return self.helps
        table = self.best_controller
        designed = table.rate + (table.rate_error or 0) if table else self.uncontrolled_rate
        return bool(self.uncontrolled_rate > _LEAST_GAIN * min(self.best.rate + self.best.error, designed))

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
        head = (
            self.headline.as_json() | self.device.echo() | {"warnings": self.warnings, "upper_bound": self.upper_bound}
        )
        if self.quick:
            return dict(head)
        errors = {cause: time and (time.error or 0.0) for cause, time in self.fixed_times.items()}
        head |= {"time_if_fixed": self.time_if_fixed, "time_if_fixed_errors": errors}
        names = [each.name for each in fields(self) if each.compare and each.name not in ("device", "quick")]
        derived = ("gain", "best_gain", "gain_found", "blind", "left_out")
        rates = {name: getattr(self, name) for name in (*names, *derived)}
        rates |= {name: rates[name] and vars(rates[name]) for name in ("best_controller", "swap")}
        rates["echo"] = {
            key: value for key, value in vars(self.echo).items() if self.echo.interval or "matching" in key
        }
        rates["best"] = self.best and self.best.as_json()
        if self.rate is None:
            rates |= {name: None for name, value in rates.items() if value == {}}
        return dict(head | {name: value for name, value in rates.items() if name not in head})


def _designed(chooser: "Chooser") -> tuple[DesignedTable | None, list[str]]:
    """The designed table, and its warnings. The rest of a budget stands without it."""
    if not chooser.can_help:
        return None, []
    if isinstance(table := chooser.table, InputError):
        return None, [f"no table was designed: {table}"]
    summary = DesignedTable(table.rate, table.as_json()["scaled_rate"], len(table.states), table.rate_error)
    return summary, [f"designed table: {warning}" for warning in table.warnings]


def _echo(setup: Setup, given: float, best: float, interval: float | None) -> Echo:
    """`given` and `best` are the spectator's own rates."""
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


def _long_time(bare: Budget, chooser: "Chooser", interval: float | None, progress: Progress | None) -> Budget:
    """The budget with its rates. Where those do not describe the decay, their costliest searches are left out."""
    from .fixes import fixes
    from .margins import margins, not_sought
    from .times import is_exponential

    setup, final, times, quick = (
        chooser.setup,
        chooser.rates,
        bare.factor,
        QuickRates(min(_QUICK, (bare.factor - 1) / 20)),
    )
    given = final.of(setup, within(progress, 0, 0.1, "as given"))
    quick.calibrate(setup, given.spectator_rate)
    quick.progress = within(progress, 0.1, 0.25, "shares")
    noise = Problem(setup.seen or setup).true
    is_telling = not noise.gaussians or (given.rate_error < given.rate and is_exponential(setup, given.rate))
    fixed, swap = fixes(setup, given, quick, is_telling), _swap(setup, given, quick)
    may_tell = bare.headline.chosen.value * noise.relaxation_rate >= 1  # at better settings
    is_searched = is_telling or (may_tell and len(noise.processes) == 1 and len(fixed.if_fixed) <= _FEW_CAUSES)
    quick.progress, quick.rtol = within(progress, 0.25, 0.4, "margins"), min(_FOR_MARGINS, (times - 1) / 20)
    skipped = not_sought(setup, _NO_MARGINS if is_searched else NOT_SEARCHED)
    limits = margins(setup, times, quick, chooser.device.can_idle) if is_telling else skipped
    quick.progress = within(None, 0, 0)
    single = contributions_of(setup, times, final, quick, within(progress, 0.4, 0.5))
    chooser.progress = within(progress, 0.5, 1)
    best = chooser.settings if is_searched else as_given(chooser.device, final)
    table, table_warnings = _designed(chooser) if is_searched else (None, [])
    warnings = [*(f"as given: {text}" for text in given.warnings), *single.warnings, *limits.warnings]
    warnings += [*(f"best settings: {text}" for text in best.warnings if is_searched), *table_warnings]
    return replace(
        bare,
        setup=given.setup,
        rate=given.rate,
        error=given.rate_error,
        uncontrolled_rate=uncontrolled_rate(setup) + setup.data_rate,
        ideal_rate=single.ideal_rate,
        contributions=single.contributions,
        interplay=given.rate - single.ideal_rate - sum(single.contributions.values()),
        tolerances=single.tolerances,
        negative_tolerances=single.negative_tolerances,
        best=best,
        warnings=list(dict.fromkeys(warnings)),
        best_controller=table,
        **fixed._asdict(),
        margins=limits.above | {DATA: setup.data_rate + (times - 1) * given.rate},
        negative_margins=limits.below,
        margins_by_rule=limits.by_rule,
        echo=_echo(setup, given.spectator_rate, final.of(best.setup).spectator_rate, interval),
        swap=swap,
        headline=bare.headline.with_table(chooser) if chooser.can_help and is_telling else bare.headline,
    )


def budget(
    device: Device | Setup | str | Path,
    factor: float = 2,
    *,
    echo_interval: float | str | None = None,
    run_time: float | str | None = None,
    quick: bool = False,
    progress: Progress | None = None,
    on_headline: Callable[["Headline"], None] | None = None,
) -> Budget:
    """What a spectator buys on this device, against free decay and echo; what is worth fixing; the best settings.

    Args:
        device: the path of a device file, a `Device` or a `Setup`.
        factor: a margin is the value at which the rate has grown by this factor.
        echo_interval: also give the rate under ideal echo pulses this far apart.
        run_time: also give 1 − C at this time, with a controller that is chosen for it.
        quick: give only the coherence times, `at_run_time` and the controller's settings.
        progress: called with the fraction done and a few words.
        on_headline: called as soon as those are known.

    Returns:
        The coherence times, rates, gains, causes and margins.

    Example:
        >>> from spectaq.device import budget, load
        >>> drift = {"kind": "gaussian", "kappa": "5 Hz", "K": "50 Hz", "correlation_time": "1 s"}
        >>> times = budget(load(noise=[drift]), quick=True).coherence_times
        >>> print("{free:.3f} s alone, {echo:.3f} s with an echo, {spectator:.1f} s tracked".format(**times))
        0.045 s alone, 0.237 s with an echo, 1.7 s tracked
    """
    from ..controlling.choice import Chooser
    from .times import Headline

    device = as_device(device)
    if not 1.001 <= (times := float(constant("factor", factor))) <= 1e6:
        raise InputError(f"factor = {quoted(factor)}: it must lie between 1.001 and 1e6")
    interval = None if echo_interval is None else read_time("echo_interval", echo_interval, device.si)
    length = None if run_time is None else read_time("run_time", run_time, device.si)
    setup, share = device.setup, 1 if quick else 0.2
    chooser = Chooser(device, within(progress, 0, share))
    headline = Headline.of(chooser, length)
    if on_headline:
        on_headline(headline)
    rates: dict[str, Any] = dict.fromkeys(
        ("rate", "error", "uncontrolled_rate", "ideal_rate", "contributions", "interplay", "best")
    )
    rates |= dict.fromkeys(("tolerances", "negative_tolerances", "all_fixed_rate"))
    bare = Budget(device, setup.resolved(), factor=times, warnings=[], **rates)
    result = replace(bare, quick=quick, headline=headline, _chooser=chooser)
    if not quick and all(source.has_rate for source in setup.sources):
        if excess := Problem(setup).excess_levels():
            result.warnings.append(f"there are no long-time rates, since {excess}")
        else:
            result = _long_time(result, chooser, interval, within(progress, share, 0.8))
    if interval is not None and result.rate is None:
        result = replace(result, echo=Echo(None, None, interval, echo_rate(setup, interval) + setup.data_rate))
    chooser.progress = within(progress, 0.8, 1)
    if on_headline:  # a caller who is showing the work wants all of it now
        _ = result.fixed_times
    chooser.progress = None
    return result
