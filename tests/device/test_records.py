"""A record reads as the numbers that were saved, however they were saved, or is refused with the cure."""

import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

from spectaq.device.records import table
from spectaq.device.records.reading import read_record
from spectaq.support.errors import InputError

N = 60
VALUES = np.random.default_rng(0).normal(size=N).round(3)
OTHER = VALUES[::-1].copy()
TIMES = np.arange(N) * 0.25


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **flags):
        (tmp_path / "record.csv").write_bytes(text.encode(encoding))
        return read_record(tmp_path / "record.csv", **flags)

    return read


def rows(form="{},{}\n", columns=(TIMES, VALUES)):
    return "".join(form.format(*row) for row in zip(*columns, strict=True))


def check(record, times=TIMES, values=VALUES, starts=(0,), si=False):
    assert record.values == pytest.approx(values, rel=1e-12)
    assert record.times == pytest.approx(times, rel=1e-9)
    assert (record.starts.tolist(), record.si) == (list(starts), si)


def check_runs(record, count=2, step=1.0, si=False):
    check(record, np.tile(np.arange(N) * step, count), np.tile(VALUES, count), range(0, count * N, N), si)


TEXTS = {
    "plain": "t (us),v (mV)\n" + rows(),
    "semicolons": "time [µs];v [mV]\r\n" + rows("{};{}\r\n").replace(".", ","),
    "tabs": "t/us\tv/mV\n" + rows("{}\t{}\t\n"),
    "spaces": "# t (us) v (mV)\n" + rows("  {:8} {:8}\n"),
    "spaces and commas": "time_us v_mV\n" + rows("{} {}\n").replace(".", ","),
    "bars": "TIME (US)|V (mV)\n" + rows("{}|{}\n"),
    "quoted commas": '"t (us)","v (mV)"\n' + rows('"{}","{}"\n').replace(".", ","),
    "title and footer": "Dot 3\nPoints,60\n\nt (us),v (mV)\n" + rows() + "\nMean,0.1\nEnd\n",
    "units row": "Time,Signal\nus,mV\n" + rows(),
    "comments": "% a scope\nt (us),v (mV)\n# armed\n" + rows("{},{}\n# next\n"),
    "index and labels": ",t (us),ok,v (mV)\n" + rows("{},{},yes,{}\n", (range(N), TIMES, VALUES)),
    "long preamble": "# setting 1\n" * 2500 + "t (us),v (mV)\n" + rows(),
    "old Mac": "t (us),v (mV)\r" + rows("{},{}\r"),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_reads_the_same_in_every_form(read, form):
    record = read(TEXTS[form])
    check(record, TIMES * 1e-6, si=True)
    assert record.unit == "mV"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_micro_sign_survives_every_encoding(read, encoding):
    check(read(TEXTS["semicolons"], encoding), TIMES * 1e-6, si=True)


def test_only_a_unit_makes_the_times_si(read):
    record = read(rows())
    check(record)
    assert "the times are column 1" in record.notes
    check(read(rows(), time_unit="ms"), TIMES * 1e-3, si=True)
    with pytest.raises(InputError, match="in 'us' already"):
        read(TEXTS["plain"], time_unit="ms")


@pytest.mark.parametrize("interval", ["250 ms", "250ms", pint.Quantity(250, "ms"), pd.Timedelta("250ms")])
def test_an_interval_with_a_unit_gives_seconds(interval):
    check(read_record(VALUES, interval=interval), si=True)


def test_a_lone_column_may_have_decimal_commas_and_gaps(read):
    lines = [str(value).replace(".", ",") for value in VALUES]
    lines[5], lines[9] = "", "#N/A"
    record = read("\n".join(lines), interval=0.25)
    check(record, np.delete(TIMES, [5, 9]), np.delete(VALUES, [5, 9]))
    assert "line 6" in record.warnings[0]


def test_points_group_thousands_beside_decimal_commas(read):
    assert read("t;v\n0;1.234\n1;999,5\n2;1.000,25\n").values.tolist() == [1234, 999.5, 1000.25]


def test_a_row_counter_is_no_time_but_shows_gaps(read):
    counts = np.delete(np.arange(N + 1), 7)
    with pytest.raises(InputError, match="--interval"):
        read(rows(columns=(counts, VALUES)))
    check(read(rows(columns=(counts, VALUES)), interval=2), 2 * counts)


def test_columns_go_by_name_or_by_number_from_one(read):
    text = "t,I (V),Q (V)\n" + rows("{},{},{}\n", (TIMES, OTHER, VALUES))
    with pytest.raises(InputError, match=r"2 \('I \(V\)'\), 3 \('Q \(V\)'\); choose with --column"):
        read(text)
    for column in (3, "3", "Q", "Q (V)"):
        check(read(text, column=column))
    check(read(text, run_column="columns"), np.tile(TIMES, 2), np.append(OTHER, VALUES), (0, N))


def test_runs_come_from_a_new_start_a_label_or_a_sweep(read):
    check_runs(read(rows() + rows()), step=0.25)
    check_runs(read("run,v\n" + rows("a,{}\n", [VALUES]) + rows("b,{}\n", [VALUES]), interval=1))
    check_runs(read("q,t,v\n" + rows("1,{0},{1}\n2,{0},{1}\n"), run_column="q"), step=0.25)
    header = '# gate\ttime\tv\n# "Gate (mV)"\t"Time (ms)"\t"Sensor"\n# 2\t60\n'
    check_runs(read(header + rows("5\t{}\t{}\n") + "\n" + rows("6\t{}\t{}\n")), step=0.25e-3, si=True)


@pytest.mark.parametrize(
    ("form", "step"), [("{:.2f}", 0.128), ("{:.1f}", 0.128), ("{:.0f}", 0.3), ("{:.3g}", 1.2799787e-7)]
)
def test_rounded_times_come_out_even(read, form, step):
    times = np.arange(50 * N) * step
    steps = np.diff(read("t,v\n" + rows(form + ",{}\n", (times, np.tile(VALUES, 50)))).times)
    assert np.ptp(steps) < 1e-11 * step  # the rounding of 3,000 steps
    assert steps[0] == pytest.approx(step, rel=1e-3)  # three digits


def test_dropped_rows_stay_gaps_and_uneven_times_stay_uneven(read):
    counts = np.delete(np.arange(N + 2), [15, 45])
    check(read("t,v\n" + rows(columns=(counts, VALUES))), counts)
    times = read("t,v\n" + rows("{:.2f},{}\n", (counts * 0.128, VALUES))).times
    assert times / times[1] == pytest.approx(counts)
    uneven = np.cumsum(np.random.default_rng(1).integers(1, 9, N)) / 10
    check(read("t,v\n" + rows(columns=(uneven, VALUES))), uneven)


@pytest.mark.parametrize(
    "form", ["%Y-%m-%dT%H:%M:%S.%fZ,", "%d.%m.%Y %H:%M:%S.%f,", "%m/%d/%Y %I:%M:%S.%f %p,", "%Y-%m-%d %H:%M:%S.%f "]
)
def test_timestamps_give_seconds_across_midnight(read, form):
    stamps = pd.date_range("2025-01-31 23:59:55", periods=N, freq="250ms")
    check(read(rows("{}{}\n", (stamps.strftime(form), VALUES))), si=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows of numbers"),
        ("t,v\n0,1\n1,2\n1,3\n2,1\n3,1\n", "line 4: .* repeats 1.*--interval"),
        ("t,v\n0,1\n1,2\n3,3\n2,1\n4,1\n", "line 5: .* falls from 3 to 2"),
        ("t,v\n0,1\n1,2\n2,3\n0,1\n4,1\n", "line 5: .* falls"),
        ("t,v\n0,1\n1,oops\n2,3\n3,1\n", "line 3: 'oops' in column 2"),
        ("t,v\nca. 0,1\n1,2\n2,3\n3,1\n", "line 2: 'ca. 0' in column 1"),
        ("t,v\n0,1\n1,2,7\n2,3\n3,1\n", "line 3: .* 3 columns"),
        ("5,25\n4,75\n5,5\n", "decimal comma, or two columns"),
        ("t,u (s),time,v\n0,0,0,1\n2,2,2,0\n4,4,4,1\n", "--time-column"),
        ("01/02/2025,1.5\n01/03/2025,0.5\n01/04/2025,2.5\n", "day and the month"),
        ("time (s)\n0.1\n0.2\n0.3\n", "no column holds measured numbers"),
        ("0110100\n1100101\n", "line 1: .* string of bits"),
        ("v\nabout 1.5\n2.5\n0.5\n", "line 2"),
        ('t,note,v\n0,"a\nb",1\n1,c,2\n2,c,0\n3,c,1\n', "line 2: a quoted cell"),
        ("\0\1\2\3\0\0\7", "neither text"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cure(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_long_file_keeps_its_line_numbers_and_reports_progress(read):
    lines = [f"{n / 4},{n * n % 7}" for n in range(120_000)]
    lines[100_000] = "25000.0,"
    seen = []
    record = read("\n".join(lines), progress=lambda *report: seen.append(report))
    assert (len(record.values), len(seen) > 2, seen[-1]) == (119_999, True, (1.0, "reading"))
    assert "line 100001" in record.warnings[0]
    lines[110_000] = "27500.0,x"
    with pytest.raises(InputError, match="line 110001"):
        read("\n".join(lines))


def test_arrays_of_every_kind_give_their_numbers():
    check(read_record(VALUES > 0, interval=0.25), values=(VALUES > 0) * 1.0)
    check(read_record(np.ma.masked_array(VALUES, TIMES == 1), interval=0.25), np.delete(TIMES, 4), np.delete(VALUES, 4))
    for pair in ([TIMES, VALUES], np.array([TIMES, VALUES]), np.column_stack([TIMES, VALUES]).tolist()):
        check(read_record(pair))
    check(read_record([VALUES, [], [1, 2]], interval=0.25), [*TIMES, 0, 0.25], [*VALUES, 1, 2], (0, N))
    check_runs(read_record([VALUES, VALUES], interval=1))
    check_runs(read_record(np.tile(VALUES, (5, 1)), interval=1), 5)


def test_time_runs_along_the_axis_on_which_levels_last():
    noise = np.random.default_rng(2).normal(size=(200, 40))
    walks = noise.cumsum(axis=1)
    for matrix in (walks, walks.T):
        assert read_record(matrix, interval=1).values.tolist() == walks.ravel().tolist()
    with pytest.raises(InputError, match="--run-column rows or --run-column columns"):
        read_record(noise, interval=1)
    assert len(read_record(noise, interval=1, run_column="rows").starts) == 200
    assert len(read_record(noise, interval=1, run_column="columns").starts) == 40


@pytest.mark.parametrize(
    "record", [None, 3, [], [[], []], [[], [1]], [1], ["a", "b"], [np.nan] * 3, np.ones((3, 3, 3)), [[1, 2], 3], {}]
)
def test_what_is_no_record_is_refused(record):
    with pytest.raises(InputError):
        read_record(record, interval=1)


def test_a_pandas_index_is_the_time():
    check(read_record(pd.Series(VALUES, TIMES)))
    check(read_record(pd.Series(VALUES, pd.to_timedelta(TIMES, unit="s"))), si=True)
    stamps = pd.date_range("2025-03-30 01:59:55", periods=N, freq="250ms", tz="Europe/Berlin")
    check(read_record(pd.DataFrame({"a": OTHER, "b": VALUES}, stamps), column=2), si=True)
    assert read_record(pd.Series([1, None, 0], dtype="Int64"), interval=1).times.tolist() == [0, 2]
    with pytest.raises(InputError, match="--interval"):
        read_record(pd.Series(VALUES))


def test_a_list_of_series_is_runs_unless_one_is_the_time():
    check_runs(read_record([pd.Series(VALUES, TIMES, name=name) for name in "ab"]), step=0.25)
    frame = pd.DataFrame({"t": TIMES, "v": VALUES})
    check_runs(read_record([frame, frame]), step=0.25)
    check(read_record([frame.t, frame.v]))


def test_the_flag_offered_for_two_rows_makes_them_runs(read):
    with pytest.raises(InputError, match="--run-column rows"):
        read_record(np.tile(VALUES, (2, 1)), interval=1)
    check_runs(read_record(np.tile(VALUES, (2, 1)), interval=1, run_column="rows"))
    check_runs(read(f"{','.join(map(str, VALUES))}\n" * 2, interval=1, run_column="rows"))


def test_xarray_gives_its_coordinates_and_units():
    time = ("x", TIMES, {"units": "us"})
    array = xr.DataArray(VALUES, {"x": time}, "x", attrs={"units": "kHz"})
    check(read_record(array), TIMES * 1e-6, si=True)
    assert read_record(array).unit == "kHz"
    check(read_record(xr.Dataset({"a": array * 2, "b": array}), column="b"), TIMES * 1e-6, si=True)
    square = xr.DataArray(np.tile(VALUES, (N, 1)).T, {"x": time, "gate": OTHER}, ("x", "gate"))
    for flags in ({}, {"run_column": "gate"}):
        check_runs(read_record(square, **flags), N, 0.25e-6, si=True)
    check_runs(read_record(square[:, :2].T, run_column="gate"), 2, 0.25e-6, si=True)


def test_numpy_files_give_their_stored_interval(tmp_path):
    np.savez(tmp_path / "a.npz", measured=VALUES, dt=0.25)
    record = read_record(tmp_path / "a.npz")
    check(record, si=True)
    assert "taken in SI" in record.notes[-1]
    np.savez(tmp_path / "b.npz", i=OTHER, q=VALUES, sample_rate_kHz=4)
    check(read_record(tmp_path / "b.npz", column="q"), TIMES * 1e-3, si=True)
    np.savez(tmp_path / "d.npz", x=TIMES, i=OTHER, q=VALUES)
    check(read_record(tmp_path / "d.npz", column="q"))
    np.save(tmp_path / "c.npy", np.rec.fromarrays([TIMES, VALUES], names="time_s,v"))
    check(read_record(tmp_path / "c.npy"), si=True)


def test_pickles_and_false_sizes_are_refused_before_loading(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}, {}]))
    np.savez(tmp_path / "a.npz", v=np.array([{}, {}]))
    for name, size in (("short.npy", 10**7), ("huge.npy", 10**12)):
        with (tmp_path / name).open("wb") as file:
            np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (size,)})
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive:
        archive.write(tmp_path / "huge.npy", "v.npy")
    (tmp_path / "cut.npz").write_bytes((tmp_path / "a.npz").read_bytes()[:90])
    faults = {
        "a.npy": "pickled",
        "a.npz": "pickled",
        "short.npy": "cut short",
        "huge.npz": "limit",
        "cut.npz": "damaged",
    }
    for name, message in (faults | {"absent": "No such file", ".": "folder"}).items():
        with pytest.raises(InputError, match=message):
            read_record(tmp_path / name, interval=1)


def test_text_beyond_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_SAMPLES", N - 1)
    with pytest.raises(InputError, match="limit"):
        read(rows())


def test_hdf5_goes_by_path_and_pycqed_by_its_names(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["one/iq"], file["two/v"] = np.column_stack([OTHER, VALUES]), VALUES
        file.attrs["dt"], file["two/v"].attrs["interval"] = 0.25, "250 us"
    with pytest.raises(InputError, match=r"'one/iq' \(60 × 2\), 'two/v' \(60\)"):
        read_record(tmp_path / "a.h5")
    check(read_record(tmp_path / "a.h5", column="/one/iq:2"), si=True)
    check(read_record(tmp_path / "a.h5", column="two/v"), TIMES * 1e-3, si=True)
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file["Experimental Data/Data"] = np.column_stack([np.arange(N), OTHER, VALUES])
        names = {"sweep_parameter_names": [b"shot"], "sweep_parameter_units": [b"#"]}
        file["Experimental Data"].attrs.update(names, value_names=[b"w0", b"w1"], value_units=[b"V", b"V"])
    check(read_record(tmp_path / "a.h5", column="w1", interval=0.25))


def test_netcdf_is_unpacked(tmp_path):
    with h5py.File(tmp_path / "a.nc", "w") as file:
        file["x"], file["v"] = TIMES, np.where(TIMES == 1, -32768, np.rint(VALUES * 1000)).astype("i2")
        file["x"].make_scale()
        file["v"].dims[0].attach_scale(file["x"])
        file["x"].attrs["units"] = "minutes since 2025-01-01"
        file["v"].attrs.update(_FillValue=[-32768], scale_factor=[1e-3], add_offset=[10.0])
    check(read_record(tmp_path / "a.nc"), np.delete(TIMES, 4) * 60, np.delete(VALUES, 4) + 10, si=True)


def test_hdf5_never_leads_to_another_file(tmp_path, monkeypatch):
    VALUES.tofile(tmp_path / "raw")
    with h5py.File(tmp_path / "other.h5", "w") as other, h5py.File(tmp_path / "a.h5", "w") as file:
        other["v"] = VALUES
        file["link"] = h5py.ExternalLink(tmp_path / "other.h5", "v")
        file.create_dataset("outside", (N,), "f8", external=[(str(tmp_path / "raw"), 0, 8 * N)])
    for column in ("link", "outside"):
        with pytest.raises(InputError, match="not followed"):
            read_record(tmp_path / "a.h5", column=column, interval=1)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"spectaq\[hdf5\]"):
        read_record(tmp_path / "a.h5")


def test_reading_imports_no_optional_library():
    code = (
        "import sys; from spectaq.device.records.reading import read_record; read_record([0, 1], interval=1);"
        "assert not {'pandas', 'xarray', 'h5py'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
