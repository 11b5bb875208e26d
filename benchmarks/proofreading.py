"""Proofreading's time and memory against the number of displays: python benchmarks/proofreading.py [SIZES]."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Eight displays, in about the mix of a real source. No two sections are alike, so that no cache helps.
SECTION = r"""
Let $\omega = \sqrt{NUMBER k/m}$, and define
\[ x(t) = A \cos(\omega t + \phi). \]
\begin{align}
  \frac{m}{2} \left(\frac{d}{dt} x(t)\right)^2 + \frac{NUMBER k}{2} x(t)^2
    &= \frac{m \omega^2 A^2}{2} \sin^2(\omega t + \phi) + \frac{NUMBER k A^2}{2} \cos^2(\omega t + \phi) \\
    &= \frac{NUMBER k A^2}{2}.
\end{align}
A premise, an approximation and a slip:
\[ \frac{m v^2}{r} = \frac{NUMBER q^2}{4 \pi r^2} \]
\[ \sin \theta \approx \theta + NUMBER \theta^7 + \cdots \]
\[ (a + NUMBER b)^2 - a^2 = NUMBER b (2a - NUMBER b) \]
\[ Z = \int_0^\infty u e^{-NUMBER \beta u} \, du = \frac{1}{(NUMBER \beta)^2} \]
\[ U = e^{-NUMBER i \alpha \sigma_x} = \cos(NUMBER \alpha) - i \sigma_x \sin(NUMBER \alpha) \]
\[ \langle (y - NUMBER)^2 \rangle = \langle y^2 \rangle + \gamma \langle y \rangle \langle z \rangle \]
"""


def measured(displays: int) -> tuple[float, float]:
    """The seconds of the whole command, and the megabytes of its largest process."""
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "paper.tex"), Path(folder, "out.json")
        path.write_text("".join(SECTION.replace("NUMBER", str(n + 2)) for n in range(displays // 8)))
        start = time.perf_counter()
        with output.open("w") as stream:
            command = [sys.executable, "-m", "spectaq", "proofread", str(path), "--json"]
            usage = os.wait4(subprocess.Popen(command, stdout=stream, stderr=subprocess.DEVNULL).pid, 0)[2]
        elapsed, counts = time.perf_counter() - start, json.loads(output.read_text())["counts"]
    if counts["suspect"] != displays // 8 or counts["proved"] < displays // 2:
        raise SystemExit(f"the verdicts are not those expected: {counts}")
    return elapsed, usage.ru_maxrss / 1024


if __name__ == "__main__":
    results = {size: measured(size) for size in map(int, sys.argv[1:] or (800, 2400, 8000))}
    base = min(results)
    for size, (elapsed, megabytes) in results.items():
        ratio = elapsed / size / (results[base][0] / base)
        print(f"{size:5} displays{elapsed:8.1f} s{1e3 * elapsed / size:7.1f} ms each{ratio:6.2f}×{megabytes:7.0f} MB")
