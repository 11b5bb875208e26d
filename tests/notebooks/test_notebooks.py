from pathlib import Path

import nbformat
import pytest
from ipykernel.kernelspec import install
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_notebook_is_clean_and_runs(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)

    install(kernel_name="spectaq", prefix=str(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    ExecutePreprocessor(kernel_name="spectaq", timeout=600).preprocess(notebook, {"metadata": {"path": tmp_path}})
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert "image/png" in shown
    assert "text/markdown" in shown or path.stem.endswith(("device", "record"))
    assert "<img" in HTMLExporter().from_notebook_node(notebook)[0]
