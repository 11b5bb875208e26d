"""Fill in what the site takes from the code, so that the pages themselves stay plain Markdown.

A line `<!-- generated: NAME -->` becomes the text that `PARTS[NAME]` returns. The navigation follows the front page.
"""

import io
import re
from contextlib import redirect_stdout, suppress
from importlib import import_module
from inspect import ismodule
from unittest.mock import patch

from sphinx.application import Sphinx

from spectaq.cli import main
from spectaq.numeric import quantities

PACKAGES = ("numeric", "device", "derivations", "symbolic", "report")


def _help(*command: str) -> str:
    with patch("sys.argv", ["spectaq", *command, "--help"]), redirect_stdout(io.StringIO()) as text:
        with suppress(SystemExit):
            main()
    return text.getvalue()


def _commands() -> str:
    names = re.findall(r"(?m)^  (\S+)", _help().partition("Commands:")[2])
    return "\n".join(f"## spectaq {name}\n\n```text\n{_help(name)}```\n" for name in names)


def _quantities() -> str:
    rows = [
        f"| `{each['name']}({', '.join(each['arguments'])})` | {each['summary']} | {each['source']} |"
        for each in quantities()
    ]
    return "\n".join(["| Quantity | Meaning | Source |", "|---|---|---|", *rows])


def _documented(module: str, names: list[str]) -> str:
    lines = [f"## {module}", "", "```{eval-rst}", f".. automodule:: {module}"]
    for name in names:
        value = getattr(import_module(module), name)
        if isinstance(value, type):
            lines += ["", f".. autoclass:: {name}", "   :members:"]
        elif callable(value):
            lines += ["", f".. autofunction:: {name}"]
        elif ismodule(value):
            lines += ["", f".. automodule:: {value.__name__}", "   :members:", "", f".. currentmodule:: {module}"]
    return "\n".join([*lines, "```", ""])


def _api() -> str:
    parts = []
    for module in (f"spectaq.{package}" for package in PACKAGES):
        names = import_module(module).__all__
        parts.append(_documented(module, sorted(names, key=lambda name: name[0].isupper())))  # functions first
    plots = [name for name in import_module("spectaq.report.plots").__all__ if name.startswith("plot_")]
    return "\n".join([*parts, _documented("spectaq.report.plots", plots)])


PARTS = {"commands": _commands, "quantities": _quantities, "api": _api}


def _navigation(front_page: str) -> str:
    """One group for each heading, with the pages that its list links to."""
    groups = []
    for section in front_page.split("\n## ")[1:]:
        pages = "\n".join(re.findall(r"(?m)^- \[.*?\]\((\S+)\.md\)", section))
        groups.append(f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n{pages}\n```\n")
    return "".join(groups)


def _fill(app: Sphinx, name: str, source: list[str]) -> None:
    text = re.sub(r"(?m)^<!-- generated: (\w+) -->$", lambda mark: PARTS[mark[1]](), source[0])
    if name == "index":
        title, _, body = text.partition("\n")
        text = f"{title}\n{_navigation(text)}{body}"
    source[0] = text


def _untyped(app: Sphinx, what: str, name: str, value: object, options: object, lines: list[str]) -> None:
    """Napoleon takes a property's words before a colon for its type, so give each an empty one."""
    if what in ("property", "attribute") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _untyped, priority=400)
    return {"parallel_read_safe": True}
