"""Plates for a train on parallel axes. Every shaft runs in two bearings.

A shaft that reaches both walls has a bearing in each. One that other parts keep from a wall is overhung: it has a
bearing in the other wall, and its second in a bearing plate outside that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil, inf

import numpy as np

from ..curves.hulls import hull_of
from ..hardware.retainers import POST_LENGTHS
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import AT_REST
from ..machine.hardware import bearing_part, motor_outline, tube
from ..machine.shaft_lines import Purpose
from ..machine.summary import open_inputs, open_output
from ..solids.features import Prism, hole
from .axes import AxisPlan
from .carriages import add_carriage
from .dial import Dial
from .fitting import bolt_margin, screw_of
from .free_room import PLAY, in_the_way
from .furnishing import flange_size, furnish, let_out
from .guides import Guide, add_guide
from .motor import WALL, MotorDrive, add_motor, plate_features
from .outside import FRONT, Bump, Outside
from .plate_pivots import PlatePivots
from .posts import add_posts, add_screws, post_places, standing_out
from .retainers import is_anchored, keep_in_sleeve, length_of, reserve, reserve_anchor, reserve_end, retainers_for
from .rings import Bolts, backing, ring_bolts
from .rods import driving_end
from .seating import bearings_for
from .shafts import SLIDING, ShaftPlan, Stop, bearing_stop, is_central
from .site import FrameSite, no_frame, upright
from .spacers import BEARS, END_FLOAT
from .wall_plate import HEAD_HEIGHT, add_wall_plate
from .walls import FLOOR, RELIEF, FrameWall

# Round a bearing's seat.
_BOSS = 4.0
_SIDES = (-1, 1)
# The bearings of an overhung shaft stand at least so many of its diameters apart.
_APART = 2.0
# How deep a thrust pin stands in its plate, in mm.
_PIN_DEPTH = 2.0
# How far the face of an output flange lies beyond the ends of the screws, in mm.
_BEYOND_SCREWS = 2.0


def add_plates(site: FrameSite, shafts: Sequence[ShaftPlan], drive: MotorDrive | None, axes: AxisPlan) -> None:
    _PlateFrame(site, shafts, drive, axes).build()


class _PlateFrame:
    def __init__(self, site: FrameSite, shafts: Sequence[ShaftPlan], drive: MotorDrive | None, axes: AxisPlan) -> None:
        self._site, self._drive, self._axes = site, drive, axes
        # A sleeve comes before the shaft that runs in it.
        self._shafts = sorted((shaft for shaft in shafts if not shaft.given), key=lambda shaft: bool(shaft.sleeve))
        self._outer = Outside(site, self._shafts)
        self._dial = Dial.of(site) if site.frame.dial else None
        # The height of the wall plate's front, if there is one.
        self._wall_plate: float | None = None
        self._sides = {shaft: self._walls_reached(shaft) for shaft in self._shafts}
        for shaft in filter(self._is_overhung, self._shafts):
            shaft.overhung_from = self._sides[shaft][0]
        self._bearings = bearings_for(site, self._sides, drive)
        self._widest = max((bearing.width for bearing in self._bearings.values()), default=5.0)
        site.thickness = site.stock or site.frame.thickness or self._widest + RELIEF + FLOOR
        self._is_flat = bool(site.stock) or site.thickness < self._widest + RELIEF + FLOOR / 2
        self._pivots = PlatePivots(site, self._taken_of_walls(), drive)
        self._walls = dict[int, FrameWall]()
        self._bearing_plates = dict[int, FrameWall]()
        self._guides = list[Guide]()

    def build(self) -> None:
        site, drive = self._site, self._drive
        # A shaft that only its sleeve holds has the least choice of places.
        for shaft in sorted(self._shafts, key=lambda shaft: not shaft.sleeve or bool(self._sides[shaft])):
            self._retain(shaft)
        near = drive.side if drive else -1
        self._walls[near] = self._wall(near)
        is_retained = self._mount_motor(drive) if drive else True
        self._walls[-near] = self._wall(-near)
        if site.stock:
            self._walls[-near].outer -= near * _up_to_a_post(self._walls[1].inner - self._walls[-1].inner)
        self._pivots.drill(self._walls)
        if drive:
            self._free_motor_shaft(drive, is_retained)
        for side in _SIDES:
            if overhung := [shaft for shaft in self._shafts if self._is_overhung(shaft) and side in self._sides[shaft]]:
                self._bearing_plates[side] = self._bearing_plate(side, overhung)
        all_bolts, circles, is_one_housing = self._bolts()
        in_turn = sorted(self._shafts, key=self._outer.turn_of)
        for side in _SIDES:
            if side == FRONT and site.frame.wall:
                self._wall_plate = self._behind_all()
            self._outer.bumps += self._bumps(side, all_bolts)
            for shaft in in_turn:
                if self._outer.turn_of(shaft)[0] == (side == FRONT):
                    self._support(shaft, all_bolts)
        for shaft in (*self._shafts, *([drive.shaft] if drive else [])):
            furnish(site, shaft)
        self._close(all_bolts, circles, is_one_housing)

    def _walls_reached(self, shaft: ShaftPlan) -> list[int]:
        """Suns and carriers that need not come out float on their planets."""
        site = self._site
        sides = [side for side in _SIDES if abs(shaft.limit(site, side)) == inf]
        planned = self._axes.sides.get(shaft.members[0])
        if shaft.sleeve or shaft.inner:
            if planned not in sides:
                raise no_frame(f"other parts keep {shaft.label} from the plates", "Change a direction")
            return [side for side in sides if (side == planned) == bool(shaft.inner)]
        if unreached := self._outer.sides(shaft).difference(sides):
            plate = "front" if FRONT in unreached else "back"
            cause = f"other parts keep {shaft.label} from the {plate} plate, where it must come out"
            raise no_frame(cause, "Change a direction or a number of teeth")
        needs_side = planned or self._exit_wanted(shaft) or shaft.held or self._outer.sides(shaft)
        if not needs_side and is_central(site.assembly.design, shaft.members):
            return []
        if not sides:
            links = {name for linkage in site.assembly.linkages for name in linkage.rooms}
            if link := next((own.owner for own in shaft.stretches(site, shaft.radius) if own.owner in links), None):
                cause = f"{link} and other parts keep {shaft.label} from both plates"
                raise no_frame(cause, "Let links pass over only one end of that shaft")
            raise no_frame(
                f"other parts keep {shaft.label} from both plates", "Change a direction or a number of teeth"
            )
        if shaft.must_overhang and len(sides) == 2:
            return [max(self._outer.sides(shaft), default=self._exit_wanted(shaft) or 1)]
        return sides

    def _taken_of_walls(self) -> dict[int, list[SweptVolume]]:
        """Return the plan of the bearings' seats in each wall."""
        return {
            side: [
                SweptVolume(f"the bearing of {shaft.lead.name}", upright(centre, 0.0), 0.0, 0.0, radius - _BOSS)
                for shaft, (centre, radius) in zip(self._shafts, self._seat_circles(), strict=True)
                if side in self._sides[shaft]
            ]
            for side in _SIDES
        }

    def _is_overhung(self, shaft: ShaftPlan) -> bool:
        return len(self._sides[shaft]) == 1 and not shaft.sleeve

    def _exit_wanted(self, shaft: ShaftPlan) -> int:
        """An input comes out below, and the output away from that, or from the motor.

        Before a wall or a pendulum, all come out in front.
        """
        assembly = self._site.assembly
        entry = self._drive.side if self._drive else -1
        is_output = open_output(assembly) in shaft.members
        if not is_output and set(open_inputs(assembly)).isdisjoint(shaft.members):
            return 0
        if self._site.frame.wall or self._outer.is_wound(shaft) or self._outer.volumes(-FRONT):
            return FRONT
        return -entry if is_output or self._drive else entry

    def _exit(self, shaft: ShaftPlan) -> int:
        if shaft.sleeve:
            return self._axes.sides[shaft.members[0]]
        wanted, sides = self._exit_wanted(shaft), self._sides[shaft]
        return wanted if wanted in sides or not wanted else sides[0]

    def _retain(self, shaft: ShaftPlan) -> None:
        """Keep the room for the retainers that lie between the walls."""
        site, sides = self._site, self._sides[shaft]
        supported = [*sides, *([self._exit(shaft)] if shaft.sleeve else [])]
        is_trapped = not (self._is_flat or self._exit(shaft) or shaft.held or self._outer.sides(shaft))
        if shaft.sleeve and not sides:
            keep_in_sleeve(site, shaft, self._exit(shaft))
            return
        for side in _SIDES:
            if side not in supported:
                reserve_end(site, shaft, side)
        if (shaft.sleeve or (len(sides) == 2 and not is_trapped)) and not is_anchored(shaft):
            # The motor's shaft is short, so its side is kept low.
            away = -self._drive.side if self._drive else 1
            reserve_anchor(site, shaft, [side for side in (away, -away) if side in supported])

    def _wall(self, side: int) -> FrameWall:
        """It keeps the gap from all that moves, with whatever stands out of it."""
        site, drive = self._site, self._drive
        wall = FrameWall(side, 0.0, site.thickness, self._is_flat)
        end = max(side * obstacle.heights[side > 0] for obstacle in site.obstacles)
        room = site.frame.gap + wall.standing_out(self._widest)
        if drive and drive.side == side:
            heads = drive.screw(wall.plate, not wall.is_flat)[1] + drive.motor.screw.diameter
            room = max(room, site.frame.gap + max(heads, drive.motor.pilot_height) - wall.plate)
            room = max(room, side * (drive.farthest_face(site) + drive.shaft.rise) - wall.plate - end)
        return replace(wall, outer=side * (end + room + wall.thickness))

    def _mount_motor(self, drive: MotorDrive) -> bool:
        """Bolt it to the inner plate of its wall, and say whether its gears are kept from sliding off its shaft."""
        wall = self._walls[drive.side]
        depth = wall.thickness - wall.plate
        add_motor(self._site, drive, wall.at(depth) - drive.shaft.rise, wall.plate, not wall.is_flat)
        for cut in plate_features(drive, wall.plate, not wall.is_flat, drive.shaft.centre, drive.bolts):
            wall.cuts.append(replace(cut, low=max(cut.low, 0.0) + depth, high=cut.high + depth))
        if depth:
            wall.cuts.append(self._round_motor(drive, depth))
        return reserve_end(self._site, drive.shaft, -drive.side)

    def _round_motor(self, drive: MotorDrive, depth: float) -> Prism:
        outline = motor_outline(drive.motor, PLAY).placed(np.exp(1j * drive.angle), drive.shaft.centre)
        return Prism(outline, -1.0, depth)

    def _free_motor_shaft(self, drive: MotorDrive, is_retained: bool) -> None:
        """The far wall gets a hole for a long shaft. Over a short one it gets a pin that bears on the gear."""
        site, shaft, side = self._site, drive.shaft, -drive.side
        wall = self._walls[side]
        inner = shaft.journal / 2 + PLAY
        radius = shaft.last_seat(side).hole + PLAY + BEARS
        face = shaft.face(side, radius)
        if not (is_retained or in_the_way(shaft.stretches(site, radius), face, wall.inner - shaft.rise)):
            floor = wall.floor(_PIN_DEPTH)
            wall.cuts.append(hole(radius + SLIDING, shaft.centre, floor, wall.thickness + 1))
            low, high = sorted((face + shaft.rise + side * END_FLOAT, wall.at(floor)))
            pin = tube("Thrust pin", radius, inner, round(high - low, 6), is_flat=False)
            site.add("thrust_pin", pin, upright(shaft.centre, low), shaft.lead.name)
        if side * (shaft.ends[side > 0] + shaft.rise - wall.inner) > -PLAY:
            wall.drill(inner, shaft.centre)

    def _bearing_plate(self, side: int, overhung: Sequence[ShaftPlan]) -> FrameWall:
        """Between it and the wall, each overhung shaft has its retainer."""
        site, wall = self._site, self._walls[side]
        room = 0.0
        for shaft in overhung:
            width = self._bearings[shaft].width if shaft in self._bearings else 0.0
            between = max(length_of(retainers_for(site, shaft)[0]) + 2 * BEARS, _APART * shaft.journal - width)
            room = max(room, between + 2 * wall.standing_out(width))
        room = max(room, self._pivots.standing_out(self._walls, side) + PLAY)
        room += _up_to_a_post(room) if site.stock else 0.0
        plate = FrameWall(side, wall.outer + side * (room + wall.thickness), wall.plate, wall.is_flat)
        if self._drive and self._drive.side == side:
            plate.cuts.append(self._round_motor(self._drive, plate.thickness + 1))
        return plate

    def _support(self, shaft: ShaftPlan, all_bolts: Sequence[Bolts]) -> None:
        site, exit_ = self._site, self._exit(shaft)
        if self._outer.is_wound(shaft):
            self._outer.add_key(shaft, exit_)
        outer_sides = self._outer.sides(shaft)
        open_sides = {exit_, *outer_sides}
        for side in self._sides[shaft]:
            wall, outside = self._walls[side], self._bearing_plates.get(side)
            if self._is_overhung(shaft):
                assert outside
                first = self._hold(shaft, wall, is_open=True, opens_outward=True)
                second = self._hold(shaft, outside, is_open=side in open_sides or bool(shaft.inner))
                retainer = retainers_for(site, shaft)[0]
                middle = (first.end(side) + second.end(-side)) / 2
                reserve(site, shaft, retainer, side, middle - side * length_of(retainer) / 2)
            else:
                self._hold(shaft, wall, is_open=side in open_sides)
                if outside and side in open_sides:
                    outside.drill(shaft.journal / 2 + PLAY, shaft.centre)
        side = exit_ or (self._sides[shaft][0] if shaft.inner else 0)
        if sleeve := shaft.sleeve:
            low, high = (end + sleeve.rise - shaft.rise for end in sleeve.ends)
            shaft.stops.append(Stop(low, high, hole=shaft.journal / 2 + SLIDING))
            end = high if side > 0 else low
            if not self._sides[shaft]:
                end = reserve(site, shaft, retainers_for(site, shaft)[0], side, end + side * END_FLOAT)
            if side in outer_sides:
                self._outer.place(shaft, side, max(end + shaft.rise, self._face(side), key=lambda own: side * own))
            else:
                let_out(site, shaft, side, end)
                self._note_exit(shaft, side)
            return
        for own in outer_sides:
            self._outer.place(shaft, own, self._face(own))
        if side and side not in outer_sides:
            face = self._face(side) - shaft.rise
            if exit_:
                bottom, top = self._outside
                taken = _under_flange(shaft, all_bolts, top - bottom, side, site.frame.gap)
                if side not in self._bearing_plates:
                    taken = max(taken, self._pivots.standing_out(self._walls, side))
                let_out(site, shaft, side, face, taken)
            else:
                shaft.extend(side, face)
            self._note_exit(shaft, side)

    def _note_exit(self, shaft: ShaftPlan, side: int) -> None:
        self._outer.note_end(shaft, side, 0.0 if shaft.flange is None else flange_size(shaft)[0])

    def _face(self, side: int) -> float:
        """Return the height of the outermost plate that holds bearings, or that of the dial on it."""
        face = self._outside[side > 0]
        return face + self._dial.thickness if self._dial and side == FRONT else face

    def _clamped(self, all_bolts: Sequence[Bolts]) -> Iterator[tuple[Bolts, float, float]]:
        """Yield the screws with the heights of the two faces that they clamp. Some take in the dial."""
        bottom, top = self._outside
        if self._wall_plate is not None:
            bottom = self._wall_plate - self._site.thickness
        for bolts in all_bolts:
            taken = np.isin(bolts.places, self._dial.takes(bolts.places) if self._dial else [])
            for places, face in ((bolts.places[~taken], top), (bolts.places[taken], self._face(FRONT))):
                if len(places):
                    yield replace(bolts, places=places), bottom, face

    def _bumps(self, side: int, all_bolts: Sequence[Bolts]) -> Iterator[Bump]:
        """Yield the screws, the pins and the motor where they stand out on one side."""
        if side == FRONT or not self._site.frame.wall:
            for bolts, *faces in self._clamped(all_bolts):
                height = faces[side > 0] + side * standing_out(bolts.screw, faces[1] - faces[0])[side > 0]
                yield Bump(bolts.places, bolt_margin(bolts.screw), side, height)
        height = self._walls[side].outer + side * self._pivots.standing_out(self._walls, side)
        for place, radius in self._pivots.circles(side):
            yield Bump(np.array([place]), radius, side, height)
        if (drive := self._drive) and drive.side == side:
            height = self._walls[side].outer + side * drive.motor.length
            yield Bump(np.array([drive.shaft.centre]), drive.motor.over_corners / 2, side, height)

    def _behind_all(self) -> float:
        """Return the height of the wall plate's front. The heads of the screws in the wall stand out of that."""
        back = self._outside[0]
        room = back - min(self._outer.farthest(-FRONT), back) + HEAD_HEIGHT + self._site.frame.gap
        return back - room - (_up_to_a_post(room) if self._site.stock else 0.0)

    def _hold(self, shaft: ShaftPlan, wall: FrameWall, is_open: bool, opens_outward: bool = False) -> Stop:
        """Put a bearing into a wall. A shaft that is held is kept from turning by its flat instead."""
        if bearing := self._bearings.get(shaft):
            low = wall.add_seat(bearing, shaft.centre, is_open, opens_outward)
            thrust = -wall.side if opens_outward else wall.side
            name = self._site.add("bearing", bearing_part(bearing, thrust), upright(shaft.centre, low), shaft.lead.name)
            stop = bearing_stop(bearing, low - shaft.rise, name, (thrust,))
            # A blind pocket's floor stops the shaft.
            beyond = 0.0 if is_open or wall.is_flat else RELIEF - END_FLOAT
        else:
            turn = complex(*shaft.lead.local_poses(AT_REST)[0][:2, 0])
            outline = driving_end(shaft).arcs().placed(turn, shaft.centre)
            wall.cuts.append(Prism(outline, -1.0, wall.thickness + 1, fitted=True))
            low, high = sorted((wall.inner - shaft.rise, wall.outer - shaft.rise))
            stop, beyond = Stop(low, high, purpose=Purpose.SUPPORTS, hole=shaft.journal / 2), 0.0
        shaft.stops.append(stop)
        shaft.extend(wall.side, stop.end(wall.side) + wall.side * beyond)
        return stop

    @property
    def _outside(self) -> tuple[float, float]:
        """The lowest and the highest face of all plates."""
        bottom, top = (self._bearing_plates.get(side, self._walls[side]).outer for side in _SIDES)
        return bottom, top

    def _seat_circles(self) -> list[tuple[complex, float]]:
        radii = {shaft: bearing.outside / 2 for shaft, bearing in self._bearings.items()}
        return [(shaft.centre, radii.get(shaft, shaft.radius) + _BOSS) for shaft in self._shafts]

    def _bolts(self) -> tuple[list[Bolts], list[tuple[complex, float]], bool]:
        """Return the bolts, the circles that the plates must cover for them, and whether one ring houses all."""
        site = self._site
        screw = screw_of(site.frame)
        taken = [
            SweptVolume("a bearing", upright(centre, 0.0), 0.0, 0.0, radius - _BOSS + WALL)
            for centre, radius in self._seat_circles()
        ]
        taken += [self._drive.body] if self._drive else []
        all_bolts = ring_bolts(site, taken)
        circles = [
            (complex(*bolts.rings[0].mount[:2, 3]), min(backing(ring).far for ring in bolts.rings))
            for bolts in all_bolts
        ]
        axes = np.array([obstacle.centre for obstacle in site.obstacles if not obstacle.box])
        is_one_housing = any(abs(axes - centre).max() < radius for centre, radius in circles)
        low, high = (self._walls[side].inner for side in _SIDES)
        for bolts in all_bolts:
            add_posts(site, bolts, low, high)
        racks = [name for name, part in site.assembly.parts.items() if part.joint.slides]
        nuts = [name for name in racks if site.assembly.parts[name].body.blank.fixing_holes]
        self._guides = [add_guide(site, name, screw, self._walls) for name in racks if name not in nuts]
        self._guides += [add_carriage(site, name, self._walls, taken) for name in nuts]
        taken += [volume for guide in self._guides for volume in guide.keeps_free]
        if not is_one_housing:
            swinging = self._outer.volumes(-FRONT) if site.frame.wall else []
            places = post_places(axes, [*site.obstacles, *taken], bolt_margin(screw), swinging)
            all_bolts.append(Bolts(screw, places))
            add_posts(site, all_bolts[-1], low, high)
        circles += [(place, bolt_margin(bolts.screw)) for bolts in all_bolts for place in bolts.places.tolist()]
        return all_bolts, circles, is_one_housing

    def _close(self, all_bolts: Sequence[Bolts], circles: list[tuple[complex, float]], is_one_housing: bool) -> None:
        """Add the plates, and the screws through them all."""
        site, drive = self._site, self._drive
        walls = [*self._walls.values(), *self._bearing_plates.values()]
        for bolts in all_bolts:
            if self._wall_plate is not None:
                add_posts(site, replace(bolts, rings=()), self._wall_plate, self._outside[0])
            for side, plate in self._bearing_plates.items():
                add_posts(site, replace(bolts, rings=()), *sorted((self._walls[side].outer, plate.inner)))
            for clamped in self._clamped([bolts]):
                add_screws(site, *clamped)
            for wall in walls:
                for place in bolts.places.tolist():
                    wall.drill(bolts.screw.clearance_hole / 2, place)
        for guide in self._guides:
            for wall in walls:
                if guide.opening and wall.side != guide.side:
                    wall.cuts.append(Prism(guide.opening, -1.0, wall.thickness + 1))
        near = drive.side if drive else -1
        if drive:
            is_framed = self._is_flat or near in self._bearing_plates
            circles = circles + drive.circles(PLAY + _BOSS if is_framed else 0.0)
        circles = [*circles, *self._seat_circles()]
        for side in _SIDES:
            round_guides = [own for guide in self._guides if guide.side != -side for own in guide.circles]
            outline = hull_of([*circles, *round_guides, *self._pivots.circles(side)])
            name = (
                ("flange" if side == near else "cover") if is_one_housing else "base_plate" if side < 0 else "top_plate"
            )
            added = self._walls[side].add_to(site, name, outline)
            site.ground += [added] if side < 0 else []
        for plate in self._bearing_plates.values():
            plate.add_to(site, "bearing_plate", hull_of(circles))
        self._pivots.fasten(self._walls)
        if self._wall_plate is not None:
            wheels = [(obstacle.centre, obstacle.outer) for obstacle in site.obstacles if not obstacle.box]
            dial = [(self._dial.centre, self._dial.edges[1])] if self._dial else []
            add_wall_plate(site, self._wall_plate, all_bolts, [*circles, *wheels, *dial])
        if self._dial:
            self._add_dial(self._dial, all_bolts)

    def _add_dial(self, dial: Dial, all_bolts: Sequence[Bolts]) -> None:
        """It leaves room round all that comes out of the plate under it."""
        level = self._outside[1]
        screws = [(place, bolts.screw) for bolts in all_bolts for place in dial.takes(bolts.places).tolist()]
        openings = [
            (place, bump.radius + 2 * PLAY)
            for bump in self._outer.bumps
            if bump.side == FRONT and bump.height > level and not bump.is_weight
            for place in bump.places.tolist()
            if all(place != own for own, _ in screws)
        ]
        dial.add_to(self._site, level, screws, openings)


def _up_to_a_post(length: float) -> float:
    """Return what a length lacks to that of posts which can be bought."""
    step = POST_LENGTHS[0]
    return ceil(length / step - 1e-9) * step - length


def _under_flange(shaft: ShaftPlan, all_bolts: Sequence[Bolts], grip: float, side: int, gap: float) -> float:
    """Return how far an output flange must stand off, for the screws through plates that are `grip` across.

    It turns over those within its radius. Its face lies beyond all of them, for what is bolted to it.
    """
    radius, thickness = flange_size(shaft)
    room = 0.0
    for bolts in all_bolts:
        height = standing_out(bolts.screw, grip)[side > 0]
        is_under = abs(bolts.places - shaft.centre).min() < radius + bolts.screw.head
        room = max(room, height if is_under else height + _BEYOND_SCREWS - thickness - gap)
    return room
