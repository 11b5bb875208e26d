"""Every public name is documented, and the examples in its docstrings run."""

import doctest
import inspect
import re
from importlib import import_module

import pytest

MODULES = [import_module(f"spectaq.{name}") for name in ("numeric", "device", "derivations", "symbolic", "report")]
PLOTS = import_module("spectaq.report.plots")
PUBLIC = {module.__name__: module for module in MODULES}
PUBLIC |= {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}
PUBLIC |= {f"{PLOTS.__name__}.{name}": getattr(PLOTS, name) for name in PLOTS.__all__ if name.startswith("plot_")}
FUNCTIONS = [name for name, value in PUBLIC.items() if callable(value) and not inspect.isclass(value)]


def examples(name):
    """With the names of its package in reach, as after `from spectaq.numeric import *`."""
    value = PUBLIC[name]
    package = value if value in MODULES else import_module(name.rpartition(".")[0])
    names = {each: getattr(package, each) for each in package.__all__}
    if not (callable(value) or inspect.ismodule(value)):
        return []
    finder = doctest.DocTestFinder(recurse=inspect.isclass(value))
    return [test for test in finder.find(value, name, globs=names) if test.examples]


@pytest.mark.parametrize("name", [name for name in PUBLIC if examples(name)])
def test_the_examples_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS), []
    for test in examples(name):
        assert not runner.run(test, out=report.append).failed, "".join(report)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_its_arguments_its_result_and_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    arguments = text.partition("Args:")[2].partition("Returns:")[0]
    assert [
        each for each in inspect.signature(PUBLIC[name]).parameters if not re.search(rf"\b{each}\b", arguments)
    ] == []
    assert "Returns:" in text
    assert ">>>" in text.partition("Example:")[2]
