"""Spectator qubits under random telegraph noise: derive, verify and compute.

Import the part that you need: `spectaq.numeric`, `spectaq.device`, `spectaq.symbolic`, `spectaq.derivations` or
`spectaq.report`. None is imported here, since every command would wait for it.
"""

__version__ = "0.1.0"
