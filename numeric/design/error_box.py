"""The box of unknown errors, each as large as given and of either sign, and a table's worst case in it."""

import math
from dataclasses import replace
from itertools import product

from ...support.errors import InputError, quoted
from ..controllers.table import Table
from ..engines.long_time.tables import fluctuator_rate
from ..engines.results import Estimate
from ..model.problem import Problem
from ..model.setup import UNKNOWN_ERRORS, Setup
from .result import Errors, WorstCase

_LINE = (-0.99, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 0.99)  # the ends show whether the rate rises from a corner
WIDE = 1.0  # radians of mismatch, beyond which the spectator tells little, and the corners need not be the worst


def without_errors(setup: Setup) -> Setup:
    """The centre of the box."""
    return replace(setup, angle_error=0.0, kappa_error=0.0, wait_error=0.0)


def error_sizes(setup: Setup) -> dict[str, float]:
    """The unknown errors that are not zero, without their signs."""
    return {name: abs(setup.values[name]) for name in UNKNOWN_ERRORS if setup.values[name]}


def grid_over(sizes: Errors, fractions: tuple[float, ...] = (1, -1)) -> list[Errors]:
    """Every choice of a fraction of each size; by default the corners."""
    points = product(*([fraction * size for fraction in fractions] for size in sizes.values()))
    return [dict(zip(sizes, point, strict=True)) for point in points if point]


class Box:
    """The box about one fluctuator."""

    def __init__(self, setup: Setup) -> None:
        values = setup.values
        self.centre = without_errors(setup)
        self.sizes = error_sizes(setup)
        if self.sizes.get("kappa_error", 0) >= values["kappa"]:
            raise InputError(
                f"kappa_error = {quoted(setup.kappa_error)}: a design allows for either sign, so its size must be "
                f"below kappa = {values['kappa']:g}"
            )
        # The most by which the measured angle can miss the spectator's phase.
        mismatches = abs(values["angle_error"]), values["K"] * abs(values["wait_error"])
        self.mismatch = sum(mismatches)
        # Over half a turn of either, any one measurement passes a point where both levels give the same clicks.
        self.blinding = max(mismatches) >= math.pi / 2

    @property
    def corners(self) -> list[Errors]:
        """Every choice of signs."""
        return grid_over(self.sizes)

    @property
    def inside(self) -> list[Errors]:
        """A grid over the rest of the box, with its edges and faces."""
        corners = self.corners
        grid = grid_over(self.sizes, (-1, -0.5, 0, 0.5, 1) if len(self.sizes) < 3 else (-1, 0, 1))
        return [errors for errors in grid if errors not in corners]

    @property
    def telling(self) -> list[Errors]:
        """The few points that steer a search. Errors in κ and in the wait do most harm when their signs agree."""
        corners = [each for each in self.corners if each.get("kappa_error", 0) * each.get("wait_error", 0) >= 0]
        # Beside those two, the rate can peak between the ends of the angle's range.
        edges = [{**each, "angle_error": 0.0} for each in corners if each.get("angle_error", 0) > 0 and len(each) > 1]
        return corners + edges + (grid_over(self.sizes, (0,)) if self.mismatch > WIDE else [])

    @property
    def judging(self) -> list[Errors]:
        """The points at which finished tables are compared."""
        return self.corners + [each for each in self.inside if self.mismatch > WIDE or each in self.telling]

    def rate(self, table: Table, errors: Errors, rtol: float = 1e-9) -> Estimate:
        """The table's exact rate at one point."""
        # The table brings its own waits. The device's is set only so that it outlasts a negative wait_error.
        wait = max(float(table.wait.max()), self.centre.values["wait"])
        return fluctuator_rate(Problem(replace(self.centre, wait=wait, **errors)), table, rtol)

    def rates(self, table: Table, points: list[Errors], rtol: float) -> list[float]:
        """For a search: infinite where the table cannot run, and raised by the error where that is large."""
        try:
            found = [self.rate(table, errors, rtol) for errors in points]
        except InputError:
            return [math.inf] * len(points)
        return [each.rate + each.error if each.rate > 0 else math.inf for each in found]

    def _climb(self, table: Table, case: WorstCase, name: str, rtol: float) -> None:
        """Add points along one error through the worst so far, and close in on a peak between the ends."""
        from scipy.optimize import minimize_scalar

        through, size = case.worst[0], self.sizes[name]

        def lowered(fraction: float) -> float:
            errors = {**through, name: float(fraction) * size}
            for tried, found in case.corners + case.inside:
                if tried == errors:
                    return -found.rate
            case.inside.append((errors, self.rate(table, errors, rtol)))
            return -case.inside[-1][1].rate

        for fraction in _LINE:
            lowered(fraction)
        if abs(peak := case.worst[0][name] / size) < 1:
            minimize_scalar(lowered, bounds=(max(peak - 0.25, -1), min(peak + 0.25, 1)), options={"xatol": 1e-3})

    def worst_case(self, table: Table, rtol: float = 1e-9, thorough: bool = True) -> WorstCase:
        """The rate at the corners, and on a grid and along lines inside; unless `thorough`, only at the centre."""
        within = self.inside if thorough else grid_over(self.sizes, (0,))
        corners, inside = (
            [(errors, self.rate(table, errors, rtol)) for errors in points] for points in (self.corners, within)
        )
        case = WorstCase(corners, inside)
        for name in self.sizes if thorough else ():
            self._climb(table, case, name, rtol)
        return case
