"""The paper, section by section. The command line, the tables and the tests all read CLAIMS."""

from ..claim import Claim
from . import before_time, false_pairs, maps, qubits, readout, reset_time

SECTIONS = (qubits, maps, before_time, false_pairs, reset_time, readout)
CLAIMS: dict[str, Claim] = {claim.id: claim for section in SECTIONS for claim in section.CLAIMS}
