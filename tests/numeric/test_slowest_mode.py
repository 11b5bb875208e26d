"""A table's rate is that of the slowest mode that carries coherence, whatever other modes its memory has."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm

from spectaq.numeric import Setup, Table, coherence, rate, uncontrolled_rate
from spectaq.numeric.engines.long_time import arnoldi

WAIT = 0.015


def device(kappa):
    return Setup(kappa=kappa, K=100, gamma_up=1, gamma_down=2, readout_error=0.05)


def table(kind, count, phase=0.0):
    here = np.arange(count)
    links = {
        "counter": (np.maximum(here - 1, 0), np.minimum(here + 1, count - 1)),
        "ring": ((here - 1) % count, (here + 1) % count),
        "clock": ((here + 1) % count, (here + 1) % count),
    }
    phases = np.zeros((count, 2)) + phase
    return Table(np.full(count, 1.5), np.full(count, WAIT), np.zeros(count), np.transpose(links[kind]), phases)


def random_phases(count, size):
    return size * np.random.default_rng(count).normal(size=(count, 2))


@pytest.mark.parametrize("phase", [0, [0, 1e-17]], ids=["nothing", "next to nothing"])
@pytest.mark.parametrize(("kind", "count", "kappa"), [("counter", 128, 2), ("ring", 1000, 20), ("ring", 300, 0.3)])
def test_a_memory_that_corrects_nothing_leaves_free_decay(kind, count, kappa, phase):
    found = rate(device(kappa), controller=table(kind, count, phase))
    assert abs(found.rate - uncontrolled_rate(device(kappa))) <= found.rate_error < 1e-6 * found.rate
    assert not found.warnings


def test_a_ring_of_unequal_steps_that_corrects_nothing_leaves_free_decay():
    found = rate(device(2), controller=replace(table("ring", 200), wait=np.linspace(0.01, 0.02, 200)))
    assert abs(found.rate - uncontrolled_rate(device(2))) <= found.rate_error < 1e-6 * found.rate


@pytest.mark.parametrize(("kind", "count", "kappa"), [("ring", 120, 1), ("ring", 100, 1.5), ("counter", 120, 2)])
def test_a_mode_that_only_the_ends_of_unequal_steps_show_is_not_the_rate(kind, count, kappa):
    waits = np.random.default_rng(count).choice([0.01, 0.03], count)
    uneven = replace(table(kind, count, random_phases(count, 1e-15)), wait=waits)
    found = rate(device(kappa), controller=uneven)
    assert found.rate == pytest.approx(uncontrolled_rate(device(kappa)), rel=1e-6, abs=0)


def test_a_ring_that_never_uses_its_memory_does_as_one_state():
    one, ring = (rate(device(2), controller=table("ring", count, [0.01, -0.01])) for count in (1, 400))
    assert abs(one.rate - ring.rate) <= ring.rate_error < 1e-6 * ring.rate


def test_a_clock_has_the_slope_of_its_curve_over_whole_periods():
    clock = table("clock", 150, random_phases(150, 0.01))
    found, lost = rate(device(2), controller=clock), coherence(device(2), 1200, controller=clock).decoherence
    assert found.rate == pytest.approx(np.log((1 - lost[1050]) / (1 - lost[1200])) / (150 * WAIT), rel=1e-5, abs=0)


def test_a_faint_mode_that_outlives_the_others_sets_the_rate_and_is_called_faint():
    kappa, ring = 2, table("ring", 100, random_phases(100, 1e-4))
    flips, levels = np.array([[-2.0, 1], [2, -1]]), np.diag([1, -1])
    free, plus, minus = (expm(WAIT * (flips + 1j * (kappa + K) * levels)) for K in (0, 100, -100))
    fringe = 0.9 * (np.exp(-1.5j) * plus + np.exp(1.5j) * minus) / 4
    step = sum(
        np.kron(np.eye(100)[ring.next[:, y]].T * np.exp(-1j * ring.phase[:, y]), free / 2 + (-1) ** y * fringe)
        for y in range(2)
    )
    expected = -np.log(abs(np.linalg.eigvals(step)).max()) / WAIT
    found = rate(device(kappa), controller=ring)
    assert abs(found.rate - expected) <= found.rate_error < 1e-6 * found.rate
    assert any("carries only" in warning for warning in found.warnings)


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(arnoldi, "_MOST_WORK", 0)
    found = rate(device(2), controller=table("ring", 300, random_phases(300, 1e-3)))
    assert found.rate_error >= found.rate * 0.999
    assert any("only a guide" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("kappa", "waits"), [(16, [WAIT] * 7), (1, np.linspace(0.014, 0.016, 7))], ids=["equal", "unequal"]
)
def test_a_run_in_lock_that_corrects_nothing_decays_freely_wherever_it_ends(kappa, waits):
    """The counter's state knows the level, so unequal steps start more often at one level than the other."""
    counter = replace(table("counter", 7), wait=np.array(waits))
    curve = coherence(device(kappa), until=1 / uncontrolled_rate(device(kappa)), controller=counter)
    assert np.all(abs(np.subtract(curve.decoherence, curve.free)) <= np.add(curve.error, 1e-12))
    assert curve.error[-1] < (0.2 if np.ptp(waits) else 1e-12)


def test_unequal_steps_that_turn_by_over_half_a_turn_keep_a_sharp_rate():
    uneven = replace(table("counter", 2, random_phases(2, 1e-13)), wait=np.array([0.004, 0.00401]))
    found = rate(device(1200), controller=uneven)
    assert abs(found.rate - uncontrolled_rate(device(1200))) <= found.rate_error
    assert not any("slower mode, which" in warning for warning in found.warnings)
