"""The interface of an engine.

An engine is a frozen dataclass whose fields are its options. It says which controllers and noise it takes, and has one
base class for each result that it gives. It imports its kernel only when it runs, so declaring it costs nothing.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, Self, TypeVar

from ...support.errors import InputError, quoted
from ...support.progress import Progress
from ..controllers import Controller, Moaaar
from ..model.problem import Problem
from ..values.domains import checked, whole_number
from .results import Curve, Estimate, Point, Replayed, Simulated

Runs = TypeVar("Runs", bound=Controller)


def tolerance(value: object, finest: float = 1e-12) -> float:
    """Read an `rtol`."""
    rtol = float(checked("rtol", value, "positive"))
    if not finest <= rtol < 1:
        raise InputError(f"rtol = {quoted(value)}: it must be at least {finest:g}, and below 1")
    return rtol


def option(default: Any, read: Callable[[str, Any], Any]) -> Any:
    """A field of an engine. `read` takes its name and a user's value, and checks that."""
    return field(default=default, metadata={"read": read})


def rtol_option(default: float, finest: float = 1e-12) -> Any:
    """A relative tolerance."""
    return option(default, lambda _, value: tolerance(value, finest))


def count_option(default: int | None, least: int, most: int) -> Any:
    """A whole number."""
    return option(default, lambda name, value: whole_number(name, value, least, most))


@dataclass(frozen=True)
class Engine(ABC):
    """What is common to all."""

    method: ClassVar[str]  # the name that users ask for
    stands_for: ClassVar[tuple[str, ...]] = ()  # other methods, where the engines listed before it refuse
    runs: ClassVar[tuple[type[Controller], ...]] = (Moaaar,)
    needs_one_fluctuator: ClassVar[bool] = False
    needs_levels: ClassVar[bool] = True

    @classmethod
    def refusal(cls, problem: Problem, controller: Controller) -> str | None:
        """Why it cannot take this, as words that follow its name; None if it can."""
        if not isinstance(controller, cls.runs):
            return f"cannot run {controller.description}"
        if problem.one_fluctuator:
            return None
        if cls.needs_one_fluctuator:
            return "needs the noise to be exactly one telegraph source"
        excess = problem.excess_levels() if cls.needs_levels or isinstance(controller, Moaaar) else None
        return excess and f"joins the sources into one chain, but {excess}"

    @classmethod
    def options(cls) -> list[str]:
        """The names of its options."""
        return [each.name for each in fields(cls)]

    @classmethod
    def with_options(cls, **given: Any) -> Self:
        """The engine with a user's values, checked."""
        return cls(**{name: cls.__dataclass_fields__[name].metadata["read"](name, given[name]) for name in given})


class RateEngine(Engine, Generic[Runs]):
    """Gives the long-time rate."""

    @abstractmethod
    def rate(self, problem: Problem, controller: Runs, progress: Progress | None = None) -> Estimate:
        """−d ln C/dt, with its error."""


class CurveEngine(Engine, Generic[Runs]):
    """Averages over the records, from the controller's start."""

    most_steps: ClassVar[int] = 30

    @abstractmethod
    def curve(self, problem: Problem, controller: Runs, steps: int, progress: Progress | None = None) -> Curve:
        """1 − C after 0 to `steps` measurements."""


class LockEngine(Engine, Generic[Runs]):
    """Follows a data qubit that starts with a probe, when the controller is already in lock."""

    @abstractmethod
    def in_lock(self, problem: Problem, controller: Runs, times: Iterable[float], horizon: float) -> Iterator[Point]:
        """A point for each time, as far as the caller asks. The times rise, to about `horizon`."""


class ReplayEngine(Engine, Generic[Runs]):
    """Follows one record."""

    @abstractmethod
    def replay(self, problem: Problem, controller: Runs, outcomes: Sequence[int]) -> Replayed:
        """What the controller makes of these outcomes."""


class SimulationEngine(Engine, Generic[Runs]):
    """Draws one record."""

    @abstractmethod
    def simulate(self, problem: Problem, controller: Runs, steps: int, seed: int) -> Simulated:
        """One run, which depends on the seed alone."""
