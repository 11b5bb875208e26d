"""One verdict for an equation with ± or ∓. It is never `differs` where the writer may mean "with one sign or other"."""

from collections.abc import Callable

from ...notation.tree import Node, Reading, Readings, negative, total
from .verdict import Finding, Verdict


def _either(upper: Node, lower: Node) -> Node:
    """The chain that holds at a point if one of two does, which differ in one side only."""
    pairs = list(zip(upper.parts, lower.parts, strict=True))
    fixed = [a for a, b in pairs if a == b]
    gaps = [total(fixed[0], negative(side)) for a, b in pairs if a != b for side in (a, b)]
    return Node("chain", (*fixed, total(fixed[0], Node("product", tuple(gaps)))), upper.name)


def decide_signs(
    upper: Readings, lower: Readings, count: int, signed_root: bool, decide: Callable[[list[Reading], bool], Finding]
) -> Finding:
    """`count` is the number of double signs, and `signed_root` says that one stands alone before a root."""
    above, below = decide(*upper), decide(*lower)
    read_as = f"{above.read_as} and {below.read_as}"
    if above.verdict.holds and below.verdict.holds:
        verdict = above.verdict if below.verdict is Verdict.PROVED else below.verdict
        evidence = " ".join(dict.fromkeys((above.evidence, below.evidence)))
        return Finding(verdict, f"It holds with all the upper signs, and with all the lower. {evidence}", read_as)
    cases = f"With the upper signs, {above.verdict}: {above.evidence} With the lower, {below.verdict}: {below.evidence}"
    if Verdict.DIFFERS not in (above.verdict, below.verdict):
        return Finding(Verdict.UNDECIDED, cases, read_as)
    first, second = upper[0][0].tree, lower[0][0].tree
    if not signed_root and all(a != b for a, b in zip(first.parts, second.parts, strict=False)):
        return Finding(Verdict.DIFFERS, cases, read_as)
    if count == 1 and first != second and set(first.name.split()) == {"="} and len(upper[0]) == len(lower[0]) == 1:
        either = decide([Reading(_either(first, second))], upper[1] and lower[1])
        if either.verdict is Verdict.DIFFERS:
            return Finding(Verdict.DIFFERS, f"{cases} At some point it fails with either sign.", read_as)
        if either.verdict is Verdict.PROVED and signed_root and above.verdict is below.verdict:
            evidence = "At each point one sign of the root fits, though neither fits everywhere."
            product = f"The product of the two differences was tested. {either.evidence}"
            return Finding(Verdict.PROVED, f"{evidence} {product}", f"{above.read_as} or {below.read_as}")
    caveat = "It does not hold with both signs, but the text may mean that some choice of signs fits at each point."
    return Finding(Verdict.UNDECIDED, f"{caveat} {cases}", read_as)
