"""Numbers: the derived formulas at any precision. Nothing here imports SymPy."""

from .errors import InputError
from .evaluation import Evaluation, evaluate, evaluate_array, quantities

__all__ = ["Evaluation", "InputError", "evaluate", "evaluate_array", "quantities"]
