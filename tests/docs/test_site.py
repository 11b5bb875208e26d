"""The site builds without a warning, and works with no network."""

import re
import subprocess
import sys
from importlib import import_module

import pytest
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.xdist_group("site")


def build(root, source, out):
    """As `make docs` does, with its flags."""
    flags = re.search(r"-m sphinx (.*) docs out/docs", (root / "Makefile").read_text("utf-8"))[1].split()
    command = [sys.executable, "-m", "sphinx", *flags, "--conf-dir", root / "docs", source, out]
    return subprocess.run(command, cwd=root, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(root, tmp_path_factory):
    done = build(root, root / "docs", out := tmp_path_factory.mktemp("site"))
    assert done.returncode == 0, done.stderr
    return out


def test_a_warning_fails_the_build(root, tmp_path):
    (source := tmp_path / "source").mkdir()
    (source / "index.md").write_text("# Title\n\n[A link](nowhere.md) and $\\nonsense$.\n")
    done = build(root, source, tmp_path / "out")
    assert done.returncode != 0
    assert "nowhere" in done.stderr
    assert r"unknown LaTeX command \nonsense" in done.stderr


def test_the_reference_has_every_public_name_and_command(site):
    api = (site / "reference/python.html").read_text("utf-8")
    for package in ("numeric", "device", "derivations", "symbolic", "report"):
        module = import_module(f"spectaq.{package}")
        for name in module.__all__:
            assert (f'id="spectaq.{package}.{name}"' if callable(getattr(module, name)) else name) in api
    assert ">Type<" not in api, "a sentence was split at its colon"
    commands = (site / "reference/commands.html").read_text("utf-8")
    assert all(words in commands for words in ("Usage: spectaq verify", "Usage: spectaq controller", "--save-best"))


def test_no_page_loads_anything_from_the_network(site):
    for page in site.rglob("*.html"):
        assert not re.search(r'<(script|link|img)[^>]*(src|href)="(https?:)?//', page.read_text("utf-8")), page


def test_a_browser_typesets_and_searches_offline(site, program):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"))
        page = browser.new_context(offline=True).new_page()
        page.goto((site / "model.html").as_uri())
        assert page.evaluate("document.fonts.load('1em \"Manual Math\"').then(fonts => fonts.length)") == 1
        top, bottom = (page.locator(f".formula mfrac >> nth=0 >> xpath=*[{n}]").bounding_box() for n in (1, 2))
        assert top["y"] + top["height"] <= bottom["y"]
        page.goto((site / "search.html").as_uri() + "?q=MOAAAR")
        page.wait_for_selector("ul.search a[href*='glossary']")
        browser.close()
