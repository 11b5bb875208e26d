"""Write a device file that reads back as the same device."""

from pathlib import Path
from typing import Any

from ...numeric import Setup
from ...numeric.values.kinds import DIMENSIONAL, KINDS, SI_UNITS
from ...support.errors import InputError, quoted
from ...support.files import output_file, write_text
from .description import matters


def _value_text(name: str, value: Any, si: bool) -> str:
    if name == "rates" and isinstance(value, list) and isinstance(value[0], list):
        return "[\n" + "".join(f"    {_value_text(name, row, si)},\n" for row in value) + "]"
    if isinstance(value, list):
        return f"[{', '.join(_value_text(name, each, si) for each in value)}]"
    if isinstance(value, str):
        return f'"{value}"'
    if value and si and KINDS[name] in DIMENSIONAL:
        return f'"{value!r} {SI_UNITS[KINDS[name]].removeprefix("1")}"'
    return repr(value) if value else "0"


def device_text(setup: Setup, can_idle: bool, comment: str) -> str:
    """Every field that matters and every source, with all digits, and with units if the setup has them."""

    def written(values: dict[str, Any]) -> list[str]:
        return [f"{name} = {_value_text(name, value, setup.si)}" for name, value in values.items()]

    lines = [f"# {line}" for line in comment.splitlines()]
    lines += written({name: value for name, value in setup.values.items() if matters(name, value)})
    lines.append(f"can_idle = {str(can_idle).lower()}")
    for table in setup.as_json().get("noise", ()):
        lines += ["", "[[noise]]", *written(table)]
    return "\n".join([*lines, ""])


def same_file(first: Path, second: Path) -> bool:
    """Whether two names lead to one file, by a link of either kind. It need not exist yet."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()


def device_output(path: str | Path, source: Path | None) -> Path:
    """Make sure that a device file can be written, and that it is not the one that was read."""
    if not isinstance(path, str | Path):
        raise InputError(f"path = {quoted(path)}: it must be the path of a file")
    file = output_file(path)
    if source is not None and same_file(file, source):
        raise InputError(f"cannot write {str(path)!r}: it would replace the device file; choose another name")
    return file


def save_device(path: str | Path, setup: Setup, can_idle: bool, comment: str, source: Path | None = None) -> Path:
    """Write a device file, but never over `source`."""
    return write_text(device_output(path, source), device_text(setup, can_idle, comment))
