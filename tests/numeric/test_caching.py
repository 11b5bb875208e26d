import os
import subprocess
import sys

KERNEL = "from spectaq.numeric.runtime.compiling import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"


def test_a_first_use_says_that_it_compiles_and_a_damaged_cache_is_rebuilt(tmp_path):
    (tmp_path / "toy_one").mkdir()
    (tmp_path / "toy_one/probe.py").write_text(KERNEL)

    def compiles():
        command = [sys.executable, "-c", "from toy_one.probe import twice; print(twice(2))"]
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.stdout == "4\n", done.stderr
        return "compiling the toy-one engine" in done.stderr

    def zeroed_code(data):
        start = data.index(b"\x7fELF" if sys.platform == "linux" else b"twice") + 64
        return data[:start] + bytes(200) + data[start + 200 :]

    assert compiles()
    of_index = [("nbi", lambda data: b""), ("nbi", lambda data: data.replace(b".nbc", b"\0nbc"))]
    for suffix, damage in (*of_index, ("nbc", lambda data: data[:50]), ("nbc", zeroed_code)):
        (file,) = (tmp_path / "cache").rglob(f"*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert compiles()
    assert not compiles()
