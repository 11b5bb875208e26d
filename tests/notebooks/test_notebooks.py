import ast
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from ipykernel.kernelspec import install
from IPython.core.formatters import DisplayFormatter
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
OF_DEVICES = [path for path in NOTEBOOKS if path.stem.endswith(("device", "record"))]
OF_DERIVATIONS = [path for path in NOTEBOOKS if path not in OF_DEVICES]


def clean(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    return notebook


@pytest.mark.parametrize("path", [OF_DERIVATIONS[0], *OF_DEVICES], ids=lambda path: path.stem)
def test_the_notebook_runs_in_a_kernel_and_exports(path, tmp_path, monkeypatch):
    notebook = clean(path)
    install(kernel_name="spectaq", prefix=str(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    ExecutePreprocessor(kernel_name="spectaq", timeout=600).preprocess(notebook, {"metadata": {"path": tmp_path}})
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert "image/png" in shown
    assert "text/markdown" in shown or path in OF_DEVICES
    assert "<img" in HTMLExporter().from_notebook_node(notebook)[0]


@pytest.mark.xdist_group("derivations")
@pytest.mark.parametrize("path", OF_DERIVATIONS[1:], ids=lambda path: path.stem)
def test_the_notebook_shows_its_derivation_and_draws(path, tmp_path, monkeypatch):
    """In the process that has the derivations at hand, since a kernel would make each of them again."""
    shown, names = [], {}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("IPython.display.display", lambda *values: shown.extend(values))
    for cell in clean(path).cells:
        if cell.cell_type == "code":
            *body, last = ast.parse(cell.source).body
            exec(compile(ast.Module(body, []), path.name, "exec"), names)
            shown.append((eval if isinstance(last, ast.Expr) else exec)(ast.unparse(last), names))
            for figure in map(plt.figure, plt.get_fignums()):
                figure.canvas.draw()
                shown.append(figure)
            plt.close("all")
    assert any(each.axes for each in shown if isinstance(each, plt.Figure))
    assert any("text/markdown" in DisplayFormatter().format(each)[0] for each in shown)
