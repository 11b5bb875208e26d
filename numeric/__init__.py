"""Numbers: the derived formulas at any precision, and the decoherence of a setup. Nothing here imports SymPy."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..support.errors import InputError
from .baselines.decay_times import echo_time, free_time
from .baselines.echo import echo_rate, matching_interval
from .baselines.free_decay import uncontrolled_rate
from .baselines.limit_law import limit_law
from .controllers import Table, Tracker
from .controllers.two_modes import two_mode_table
from .evaluation import Evaluation, evaluate, evaluate_array, quantities
from .model.setup import Setup
from .model.sources import Chain, Gaussian, OneOverF, Telegraph
from .rates import Coherence, Rate, Run, coherence, rate, replay, simulate

__all__ = [
    "Chain", "Coherence", "Evaluation", "Gaussian", "InputError", "OneOverF", "Rate", "Run", "Setup", "Table",
    "Telegraph", "Tracker", "coherence", "designed", "echo_rate", "echo_time", "evaluate", "evaluate_array",
    "free_time", "limit_law", "matching_interval", "quantities", "rate", "replay", "simulate", "two_mode_table",
    "uncontrolled_rate",
]  # fmt: skip

if TYPE_CHECKING:
    from .design.fluctuator.optimal_table import designed
else:

    def __getattr__(name: str) -> Any:
        """`designed` needs Numba, which `eval` and `--help` should not wait for."""
        if name != "designed":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(".design.fluctuator.optimal_table", __name__).designed
