import json
import math
from dataclasses import replace

import numpy as np
import pytest

from spectaq.device import controller, load
from spectaq.numeric import InputError, Setup, coherence, rate
from spectaq.numeric.controllers.reading import as_controller

SETUP = Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1, reset_time=0.001)


def written(second=(), **head):
    states = [
        {"angle": 1.5, "next": [0, 1], "phase": [0.003, 0]},
        {"angle": -1.5, "next": [1, 0], "phase": [-0.003, 0]} | dict(second),
    ]
    return {"wait": 0.015, "states": states} | head


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (written({"angle": math.nan}), "state 1: angle = nan"),
        (written({"angle": 10**400}), "state 1: angle"),
        (written({"angle": "1.5"}), "state 1: angle = '1.5'"),
        (written({"next": [True, 0]}), r"state 1: next\[0\] = True"),
        (written({"next": [0, 2]}), r"state 1: next\[1\] = 2.*from 0 to 1"),
        (written({"next": [-1, 0]}), r"state 1: next\[0\] = -1"),
        (written({"next": [0.5, 0]}), r"state 1: next\[0\] = 0.5"),
        (written({"phase": [0]}), "state 1: phase = .* two"),
        (written({"wait": 0}), "state 1: wait = 0"),
        (written({"reset": 0.1}), "state 1: unknown key 'reset'; did you mean 'reset_time'"),
        (written({"reset_time": 0}), "state 1: reset_time = 0: .* the device's, 0.001"),
        (written({"wait": 1e40}), "state 1: wait"),
        (written(resettime=0.1), "did you mean 'reset_time'"),
        (written(version=3), "later release"),
        (written(version=True), "version = True"),
        (written(format="other"), "format"),
        (written(units="SI"), "units = 'SI'"),
        (written(start=2), "start = 2"),
        (written(states=[]), "one state or more"),
        (written(states=[3]), "state 0: 3"),
        ({"states": written()["states"]}, "state 0: wait is missing"),
        ({}, "states is missing"),
        (7, "not a table"),
        ("no such file.json", "cannot read"),
    ],
)
def test_a_malformed_table_is_refused_by_name(table, words):
    with pytest.raises(InputError, match=words):
        rate(SETUP, controller=table)


def test_arrays_are_checked_too():
    table = as_controller(written(), SETUP)
    for key, value in {"next": table.next + 1, "wait": np.array([1, np.nan]), "phase": np.zeros(2), "start": 5}.items():
        with pytest.raises(InputError, match=key):
            rate(SETUP, controller=replace(table, **{key: value}))


def test_the_dead_time_lies_between_one_measurement_and_the_next():
    setup = replace(SETUP, dead_time=0.016)
    assert rate(setup, controller=written()).rate > 0
    # Each step is long enough by itself, but the short idle time of one precedes the short wait of the other.
    with pytest.raises(InputError, match=r"state 0: .* state 1.* dead time"):
        rate(setup, controller=written({"wait": 0.005, "reset_time": 0.02}))


@pytest.mark.parametrize("method", ["long-time", "monte-carlo"])
def test_a_rate_needs_one_steady_state(method):
    states = [{"angle": 1, "next": pair, "phase": [0, 0]} for pair in ([1, 2], [1, 1], [2, 2])]
    with pytest.raises(InputError, match=r"no single steady state.*state 1 or state 2"):
        rate(SETUP, method, controller=written(states=states))
    # From state 1 the other cannot be reached, and nothing is corrected: the rate is γ − √(γ² − κ²).
    found = rate(SETUP, method, controller=written(states=states, start=1))
    assert abs(found.rate - (1 - math.sqrt(0.96))) < 4 * found.rate_error + 1e-15


def test_what_a_table_cannot_use_is_refused():
    for options in ({"method": "paths"}, {"method": "asymptotic"}, {"max_states": 5}):
        with pytest.raises(InputError, match="controller table"):
            rate(SETUP, controller=written(), **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_is_read_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "table.json"
    path.write_text(json.dumps(written({"note": "é"}), ensure_ascii=False), encoding)
    assert coherence(SETUP, 3, controller=path) == coherence(SETUP, 3, controller=written())


def test_a_broken_file_says_where(tmp_path):
    path = tmp_path / "table.json"
    for text, words in (('{\n"wait": 1,\n', "line 3"), ('{"wait": 1, "wait": 2}', "twice"), ("[" * 10**6, "nested")):
        path.write_text(text)
        with pytest.raises(InputError, match=words):
            rate(SETUP, controller=path)


def test_the_commands_run_a_table_in_si_units(spectaq, root, tmp_path):
    device = root / "examples/transmon.toml"
    table = controller(load(device), tmp_path / "t.json", max_states=50)
    result = json.loads(spectaq("rate", device, "--controller", "t.json", "--json").stdout)
    assert (own := result["rate"] - 1000) == pytest.approx(table.rate - 1000, rel=2e-5)  # without data_dephasing
    assert 0 < result["rate_error"] <= 1e-6 * own
    curve = json.loads(spectaq("coherence", device, "--controller", "t.json", "--steps", 40, "--json").stdout)
    assert curve["decoherence"] == coherence(load(device).setup, 40, controller=table).decoherence


def test_a_spectator_that_cannot_idle_refuses_a_table_that_does():
    as_controller(written(), SETUP, can_idle=False)
    with pytest.raises(InputError, match=r"state 1: reset_time.*can_idle"):
        as_controller(written({"reset_time": 0.002}), SETUP, can_idle=False)
