"""Derivations with SymPy, from the noise's master equation, the qubits' states and Born's rule."""

from . import chains
from .catalogue import QUANTITIES
from .quantity import Quantity
from .step import Step

__all__ = ["QUANTITIES", "Quantity", "Step", "chains"]
