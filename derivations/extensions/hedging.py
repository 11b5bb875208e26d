"""Table 1's bound on the angle error, for a controller that knows the error's size and not its sign.

The paper remarks in Sec. 4 that an algorithm could do better with that knowledge. Ours is MOAAAR, told to expect a
readout error of δΘ²/4: to leading order, the chance of a false click that the angle error causes.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

from ... import numeric
from ...numeric import Setup
from ...numeric.controllers.table import Table
from ..paper.engines import paper_setup
from ..statements.claim import Claim
from ..statements.quoted import Cases, Route, figure

Method = Callable[[Setup, Table], float]

_STATES = 300  # the routes share the table, and nothing else
_BRACKET = (0.2, 0.3)  # of the angle error that doubles the rate
_ROOT_ERROR = 2e-4  # of the search for it; the routes' own errors move it far less
_RATE_ERROR = 1e-6  # relative: the variance leaves out terms of order (κτ)², and both routes round

_RULE = (
    f"The controller is MOAAAR at Θ*, as a table of up to {_STATES} states, told to expect a readout error of δΘ²/4. "
    "The true readout is perfect, the other parameters are the paper's, and δΘ has the worse of its two signs."
)
_THRESHOLD = f"{_RULE} The bound is the size that doubles the ideal rate, as for the entries of Table 1."


@cache
def _hedged_table(size: float, error: float) -> Table:
    """MOAAAR at K = `size`, expecting the false clicks of an angle error of `error`."""
    from ...numeric.design.fluctuator.moaaar import quick_table

    return quick_table(paper_setup(K=size, readout_error=error**2 / 4), _STATES)


def _by_eigenvalue(setup: Setup, table: Table) -> float:
    return numeric.rate(setup, rtol=1e-9, controller=table).rate


def _by_variance(setup: Setup, table: Table) -> float:
    from ...numeric.routes import table_variance

    return table_variance.rate(setup.values, table)


def _worse_sign(method: Method, size: float, error: float) -> float:
    """The larger of the scaled rates at ±`error`."""
    setups = [paper_setup(K=size, angle_error=signed) for signed in {error, -error}]
    return max(method(setup, _hedged_table(size, error)) / setup.rate_unit for setup in setups)


def _far_outside_the_bound(method: Method) -> Cases:
    """At K = 10⁴, where δΘ = 0.1 is ten times Table 1's order."""
    rate = _worse_sign(method, size=1e4, error=0.1)
    return {"": (rate, _RATE_ERROR * rate)}


def _doubling(method: Method, sizes: Sequence[float]) -> Cases:
    """The size of angle error that doubles the ideal rate, at each K."""
    from scipy.optimize import brentq

    def root(size: float) -> float:
        doubled = 2 * _worse_sign(method, size, error=0)
        return float(brentq(lambda error: _worse_sign(method, size, error) - doubled, *_BRACKET, xtol=_ROOT_ERROR))

    return {f"at K = {size:g}": (root(size), _ROOT_ERROR) for size in sizes}


def _both_routes(compute: Callable[[Method], Cases]) -> list[Route]:
    return [
        Route(by="the table's exact rate", compute=partial(compute, _by_eigenvalue)),
        Route(by="its phase's variance under the master equation", compute=partial(compute, _by_variance)),
    ]


CLAIMS = (
    Claim(
        id="hedged-angle-rate",
        sources=("Sec. 4", "Table 1"),
        title="The scaled rate at K = 10⁴ and δΘ = ±0.1, for a controller that knows the error's size",
        statement=figure(
            label=r"2K^2\bar\Gamma/\kappa^2\breve\gamma", text="1.468", routes=_both_routes(_far_outside_the_bound)
        ),
        origin="extension",
        reading=_RULE,
        note="The paper expects that knowing the error's mean square would help, and it does: an error far outside "
        "Table 1's bound then costs a fraction of the ideal rate.",
    ),
    Claim(
        id="hedged-angle-bound",
        sources=("Table 1", "Sec. 4"),
        title="The bound on an angle error of known size, at K = 100",
        statement=figure(label=r"|\delta\Theta|", text="0.22", routes=_both_routes(partial(_doubling, sizes=[100]))),
        origin="extension",
        reading=_THRESHOLD,
    ),
    Claim(
        id="hedged-angle-bound-levels-off",
        sources=("Table 1", "Sec. 4"),
        title="The bound on an angle error of known size levels off, at K = 10⁴, 10⁶ and 10⁸",
        statement=figure(
            label=r"|\delta\Theta|", text="0.27", routes=_both_routes(partial(_doubling, sizes=[1e4, 1e6, 1e8]))
        ),
        origin="extension",
        reading=_THRESHOLD,
        note="Table 1's bound, which tightens as K grows, is for a controller that expects no error. Once the size is "
        "known, an angle error acts much as a readout error does, and its bound does not tighten over this range.",
    ),
)
