"""The turns of the input with which a design that has a pendulum plays in real time."""

from math import copysign

from ..design import Design
from ..design_files.reading import read_design
from .trials import Solver


def in_real_time(design: Design, solve: Solver) -> Design:
    """Return the design with those turns stated, if it asks for them."""
    motion = design.motion
    if motion.real_time is False or (motion.real_time is None and ("turns" in motion.stated or motion.swing)):
        return design
    if motion.swing:
        raise motion.refuse("real_time", "needs a steady motion. Remove it, or motion.swing.")
    seconds = _seconds_a_turn(design, solve)
    if seconds is None:
        if motion.real_time:
            raise motion.refuse("real_time", "needs a pendulum that the input keeps going. Add one, or remove it.")
        return design
    turns = copysign(motion.frames / motion.frame_rate / seconds, _sense(design, solve))
    stated = {key: value for key, value in design.tables.get("motion", {}).items() if key != "real_time"}
    return read_design({**design.tables, "motion": stated | {"turns": turns}})


def _sense(design: Design, solve: Solver) -> float:
    """Return a number with the sign of the input's turns. Unless that is stated, the hands of a clock go clockwise."""
    if "turns" in design.motion.stated:
        return design.motion.turns
    hands = (part for part in solve(design).parts.values() if (pointer := part.body.blank.pointer) and pointer.shows)
    return next((-hand.law.rate for hand in hands if hand.law.rate), 1.0)


def _seconds_a_turn(design: Design, solve: Solver) -> float | None:
    """Return the time of a turn of the first input, as the first pendulum in its train gives it."""
    if not (wheels := [name for name, gear in design.gears.items() if gear.keeps_time]):
        return None
    assembly = solve(design)
    for wheel in (assembly.parts[name] for name in wheels):
        if (rate := wheel.law.rates[0]) and (seconds := wheel.body.blank.seconds_a_turn):
            return seconds * abs(rate)
    return None
