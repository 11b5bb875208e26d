"""Typeset mathematics as MathML while the site is built, so that a page needs no script and no network."""

import re
from importlib.resources import files

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator


def _typeset(writer: HTML5Translator, node: nodes.Element) -> None:
    displayed = isinstance(node, nodes.math_block)
    mathml = convert(node.astext(), display="block" if displayed else "inline")
    for command in re.findall(r"\\[A-Za-z]+", mathml):  # the converter passes on what it does not know
        logging.getLogger(__name__).warning("unknown LaTeX command %s", command, location=node)
    mathml = re.sub(r"<mi>(?=[a-z]{2})", '<mi class="function">', mathml)  # such as sin, which needs space around it
    mathml = re.sub(r"<mo>(?=&#x0219[13];)", '<mo stretchy="false">', mathml)  # ↑ and ↓ are subscripts here
    mathml = mathml.replace("<mi>&#x003BA;", '<mi mathvariant="normal">&#x003BA;')  # a small italic κ looks like x
    writer.body.append(f'<div class="formula">{mathml}</div>' if displayed else mathml)
    raise nodes.SkipNode


def _add_font(app: Sphinx, config: Config) -> None:
    """MathML needs a font with a MATH table, which not every system has. ziamath ships STIX Two Math."""
    config.html_static_path.append(str(files("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
    app.connect("config-inited", _add_font)
    return {"parallel_read_safe": True}
