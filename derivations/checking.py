"""Set a researcher's own formula against a derived one."""

from functools import partial
from os import PathLike

from sympy import Basic, MatrixBase

from ..notation.latex.document import read_document
from ..notation.latex.macros import Macros
from ..notation.names import Scope
from ..notation.reading import read
from ..notation.tree import Node, Reading
from ..notation.writing import written
from ..numeric.evaluation import signature_of
from ..numeric.formulas.arithmetic import balls
from ..numeric.values.domains import checked
from ..support.errors import InputError, quoted
from ..support.guard import GuardFired
from ..support.workers import call
from ..symbolic.catalogue import QUANTITIES
from ..symbolic.symbols import epsilon
from .proving.choosing import decide_readings
from .proving.enclosure import enclose
from .proving.expressions import expression_readings
from .proving.identity import decide_identity
from .proving.model_reading import ModelReader
from .proving.names import model_formula
from .proving.reading import CALLABLE
from .proving.sampling import generic_points
from .proving.trees import Unsupported
from .proving.verdict import Finding, Verdict

TIME_LIMIT = 600  # seconds: only a guard against a hang
MODEL_SCOPE = Scope(model=True, callable=CALLABLE)


def _diverges(ratio: Basic) -> bool:
    with balls(256):
        points = generic_points(sorted(ratio.free_symbols, key=str))
        return any(abs(enclose(ratio, point)[0]) > 1 for point in points)


def _decide_tree(name: str, element: tuple[int, int] | None, tree: Node) -> Finding:
    reader = ModelReader(QUANTITIES[name])
    try:
        given, derived = reader.read(tree), model_formula(name)
        if any(map(_diverges, reader.ratios)):
            raise Unsupported("an infinite sum does not converge over the whole domain")
    except Unsupported as error:
        return Finding(Verdict.UNDECIDED, f"The check cannot go on: {error}.")
    is_matrix = isinstance(derived, MatrixBase)
    if element is not None:
        if not is_matrix or not all(position in (1, 2) for position in element):
            raise InputError(f"element = {element}: it must be a row and a column, each 1 or 2, of H or F")
        derived, is_matrix = derived[element[0] - 1, element[1] - 1], False
    if getattr(given, "shape", None) != getattr(derived, "shape", None):
        wanted = "a matrix, [[a, b], [c, d]], or name one with --element" if is_matrix else "one number, not a matrix"
        raise InputError(f"for {name}, give {wanted}")
    finding = decide_identity(given, derived, "the formula", reader.divisions)
    if finding.verdict is Verdict.DIFFERS and derived.has(epsilon) and not given.has(epsilon):
        ideal = decide_identity(given, derived.xreplace({epsilon: 0}), "the formula", reader.divisions)
        if ideal.verdict is Verdict.PROVED:
            return Finding(finding.verdict, f"{finding.evidence} It is proved for readout_error=0.")
    return finding


def _right_side(tree: Node) -> Node:
    """The formula in `H_theta = formula`."""
    if tree.kind != "chain":
        return tree
    if tree.name != "=" or tree.parts[0].kind not in ("name", "call"):
        raise InputError("give one formula, or name = formula; `prove` decides equations")
    return tree.parts[1]


def macros_from(macros: Macros | str | PathLike[str] | None) -> Macros | None:
    """The macros themselves, or those that a LaTeX file defines."""
    if macros is None or isinstance(macros, Macros):
        return macros
    if not isinstance(macros, str | PathLike):
        raise InputError(f"macros = {quoted(macros)}: it must be the path of a LaTeX file")
    return read_document(macros).macros


def _readings(formula: object, macros: Macros | None = None) -> tuple[list[Reading], bool]:
    if isinstance(formula, str):
        found, complete = read(formula, MODEL_SCOPE, macros)
        return [reading._replace(tree=_right_side(reading.tree)) for reading in found], complete
    if isinstance(formula, Basic | MatrixBase):
        return expression_readings(formula)
    raise InputError(f"formula = {quoted(formula)}: it must be text or a SymPy expression")


def decide_formula(name: str, formula: str | Basic, element: tuple[int, int] | None = None) -> Finding:
    """`check`, in this process and without a guard."""
    return decide_readings(*_readings(formula), partial(_decide_tree, name, element))


def decide_quantity(name: str, readings: list[Reading], complete: bool) -> Finding:
    """Check trees read in MODEL_SCOPE, in this process. Of a chain, the last side is checked."""
    last = [each._replace(tree=each.tree.parts[-1]) if each.tree.kind == "chain" else each for each in readings]
    return decide_readings(last, complete, partial(_decide_tree, signature_of(name)[0], None))


def check(
    name: str,
    formula: str | Basic,
    *,
    element: tuple[int, int] | None = None,
    macros: Macros | str | PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
) -> Finding:
    """Decide whether a formula equals one of the model's quantities over its whole domain.

    Args:
        name: One of `spectaq.numeric.quantities()`.
        formula: Plain text, LaTeX, Mathematica input, or a SymPy expression, whose symbols go by their names.
        element: The row and column, counted from 1, to compare with one element of a matrix.
        macros: A LaTeX file whose macros the formula may use.
        time_limit: Seconds after which the formula is given up as `undecided`. It only guards against a hang.

    Returns:
        A `Finding`, whose verdict is `proved`, `differs` or `undecided`.

    Example:
        >>> print(check("before_time_mean", "(Θ + cot Θ + Θ csc²Θ)/(2K)").verdict)
        proved
    """
    name = signature_of(name)[0]
    if isinstance(formula, str):  # the label that `show --latex` prints need not be readable
        formula = formula.removeprefix(f"{QUANTITIES[name].label} = ")
    decide, (trees, complete) = partial(_decide_tree, name, element), _readings(formula, macros_from(macros))
    seconds = float(checked("time_limit", time_limit, "positive"))
    try:
        return call(decide_readings, trees, complete, decide, time_limit=seconds)
    except GuardFired as fired:
        reason = f"There is no verdict, since {fired}."
    except RecursionError:
        reason = "The formula is too intricate for the check."
    return Finding(Verdict.UNDECIDED, reason, written(trees[0].tree))
