"""A Python program for Quantum Machines' qm-qua, whose fixed-point numbers are 4.28."""

import math
from string import Template

from ...numeric import InputError, Table
from ...numeric.values.units import with_prefix
from .fixed_point import FixedTracker, Precision, turns
from .program import Program, rows
from .ticks import Clock

PRECISION = Precision(angle_bits=16, phase_bits=28, bits=28, kick_bits=20, carries=True)  # a frame has 16 bits

_CYCLE = 4e-9
_SHORTEST_WAIT, _LONGEST_WAIT = 4, 2**31 - 1  # cycles

_PROGRAM = Template('''\
"""A spectator's feedback loop in QUA. `spectator_program` is ready to execute with your configuration.

Set the names below, and suit `read_and_reset` to your readout. The spectator's pulses, its readout and reset, and the
arithmetic must together fit in the reset time: the data qubit's wait then sets the length of each step.
Times are in clock cycles of 4 ns. An angle is an integer, in units of 2^-28 of a turn.
"""

$heading

from qm import qua
from qm.qua import Cast, assign, declare, fixed

DATA, SPECTATOR = "data", "spectator"  # elements with the operations y90, -y90 and x180
DATA_RESONATOR, SPECTATOR_RESONATOR = "data_resonator", "spectator_resonator"  # with readout, weighted by cos and sin
DATA_THRESHOLD, SPECTATOR_THRESHOLD = 0.0, 0.0  # above it, the outcome is 1
FRAME_SIGN = 1  # -1 if a frame must be turned backwards to follow a qubit that has gained phase

MASK = 2**28 - 1  # drops whole turns

$controller

def read(qubit, resonator, threshold, level, outcome):
    qua.align(qubit, resonator)
    qua.measure("readout", resonator, qua.dual_demod.full("cos", "sin", level))
    assign(outcome, level > threshold)
    qua.align(qubit, resonator)


def read_and_reset(level, outcome):
    read(SPECTATOR, SPECTATOR_RESONATOR, SPECTATOR_THRESHOLD, level, outcome)
    qua.play("x180", SPECTATOR, condition=outcome)


def follow(angle, qubit):
    """Turn a qubit's frame to this phase."""
    qua.frame_rotation_2pi(Cast.unsafe_cast_fixed(FRAME_SIGN * angle), qubit)


def build(steps=$steps, settling=0):
    """One run, after `settling` steps without the data qubit. It saves `estimate`, in turns, and `result`."""
    with qua.program() as program:
        controller, level, outcome = Controller(), declare(fixed), declare(bool)
        step, angle, estimate = declare(int), declare(int), declare(fixed)
        with qua.for_(step, 0, step < settling + steps, step + 1):
            with qua.if_(step == settling):
                qua.play("y90", DATA)  # prepare the data qubit
                assign(controller.estimate, 0)
            controller.aim(angle)
            qua.align(DATA, SPECTATOR)
            qua.wait(controller.step, DATA)
            qua.reset_frame(SPECTATOR)
            qua.play("y90", SPECTATOR)
            qua.wait(controller.wait, SPECTATOR)
            follow(angle, SPECTATOR)
            qua.play("-y90", SPECTATOR)
            read_and_reset(level, outcome)
            controller.update(outcome)
        qua.align(DATA, SPECTATOR)
        assign(angle, $estimate)
        follow(angle, DATA)  # the correction

        qua.play("-y90", DATA)  # undo the preparation: 0 if the phase was restored
        read(DATA, DATA_RESONATOR, DATA_THRESHOLD, level, outcome)
        assign(estimate, Cast.unsafe_cast_fixed(angle))
        qua.save(estimate, "estimate")
        qua.save(outcome, "result")
    return program


spectator_program = build()
''')

_TABLE = Template('''\
# For each state: the wait, the whole step, the angle, and after a null and a click the next state and the phase.
STATES = [
$states
]


class Controller:
    """A table. The entry for a state and an outcome y is at 2 * state + y."""

    def __init__(self):
        self.state, self.estimate, self.entry = declare(int, value=$start), declare(int, value=0), declare(int)
        self.wait, self.step = declare(int), declare(int)
        self.waits, self.steps, self.angles = (declare(int, value=[row[n] for row in STATES]) for n in range(3))
        self.next, self.phases = (declare(int, value=[each for row in STATES for each in row[n]]) for n in (3, 4))

    def aim(self, angle):
        assign(self.wait, self.waits[self.state])
        assign(self.step, self.steps[self.state])
        assign(angle, self.angles[self.state])

    def update(self, outcome):
        assign(self.entry, (self.state << 1) + Cast.to_int(outcome))
        assign(self.estimate, (self.estimate + self.phases[self.entry]) & MASK)
        assign(self.state, self.next[self.entry])
''')

_TRACKER = Template('''\
# Each entry x of the state is scaled to lie between -1 and 1, and a step adds (kick - leak * x) / 2^shift to it.
# For each mode, in units of 2^-28: leak, kick after a null and a click, angle, phase. Then shift, and whether to clip.
MODES = [
$modes
]
PHASE_KICK = $phase_kick
ANGLE_UP, PHASE_UP, PHASE_DOWN = $angle_up, $phase_up, $phase_down  # shifts that bring the sums to 2^-28 turns
ONE = 2**28


def times(number, x):
    """The 4.28 product of a constant and a variable, both held as integers."""
    return Cast.unsafe_cast_int(Cast.unsafe_cast_fixed(x) * (number / ONE))


class Controller:
    """A tracker. What a shift drops is carried to the next step, so that a slow decay is not lost."""

    wait, step = $wait, $step

    def __init__(self):
        self.state, self.carries = ([declare(int, value=0) for _ in MODES] for _ in range(2))
        self.estimate, self.carry, self.whole = (declare(int, value=0) for _ in range(3))

    def aim(self, angle):
        assign(angle, 0)
        for x, mode in zip(self.state, MODES):
            assign(angle, angle + times(mode[3], x))
        assign(angle, (((angle & (MASK >> ANGLE_UP)) << ANGLE_UP) + ONE // 4) & MASK)

    def take_whole(self, carry, shift):
        assign(self.whole, carry >> shift)
        assign(carry, carry & (2**shift - 1))

    def update(self, outcome):
        assign(self.carry, self.carry + qua.Util.cond(outcome, PHASE_KICK[1], PHASE_KICK[0]))
        for x, carry, (leak, null, click, _, phase, shift, clip) in zip(self.state, self.carries, MODES):
            assign(self.carry, self.carry + times(phase, x))
            assign(carry, carry + qua.Util.cond(outcome, click, null) - times(leak, x))
            self.take_whole(carry, shift)
            assign(x, x + self.whole)
            if clip:
                assign(x, qua.Util.cond(x > ONE, ONE, qua.Util.cond(x < -ONE, -ONE, x)))
        self.take_whole(self.carry, PHASE_DOWN)
        assign(self.estimate, (self.estimate + self.whole) & (MASK >> PHASE_UP))
''')


def _cycles(tick: float, si: bool) -> int:
    """In a tick. Without units, it stands for one."""
    cycles = round(tick / _CYCLE) if si else 1
    if si and not math.isclose(cycles * _CYCLE, tick):
        raise InputError(f"tick = {with_prefix(tick, 's', 10)}: for QUA it must be a multiple of the 4 ns clock cycle")
    return cycles


def clock(tick: float, si: bool) -> Clock:
    """With the limits of QUA's `wait`."""
    cycles = _cycles(tick, si)
    return Clock(tick, math.ceil(_SHORTEST_WAIT / cycles), _LONGEST_WAIT // cycles)


def _table(table: Table, waits: list[int], steps: list[int], notes: list[str]) -> str:
    turn, spare = 2**PRECISION.bits, PRECISION.bits - PRECISION.angle_bits
    angles = [(each << spare) % turn for each in turns(table.angle, PRECISION.angle_bits)]
    phases = [each % turn for each in turns(table.phase, PRECISION.phase_bits)]
    pairs = zip(phases[::2], phases[1::2], strict=True)
    states = zip(waits, steps, angles, map(tuple, table.next.tolist()), pairs, strict=True)
    return _TABLE.substitute(states=rows(list(map(str, states)), notes, "#"), start=table.start)


def _tracker(fixed: FixedTracker, wait: int, step: int) -> str:
    columns = fixed.leak, *fixed.kick, fixed.angle, fixed.phase, fixed.shift, fixed.saturates
    return _TRACKER.substitute(
        modes=rows(list(map(str, zip(*(column.tolist() for column in columns), strict=True))), [], "#"),
        phase_kick=fixed.phase_kick.tolist(),
        angle_up=-fixed.angle_shift,
        phase_up=max(0, -fixed.phase_shift),
        phase_down=max(0, fixed.phase_shift),
        wait=wait,
        step=step,
    )


def write(program: Program) -> str:
    """Importing it builds the program, and connects to nothing."""
    controller, ticks, cycles = program.controller, program.ticks, _cycles(program.tick, program.si)
    waits, steps = ((each * cycles).tolist() for each in (ticks.wait, ticks.wait + ticks.reset_time))
    if isinstance(controller, Table):
        body, estimate = _table(controller, waits, steps, program.notes), "controller.estimate"
    else:
        assert isinstance(controller, FixedTracker)
        body, estimate = _tracker(controller, waits[0], steps[0]), "controller.estimate << PHASE_UP"
    heading = "\n".join(f"# {line}" for line in program.heading)
    return _PROGRAM.substitute(heading=heading, controller=body, estimate=estimate, steps=program.steps)
