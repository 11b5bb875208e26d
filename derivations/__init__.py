"""The paper's claims, set against the derivations and the numbers."""

from .checking import check
from .result import Result
from .verdict import Finding, Verdict
from .verification import Verification, verify

__all__ = ["Finding", "Result", "Verdict", "Verification", "check", "verify"]
