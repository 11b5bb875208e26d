"""A C99 header with integer arithmetic only."""

import zlib
from string import Template

from ...numeric import Table
from .fixed_point import FixedTracker, Precision, turns
from .program import Program, rows

PRECISION = Precision(angle_bits=32, phase_bits=64, bits=60, kick_bits=32, carries=False)

_HEADER = Template("""\
/*
$heading
 *
 * Times are in ticks. Angles are in units of 2^-32 of a turn, and wrap. With `spectaq_controller c;`:
 *
 *   spectaq_start(&c)        begins, with the estimate at zero.
 *   spectaq_wait(&c)         how long the spectator probes in this step.
 *   spectaq_angle(&c)        the phase of the equatorial direction along which it is then measured.
 *   spectaq_reset_time(&c)   from the end of this probe to the start of the next. Read it before the update.
 *   spectaq_update(&c, y)    takes the outcome: 0 if found along that direction, and otherwise 1.
 *   spectaq_estimate(&c)     the data qubit's phase so far. Rotate it by minus this at the end.
 *   spectaq_clear(&c)        zeroes the estimate and keeps the lock: call it as the data qubit starts.
 */
#ifndef $guard
#define $guard

#include <stdint.h>

$body
static inline uint32_t spectaq_estimate(const spectaq_controller *c) { return (uint32_t)(c->estimate >> 32); }

static inline void spectaq_clear(spectaq_controller *c) { c->estimate = 0; }

#endif
""")

_TABLE = Template("""\
typedef struct {
    uint64_t estimate; /* in 2^-64 turns, as is each phase */
    uint32_t state;
} spectaq_controller;

typedef struct {
    uint32_t wait, reset_time, angle, next[2];
    uint64_t phase[2];
} spectaq_state;

static const spectaq_state spectaq_states[$count] = {
$states
};

static inline void spectaq_start(spectaq_controller *c) {
    c->estimate = 0;
    c->state = ${start}u;
}

static inline uint32_t spectaq_wait(const spectaq_controller *c) { return spectaq_states[c->state].wait; }

static inline uint32_t spectaq_angle(const spectaq_controller *c) { return spectaq_states[c->state].angle; }

static inline uint32_t spectaq_reset_time(const spectaq_controller *c) { return spectaq_states[c->state].reset_time; }

static inline void spectaq_update(spectaq_controller *c, int outcome) {
    c->estimate += spectaq_states[c->state].phase[outcome != 0];
    c->state = spectaq_states[c->state].next[outcome != 0];
}
""")

_TRACKER = Template("""\
/* The numbers have 60 bits after the point. Each entry of the state is scaled to lie between -1 and 1. */
#define SPECTAQ_ONE (INT64_C(1) << 60)
#define SPECTAQ_MODES $count

typedef struct {
    uint64_t estimate; /* in 2^-64 turns */
    int64_t state[SPECTAQ_MODES];
} spectaq_controller;

typedef struct {
    int64_t leak, kick[2], angle, phase; /* the leak is 1 - decay */
} spectaq_mode;

static const spectaq_mode spectaq_modes[SPECTAQ_MODES] = {
$modes
};

/* The product, for |a| <= 4 and |x| <= 1. In halves of 30 bits, no part of it overflows. */
static inline int64_t spectaq_times(int64_t a, int64_t x) {
    const int64_t half = INT64_C(1) << 30;
    return (a / half) * (x / half) + ((a / half) * (x % half) + (a % half) * (x / half)) / half;
}

static inline void spectaq_start(spectaq_controller *c) {
    int n;
    c->estimate = 0;
    for (n = 0; n < SPECTAQ_MODES; n++) c->state[n] = 0;
}

static inline uint32_t spectaq_wait(const spectaq_controller *c) {
    (void)c;
    return ${wait}u;
}

static inline uint32_t spectaq_angle(const spectaq_controller *c) {
    int64_t sum = 0;
    int n;
    for (n = 0; n < SPECTAQ_MODES; n++) sum += spectaq_times(spectaq_modes[n].angle, c->state[n]);
    return (uint32_t)((((uint64_t)sum << $angle_up) + (UINT64_C(1) << 62)) >> 32); /* a quarter turn ahead */
}

static inline uint32_t spectaq_reset_time(const spectaq_controller *c) {
    (void)c;
    return ${reset_time}u;
}

static inline void spectaq_update(spectaq_controller *c, int outcome) {
    int64_t sum = outcome ? $click : $null;
    int n;
    for (n = 0; n < SPECTAQ_MODES; n++) {
        int64_t x = c->state[n];
        sum += spectaq_times(spectaq_modes[n].phase, x);
        x += spectaq_modes[n].kick[outcome != 0] - spectaq_times(spectaq_modes[n].leak, x);
        c->state[n] = x > SPECTAQ_ONE ? SPECTAQ_ONE : x < -SPECTAQ_ONE ? -SPECTAQ_ONE : x;
    }
    c->estimate += (uint64_t)sum << $phase_up;
}
""")


def _table(table: Table, program: Program) -> str:
    angles = [each % 2**PRECISION.angle_bits for each in turns(table.angle, PRECISION.angle_bits)]
    phases = [f"0x{each % 2**PRECISION.phase_bits:016x}ull" for each in turns(table.phase, PRECISION.phase_bits)]
    columns = zip(*program.ticks, angles, table.next.tolist(), phases[::2], phases[1::2], strict=True)
    states = [
        f"{{{wait}u, {reset}u, 0x{angle:08x}u, {{{after[0]}u, {after[1]}u}}, {{{null}, {click}}}}}"
        for wait, reset, angle, after, null, click in columns
    ]
    return _TABLE.substitute(count=len(table), states=rows(states, program.notes, "//"), start=table.start)


def _tracker(fixed: FixedTracker, program: Program) -> str:
    modes = [
        f"{{{leak}ll, {{{null}ll, {click}ll}}, {angle}ll, {phase}ll}}"
        for leak, null, click, angle, phase in zip(fixed.leak, *fixed.kick, fixed.angle, fixed.phase, strict=True)
    ]
    return _TRACKER.substitute(
        count=len(modes),
        modes=rows(modes, [], "//"),
        wait=program.ticks.wait[0],
        reset_time=program.ticks.reset_time[0],
        null=f"{fixed.phase_kick[0]}ll",
        click=f"{fixed.phase_kick[1]}ll",
        angle_up=64 - fixed.bits - fixed.angle_shift,
        phase_up=64 - fixed.bits - fixed.phase_shift,
    )


def write(program: Program) -> str:
    """The guard follows the content, so that a second controller in one file is an error and is not skipped."""
    controller = program.controller
    assert isinstance(controller, Table | FixedTracker)
    body = _table(controller, program) if isinstance(controller, Table) else _tracker(controller, program)
    heading = "\n".join(f" * {line}" for line in program.heading)
    return _HEADER.substitute(heading=heading, guard=f"SPECTAQ_{zlib.crc32(body.encode()):08X}_H", body=body)
