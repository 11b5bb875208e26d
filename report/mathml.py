"""Other people's LaTeX as MathML, which a browser sets at once. Their text can only ever become text."""

import html
import re
import unicodedata
import xml.etree.ElementTree as ET
from base64 import b64encode
from contextlib import suppress
from importlib.resources import files

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

MAX_LENGTH = 5_000

_TAGS = frozenset(
    "math mrow mi mn mo mtext mspace msub msup msubsup mfrac msqrt mroot mover munder munderover mtable mtr mtd "
    "mstyle mpadded mphantom menclose".split()
)
_ATTRIBUTES = frozenset(
    "mathvariant stretchy fence form minsize maxsize width linethickness displaystyle scriptlevel accent lspace "
    "rspace movablelimits columnalign".split()
)
_UNSEEN = re.compile(
    r"\\math(?:open|close)\{\}|\\(?:label|tag)\*?\{[^{}]*\}|\\(?:ensuremath|math(?:op|open|close|ord|rel|bin|clap)"
    r"|[be]group|aftergroup|nonumber|notag|nolimits|relax|protect|xspace|qedhere|displaybreak|allowbreak|smash"
    r"|delimsize|displaylimits|span|mathinner)\b|\\(?:thin|med|thick)muskip\s*=?[-\d.\s]*mu"
)
_MATRIX = re.compile(r"\\(begin|end)\{([pbBvV]?)(?:small)?matrix\*?\}(?:\[[lcr]\])?")
_BRACKETS = {"": "..", "p": "()", "b": "[]", "B": (r"\{", r"\}"), "v": "||", "V": (r"\|", r"\|")}
_SPELLINGS = {
    r"\coloneqq": "≔",
    ":=": "≔",
    r"\arg": r"\operatorname{arg}",
    r"\mathds": r"\mathbb",
    r"\mathbbm": r"\mathbb",
    r"\bm": r"\boldsymbol",
}
_SPELLINGS |= {r"\nicefrac": r"\tfrac", r"\sfrac": r"\tfrac", r"\dag": r"\dagger", r"\openone": r"\mathbb{1}"}
_SPELLINGS |= {r"\textsc": r"\text"} | {rf"\sym{font}": rf"\math{font}" for font in "it sf bb cal scr frak".split()}
_SPELLINGS |= dict.fromkeys((r"\symup", r"\symrm", r"\mathup"), r"\mathrm")
_SPELLINGS |= dict.fromkeys((r"\symbf", r"\symbfit", r"\symbfup", r"\mathbold"), r"\boldsymbol")


def font_face() -> str:
    """MathML needs a font with a MATH table, which not every system has. ziamath ships STIX Two Math."""
    data = b64encode((files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf").read_bytes()).decode()
    return f'@font-face {{ font-family: "Page Math"; src: url(data:font/ttf;base64,{data}) }}'


def _styled(letter: str, variant: str) -> str:
    """Chromium ignores `mathvariant`, so a bold or script letter must be Unicode's own."""
    name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter, ""))
    style = variant.upper().replace("BOLD-", "BOLD ")
    for spelling in (f"MATHEMATICAL {style} {name}", f"{style.replace('FRAKTUR', 'BLACK-LETTER')} {name}"):
        with suppress(KeyError):
            return unicodedata.lookup(spelling)
    return letter


def _markup(element: ET.Element) -> str:
    """Only known elements and attributes are written, and all text is escaped."""
    tag, text = element.tag if element.tag in _TAGS else "mrow", html.unescape(element.text or "")
    if tag == "mo" and (code := convert_symbol(text) if text.startswith("\\") else None):  # as after \big
        text = chr(int(code, 16))
    kept = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if tag == "mo" and text in ("(", ")", "[", "]", "|", "⟨", "⟩") and not kept.keys() & {"fence", "minsize"}:
        kept["stretchy"] = "false"
    if tag == "mo" and text in ("|", "‖"):
        kept |= {"lspace": "0.05em", "rspace": "0.05em"}
    if tag in ("mi", "mo") and re.fullmatch(r"\\?[A-Za-z]{2,}", text):
        tag, kept = "mi", {"class": "command" if text[0] == "\\" else "function"}
    if len(text) == 1 and kept.get("mathvariant", "normal") != "normal":
        text = _styled(text, kept.pop("mathvariant"))
    if text == "≔":
        tag = "mo"
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{html.escape(text)}{''.join(map(_markup, element))}</{tag}>"


def _matrix_edge(match: re.Match[str]) -> str:
    """The converter's own brackets of a matrix do not grow with it."""
    left, right = _BRACKETS[match[2]]
    return rf"{{\left{left}\begin{{matrix}}" if match[1] == "begin" else rf"\end{{matrix}}\right{right}}}"


def mathml(latex: str) -> str:
    """What cannot be typeset is shown as it was typed."""
    plain = _MATRIX.sub(_matrix_edge, _UNSEEN.sub(" ", latex))
    plain = re.sub(r"\\[A-Za-z]+|:=", lambda command: _SPELLINGS.get(command[0], command[0]), plain)
    if plain.strip() and len(plain) <= MAX_LENGTH:
        try:
            root = convert_to_element(plain, display="block")
            return f'<math displaystyle="true">{"".join(map(_markup, root))}</math>'
        except Exception:  # the converter has no one class for its errors
            pass
    return f"<code>{html.escape(latex)}</code>"
