"""What a mark in a manuscript asks, and the verdict on its equation."""

import re
from dataclasses import dataclass, field

from ..notation.names import Scope, canonical
from ..notation.reading import read
from ..support.errors import InputError, quoted, unknown
from ..symbolic.catalogue import QUANTITIES
from .checking import decide_quantity
from .equations import decide_latex
from .proving.reading import CALLABLE
from .proving.verdict import Finding

IDENTITY, SKIP = "identity", "skip"
SUBJECTS = frozenset({IDENTITY, SKIP, *QUANTITIES})


@dataclass(frozen=True)
class _OwnLetters(Scope):
    """The model's names, where `meanings` takes some of the author's spellings to them."""

    meanings: dict[str, str] = field(default_factory=dict, hash=False)

    def symbol(self, spelling: str) -> str:
        if spelling in self.meanings:
            return self.meanings[spelling]
        name = super().symbol(spelling)
        if name in self.meanings.values():
            raise InputError(f"the mark gives {name} another letter, so {spelling} has no meaning here")
        return name


def subject_of(mark: str) -> str:
    """`identity`, `skip`, or the name of a quantity."""
    return mark.partition(",")[0].strip()


def _spelling(letter: str) -> str:
    """How the readers spell the one symbol that an author typed."""
    if re.fullmatch(r"[A-Za-z]+", letter):
        return letter
    for scope in (Scope(declared=frozenset("eiEI")), Scope(model=True)):
        trees, _ = read(letter, scope, notation="latex" if re.search(r"[\\{]", letter) else None)
        if trees[0].tree.kind == "name":
            return trees[0].tree.name
    raise InputError(f"{quoted(letter)} is not one symbol")


def _scope(name: str, options: list[str]) -> Scope:
    known = [*QUANTITIES[name].argument_names]
    known += ["gamma_bar", "gamma_breve", "lambda", "eta"] * ("gamma_up" in known) + ["H_theta"] * ("theta" in known)
    meanings: dict[str, str] = {}
    for option in options:
        ours, equals, theirs = (part.strip() for part in option.partition("="))
        if not (ours and equals and theirs):
            raise InputError(f"{quoted(option)}: after a quantity, a mark only names letters, as in K = g")
        if (meaning := canonical(ours.removeprefix("\\"))) not in known:
            raise unknown(f"argument of {name}", ours, known)
        if (spelling := _spelling(theirs)) in meanings:
            raise InputError(f"the mark gives {theirs} two meanings")
        meanings[spelling] = meaning
    taken = {canonical(spelling) for spelling in meanings} - set(meanings.values())
    return _OwnLetters(model=True, callable=CALLABLE - taken, declared=frozenset(meanings), meanings=meanings)


def decide_mark(mark: str, formula: str) -> Finding:
    """`formula` is LaTeX without macros: a whole equation for `identity`, and one side for a quantity."""
    subject, rest = subject_of(mark), mark.partition(",")[2].strip()
    if subject == IDENTITY:
        return decide_latex(formula, [rest] if rest else [])
    if subject not in QUANTITIES:
        raise unknown("mark", subject, SUBJECTS)
    scope = _scope(subject, [option for option in re.split(r"(?<!\\),", rest) if option.strip()])
    return decide_quantity(subject, *read(formula, scope, notation="latex"))
