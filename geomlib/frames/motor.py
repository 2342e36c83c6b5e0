"""The motor: on which plate it goes, how it is turned there, and its screws."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf, pi, radians, sin

import numpy as np

from ..arrays import Floats
from ..design.making_keys import Frame, OwnMotor
from ..errors import figure, lower_limit
from ..hardware.motors import MOTORS, Motor, MotorShaft
from ..hardware.screws import SCREWS, WASHER_THICKNESS
from ..kinematics.swept_volumes import SweptVolume
from ..machine.fastenings import Fastening
from ..machine.hardware import (
    BEYOND_NUT,
    ROUND_MOTOR_SHAFT,
    bought,
    cap_screw,
    motor_body,
    motor_bolts,
    nut,
    screw_length,
    slab,
    washer,
)
from ..solids.contours import Bore, fastened_bore
from ..solids.features import Prism, hole
from ..transforms import inverse, spin, translation
from .free_room import PLAY
from .shafts import SLIDING, ShaftPlan, Stop
from .site import FrameSite, no_frame, upright

# How far a screw goes into the motor's tapped holes at most, in mm. Those of a NEMA 17 are 4.5 deep.
_THREAD = 4.0
# How far it goes in at least, in diameters.
_LEAST_THREAD = 0.7
# The least of the plate that its head bears on, in mm.
_UNDER_HEAD = 2.0
# Of a motor of the user's own, in mm.
_PILOT_HEIGHT, _SHAFT_LENGTH = 2.0, 24.0
# Between openings in a plate.
WALL = 1.2


def motor_of(frame: Frame) -> Motor | None:
    own = frame.motor
    motor = _own_motor(own) if isinstance(own, OwnMotor) else MOTORS.get(own)
    if motor and frame.motor_shaft and frame.motor_shaft != motor.shaft_length:
        return motor._replace(shaft_length=frame.motor_shaft, shafts_differ=True)
    return motor


def _own_motor(own: OwnMotor) -> Motor:
    screw = SCREWS[own.screw]
    pilot = own.pilot or own.shaft + 4
    if pilot < own.shaft + 2 * (ROUND_MOTOR_SHAFT + WALL):
        raise own.refuse(
            "pilot",
            f"is hardly wider than the shaft. Use at least {lower_limit(own.shaft + 2 * (ROUND_MOTOR_SHAFT + WALL))}.",
        )
    if own.circle < (least := max(pilot + screw.clearance_hole + WALL, (screw.head + PLAY) / sin(pi / own.bolts))):
        raise own.refuse(
            "circle", f"leaves no wall between the screws and the pilot. Use at least {lower_limit(least)}."
        )
    diameter = own.diameter or own.circle + 2 * screw.head
    if diameter < (least := own.circle + screw.diameter + WALL):
        raise own.refuse("diameter", f"leaves no wall round the screws. Use at least {lower_limit(least)}.")
    flats = own.across_flats or fastened_bore(own.shaft).across_flats
    if not 0.6 * own.shaft <= flats <= own.shaft:
        raise own.refuse(
            "across_flats", f"does not suit the shaft. Use {lower_limit(0.6 * own.shaft)} to {figure(own.shaft)}."
        )
    return Motor(
        name=f"Motor with {own.bolts} × {screw.name} on Ø{figure(own.circle)}",
        side=diameter,
        over_corners=diameter,
        length=own.length,
        pilot=pilot,
        pilot_height=_PILOT_HEIGHT,
        shaft=MotorShaft(own.shaft, "d", flats) if flats < own.shaft else MotorShaft(own.shaft),
        shaft_length=_SHAFT_LENGTH,
        circle=own.circle,
        screw=screw,
        mass=None,
        shafts_differ=True,
        bolts=own.bolts,
    )


def shaft_section(motor: Motor) -> Bore:
    return Bore(motor.shaft.bore / 2, shape=motor.shaft.bore_shape, across_flats=motor.shaft.across_flats or 0.0)


@dataclass(eq=False)
class MotorDrive:
    """A motor on the `side`, −1 or +1, of the shaft that it turns, with its body turned by `angle` in the assembly."""

    motor: Motor
    shaft: ShaftPlan
    side: int
    angle: float = 0.0

    @property
    def clocking(self) -> float:
        mount = self.shaft.lead.mount
        return float(np.arctan2(mount[1, 0], mount[0, 0]))

    def pose(self, face: float) -> Floats:
        """Return its place in the assembly, with its face at a height on its shaft."""
        turn = spin(self.angle - self.clocking)
        return self.shaft.lead.mount @ translation(z=face) @ turn @ upright(0j, 0.0, -self.side)

    @property
    def bolts(self) -> list[complex]:
        """Their places, seen from above."""
        pose = self.pose(0.0)
        return [complex(*(pose @ upright(bolt, 0.0))[:2, 3].round(9)) for bolt in motor_bolts(self.motor)]

    @property
    def openings(self) -> list[tuple[complex, float]]:
        """The circles that it takes of its plate."""
        head = self.motor.screw.head / 2 + 0.25
        return [(self.shaft.centre, self.motor.pilot / 2 + 0.1), *((bolt, head) for bolt in self.bolts)]

    def circles(self, margin: float) -> list[tuple[complex, float]]:
        """Return circles whose hull covers its face, and a margin round that."""
        motor = self.motor
        if motor.side >= motor.over_corners:
            return [(self.shaft.centre, max(motor.side / 2 + margin, motor.circle / 2 + motor.screw.head))]
        return [(bolt, (motor.side - motor.circle / 2**0.5) / 2 + margin) for bolt in self.bolts]

    @property
    def body(self) -> SweptVolume:
        motor, pose = self.motor, upright(self.shaft.centre, 0.0) @ spin(self.angle)
        corner = motor.side / 2 * (1 + 1j)
        box = (-corner, corner) if motor.side < motor.over_corners else None
        return SweptVolume("the motor", pose, 0.0, 0.0, motor.side / 2, box=box)

    def screw(self, thickness: float, sunk: bool) -> tuple[float, float]:
        """Return the length of its screws, and how far from the motor's face their heads lie.

        Heads that lie beyond the plate have washers under them, which keep the screws off the bottom of their holes.
        """
        screw, flange = self.motor.screw, self.motor.flange
        inside = flange + screw.hex_nut + BEYOND_NUT if flange else min(_THREAD, 1.5 * screw.diameter)
        lengths = screw.cap_lengths
        sunken = [length for length in lengths if _UNDER_HEAD <= length - inside <= thickness - screw.diameter]
        if sunk and sunken:
            return sunken[-1], sunken[-1] - inside
        least = thickness + (inside if flange else _LEAST_THREAD * screw.diameter)
        if not (length := screw_length(screw, least)):
            raise no_frame(f"no screw is long enough to hold the motor on {figure(thickness)} mm", "Use thinner plates")
        if flange or screw is not SCREWS["m3"]:
            return length, thickness
        length = max([length, *(longer for longer in lengths if longer <= thickness + inside)])
        washers = max(ceil((length - thickness - inside) / WASHER_THICKNESS - 1e-9), 0)
        return length, thickness + washers * WASHER_THICKNESS

    def farthest_face(self, site: FrameSite) -> float:
        """Return how near to the gears, as a height on its shaft, the motor may come before its shaft meets a part."""
        limit = self.shaft.limit(site, -self.side)
        return limit + self.side * (self.motor.shaft_length + PLAY) if abs(limit) < inf else limit


def drive_of(site: FrameSite, shafts: Sequence[ShaftPlan], planned: Mapping[str, int]) -> MotorDrive | None:
    """`planned` are the sides of the lines that share an axis."""
    if not (motor := motor_of(site.frame)):
        return None
    name, frame = site.assembly.input, site.frame
    shaft = next((shaft for shaft in shafts if name in shaft.members), None)
    sides = [sense for sense in (-1, 1) if shaft and abs(shaft.limit(site, sense)) == inf]
    if not (shaft and sides):
        raise frame.refuse("motor", f"cannot reach the input, {name}. Name another input, or remove the motor.")
    section = shaft_section(motor)
    for seat in shaft.seats:
        if seat.is_cut:
            cause = f"cannot carry {seat.name}, which is one piece with its own shaft"
            raise frame.refuse("motor", f"{cause}. Give that a bore, or drive it through a pair of gears.")
        least = section.inner_radius if seat.bore.shape == "d" else section.radius
        if not (seat.bore.inner_radius > least - 1e-9 and 0 <= seat.bore.radius - section.radius + 1e-9 <= 0.25):
            cause = f"has a shaft of Ø{figure(motor.shaft.bore)}, which does not fit the bore of {seat.name}"
            raise frame.refuse("motor", f"{cause}. Remove that bore, or name another input.")
    turn = next((seat.bore.key_angle for seat in shaft.seats if seat.bore.shape == "d"), 0.0)
    shaft.given = replace(section, key_angle=turn)
    heights = [end - shaft.rise for obstacle in site.obstacles for end in obstacle.heights]
    side = min(sides, key=lambda sense: round(abs((max if sense > 0 else min)(heights) - shaft.span[sense > 0]), 6))
    return MotorDrive(motor, shaft, planned[shaft.members[0]] if planned.get(shaft.members[0]) in sides else side)


def turned_clear(drive: MotorDrive, is_clear: Callable[[], bool]) -> bool:
    """Turn the motor until it keeps off the bearings' seats, and say whether it does."""
    for degrees in (0, 45, 15, 75, 30, 60, 90, 135):
        drive.angle = radians(degrees)
        if is_clear():
            return True
    return False


def plate_features(
    drive: MotorDrive, thickness: float, sunk: bool, centre: complex, bolts: Sequence[complex]
) -> list[Prism]:
    """Return the holes in the motor's plate, whose outer face is at z = 0."""
    (_, pilot), (_, head), *_ = drive.openings
    seat = drive.screw(thickness, sunk)[1]
    features = [hole(pilot, centre, -1.0, thickness + 1)]
    features += [hole(drive.motor.screw.clearance_hole / 2, bolt, -1.0, thickness + 1) for bolt in bolts]
    return features + [hole(head, bolt, seat, thickness + 1, False) for bolt in bolts if seat < thickness]


def add_motor(site: FrameSite, drive: MotorDrive, face: float, thickness: float, sunk: bool) -> str:
    """`face` is the motor's height on its shaft. Without a plate it has no screws. Return the motor's name."""
    motor, shaft, inward = drive.motor, drive.shaft, -drive.side
    assert shaft.given
    place = drive.pose(face)
    body = site.add("motor", motor_body(motor), place)
    rod = slab(shaft.given.arcs(), *sorted((face - inward, face + inward * motor.shaft_length)))
    name = site.add("motor_shaft", bought([rod], description="", mass=0.0), np.eye(4), "", shaft.lead)
    site.added[name] = replace(site.added[name], mount=inverse(place) @ shaft.lead.mount, parent=body)
    shaft.rod = name
    shaft.ends = [rod.low, rod.high]
    boss = face + inward * motor.pilot_height
    shaft.stops.append(Stop(boss, boss, hole=shaft.journal / 2 + ROUND_MOTOR_SHAFT, land=motor.pilot / 2 - SLIDING))
    length, seat = drive.screw(thickness, sunk)
    for bolt in motor_bolts(motor) if thickness else ():
        screw = site.add("motor_screw", cap_screw(motor.screw, length), place @ upright(bolt, seat, -1))
        site.fastenings[screw] = Fastening(threads=(body,))
        for number in range(round((seat - thickness) / WASHER_THICKNESS)):
            site.add("motor_washer", washer(), place @ upright(bolt, thickness + number * WASHER_THICKNESS))
        if motor.flange:
            del site.fastenings[screw]
            added = site.add("motor_nut", nut(motor.screw), place @ upright(bolt, -motor.flange, -1))
            site.fastenings[added] = Fastening(threads=(screw,))
    _check_grip(site, drive, face + inward * motor.shaft_length)
    return body


def _check_grip(site: FrameSite, drive: MotorDrive, end: float) -> None:
    """The shaft must pass the middle of each gear on it, and any set screw."""
    inward, parts = -drive.side, site.assembly.parts
    for seat in drive.shaft.seats:
        needs = [(seat.low + seat.high) / 2]
        if seat.name in parts and (screws := parts[seat.name].body.set_screws):
            rise = float((parts[seat.name].mount - drive.shaft.lead.mount)[:3, 3] @ drive.shaft.lead.mount[:3, 2])
            needs.append(rise + screws.height + inward * screws.screw.diameter / 2)
        if (lacking := max(inward * (need - end) for need in needs)) > 1e-6:
            way_out = "Use thinner plates, a hub on the motor's side, or a motor with a longer shaft."
            site.warn(
                "short_shaft",
                seat.name,
                f"the motor's shaft is {figure(lacking, 2)} mm too short to hold it. {way_out}",
            )
