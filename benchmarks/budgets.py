"""The `budget` command, quick and whole, against the import of mpmath and NumPy.

It runs on the examples, the hard devices, three fluctuators and Gaussian noise. Arguments select files by name.
"""

import sys
import tempfile
from pathlib import Path

from run import EXAMPLES, SPECTAQ, process

HARD = EXAMPLES.parent / "tests/data/devices"
FLAWS = "reset_time = 0.002\nreadout_error = 0.01\ndephasing = 0.5\ndata_dephasing = 1e-4\n"
FLUCTUATOR = "[[noise]]\nkappa = {}\nK = {}\ngamma_up = {}\ngamma_down = {}\n"
NOISE = {
    "three_fluctuators.toml": "".join(
        FLUCTUATOR.format(*each) for each in ((0.2, 100, 1, 1), (0.1, 37, 0.5, 0.8), (0.05, 15, 0.2, 0.3))
    ),
    "gaussian.toml": '[[noise]]\nkind = "gaussian"\nkappa = 0.2\nK = 100\ncorrelation_time = 1\n',
}

if __name__ == "__main__":
    base = min(process(sys.executable, "-c", "import mpmath, numpy")[0] for _ in range(3))
    with tempfile.TemporaryDirectory() as folder:
        for name, tables in NOISE.items():
            Path(folder, name).write_text(FLAWS + tables)
        paths = [path for place in (EXAMPLES, HARD, Path(folder)) for path in sorted(place.glob("*.toml"))]
        for path in (path for path in paths if any(word in path.name for word in sys.argv[1:] or [""])):
            for flags in (["--quick"], []):
                elapsed, peak = min(process(*SPECTAQ, "budget", path, *flags) for _ in range(2))  # one may compile
                name = " ".join([path.name, *flags])
                print(f"  {name:<36}{elapsed:8.1f} s{elapsed / base:8.1f}×{peak:6.0f} MB", flush=True)
