"""A sweep's file after a spreadsheet, a person or a kill has been at it."""

import csv
import io
import json
import shutil
from dataclasses import replace

import pytest

from spectaq.device import sweep
from spectaq.device.sweeping.grid import Axis, Grid
from spectaq.device.sweeping.sheet import Sheet
from spectaq.numeric import InputError

pytestmark = [pytest.mark.xdist_group("sheet"), pytest.mark.usefixtures("one_worker")]

VARY = ["K=10:1000:4:log", "readout_error=-0.00001:0.00001:3"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return sweep(None, VARY, tmp_path_factory.mktemp("original") / "out.csv")


@pytest.fixture
def out(original, tmp_path):
    shutil.copytree(original.path.parent, tmp_path, dirs_exist_ok=True)
    return tmp_path / "out.csv"


def saved(text, digits=17, mark=".", order=list, **dialect):
    def cell(text):
        try:
            return f"{float(text):.{digits}G}".replace(".", mark)
        except ValueError:
            return text

    header, *rows = csv.reader(text.splitlines())
    csv.writer(file := io.StringIO(), **dialect).writerows([header, *order([list(map(cell, row)) for row in rows])])
    return file.getvalue()


RESUMED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: saved(text, delimiter="\t").encode("utf-16"),
    "lone CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "quoted": lambda text: saved(text, quoting=csv.QUOTE_ALL).encode(),
    "decimal commas": lambda text: ("sep=;\n" + saved(text, mark=",", delimiter=";")).encode(),
    "10 digits": lambda text: saved(text, 10).rstrip().encode(),
    "sorted": lambda text: saved(text, order=reversed).encode(),
    "blank cells": lambda text: text.replace("\n", ",,\n,,,\n\n").encode(),
}


@pytest.mark.parametrize("form", RESUMED)
def test_a_spreadsheets_copy_resumes(form, original, out):
    out.write_bytes(RESUMED[form](out.read_text()))
    assert len(list(replace(original, path=out).rows())) == 12
    result = sweep(None, VARY, out)
    assert (result.resumed, result.warnings) == (12, ())
    for row, expected in zip(result.rows(), original.rows(), strict=True):
        assert row == {
            key: pytest.approx(cell, rel=1e-9, abs=0) if isinstance(cell, float) else cell
            for key, cell in expected.items()
        }


def test_a_code_page_keeps_its_letters(out):
    out.write_bytes(out.read_text().replace("1/2", "½").encode("cp1252"))
    assert next(sweep(None, VARY, out).rows())["status"].endswith("½")


def test_rounded_rates_get_a_warning(out):
    out.write_text(saved(out.read_text(), 4))
    result = sweep(None, VARY, out)
    assert result.resumed == 12
    assert "8 rates" in result.warnings[0]


REFUSED = {
    "'notes' was added": lambda text: text.replace("\n", ",notes\r"),
    "'mine' stands outside": lambda text: text.rstrip() + ",mine",
    "'checked on Monday' is not a plain number": lambda text: text + "checked on Monday",
    "2026 is not on the grid": lambda text: text + "2026",
    "readout_error = '' is not": lambda text: text + "10",  # it starts like a row, but no point is missing
    "lacks 'K'": lambda text: "my notes",
    "too few digits": lambda text: saved(text, 1),
    "both points and commas": lambda text: text.replace("1000.0,", '"1,000",'),
    "stands twice": lambda text: text + text.splitlines()[-1],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_resumed_is_left_untouched(cause, out):
    out.write_bytes(REFUSED[cause](out.read_text()).encode())
    before = {path: path.read_bytes() for path in out.parent.iterdir()}
    with pytest.raises(InputError, match=cause):
        sweep(None, VARY, out)
    assert {path: path.read_bytes() for path in out.parent.iterdir()} == before


def test_a_cut_at_any_byte_keeps_just_the_whole_rows(original):
    grid, data = Grid(original.axes), original.path.read_bytes().replace(b"1/2", '"κ, ½"'.encode())
    data = data.replace(b"failed:", b'"failed:').replace(b' "', b" ")
    rows = list(Sheet(io.BytesIO(data), grid))
    assert len(rows) == 12
    for size in range(len(data)):
        assert list(Sheet(io.BytesIO(data[:size]), grid)) == rows[: max(0, data[: size + 1].count(b"\n") - 1)]


def test_digits_that_fit_two_points_are_refused():
    grid = Grid((Axis("K", 100.1, 100.4, 4, False),))
    with pytest.raises(ValueError, match="too few digits"):
        list(Sheet(io.BytesIO(b"K,rate,scaled_rate,error,status\n100,1,1,0,ok\n"), grid))


def test_the_last_bit_of_a_stored_value_does_not_make_another_sweep(out):
    record = out.with_name("out.csv.json")
    stored = json.loads(record.read_text())
    stored["setup"]["kappa"] = 0.20000000000000004
    record.write_text(json.dumps(stored), encoding="utf-8-sig")
    assert sweep(None, VARY, out).resumed == 12
