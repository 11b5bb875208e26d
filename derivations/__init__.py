"""The paper's claims, set against the derivations and the numbers."""

from .checking import check
from .equations import prove
from .manuscripts import Manuscript, MarkedEquation, manuscript
from .proofreading.results import Proofreading, Step
from .proofreading.running import proofread
from .proving.verdict import Finding, Verdict
from .statements.result import Result
from .verification import Verification, verify

__all__ = [
    "Finding",
    "Manuscript",
    "MarkedEquation",
    "Proofreading",
    "Result",
    "Step",
    "Verdict",
    "Verification",
    "check",
    "manuscript",
    "proofread",
    "prove",
    "verify",
]
