"""Numbers: the derived formulas at any precision, and the decoherence of a setup. Nothing here imports SymPy."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..support.errors import InputError
from .controllers import Table
from .evaluation import Evaluation, evaluate, evaluate_array, quantities
from .model.setup import Setup
from .model.sources import Chain, Gaussian, Telegraph
from .rates import Coherence, Rate, Run, coherence, rate, replay, simulate

if TYPE_CHECKING:
    from .baselines.echo import echo_rate, matching_interval
    from .baselines.free_decay import uncontrolled_rate
    from .baselines.limit_law import limit_law
    from .controllers.two_modes import two_mode_table
    from .design.fluctuator.optimal_table import designed

__all__ = [
    "Chain", "Coherence", "Evaluation", "Gaussian", "InputError", "Rate", "Run", "Setup", "Table", "Telegraph",
    "coherence", "designed", "echo_rate", "evaluate", "evaluate_array", "limit_law", "matching_interval", "quantities",
    "rate", "replay", "simulate", "two_mode_table", "uncontrolled_rate",
]  # fmt: skip

# These need NumPy or Numba, which `eval` and `--help` should not wait for.
_ON_FIRST_USE = {
    "designed": "design.fluctuator.optimal_table",
    "echo_rate": "baselines.echo",
    "limit_law": "baselines.limit_law",
    "matching_interval": "baselines.echo",
    "two_mode_table": "controllers.two_modes",
    "uncontrolled_rate": "baselines.free_decay",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_ON_FIRST_USE[name]}", __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
