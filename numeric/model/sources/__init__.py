"""The kinds of noise. A new one is a subclass of `Source` in a file of its own, and an entry in `SOURCES`."""

from .chain import Chain
from .gaussian import Gaussian
from .source import Cut, Process, Source
from .telegraph import Telegraph

__all__ = ["SOURCES", "Chain", "Cut", "Gaussian", "Process", "Source", "Telegraph"]

SOURCES: dict[str, type[Source]] = {each.kind: each for each in (Telegraph, Chain, Gaussian)}
