"""Formulas as inline SVG, so that a page needs no script, font or network."""

import html
import re
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Sequence
from functools import cache

import ziamath
from ziamath.zmath import denamespace, tex2mml

_SIZE = 18  # pixels; each formula is then scaled in ems, to follow the text
_SELF_CONTAINED = ("mi", "mn", "msub", "msup", "msubsup", "msqrt", "mfrac")


def _mathml(latex: str) -> ET.Element:
    """MathML without the rows that change nothing: ziamath sets each row twice, so every level doubles its time."""
    math: ET.Element = denamespace(ET.fromstring(tex2mml(latex)))
    if len(math) == 1 and math[0].tag == "mrow":
        math[:] = list(math[0])
    for fraction in list(math.iter("mfrac")):
        for place, part in enumerate(fraction):
            if part.tag == "mrow" and len(part) == 1 and part[0].tag in _SELF_CONTAINED:
                fraction[place] = part[0]
    math.set("mathcolor", "currentColor")
    return math


class Typesetter:
    """Each glyph is defined once, in `glyphs`, and the formulas refer to it."""

    def __init__(self) -> None:
        self._glyphs: dict[str, str] = {}
        self._piece = cache(self._drawn)

    def _drawn(self, latex: str) -> str:
        latex = re.sub(r"_(\\(?:up|down)arrow)", r"_{\\:\1}", latex)  # or the arrow runs into its γ
        svg = ziamath.Math(_mathml(latex.replace("{}", " ") if latex.startswith("{}") else latex), size=_SIZE).svgxml()
        for symbol in svg.findall("symbol"):
            self._glyphs.setdefault(symbol.attrib["id"], ET.tostring(symbol, encoding="unicode"))
            svg.remove(symbol)
        _, top, width, height = (float(number) / _SIZE for number in svg.attrib["viewBox"].split())
        style = f"width:{width * 1.05:.2f}em;vertical-align:{-(top + height) * 1.05:.2f}em"
        svg.attrib = {"viewBox": svg.attrib["viewBox"], "class": "piece", "style": style, "aria-hidden": "true"}
        return ET.tostring(svg, encoding="unicode")

    def formula(self, lines: Iterable[Sequence[str]], text: str) -> str:
        """Lines of pieces, between which the browser may break. `text` is for those who cannot see it."""
        drawn = "<br>".join(" ".join(self._piece(piece) for piece in line if piece) for line in lines)
        return f'<span class="formula" role="img" aria-label="{html.escape(text)}">{drawn}</span>'

    def glyphs(self) -> str:
        """The definitions, to stand once in the page."""
        symbols = "".join(self._glyphs.values())
        return f'<svg width="0" height="0" style="position:absolute" aria-hidden="true">{symbols}</svg>'
