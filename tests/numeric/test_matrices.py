"""A chain is the same chain in every container, and is refused where its order or its diagonal is in doubt."""

import io
import math

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from scipy import sparse

from spectaq.device import load
from spectaq.numeric import Chain, InputError, Setup

NAMES, LEVELS = ["high", "middle", "low"], [1.0, 0.1, -1.3]
RATES = np.array([[0, 2.1, 0.3], [1.7, 0, 3.1], [0, 4.3, 0]])
FRAME, SERIES = pd.DataFrame(RATES, NAMES, NAMES), pd.Series(LEVELS, NAMES)
SHUFFLED, REVERSED = ["middle", "low", "high"], NAMES[::-1]
ARRAY = xr.DataArray(RATES, {"from": NAMES, "to": NAMES})
SPARSE = [
    f"{kind}_{form}" for kind in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil") for form in ("matrix", "array")
]
pytestmark = pytest.mark.filterwarnings("ignore:the matrix subclass")


def read(levels, rates):
    chain = Setup(noise=[Chain(0.1, 50, levels, rates)]).noise[0]
    return list(chain.levels), [list(row) for row in chain.rates]


def generator(rates):
    return rates - np.diag(rates.sum(axis=1))


def random_rates(seed, size=7):
    return np.random.default_rng(seed).lognormal(size=(size, size)) * (1 - np.eye(size))


SAME = {
    "float32": lambda: (np.float32(LEVELS), generator(np.float32(RATES))),
    "float16": lambda: (np.float16(LEVELS), generator(np.float16(RATES))),
    "np.matrix": lambda: (np.matrix(LEVELS), np.matrix(generator(RATES))),
    "rows of a matrix": lambda: (np.matrix(LEVELS).T, list(np.matrix(RATES))),
    "sparse float32": lambda: (sparse.csr_matrix([LEVELS]), sparse.csr_array(generator(np.float32(RATES)))),
    "frame of float32": lambda: (SERIES.astype("float32"), FRAME.astype({"high": "float32", "low": "Float32"})),
    "columns in another order": lambda: (SERIES, FRAME[SHUFFLED]),
    "three orders": lambda: (SERIES, FRAME.loc[REVERSED, SHUFFLED]),
    "plain levels follow the rows": lambda: (LEVELS, FRAME[SHUFFLED]),
    "levels with default labels": lambda: (pd.Series(LEVELS), FRAME[SHUFFLED]),
    "rates with default labels": lambda: (SERIES, pd.DataFrame(RATES)),
    "only columns labelled": lambda: (SERIES, FRAME.loc[SHUFFLED, SHUFFLED].reset_index(drop=True)),
    "numbered": lambda: (pd.Series(LEVELS), pd.DataFrame(RATES).loc[[2, 0, 1], [1, 0, 2]]),
    "labelled by the levels": lambda: (LEVELS, pd.DataFrame(RATES, LEVELS, LEVELS).sort_index()),
    "from a CSV": lambda: (LEVELS, pd.read_csv(io.StringIO(pd.DataFrame(RATES)[[2, 0, 1]].to_csv()), index_col=0)),
    "a column of levels": lambda: (SERIES.to_frame(), FRAME.loc[SHUFFLED]),
    "a dict of levels": lambda: (SERIES.to_dict(), FRAME.loc[SHUFFLED]),
    "a list of Series": lambda: (SERIES, [FRAME.loc[name, SHUFFLED] for name in REVERSED]),
    "xarray": lambda: (SERIES.to_xarray(), ARRAY.sel({"from": REVERSED, "to": SHUFFLED})),
    "xarray with its axes swapped": lambda: (SERIES, ARRAY.T),
    "xarray without labels": lambda: (xr.DataArray(LEVELS), xr.DataArray(RATES)),
} | {kind: lambda kind=kind: (LEVELS, getattr(sparse, kind)(generator(RATES))) for kind in SPARSE}


@pytest.mark.parametrize("case", SAME)
def test_every_container_gives_the_same_chain(case):
    assert read(*SAME[case]()) == (LEVELS, RATES.tolist())


def test_the_rates_follow_levels_in_another_order():
    assert read(SERIES[SHUFFLED], FRAME) == ([0.1, -1.3, 1.0], [[0, 3.1, 1.7], [4.3, 0, 0], [2.1, 0.3, 0]])


@pytest.mark.parametrize("wrap", [np.matrix, lambda rates: rates])
def test_a_unit_survives_the_container(wrap):
    rates = pint.UnitRegistry().Quantity(wrap(RATES), "kHz")
    for given in (rates, ARRAY.copy(data=rates).sel({"to": SHUFFLED})) if wrap is not np.matrix else [rates]:
        chain = Setup(noise=[Chain("1 kHz", "1 MHz", LEVELS, given)]).noise[0]
        assert np.array(chain.rates) == pytest.approx(1000 * RATES, rel=1e-14)


@pytest.mark.parametrize(
    "shortened",
    [np.float32, np.float16, np.vectorize(lambda rate: float(f"{rate:.6g}")), lambda rates: np.round(rates / 100, 6)],
    ids=["float32", "float16", "six digits", "six decimals"],
)
def test_a_diagonal_may_be_rounded_with_the_rest(shortened):
    for seed in range(20):
        given = shortened(generator(random_rates(seed)))
        assert read(range(7), given) == read(range(7), given * (1 - np.eye(7, dtype=given.dtype)))


@pytest.mark.parametrize("style", ["{:.6g} kHz", "{:.6f} MHz"])
def test_a_device_file_may_hold_a_rounded_generator(tmp_path, style):
    exact = random_rates(0) / 100
    rows = [[style.format(rate) for rate in row] for row in generator(exact)]
    text = f"[[noise]]\nkind = 'chain'\nkappa = '1 kHz'\nK = '1 MHz'\nlevels = {list(range(7))}\nrates = {rows}\n"
    (tmp_path / "device.toml").write_text(text)
    rates = load(tmp_path / "device.toml").setup.noise[0].rates
    assert np.array(rates) == pytest.approx(exact * (1e3 if "kHz" in style else 1e6), rel=1e-3)


STIFF = np.array([[0, 1e6, 0, 0], [1e6, 0, 1, 0], [0, 2, 0, 1e6], [0, 0, 1e6, 0]])
REFUSED = {
    "may need transposing": lambda: (LEVELS, generator(RATES).T),
    r"row 2, column 2 = -1000001: .* may need transposing": lambda: (range(4), generator(STIFF).T),
    "row 1, column 1 = -2.4: on the diagonal": lambda: (LEVELS, np.float16(generator(RATES).T)),
    "row 1, column 1 = -2.4002: on the diagonal": lambda: (LEVELS, generator(RATES) - 2e-4 * np.eye(3)),
    "= -3e-06: on the diagonal": lambda: (LEVELS, (np.ones((3, 3)) - 4 * np.eye(3)) / 1e6),
    "only the rows have 'low', and only the columns have 'lo'": lambda: (LEVELS, FRAME.rename(columns={"low": "lo"})),
    "only the levels have 'lo', and only the rates have 'low'": lambda: (SERIES.rename({"low": "lo"}), FRAME),
    "several levels have the label 'high'": lambda: (SERIES.rename({"low": "high"}), FRAME),
    "several columns have the label 'high'": lambda: (SERIES, FRAME.rename(columns={"low": "high"})),
    "label the levels too": lambda: (LEVELS, pd.DataFrame(RATES).loc[[2, 0, 1]]),
    "label the rates too": lambda: (pd.Series(LEVELS).sort_values(), RATES.tolist()),
    "a row for each of the 3 levels, and has 1000000": lambda: (LEVELS, sparse.eye(10**6)),
    "a unit in its attrs": lambda: (LEVELS, ARRAY.assign_attrs(units="kHz")),
    "row 1, column 3 = .*finite": lambda: (SERIES, FRAME.replace(0.3, math.nan)),
    "a masked element": lambda: (LEVELS, np.ma.masked_equal(RATES, 0.3)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_in_doubt_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(*REFUSED[cause]())


@pytest.mark.parametrize("written", [np.float32, "{:.6g}".format, "{:.2f}".format], ids=["float32", "six", "two"])
def test_labels_that_are_the_rounded_levels_still_name_them(written):
    levels, rates = [1, 1 / 3, -1.3], np.arange(9.0).reshape(3, 3) * (1 - np.eye(3))
    labels = list(map(written, levels))
    backwards = pd.DataFrame(rates, labels, labels).iloc[::-1, ::-1]
    assert Setup(noise=[Chain(0.2, 40, levels, backwards)]) == Setup(noise=[Chain(0.2, 40, levels, rates)])
