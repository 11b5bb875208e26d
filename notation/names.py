"""What a name means: a function, a constant, or a symbol."""

from dataclasses import dataclass

from .letters import LETTERS

INVERTIBLE = "sin cos tan cot sec csc sinh cosh tanh coth sech csch".split()
_OTHERS = "exp log sqrt abs re im conj arg sign floor ceiling factorial erf erfc".split()
# Each typed name, and the name that the arithmetics know it by.
FUNCTIONS = (
    {name: name for name in (*INVERTIBLE, *(f"a{name}" for name in INVERTIBLE), *_OTHERS)}
    | {f"arc{name}": f"a{name}" for name in INVERTIBLE}
    | {f"ar{name}": f"a{name}" for name in INVERTIBLE if name.endswith("h")}
    | {"ln": "log", "Abs": "abs", "cosec": "csc", "Re": "re", "Im": "im", "conjugate": "conj", "sgn": "sign"}
)
OF_TWO = ("root", "binomial", "logbase", "atan2")  # root(x, n), binomial(n, k), logbase(x, base), atan2(y, x)
OF_OPERATORS = {"tr": "tr", "Tr": "tr", "trace": "tr", "det": "det", "Det": "det"}
INCREMENTS = ("d", "delta", "Delta", "partial")  # each makes one symbol with the letter after it
IDENTITY = "Id"
HELD_FIXED = "partial_at_fixed"  # a function of a formula, a variable, an order, and the symbols that are held
COUNT_LETTERS = frozenset({"j", "k", "l", "m", "n", "N", "ell"})
CONSTANTS = {"pi": "pi", "Pi": "pi", "e": "e", "E": "e", "i": "I", "I": "I"}
# Other programs' constants, which must not pass for symbols.
UNSUPPORTED_CONSTANTS = frozenset(
    "EulerGamma Catalan Glaisher Khinchin GoldenRatio ComplexInfinity Indeterminate True False nan zoo".split()
)

# The model's names, and a few signs, as they are also typed.
SPELLINGS = {
    "γ̄": " gamma_bar ", "γ̆": " gamma_breve ", "γ↑": " gamma_up ", "γ↓": " gamma_down ", "γ_↑": " gamma_up ",
    "γ_↓": " gamma_down ", "δΘ": " angle_error ", "δθ": " angle_error ", "δκ": " kappa_error ", "Θ⋆": " theta_star ",
    "Θ★": " theta_star ", "θsr": " theta_sr ", "√": " sqrt ", "N₂": " steps ", "**": "^", "Θ^*": " theta_star ",
    "\\left": "", "\\right": "",
    "\\cdot": "*", "\\": " ",
}  # fmt: skip
_GREEK = str.maketrans({letter: LETTERS[letter].lower() for letter in "Θθϑπκϰτληγεϵχδ"})
_ALIASES = {
    "Theta": "theta", "H_Theta": "H_theta", "Theta_star": "theta_star", "Theta_sr": "theta_sr", "Pi": "pi", "E": "e",
    "i": "I", "epsilon": "readout_error", "chi": "dephasing", "delta_theta": "angle_error", "t_B": "t", "tB": "t",
    "delta_Theta": "angle_error", "delta_kappa": "kappa_error", "N_2": "steps", "N2": "steps", "lambda_": "lambda",
    "epsilon_f": "false_click", "epsilon_m": "missed_click", "t_c": "correlation_time", "tau_sr": "reset_time",
}  # fmt: skip


def canonical(name: str) -> str:
    """The standard spelling of one of the model's names."""
    name = SPELLINGS.get(name, name).strip().translate(_GREEK)
    return _ALIASES.get(name, name)


@dataclass(frozen=True)
class Scope:
    """With `model`, names are the model's, and those in `callable` take arguments. `declared` names are symbols.

    A `lenient` reader gives both readings of much that is ambiguous, and passes over arguments that it cannot read.
    """

    model: bool = False
    callable: frozenset[str] = frozenset()
    declared: frozenset[str] = frozenset()
    lenient: bool = False

    def symbol(self, spelling: str) -> str:
        """The name of something that is known to be a symbol. One that is spelt as a constant gains an underscore."""
        name = canonical(spelling) if self.model and spelling not in CONSTANTS else spelling
        return f"{name}_" if name in CONSTANTS.values() else name

    def name(self, spelling: str) -> str:
        """The name that stands in the tree."""
        return CONSTANTS[spelling] if spelling in CONSTANTS and spelling not in self.declared else self.symbol(spelling)
