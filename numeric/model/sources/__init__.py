"""The kinds of noise. A new one is a subclass of `Source` in a file of its own, and an entry in `SOURCES`."""

from .chain import Chain
from .gaussian import Gaussian
from .one_over_f import OneOverF
from .source import Cut, Process, Source
from .telegraph import Telegraph

__all__ = ["SOURCES", "Chain", "Cut", "Gaussian", "OneOverF", "Process", "Source", "Telegraph"]

SOURCES: dict[str, type[Source]] = {each.kind: each for each in (Telegraph, Chain, Gaussian, OneOverF)}
