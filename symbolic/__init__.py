"""Derivations with SymPy, from the noise's master equation, the qubits' states and Born's rule.

`QUANTITIES` maps each name of `spectaq list` to its `Quantity`.

Example:
    >>> QUANTITIES["before_time_mean"].source
    'Eq. 46'
"""

from . import chains
from .catalogue import QUANTITIES
from .quantity import Quantity
from .step import Step

__all__ = ["QUANTITIES", "Quantity", "Step", "chains"]
