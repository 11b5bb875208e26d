import math
import re

import pytest

from spectaq.device import load, template
from spectaq.numeric import InputError, Setup

CLEAN = """# A device, 2° off
kappa = "5 kHz"
K = "5 MHz"
gamma_up = "40 kHz"
gamma_down = "25 kHz"
reset_time = "0.03 µs"
readout_error = "1 %"
angle_error = "2 deg"
"""


@pytest.fixture
def read(tmp_path):
    def run(content, **overrides):
        path = tmp_path / "device.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(path, **overrides)

    return run


def test_hertz_gets_a_two_pi_on_sensitivities_only(read):
    device = read(CLEAN + 'dephasing = "3 kHz"\nkappa_error = "10 Hz"\n')
    expected = {"kappa": 2e4 * math.pi / 2, "K": 1e7 * math.pi, "kappa_error": 20 * math.pi, "gamma_up": 4e4}
    expected |= {"dephasing": 3e3, "reset_time": 3e-8, "readout_error": 0.01, "angle_error": math.pi / 90}
    assert {name: device.setup.values[name] for name in expected} == pytest.approx(expected, rel=1e-15)
    assert device.echo()["frequency_jumps"] == pytest.approx({"data": 1e4, "spectator": 1e7})


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("K", "3e7 rad/s", 3e7),
        ("K", "30 rad/us", 3e7),
        ("K", "30 Mrad/s", 3e7),
        ("gamma_up", "0.04/us", 4e4),
        ("gamma_up", "40 1/ms", 4e4),
        ("gamma_up", "40 ms^-1", 4e4),
        ("gamma_up", "4e4 s⁻¹", 4e4),
        ("theta", "pi/2", math.pi / 2),
        ("theta", "0.5 pi", math.pi / 2),
        ("theta", "pi/2 rad", math.pi / 2),
        ("theta", "90°", math.pi / 2),
        ("angle_error", "−5 mrad", -0.005),
        ("readout_error", "0.02", 0.02),
        ("kappa_error", "-1%", -100 * math.pi),
        ("reset_time", "0", 0),
    ],
)
def test_an_override_takes_the_same_strings(read, field, text, value):
    assert read(CLEAN, **{field: text}).setup.values[field] == pytest.approx(value, rel=1e-15)


def test_a_percentage_follows_an_overridden_kappa(read):
    assert read(CLEAN + 'kappa_error = "1 %"', kappa="100 rad/s").setup.kappa_error == 1


@pytest.mark.parametrize(
    "saved",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\r\r\n", "  \n\n")),
        *(CLEAN.replace("0.03 µs", time) for time in ("0.03 μs", "0.03 us", "0.03µs", "30ns", "3e-8 s", "30\xa0ns")),
        CLEAN.replace("_", "-"),
        CLEAN.replace("2 deg", "2°").replace("1 %", "1%").replace("5 MHz", "5MHz"),
        CLEAN.replace('"5 kHz"', "“5 kHz”"),
    ],
    ids=lambda saved: ascii(saved)[:12],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, saved):
    assert read(saved) == read(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma_up", "gama_up", "line 4: unknown key 'gama_up'; did you mean 'gamma_up'"),
        ("K =", "k =", "line 3: unknown key 'k'; did you mean 'K'"),
        ('"5 MHz"', '"5,5 MHz"', "line 3: K = .*decimal point"),
        ('"1 %"', "0,01", "line 7: .*decimal point"),
        ('"5 MHz"', "5 MHz", 'line 3: .*K = "5 MHz"'),
        ('"5 MHz"', '"5 MHz', 'line 3: .*quote.*K = "5 MHz"'),
        ('"5 MHz"', '"5 ns"', "line 3: K = .*wrong dimension"),
        ('"5 MHz"', '"5e6 1/s"', "line 3: K = .*2π"),
        ('"5 MHz"', '"pi*10 MHz"', "the 2π once"),
        ('"5 MHz"', '"5 mhz"', "write MHz"),
        ('"5 MHz"', "5e6", "line 3: K = .*needs a unit"),
        ('"5 MHz"', '"-5 MHz"', "line 3: K = .*greater than 0"),
        ('"5 MHz"', "true", "line 3: K = True"),
        ('"5 MHz"', "nan", "line 3: K = .*finite"),
        ('"5 MHz"', '["5 MHz"]', "line 3: .*flat"),
        ('"40 kHz"', '"40 rad/s"', "line 4: gamma_up = .*wrong dimension"),
        ("0.03 µs", "30 nS", "line 6: reset_time = .*wrong dimension"),
        ("1 %", "1 deg", "line 7: .*wrong dimension"),
        ("2 deg", "2 %", "line 8: .*wrong dimension"),
        ("# A device, 2° off", "gamma-up = '1 Hz'", "line 4: gamma_up is a duplicate of line 1"),
        ("# A device, 2° off", "[device]", "line 1: .*flat"),
        ("# A device, 2° off", "My device", "line 1: .*comment"),
        ("# A device, 2° off", 'can_idle = "no"', "line 1: can_idle"),
        ('kappa = "5 kHz"', "", "no value for kappa"),
    ],
)
def test_what_is_wrong_is_named_with_its_line_and_cure(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))


def test_a_file_without_units_is_taken_as_it_is(root):
    device = load(root / "examples/paper.toml", readout_error="2 %")
    assert (device.si, device.setup) == (False, Setup(0.2, 100, 1, 1, readout_error=0.02))


def test_files_that_are_no_device_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="1 MB"):
        read("#" * 1_000_001)
    with pytest.raises(InputError, match="not a text file"):
        read(b"\x81\x8d\xff")
    with pytest.raises(InputError, match="cannot read"):
        load(tmp_path)


def test_the_template_and_the_examples_load(read, root):
    every_line = re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", template())
    assert read(template()).si
    assert all(read(every_line, dead_time="70 ns").setup.values.values())
    assert len(read(every_line, dead_time="70 ns").setup.sources) == 5
    for path in (root / "examples").glob("*.toml"):
        assert "Illustrative" in path.read_text()
        assert (load(path).setup.data_rate > 0) == (path.name != "paper.toml")
