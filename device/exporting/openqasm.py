"""An OpenQASM 3 program, whose numbers are doubles."""

import math
from string import Template

from ...numeric import Table, Tracker
from .program import Program, rows

_PROGRAM = Template("""\
$heading
//
// Noise that raises the phase of a qubit by x acts on it as rz(x). The spectator's pulses, its readout and reset, and
// the arithmetic must together fit in the reset time: the data qubit's delay then sets the length of each step.
OPENQASM 3.0;
include "stdgates.inc";

const duration tick = $tick;
const int[32] settling = 0;  // steps before the data qubit starts
const int[32] steps = $steps;

$numbers

qubit data;
qubit spectator;
bit[2] outcome;  // the spectator's latest, and the data qubit's
float[64] direction = 0.0;
float[64] estimate = 0.0;

reset data;
reset spectator;
for int[32] step in [1:settling + steps] {
    if (step == settling + 1) {
        h data;  // prepare the data qubit
        estimate = 0.0;
    }
$aim
    barrier data, spectator;
    delay[($wait + $reset_time) * tick] data;
    h spectator;
    delay[$wait * tick] spectator;
    rz(-direction) spectator;
    h spectator;
    outcome[0] = measure spectator;
    reset spectator;
    if (outcome[0]) {
$click
    } else {
$null
    }
}
barrier data, spectator;
rz(-estimate) data;  // the correction

h data;  // undo the preparation: 0 if the phase was restored
outcome[1] = measure data;
""")


def _array(kind: str, name: str, entries: list[list[int]] | list[list[float]], notes: list[str]) -> str:
    lines = [f"{{{', '.join(map(repr, entry))}}}" for entry in entries]
    return f"array[{kind}, {len(entries)}, {len(entries[0])}] {name} = {{\n{rows(lines, notes, '//', last='')}\n}};"


def _table(table: Table, program: Program) -> dict[str, str]:
    counts = [list(map(int, row)) for row in zip(*program.ticks, *table.next.T, strict=True)]
    radians = [list(map(float, row)) for row in zip(table.angle, *table.phase.T, strict=True)]
    numbers = [
        "// For each state: the wait and the reset time in ticks, and the next state after a null and after a click.",
        _array("int[64]", "states", counts, program.notes),
        "// The angle, and what a null and a click add to the estimate.",
        _array("float[64]", "radians", radians, []),
        f"int[64] state = {table.start};",
    ]
    null, click = (
        f"        estimate += radians[state, {1 + y}];\n        state = states[state, {2 + y}];" for y in (0, 1)
    )
    return {
        "numbers": "\n".join(numbers),
        "aim": "    direction = radians[state, 0];",
        "wait": "states[state, 0]",
        "reset_time": "states[state, 1]",
        "null": null,
        "click": click,
    }


def _tracker(tracker: Tracker, program: Program) -> dict[str, str]:
    count, columns = len(tracker.decay), (tracker.angle, tracker.phase, tracker.decay, *tracker.kick)
    each_mode = f"for int[32] n in [0:{count - 1}]"
    numbers = [
        f"const int[64] wait = {program.ticks.wait[0]};",
        f"const int[64] reset_time = {program.ticks.reset_time[0]};",
        "// For each mode: its angle, phase and decay, and its kick after a null and after a click.",
        _array("float[64]", "modes", [list(map(float, row)) for row in zip(*columns, strict=True)], []),
        f"array[float[64], {count}] state = {{{', '.join(['0.0'] * count)}}};",
    ]
    aim = (
        f"    direction = {math.pi / 2!r};  // a quarter turn ahead\n"
        f"    {each_mode} {{\n"
        "        direction += modes[n, 0] * state[n];\n"
        "    }"
    )
    null, click = (
        f"        estimate += {float(tracker.phase_kick[y])!r};\n"
        f"        {each_mode} {{\n"
        "            estimate += modes[n, 1] * state[n];\n"
        f"            state[n] = modes[n, 2] * state[n] + modes[n, {3 + y}];\n"
        "        }"
        for y in (0, 1)
    )
    return {
        "numbers": "\n".join(numbers),
        "aim": aim,
        "wait": "wait",
        "reset_time": "reset_time",
        "null": null,
        "click": click,
    }


def write(program: Program) -> str:
    """Without units, a tick is the backend's own `dt`."""
    controller = program.controller
    assert isinstance(controller, Table | Tracker)
    return _PROGRAM.substitute(
        _table(controller, program) if isinstance(controller, Table) else _tracker(controller, program),
        heading="\n".join(f"// {line}" for line in program.heading),
        tick=f"{program.tick * 1e9:.15g}ns" if program.si else "1dt",
        steps=program.steps,
    )
