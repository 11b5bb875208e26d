"""The two recipes of docs/architecture.md, run as they are printed there."""

import re
from dataclasses import fields

import pytest

from spectaq.device import load
from spectaq.numeric import InputError, Setup, Telegraph, coherence, rate, uncontrolled_rate
from spectaq.numeric.engines import registry
from spectaq.numeric.model.sources import SOURCES


def from_the_docs(root, name):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/architecture.md").read_text("utf-8"), re.DOTALL)
    names = {"__name__": __name__}
    exec(next(block for block in blocks if f"class {name}(" in block), names)
    return names[name]


def test_an_engine_is_one_class_and_one_entry(root, monkeypatch):
    monkeypatch.setattr(registry, "ENGINES", [*registry.ENGINES, from_the_docs(root, "LastSlope")])
    setup = Setup(kappa=0.2, K=4, gamma_up=2, gamma_down=3, data_dephasing=0.5)
    found = rate(setup, "last-slope", steps=14)
    assert found.method == "last-slope"
    assert found.rate - 0.5 == pytest.approx(rate(setup).spectator_rate, rel=1e-3)
    with pytest.raises(InputError, match="steps = 99"):
        rate(setup, "last-slope", steps=99)
    with pytest.raises(InputError, match="'last-slope' needs the noise to be exactly one telegraph source"):
        rate(Setup(noise=[Telegraph(1, 9, 1, 1)] * 2), "last-slope")


def test_a_kind_of_noise_is_one_class_and_one_entry(root, monkeypatch, tmp_path):
    kind = from_the_docs(root, "Trap")
    monkeypatch.setitem(SOURCES, kind.kind, kind)
    file = tmp_path / "trap.toml"
    file.write_text(
        '[[noise]]\nkind = "trap"\nkappa = "2 rad/s"\nK = "80 rad/s"\nlifetime = "250 ms"\ncapture = "3 Hz"'
    )
    setup = load(file).setup
    assert list(setup.as_json()["noise"][0]) == ["kind", *(each.name for each in fields(kind))]
    same = Setup(kappa=1, K=40, gamma_up=3, gamma_down=4)  # about its mean level, a trap is a fluctuator
    assert uncontrolled_rate(setup) == pytest.approx(uncontrolled_rate(same), rel=1e-12)
    assert coherence(setup, 6).decoherence == pytest.approx(coherence(same, 6).decoherence, rel=1e-5)
    for method in ("sampled", "monte-carlo"):
        found = rate(setup, method, 0.03)
        assert abs(found.rate - rate(same).rate) < 4 * found.rate_error < found.rate / 4
