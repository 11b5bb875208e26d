import graphlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

import grimp

FOLDERS = ("support", "notation", "symbolic", "numeric", "derivations", "device", "report", "cli")


def test_the_package_list_is_complete_and_typed(root):
    listed = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {root} | {file.parent for folder in FOLDERS for file in (root / folder).rglob("*.py")}
    assert sorted(listed) == sorted(".".join(["spectaq", *folder.relative_to(root).parts]) for folder in folders)
    assert all((folder / "py.typed").exists() and (folder / "__init__.py").exists() for folder in folders)


def test_each_folder_imports_only_what_it_may(root):
    done = subprocess.run(
        [Path(sys.executable).parent / "lint-imports", "--no-cache"], cwd=root, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert ", 0 broken" in done.stdout


def test_no_import_runs_in_a_circle():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = grimp.build_graph("spectaq", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "spectaq.report.audit" in imports["spectaq.report.html_report"]
    graphlib.TopologicalSorter(imports).prepare()  # a CycleError names the circle


def test_eval_loads_nothing_heavy():
    code = (
        "import atexit, sys; from spectaq.cli import main; sys.argv[1:] = ['eval', 'theta_star'];"
        "heavy = ('sympy', 'numba', 'scipy', 'matplotlib', 'pint');"
        "atexit.register(lambda: print([name for name in heavy if name in sys.modules])); main()"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1] == "[]"


def test_verify_works_from_a_wheel_in_another_folder(root, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(root / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "__init__.py", "__main__.py", "py.typed"):
        shutil.copy(root / file, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True, capture_output=True
    )
    zipfile.ZipFile(next(source.glob("dist/*.whl"))).extractall(site)
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"spectaq"}
    code = "import spectaq.cli as cli; print(cli.__file__); cli.main()"
    output = subprocess.check_output(
        [sys.executable, "-c", code, "verify", "46"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        text=True,
    )
    assert output.startswith(str(site))
    assert ": 1 proved." in output


def test_the_source_distribution_has_the_whole_project(root, tmp_path):
    made = shutil.ignore_patterns(".?*_cache", ".git", ".hypothesis", ".lowest", ".mypy-path", ".venv", "__pycache__")
    source = tmp_path / "source"
    shutil.copytree(
        root, source, ignore=lambda at, names: {*made(at, names), "build", "dist", "out", "spectaq.egg-info"}
    )
    folders = (*FOLDERS, ".ci", "benchmarks", "docs", "examples", "notebooks", "tests")
    files = {file for folder in folders for file in (source / folder).rglob("*") if file.is_file()}
    subprocess.run(
        [sys.executable, "-m", "build", "--sdist", "--no-isolation"], cwd=source, check=True, capture_output=True
    )
    with tarfile.open(next(source.glob("dist/*.tar.gz"))) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    words = re.findall(
        r"[\w.][\w./-]*\w", "".join((root / file).read_text("utf-8") for file in ("README.md", "Makefile"))
    )
    named = {word for word in words if (source / word).exists()} - {"build", "dist"}
    assert {"docs/angle_error.png", "benchmarks/baseline.py", ".ci/floors.py", "notebooks"} <= named
    wanted = {file.relative_to(source).as_posix() for file in files if ".ipynb_checkpoints" not in file.parts}
    assert (wanted | named | {"Makefile", "__init__.py", "__main__.py"}) - packed == set()


def test_every_dependency_is_pinned_to_its_floor_for_make_lowest(root):
    pins = subprocess.check_output([sys.executable, root / ".ci/floors.py"], text=True).split()
    declared = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    assert {requirement.partition(",")[0].replace(">=", "==") for requirement in declared} <= set(pins)
