"""What `export` writes is run: the C compiled, the OpenQASM on a simulator, and the QUA as its library builds it."""

import ast
import json
import math
import operator
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from spectaq.device import controller, export, load
from spectaq.device.exporting import c_header, qua
from spectaq.device.exporting.fixed_point import FixedTracker
from spectaq.numeric import Setup, Table, Tracker, replay

pytestmark = [
    pytest.mark.xdist_group("export"),  # the libraries take seconds to import
    pytest.mark.filterwarnings("ignore:Passing field metadata", "ignore:.*marshmallow"),  # within qm-qua
]

DATA = Path(__file__).parents[1] / "data"
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
DRIVER = r"""
#include <stdio.h>
#include "controller.h"
#include "controller.h"
int main(void) {
    spectaq_controller c;
    int y;
    spectaq_start(&c);
    while ((y = getchar()) != EOF) {
        unsigned long wait = spectaq_wait(&c), reset = spectaq_reset_time(&c), angle = spectaq_angle(&c);
        if (y == 'c') spectaq_clear(&c); else spectaq_update(&c, y - '0');
        printf("%lu %lu %lu %lu\n", wait, reset, angle, (unsigned long)spectaq_estimate(&c));
    }
    return 0;
}
"""
HOSTILE = [
    "one\nint injected;",
    "two\rint injected;",
    "*/ int injected; /*",
    "backslash\\",
    "trigraph ??/",
    "\"\"\" ''' injected",
    "-*- coding: utf-7 -*- +AAo-injected",
    "\x00\x0b\x0c\x85\u2028\u202e\ud800 injected $steps {0} κ",
    {"injected": ["\n"]},
]


def bare(name):
    """Without its device, so that no time goes into rating it."""
    return {key: value for key, value in json.loads((DATA / name).read_text("utf-8")).items() if key != "setup"}


TABLE, TRACKER = bare("controller_v2.json"), bare("tracker_v1.json")
# An integrator, a mode that alternates, a constant and an idle one, with phases of many turns.
EXTREME = {
    "wait": 1e-6,
    "units": "SI",
    "decay": [1, -1, 0, 0.5, 1 - 1e-12],
    "angle": [0.7, -0.4, 50, 1e9, 0.1],
    "phase": [0.01, 0.02, -300, 1e9, 0.001],
    "kick": [[0.1, 0.2, 1, 0, 1e-3], [-0.11, -0.2, 1, 0, -1e-3]],
    "phase_kick": [9, -8],
}


def outcomes(count):
    return np.random.default_rng(1).integers(2, size=count).tolist()


def decisions(rounded, record):
    """The angle of each step and the estimate after it, straight from the page on formats."""
    angles, added = [], []
    if isinstance(rounded, Table):
        state = rounded.start
        for y in record:
            angles.append(rounded.angle[state])
            added.append(rounded.phase[state, y])
            state = rounded.next[state, y]
    else:
        state = np.zeros(len(rounded.decay))
        for y in record:
            angles.append(rounded.angle @ state + math.pi / 2)
            added.append(rounded.phase @ state + rounded.phase_kick[y])
            state = rounded.decay * state + rounded.kick[y]
    return np.array(angles), np.cumsum(added, dtype=np.longdouble).astype(float)


def gap(first, second):
    """The largest, whole turns aside."""
    return abs(np.angle(np.exp(1j * (np.asarray(first) - np.asarray(second))))).max()


@pytest.fixture
def compiled(program, tmp_path):
    """From a header to a function of the outcomes. Any undefined behaviour stops the run."""

    def build(text):
        (tmp_path / "controller.h").write_text(text, "utf-8")
        (tmp_path / "main.c").write_text(DRIVER, "utf-8")
        checked = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error", "-Wconversion"]
        subprocess.run(
            [program("gcc"), "-std=c99", *STRICT, *checked, "main.c", "-o", "main"], cwd=tmp_path, check=True
        )

        def run(record):
            done = subprocess.run([tmp_path / "main"], input="".join(map(str, record)).encode(), capture_output=True)
            assert done.returncode == 0
            wait, reset, *turns = np.array(done.stdout.split(), float).reshape(-1, 4).T
            return wait, reset, *(each * math.tau / 2**32 for each in turns)

        return run

    return build


LAST_PLACE = math.tau / 2**32  # of what the C returns


@pytest.mark.parametrize(("name", "tick"), [("controller_v1", 1e-3), ("controller_v2", 1e-4), ("tracker_v1", "4ns")])
def test_the_c_follows_replay(compiled, name, tick):
    given, record = json.loads((DATA / f"{name}.json").read_text("utf-8")), outcomes(300)
    result = export(bare(f"{name}.json"), to="c", tick=tick)
    setup = Setup(**given["setup"])
    run = replay(setup, record, controller=result.controller)
    wait, reset, _, estimate = compiled(result.text)(record)
    assert gap(estimate, run.estimate) < 1.01 * LAST_PLACE
    assert np.cumsum(wait + reset) * result.tick == pytest.approx(run.time, rel=1e-12, abs=0)


@pytest.mark.parametrize(("given", "tick"), [(TABLE, 1e-4), (TRACKER, "4ns")], ids=["table", "tracker"])
def test_the_c_does_not_drift_in_a_long_run(compiled, given, tick):
    result, record = export(given, to="c", tick=tick), outcomes(70_000) + [1] * 30_000
    *_, angle, estimate = compiled(result.text)(record)
    angles, estimates = decisions(result.controller, record)
    assert gap(angle, angles) < 2 * LAST_PLACE
    # The doubles of the reference lose up to 1e-16 of a state of 100 in each step, and keep that for the whole run.
    assert gap(estimate, estimates) < 1e-6


def test_the_c_stays_within_its_stated_truncation_on_extreme_numbers(compiled):
    result, record = export(EXTREME, to="c", tick="4ns"), outcomes(2000) + [0] * 2000
    *_, angle, estimate = compiled(result.text)(record)
    angles, estimates = decisions(result.controller, record)
    angle_error, phase_error = FixedTracker.of(result.controller, c_header.PRECISION).truncation(len(record))
    assert gap(angle, angles) < angle_error + LAST_PLACE < 1e-4
    assert gap(estimate, estimates) < phase_error * len(record) + LAST_PLACE < 0.02


def test_the_c_holds_a_full_integrator_at_its_limit(compiled):
    text = export(EXTREME, to="c", tick="4ns").text.replace("c->state[n] = 0;", "c->state[n] = SPECTAQ_ONE;")
    run = compiled(text.replace("return (uint32_t)(c->estimate >> 32);", "return c->state[0] == SPECTAQ_ONE;"))
    assert (run([0, 0, 0, 1])[3] > 0).tolist() == [True, True, True, False]


def test_clearing_the_estimate_keeps_the_state_of_a_large_table(compiled):
    random, count = np.random.default_rng(2), 5000
    times = random.uniform(1, 2, (2, count))
    table = Table(
        random.normal(0, 9, count), *times, random.integers(count, size=(count, 2)), random.normal(0, 9, (count, 2)), 77
    )
    result, record = export(table, to="c", tick=0.01), outcomes(2000)
    *_, angle, estimate = compiled(result.text)([*record[:1000], "c", *record[1000:]])
    angles, estimates = decisions(result.controller, record)
    assert gap(angle[1001:], angles[1000:]) < LAST_PLACE
    assert gap(estimate[1001:], estimates[1000:] - estimates[999]) < 1.01 * LAST_PLACE


@pytest.mark.parametrize(("given", "tick"), [(TABLE, 1e-4), (TRACKER, "4ns")], ids=["table", "tracker"])
def test_the_header_is_also_cpp_and_has_no_floating_point(program, tmp_path, given, tick):
    text = export(given, tmp_path / "controller.h", to="c", tick=tick).text
    (tmp_path / "main.cpp").write_text(DRIVER, "utf-8")
    subprocess.run([program("g++"), "-std=c++11", *STRICT, "-fsyntax-only", "main.cpp"], cwd=tmp_path, check=True)
    assert not re.search(r"float|double|\d\.\d", re.sub(r"(?s)/\*.*?\*/", "", text))


def shots(text, tick, shifts, basis=0.0, count=2):
    """The results, if each delay turns its qubit by its shift. The simulator has no delays, durations or includes.

    It also gives all the shots of a task one value of a gate's argument, so each shot is a task of its own.
    """
    from braket.default_simulator import StateVectorSimulator
    from braket.ir.openqasm import Program

    text = re.sub(r"const duration tick = .*", f"const float[64] tick = {tick!r};", text)
    text = re.sub(r"delay\[(.*)\] (\w+);", lambda m: f"rz({shifts[m[2]]!r} * {m[1]}) {m[2]};", text)
    text = re.sub(r"include .*|barrier .*", "", text)
    text = text.replace("h data;  // undo", f"rz({-basis!r}) data; h data;  //")
    runs = (StateVectorSimulator().run_openqasm(Program(source=text), shots=1) for _ in range(count))
    return [int(run.measurements[0][-1]) for run in runs]


def without_correction(text):
    assert "rz(-estimate) data;" in text
    return text.replace("rz(-estimate) data;", "")


@pytest.mark.parametrize("level", [1, -1])
def test_the_openqasm_table_finds_the_level_and_restores_the_phase(level):
    # At a quarter turn every outcome is certain, and the data qubit gathers a quarter turn, so a wrong sign gives 1.
    steps, wait, reset = 5, math.pi / 200, 0.002
    kappa = math.pi / 2 / (steps * (wait + reset))
    gained = kappa * (wait + reset)
    states = [
        {"angle": math.pi / 2, "next": [0, 1], "phase": [gained, -gained]},
        {"angle": -math.pi / 2, "next": [1, 0], "phase": [-gained, gained]},
    ]
    text = export({"wait": wait, "reset_time": reset, "states": states}, to="openqasm", tick=1e-6, steps=steps).text
    shifts = {"data": level * kappa, "spectator": level * 100}
    assert shots(text, 1e-6, shifts) == [0, 0]
    assert shots(without_correction(text), 1e-6, shifts, basis=-level * math.pi / 2) == [1, 1]


@pytest.mark.parametrize("level", [1, -1])
def test_the_openqasm_tracker_restores_the_phase(level):
    # The spectator gathers a quarter turn and the angle moves by whole turns, so that every outcome is certain.
    # The data qubit gathers a quarter turn in its four steps; it is still in |0> during the one before.
    phases, kicks = [math.pi / 64, 3 * math.pi / 64], [[2, 2], [-2, -2]]
    tracker = Tracker(1, 1, decay=[0, 0], angle=[math.pi / 2] * 2, phase=phases, kick=kicks, phase_kick=[0, 0])
    text = export(tracker, to="openqasm", tick=0.5, steps=4).text.replace("settling = 0", "settling = 1")
    shifts = {"data": level * math.pi / 16, "spectator": level * math.pi / 2}
    assert shots(text, 0.5, shifts) == [0, 0]
    assert shots(without_correction(text), 0.5, shifts, basis=-level * math.pi / 2) == [1, 1]


@pytest.mark.parametrize(("given", "tick"), [(TABLE, 1e-4), (TRACKER, "4ns")], ids=["table", "tracker"])
def test_the_openqasm_parses_and_its_arithmetic_follows_the_controller(given, tick):
    import openqasm3
    from braket.default_simulator.openqasm.interpreter import Interpreter

    record = outcomes(8)
    result = export(given, to="openqasm", tick=tick, steps=len(record))
    openqasm3.parse(result.text)
    text = re.sub(r"(include|barrier|const duration|reset \w+;|delay|outcome\[1\]).*", "", result.text)
    text = text.replace("bit[2] outcome;", f"bool click; array[int, 8] record = {{{str(record)[1:-1]}}};")
    text = text.replace("outcome[0]", "click").replace("measure spectator", "record[step - 1] == 1")
    context = Interpreter().run(text)
    angles, estimates = decisions(result.controller, record)
    assert context.get_value("direction").value == pytest.approx(angles[-1], rel=1e-12)
    assert context.get_value("estimate").value == pytest.approx(estimates[-1], rel=1e-12)


class QuaMachine:
    """Runs the program that qm-qua built, in 32-bit integers that may not overflow. A product is rounded down.

    `answer` gives each outcome. `log` has each step's wait, its length, and the spectator's frame.
    """

    def __init__(self, text, answer, **options):
        names = {}
        exec(compile(text.encode(), "exported.py", "exec"), names)
        script = names["build"](**options).qua_program.script
        self.answer, self.log, self.waits, self.frames = answer, [], {}, {"data": 0}
        self.values = {each.name: [self.literal(value) for value in each.value] or [0] for each in script.variables}
        self.run(script.body)

    @staticmethod
    def literal(node):
        value = ast.literal_eval(node.value)
        return round(value * 2**28) if isinstance(value, float) else int(value)

    def value(self, node):
        kind = node.WhichOneof(node.DESCRIPTOR.oneofs[0].name)
        node = getattr(node, kind)
        if kind == "literal":
            return self.literal(node)
        if kind == "variable":
            return self.values[node.name][0]
        if kind == "arrayCell":
            return self.values[node.arrayVar.name][self.value(node.index)]
        if kind == "libFunction":
            first, *others = (self.value(each.scalar) for each in node.arguments)
            assert node.functionName in ("cond", "to_int", "unsafe_cast_int", "unsafe_cast_fixed")
            return others[not first] if others else first
        name = node.DESCRIPTOR.fields_by_name["op"].enum_type.values_by_number[node.op].name
        python = {"MULT": "mul", "SHL": "lshift", "SHR": "rshift", "AND": "and_"}.get(name, name.lower())
        result = getattr(operator, python)(self.value(node.left), self.value(node.right))
        if name == "MULT" and node.left.libFunction.functionName == "unsafe_cast_fixed":
            result >>= 28
        assert -(2**31) <= result < 2**31
        return int(result)

    def run(self, block):
        for statement in block.statements:
            kind = statement.WhichOneof(statement.DESCRIPTOR.oneofs[0].name)
            node = getattr(statement, kind)
            if kind == "assign":
                self.values[node.target.variable.name][0] = self.value(node.expression)
            elif kind == "for":
                self.run(node.init)
                while self.value(node.condition):
                    self.run(node.body)
                    self.run(node.update)
            elif kind == "if" and self.value(node.condition):
                self.run(node.body)
            elif kind == "wait":
                self.waits[node.qe[0].name] = self.value(node.time)
            elif kind == "resetFrame":
                self.frames[node.qe.name] = 0
            elif kind == "zRotation":
                self.frames[node.qe.name] += self.value(node.value) * math.tau / 2**28
            elif kind == "measure" and node.qe.name == "spectator_resonator":
                self.log.append((self.waits["spectator"], self.waits["data"], self.frames["spectator"]))
                level = node.measureProcesses[0].analog.dualDemodIntegration.target.scalarProcess.variable.name
                self.values[level][0] = 2 * self.answer() - 1


def test_the_qua_table_follows_replay():
    setup = load(DATA.parents[1] / "examples/spin_qubit.toml").setup
    result, record = export(controller(setup, max_states=20), to="qua", tick="8ns"), outcomes(200)
    machine = QuaMachine(result.text, iter(record).__next__, steps=150, settling=50)
    run, (wait, step, angle) = replay(setup, record, controller=result.controller), np.array(machine.log).T
    assert gap(machine.frames["data"], run.estimate[-1] - run.estimate[49]) < 1e-12
    assert gap(angle, decisions(result.controller, record)[0]) < 1e-12
    assert np.cumsum(step) * 4e-9 == pytest.approx(run.time, rel=1e-12, abs=0)
    assert set(wait) == {12}


SLOW = TRACKER | {"phase": [1e-6 * each for each in TRACKER["phase"]], "phase_kick": [1e-7, -1e-7]}


@pytest.mark.parametrize(
    ("given", "worst"), [(TRACKER, 1e-3), (SLOW, 1e-3), (EXTREME, 0.1)], ids=["14 modes", "faint", "extreme"]
)
def test_the_qua_tracker_stays_within_its_stated_truncation(given, worst):
    result, record = export(given, to="qua", tick="4ns"), outcomes(25) + [0] * 15
    machine = QuaMachine(result.text, iter(record).__next__, steps=len(record))
    angles, estimates = decisions(result.controller, record)
    angle_error, phase_error = FixedTracker.of(result.controller, qua.PRECISION).truncation(len(record))
    assert gap(np.array(machine.log)[:, 2], angles) < angle_error < worst
    assert gap(machine.frames["data"], estimates[-1]) < phase_error * len(record) + math.tau / 2**28 < 10 * worst


def test_the_qua_tracker_keeps_a_leak_below_its_last_place():
    # One kick of 1,024 last places, which then loses 1/256 of one in each step.
    given = {"wait": 1e-6, "decay": [1 - 2**-18], "angle": [1], "phase": [0], "kick": [[0], [1]], "phase_kick": [0, 0]}
    text = export(given, to="qua", tick="4ns").text
    angle = np.array(QuaMachine(text, iter([1] + [0] * 899).__next__, steps=900).log)[:, 2]
    last_place = 2**18 / 2**28
    assert angle[1] - angle[-1] == pytest.approx(1 - (1 - 2**-18) ** 898, abs=2 * last_place)
    assert angle[1] - angle[-1] > 2 * last_place


@pytest.fixture
def plain_and_noted(tmp_path):
    def texts(to):
        states = [{"angle": 1, "next": [0, 1], "phase": [0.1, 0.2]} for _ in HOSTILE]
        plain = {"wait": 1, "states": states}
        noted = {"wait": 1, "states": [state | {"note": note} for state, note in zip(states, HOSTILE, strict=True)]}
        path = tmp_path / "coding=utf-7 ??) '''.json"
        path.write_text(json.dumps(noted | {"name": "".join(HOSTILE[:-1]), "note": HOSTILE[3]}), "utf-8")
        export(path, tmp_path / "out", to=to, tick=0.1)
        written = (tmp_path / "out").read_bytes().decode()
        assert written.count("injected") > len(HOSTILE)
        return export(plain, to=to, tick=0.1).text, written

    return texts


def test_a_note_stays_a_comment_in_c(plain_and_noted, program):
    def preprocessed(text):
        command = [program("gcc"), "-std=c99", *STRICT, "-E", "-P", "-"]
        return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout.split()

    plain, noted = (re.sub(r"SPECTAQ_\w+_H", "GUARD", each) for each in plain_and_noted("c"))
    assert preprocessed(plain) == preprocessed(noted)


def test_a_note_stays_a_comment_in_openqasm(plain_and_noted):
    import openqasm3

    plain, noted = (openqasm3.dumps(openqasm3.parse(each)) for each in plain_and_noted("openqasm"))
    assert plain == noted


def test_a_note_stays_a_comment_in_qua(plain_and_noted):
    plain, noted = (ast.dump(ast.parse(each.encode())) for each in plain_and_noted("qua"))
    assert plain == noted
