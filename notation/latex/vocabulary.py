"""The commands and characters of LaTeX that the reader knows."""

from .. import letters
from ..names import IDENTITY


def _commands(names: str) -> tuple[str, ...]:
    return tuple(f"\\{name}" for name in names.split())


_CHARACTERS = {letter: name for letter, name in letters.GREEK.items() if name.lower() != "omicron"}  # it has no command
GREEK = tuple(_CHARACTERS.values())
_SMALL = [name for name in GREEK if name.islower()]
LETTERS = (
    {f"\\{name}": name for name in (*GREEK, "ell", "hbar", "wp", "aleph")}
    | {f"\\var{name}": f"var{name}" for name in "epsilon theta kappa pi rho sigma phi".split()}
    | {f"\\var{name.title()}": name.title() for name in _SMALL}
    | {f"\\up{name}": name for name in _SMALL}
    | _CHARACTERS
    | {"ϵ": "epsilon", "ϑ": "vartheta", "ϕ": "phi", "ϰ": "varkappa", "ℏ": "hbar", "ħ": "hbar", "ℓ": "ell"}
    | {r"\hslash": "hbar", r"\openone": IDENTITY, "ⅇ": "e", "ⅈ": "i", "µ": "mu"}
)
FRACTIONS = _commands("frac dfrac tfrac cfrac nicefrac sfrac")
BINOMIALS = _commands("binom dbinom tbinom")
ACCENTS = {
    command: command[1:].removeprefix("wide")
    for command in _commands("bar breve hat widehat tilde widetilde dot ddot dddot check acute grave vec underline")
} | {r"\overline": "bar"}
FONTS = (
    dict.fromkeys(_commands("mathrm mathit mathtt mathnormal mathup symup symrm symit"), "upright")
    | dict.fromkeys(_commands("text textrm textit textnormal textup textsf textsc mbox hbox"), "text")
    | dict.fromkeys(_commands("mathbf boldsymbol bm pmb textbf mathbold symbf symbfit symbfup"), "bold")
    | {f"\\{family}{font}": font for family in ("math", "sym") for font in ("cal", "scr", "frak", "bb", "sf")}
    | dict.fromkeys(_commands("mathds mathbbm Bbb"), "bb")
    | {r"\operatorname": "operator"}
)
SWITCHES = {"rm": "upright", "it": "upright", "sf": "upright", "tt": "upright", "bf": "bold", "cal": "cal"}
RELATIONS = (
    dict.fromkeys(("=", ":=", "=:", "≡", "≔", *_commands("equiv coloneqq coloneq eqqcolon triangleq doteq")), "=")
    | dict.fromkeys(("≈", "≃", *_commands("approx simeq sim cong approxeq")), "~")
    | dict.fromkeys(("<", r"\lt"), "<")
    | dict.fromkeys((">", r"\gt"), ">")
    | dict.fromkeys(("≤", "<=", *_commands("le leq leqslant")), "<=")
    | dict.fromkeys(("≥", ">=", *_commands("ge geq geqslant")), ">=")
    | dict.fromkeys(("≠", *_commands("ne neq")), "!=")
)
SYNONYMS = (
    dict.fromkeys(("×", "·", "⋅", *_commands("times cdot cdotp")), r"\cdot")
    | dict.fromkeys(("→", *_commands("rightarrow longrightarrow")), r"\to")
    | dict.fromkeys(("‖", *_commands("Vert lVert rVert")), r"\|")
    | {"∫": r"\int", "∑": r"\sum", "∏": r"\prod", "⊗": r"\otimes", "⟨": r"\langle", "⟩": r"\rangle", "∇": r"\nabla"}
    | {"†": r"\dagger", r"\dag": r"\dagger", r"\mid": "|", "∣": "|", "√": r"\surd", r"\intop": r"\int", r"\slash": "/"}
    | dict.fromkeys(FRACTIONS, r"\frac")
    | dict.fromkeys(BINOMIALS, r"\binom")
    | dict.fromkeys("−–", "-")
    | {r"\div": "/", "÷": "/", r"\ast": "*", r"\vert": "|", r"\lbrack": "[", r"\rbrack": "]", r"\lbrace": r"\{"}
    | {r"\rbrace": r"\}", r"\lparen": "(", r"\rparen": ")", "∞": r"\infty", "∂": r"\partial", r"\degree": "°"}
    | {r"\cr": "\\\\", r"\newline": "\\\\", r"\qquad": r"\quad", r"\hfill": r"\quad", r"\intercal": r"\top"}
    | {"±": r"\pm", "∓": r"\mp", "′": "'"}
)
SIZES = (
    *_commands("left right mleft mright middle"),
    *(f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
)
THIN_SPACES = _commands(", : > thinspace medspace")
WIDE_SPACES = ("~", "\\ ", "\\\n", "\\\r", "\\\t", *_commands("; enspace thickspace"))
UNSEEN = (
    "$",
    *_commands(
        "! / * [ ] ( ) displaystyle textstyle scriptstyle scriptscriptstyle nonumber notag limits nolimits relax "
        "protect allowbreak displaybreak mathop mathord mathrel mathbin mathopen mathclose boxed strut "
        "mathstrut negthinspace qedhere smash rm it small footnotesize lefteqn "
        "bgroup egroup aftergroup hline cancel bcancel xcancel mathclap mathllap mathrlap cramped nobreak centering sf "
        "displaylimits delimsize mathinner tiny scriptsize normalsize large Large LARGE huge Huge"
    ),
)
CLOSING = {
    "(": ")", "[": "]", r"\{": r"\}", "{": "}", r"\lvert": r"\rvert", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil",
    r"\langle": r"\rangle", "|ket": "ket>", "<bra": "bra|", r"\left.": r"\right|",
}  # fmt: skip
DISPLAYS = (
    "equation align aligned alignat alignedat flalign eqnarray gather gathered multline multlined split displaymath "
    "math subequations dmath"
).split()
MATRICES = "matrix pmatrix bmatrix Bmatrix smallmatrix psmallmatrix bsmallmatrix array".split()
DETERMINANTS = ("vmatrix", "vsmallmatrix")
INTEGRALS = {r"\int": 1, r"\oint": 1, r"\iint": 2, r"\iiint": 3}
# How a sign is spelt in a subscript.
MARKS = {
    r"\uparrow": "up", r"\downarrow": "down", "↑": "up", "↓": "down", "+": "plus", "-": "minus", r"\pm": "pm",
    r"\mp": "mp", "*": "star", r"\star": "star", r"\infty": "inf", r"\perp": "perp", r"\parallel": "parallel",
    ",": "_", "'": "prime", r"\prime": "prime", r"\max": "max", r"\min": "min", r"\_": "_",
    r"\circ": "circ", r"\ddag": "ddagger", r"\ddagger": "ddagger",
}  # fmt: skip
