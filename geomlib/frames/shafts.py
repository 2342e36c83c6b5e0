"""Shafts while the frame is put together: which parts each carries, and how far it is free to run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from math import inf, tau

import numpy as np

from ..bodies.hubs import bore_span
from ..design.clicks import loose_gears
from ..design.keys import AUTO
from ..design.model import Design
from ..design.planet_sets import central_gears
from ..errors import figure, listed
from ..families import KINDS
from ..hardware.bearings import BALL_BEARINGS, BEARING_BORES, BEARINGS, Bearing
from ..hardware.retainers import Circlip, Collar
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import AT_REST
from ..machine.companions import Arbor, arbors_of
from ..machine.parts import Part
from ..machine.rods import Keyseat, Rod
from ..machine.shaft_lines import Purpose, ShaftLine, Station
from ..machine.summary import drives_linkage
from ..solids.contours import Bore, fastened_bore
from ..solids.cores import Core, Step
from ..transforms import inverse
from .free_room import PLAY, Blocked, blocked, in_the_way
from .sections import Sections, journal_for, sections_for
from .site import FrameSite, no_frame

# On each side of a shaft, between it and what slides or turns on it, in mm.
SLIDING = 0.1


@dataclass(frozen=True)
class Seat:
    """Where a component sits on a shaft, from z = `low` to `high`, and how it is turned there."""

    name: str
    bore: Bore
    low: float
    high: float
    # The gear whose own faces lie round the bore, and its height.
    core: Core | None = None
    rise: float = 0.0
    # The radius of the opening in its faces. It is more than the bore's where a bearing lies in the gear.
    opening: float = 0.0
    # The gear or carrier of the design whose keys and set screws belong to this seat.
    gear: str | None = None
    # A set screw or a press fit keeps it from sliding.
    grips: bool = False
    # Its teeth are cut on the shaft itself, and the `bore` is the material under them.
    is_cut: bool = False

    @property
    def hole(self) -> float:
        return 0.0 if self.is_cut else max(self.opening, self.bore.radius)

    def end(self, side: int) -> float:
        return self.high if side > 0 else self.low

    def faces(self, radius: float) -> tuple[float, float]:
        """Return where spacers of this radius come to rest on it."""
        low, high = self.core.span(self.hole, radius) if self.core and self.hole < radius else (inf, -inf)
        return min(self.low, low + self.rise), max(self.high, high + self.rise)


@dataclass(frozen=True)
class Stop:
    """Something on a shaft, or at its end, on which spacers rest."""

    low: float
    high: float
    # Empty for what is no part of this shaft's line, such as a plate or the gear on the next shaft.
    name: str = ""
    purpose: Purpose = Purpose.RETAINS
    # What rests on it must be wider than its `hole`, and no wider than its `land`. Both are radii.
    hole: float = 0.0
    land: float = inf
    # One that is still to be put there, once the shaft is.
    retainer: Circlip | Collar | None = None
    # These two are as in a `Station`.
    bearing: Bearing | None = None
    thrust: tuple[int, ...] = ()

    def end(self, side: int) -> float:
        return self.high if side > 0 else self.low


def bearing_stop(bearing: Bearing, low: float, name: str, thrust: tuple[int, ...]) -> Stop:
    """`thrust` has the ways in which it keeps its shaft from sliding. Spacers rest on the inner ring, which in a
    tapered bearing ends short of the cup's thick face."""
    high = low + bearing.width
    if taper := bearing.taper:
        low, high = (low, low + taper.cone_width) if thrust[0] > 0 else (high - taper.cone_width, high)
    return Stop(low, high, name, Purpose.SUPPORTS, bearing.bore / 2, bearing_land(bearing), None, bearing, thrust)


def relief_radius(bearing: Bearing) -> float:
    """Return that of the opening in the floor of a pocket, which bears on the outer ring alone."""
    return bearing.outside / 2 - (bearing.outside - bearing.bore) / 6


def bearing_land(bearing: Bearing) -> float:
    """Return the radius up to which what turns with the shaft keeps off the outer ring, and off that floor."""
    return relief_radius(bearing) - 2 * SLIDING


@dataclass(eq=False)
class ShaftPlan:
    """A shaft line while the frame is put together. Heights are in the mount of `lead`, with which it turns."""

    lead: Part
    # The parts that it may pass through: its gears and carriers, and then its own bearings.
    members: list[str]
    seats: list[Seat]
    held: bool
    riders: list[str]
    # The bearing that one of its gears names.
    bearing: Bearing | None = None
    # The side, −1 or +1, on which it has both bearings. With 0 they are on each side of its gears.
    overhung_from: int = 0
    # The lower and the upper end of its rod, and the name and the shape of that part once it is there.
    ends: list[float] = field(default_factory=list)
    rod: str | None = None
    shape: Rod | None = None
    # The section of a motor's shaft, which is given.
    given: Bore | None = None
    # From this height to the end on that side, −1 or +1, it stands out and has a flat.
    exit: tuple[int, float] | None = None
    # The key in that end, which then has no flat.
    end_key: Keyseat | None = None
    # A collar that is one piece with it, at a free end.
    head: Step | None = None
    # The lower face of its output flange.
    flange: float | None = None
    # The hollow shaft that it runs in, or the shaft that runs in it.
    sleeve: "ShaftPlan | None" = None
    inner: "ShaftPlan | None" = None
    stops: list[Stop] = field(default_factory=list)
    # For each side that has parts outside the plates, the height at which they start. No spacer leads to them.
    outer_ends: dict[int, float] = field(default_factory=dict)
    # Those of them that hold by friction.
    gripping: list[str] = field(default_factory=list)

    def line(self, design: Design) -> ShaftLine:
        stations = [Station(seat.low, seat.high, seat.name, Purpose.DRIVES) for seat in self.seats]
        stations += [
            Station(stop.low, stop.high, stop.name, stop.purpose, stop.bearing, stop.thrust)
            for stop in self.stops
            if stop.name
        ]
        return ShaftLine(
            members=tuple(name for name in self.members if name in design.members),
            lead=self.lead.name,
            stations=tuple(sorted(stations, key=lambda station: station.low)),
            shaft=self.rod,
            rod=self.shape,
        )

    @property
    def label(self) -> str:
        return f"the shaft of {self.lead.name}"

    @property
    def span(self) -> tuple[float, float]:
        return self.seats[0].low, max(seat.high for seat in self.seats)

    def last_seat(self, side: int) -> Seat:
        return self.seats[-1] if side > 0 else self.seats[0]

    def face(self, side: int, radius: float) -> float:
        """Return the height at which a part of this radius comes to rest beyond all that is on it so far."""
        ends = [seat.faces(radius) for seat in self.seats] + [(stop.low, stop.high) for stop in self.stops]
        return side * max(side * end[side > 0] for end in ends)

    def extend(self, side: int, height: float) -> None:
        self.ends[side > 0] = side * max(side * self.ends[side > 0], side * height)

    @property
    def centre(self) -> complex:
        return complex(*self.lead.mount[:2, 3])

    @property
    def rise(self) -> float:
        """The height of its mount in the assembly, if it stands upright."""
        return float(self.lead.mount[2, 3])

    @property
    def radius(self) -> float:
        """That of the thickest piece between its gears."""
        return max([self.tail / 2, *(seat.bore.radius for seat in self.seats if not seat.is_cut)])

    @property
    def journal(self) -> float:
        """The diameter in its bearings, or 0 if there are none so small."""
        return self.bearing.bore if self.bearing and not self.given else self.tail

    @property
    def tail(self) -> float:
        """The diameter of an end over which its gears go on."""
        if self.given:
            return 2 * self.given.radius
        return min(journal_for([seat.bore for seat in self.seats]), self.bearing.bore if self.bearing else inf)

    @property
    def must_overhang(self) -> bool:
        """Its gears do not pass its journal, so they sit on its end and have both bearings on one side."""
        return self.tail < self.journal

    def diameter_on(self, side: int) -> float:
        return self.tail if side == -self.overhung_from else self.journal

    @cached_property
    def sections(self) -> Sections:
        if self.given:
            return Sections([self.given] * len(self.seats), [self.given] * (len(self.seats) - 1), self.given)
        if not (sections := sections_for([seat.bore for seat in self.seats], self.tail)):
            names = listed(list(dict.fromkeys(seat.name for seat in self.seats)))
            raise no_frame(f"no shaft passes the bores of {names} in turn", "Give the largest bore to the middle one")
        return sections

    def section_at(self, height: float) -> Bore:
        """Return the section at a height outside its seats."""
        passed = sum(seat.high <= height + 1e-6 for seat in self.seats)
        return [self.end_section(-1), *self.sections.gaps, self.end_section(1)][passed]

    def end_section(self, side: int) -> Bore:
        return Bore(self.journal / 2) if self.diameter_on(side) > self.tail else self.sections.ends

    def choices(self, stated: str) -> list[Bearing]:
        if self.bearing:
            return [self.bearing]
        if stated != AUTO and BEARINGS[stated].bore == self.journal:
            return [BEARINGS[stated]]
        return [bearing for bearing in BALL_BEARINGS.values() if bearing.bore == self.journal]

    def is_foreign(self, volume: SweptVolume) -> bool:
        own = {*self.members, *(seat.name for seat in self.seats), self.label}
        # Discs on an eccentric sweep round its shaft.
        own.update(self.riders)
        passes = self.inner and volume.owner == self.inner.label and volume.outer <= self.inner.journal / 2
        return volume.owner not in own and not passes

    def stretches(self, site: FrameSite, radius: float) -> list[Blocked]:
        return blocked(filter(self.is_foreign, site.obstacles), self.lead.mount, radius)

    def limit(self, site: FrameSite, sense: int) -> float:
        """Return the height at which its rod would meet another part, or infinity."""
        end = self.span[sense > 0]
        stretches = self.stretches(site, self.diameter_on(sense) / 2 or self.radius)
        starts = (low if sense > 0 else high for low, high, _ in stretches)
        return sense * min((sense * start for start in starts if sense * (start - end) > -1e-6), default=inf)

    def claim(self, site: FrameSite, one: float, other: float, radius: float) -> None:
        """Keep other parts out of the stretch between two heights."""
        low, high = sorted((one, other))
        hollow = self.inner.journal / 2 + SLIDING if self.inner else 0.0
        site.obstacles.append(SweptVolume(self.label, self.lead.mount, low, high, radius, hollow))


def is_central(design: Design, line: list[str]) -> bool:
    """Say whether a line has only suns, rings and carriers, which their planets keep in the middle.

    They do not hold a line that drives a linkage, and the line of an anchor has none.
    """
    if drives_linkage(design, line) or design.members.keys().isdisjoint(line):
        return False
    central = {name for carrier in design.carriers for name in (carrier, *central_gears(design, carrier))}
    return all(name in central for name in line if name in design.members)


def find_shafts(site: FrameSite, flanges: dict[str, Seat], sleeves: dict[str, str]) -> list[ShaftPlan]:
    """A ring sits on its shaft by its flange. `sleeves` name the line that runs in each hollow one."""
    assembly = site.assembly
    design = assembly.design
    shafts = dict[str, ShaftPlan]()
    for members in design.shafts:
        if members[0] in design.carrier_of:
            continue
        fixed = next(name for name in members if name not in loose_gears(design, members))
        lead = assembly.parts[assembly.component_of(fixed)]
        seats = sorted(
            (seat for name in members for seat in _seats(site, lead, name, flanges)), key=lambda seat: seat.low
        )
        if seats:
            discs = [name for name, gear in design.gears.items() if KINDS[gear.kind].rides_on_eccentric]
            riders = [name for name in discs if design.carrier_of.get(name) in members]
            riders += [seat.name for seat in seats if seat.name in assembly.companions]
            is_held = not set(members).isdisjoint(design.held)
            shafts[members[0]] = ShaftPlan(lead, list(members), seats, is_held, riders, _named_bearing(design, members))
    shafts |= {arbor.lead: _arbor_shaft(site, arbor) for arbor in arbors_of(assembly)}
    for outer, inner in sleeves.items():
        if outer in shafts and inner in shafts:
            shafts[outer].inner, shafts[inner].sleeve = shafts[inner], shafts[outer]
            if fastened_bore(shafts[outer].journal or 1.0).inner_radius < shafts[inner].radius + 2 * PLAY:
                raise no_frame(f"{shafts[inner].label} must pass through {outer}", f"Give {outer} a larger bore")
    for shaft in sorted(shafts.values(), key=lambda shaft: shaft.span[1] - shaft.span[0]):
        # Inside a gear it meets nothing, though it may lie in the room of a mate that has a throat.
        for low, high in ((lower.high, upper.low) for lower, upper in pairwise(shaft.seats) if lower.high < upper.low):
            if other := in_the_way(shaft.stretches(site, shaft.radius), low, high):
                raise no_frame(f"{other} is in the way of {shaft.label}", "Change a direction or a number of teeth")
        if len(cut := [seat.name for seat in shaft.seats if seat.is_cut]) > 1:
            raise no_frame(f"{listed(cut)} cannot both be cut on one shaft", "Give one of them a bore")
        if not shaft.journal:
            raise no_frame(f"no bearing is small enough for {shaft.label}", "Use a larger bore")
        shaft.ends = list(shaft.span)
        shaft.claim(site, *shaft.span, shaft.radius)
    return list(shafts.values())


def _arbor_shaft(site: FrameSite, arbor: Arbor) -> ShaftPlan:
    """An anchor gets a shaft as a gear does, in place of the arbor that it has brought."""
    assembly = site.assembly
    lead = assembly.added[arbor.lead]
    core = lead.body.blank.core
    assert isinstance(core, Core) and core.bore
    if (diameter := 2 * core.bore.radius) not in BEARING_BORES:
        nearest = min(BEARING_BORES, key=lambda bore: abs(bore - diameter))
        cause = f"no bearing fits the arbor of {lead.name}, which is Ø{figure(diameter)}"
        raise no_frame(cause, f"Give {lead.member} arbor = {figure(nearest)}")
    seats = [Seat(lead.name, core.bore, *bore_span(lead.body), core)]
    for name in (name for name in arbor.riders if not site.is_outside(name)):
        room, rise = assembly.added[name].body.envelope, float(assembly.added[name].mount[2, 3])
        seats.append(Seat(name, core.bore, room.low + rise, room.high + rise))
    return ShaftPlan(lead, [lead.name], sorted(seats, key=lambda seat: seat.low), held=False, riders=[])


def _named_bearing(design: Design, members: Sequence[str]) -> Bearing | None:
    naming = [gear for name in members if (gear := design.gears.get(name)) and gear.shaft_bearings != AUTO]
    for gear in naming:
        if gear.shaft_bearings != naming[0].shaft_bearings:
            raise gear.refuse(
                "shaft_bearings", f"is for the same shaft as {naming[0].quote('shaft_bearings')}. Keep one."
            )
    return BEARINGS[naming[0].shaft_bearings] if naming else None


def _seats(site: FrameSite, lead: Part, name: str, flanges: dict[str, Seat]) -> Iterator[Seat]:
    assembly = site.assembly
    part = assembly.parts[name]
    gear = assembly.design.gears.get(name)
    pose = inverse(lead.local_poses(AT_REST)[0]) @ part.local_poses(AT_REST)[0]
    core = part.body.blank.core
    component = assembly.component_of(name)
    if site.is_outside(name):
        return
    if name in flanges:
        own = flanges[name]
    elif is_cut_on_shaft(assembly.design, part) and isinstance(core, Core):
        section = Bore(core.steps[-1].radius)
        own = Seat(component, section, *bore_span(part.body), core, grips=True, is_cut=True)
    elif not (isinstance(core, Core) and core.bore):
        return
    elif not gear:
        # The hole in a carrier without a bore only lets a sun's shaft pass.
        if core.bore.is_round:
            return
        own = Seat(component, core.bore, *bore_span(part.body), gear=name)
    elif gear.fits in BALL_BEARINGS:
        own = Seat(component, Bore(gear.shaft_diameter / 2), *bore_span(part.body), core, opening=core.bore.radius)
    else:
        grips = bool(part.body.set_screws) or is_pressed(assembly.design, name)
        own = Seat(component, core.bore, *bore_span(part.body), core, gear=name, grips=grips)
    # A joined gear with the same bore has it at the angle of the first.
    same = name in assembly.joined_to and core.bore == assembly.parts[own.name].body.blank.core.bore
    turn = 0.0 if own.bore.is_round or same else round(float(np.arctan2(pose[1, 0], pose[0, 0])), 6) % round(tau, 6)
    bore = replace(own.bore, key_angle=own.bore.key_angle + turn)
    rise = float(pose[2, 3])
    yield replace(own, bore=bore, low=own.low + rise, high=own.high + rise, rise=rise)
    for lever in (lever for lever in assembly.added.values() if lever.is_feed_lever and lever.member == name):
        room, height = lever.body.envelope, float((inverse(lead.mount) @ lever.mount)[2, 3])
        section = Bore(own.bore.radius)
        yield Seat(lever.name, section, height + room.low, height + room.high, opening=section.radius + SLIDING)


def is_cut_on_shaft(design: Design, part: Part) -> bool:
    """Say whether a gear is one piece with its shaft. Only a shop makes that of steel, unless it is bought."""
    name = part.name
    gear = design.gears.get(name)
    is_solid = bool(gear and gear.is_own_shaft)
    is_joined = any(own.joined and name in (own.name, own.on_shaft_of) for own in design.gears.values())
    return is_solid and not is_joined and (design.making.process == "none" or part.body.blank.is_bought)


def is_pressed(design: Design, name: str) -> bool:
    """Say whether a part's bore grips its shaft. No printer and no laser holds the tolerance of a press fit."""
    gear = design.gears.get(name)
    return bool(gear and (gear.grips_shaft or (gear.bore_fit == "p7" and design.making.process == "none")))
