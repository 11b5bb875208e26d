"""Which part of the paper a claim belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..derivations import Result


@dataclass(frozen=True)
class Section:
    """A part of the paper. `places` are its own number, then its figures and tables."""

    places: tuple[str, ...]
    equations: range = range(0)

    def holds(self, source: str) -> bool:
        """Whether a source, such as "Eq. 32a", "Eq. A.4" or "Sec. 6.2", lies in it."""
        kind, _, number = source.partition(" ")
        if kind != "Eq.":
            return any(source == place or source.startswith(f"{place}.") for place in self.places)
        if number[0].isdigit():
            return int(number.rstrip("ab")) in self.equations
        return f"App. {number[0]}" in self.places


SECTIONS = (
    Section(("Sec. 1",)),
    Section(("Sec. 2.1", "Sec. 2.2"), range(1, 14)),
    Section(("Sec. 2.3",), range(14, 32)),
    Section(("Sec. 2.4",), range(32, 36)),
    Section(("Sec. 2.5", "Fig. 1", "Fig. 2"), range(36, 50)),
    Section(("Sec. 3", "Fig. 3"), range(50, 51)),
    Section(("Sec. 4", "Fig. 4"), range(51, 66)),
    Section(("Sec. 5", "Fig. 5"), range(66, 72)),
    Section(("Sec. 6.1", "Fig. 6", "Fig. 7"), range(72, 78)),
    Section(("Sec. 6.2", "Fig. 8", "Fig. 9"), range(78, 80)),
    Section(("Sec. 7", "Fig. 10", "Fig. 11"), range(80, 88)),
    Section(("Sec. 8", "Table 1")),
    Section(("App. A",)),
    Section(("App. B",)),
)


def _position(result: Result) -> int:
    """The section of its first source that lies in one; one that lies in none comes last."""
    found = (n for source in result.sources for n, section in enumerate(SECTIONS) if section.holds(source))
    return next(found, len(SECTIONS))


def in_the_papers_order(results: Iterable[Result]) -> list[Result]:
    """Sorted by section, and otherwise as they came."""
    return sorted(results, key=_position)
