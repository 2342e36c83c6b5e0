"""Bearings that stand each by itself: in pedestals on a base, or free for a housing of the user's own.

A shaft has one on each side of its gears. Where another part is in the way, it has both on one side.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil, floor, inf

import numpy as np

from ..arrays import Floats
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import AT_REST
from ..machine.hardware import bearing_part, motor_bolts
from ..machine.shaft_lines import Purpose
from ..machine.summary import open_inputs, open_output
from ..solids.features import Prism, hole, moved
from ..transforms import apply, inverse, translation
from .fitting import bolt_margin, screw_of
from .free_room import PLAY
from .furnishing import flange_size, furnish, has_flange, let_out
from .motor import MotorDrive, add_motor, plate_features
from .pedestals import Pedestal, add_base, base_thickness, foot_room, has_room, leg_offsets
from .pivot_pedestals import PivotPedestals
from .pivots import pivots_of
from .retainers import is_anchored, length_of, reserve, reserve_anchor, reserve_end, retainers_for
from .rods import driving_end
from .shafts import ShaftPlan, Stop, bearing_stop, is_central, relief_radius
from .site import FrameSite, no_frame
from .spacers import BEARS
from .walls import FLOOR, RELIEF

# Two bearings on one side stand so many shaft diameters apart.
_APART = 2.5
# In mm: the steps in which a bearing moves out along its shaft until it has room, and the wall round it.
_STEP, _BOSS = 1.0, 4.0


class OpenFrame:
    """With a `base`, the frame whose Z stands on that. Shafts are held at both ends only if they `may_straddle`."""

    def __init__(self, site: FrameSite, base: Floats | None, may_straddle: bool) -> None:
        self._site, self._base, self._may_straddle = site, base, may_straddle
        self._screw = screw_of(site.frame)
        self._pedestals = list[Pedestal]()
        self._legs = list[SweptVolume]()
        # The room that is kept for each shaft until it has its bearings.
        self._corridors = dict[ShaftPlan, list[SweptVolume]]()
        self._gap = max(site.frame.gap, 1.0)
        corners = np.concatenate([volume.corners() for volume in site.obstacles])
        self._size = float(np.linalg.norm(np.ptp(corners, axis=0)))
        self._lowest = float((corners @ base[:3, 2]).min()) if base is not None else 0.0

    def build(self, shafts: Sequence[ShaftPlan], drive: MotorDrive | None) -> None:
        """The largest gears choose first, so that it is pinions that overhang."""
        site = self._site
        own = sorted((shaft for shaft in shafts if not shaft.given), key=self._reach, reverse=True)
        if drive:
            self._place_motor(drive)
        sides = {shaft: self._claim_sides(shaft) for shaft in own}
        for shaft in own:
            for side in (-1, 1):
                if side not in sides[shaft]:
                    reserve_end(site, shaft, side)
        faces = {shaft: self._support(shaft, sides[shaft]) for shaft in own}
        exits = {shaft: self._exit(shaft, faces[shaft]) for shaft in own if self._is_end(shaft)}
        downward = {shaft: side for shaft, side in exits.items() if self._points_down(shaft, side)}
        for shaft, side in exits.items():
            if shaft not in downward:
                self._let_out(shaft, side, faces[shaft][side])
        pivots = pivots_of(site.assembly)
        if self._base is not None:
            for pedestal in PivotPedestals(site, self._base, self._gap, self._depth).holding(pivots):
                self._stand(pedestal)
            self._stand_on_base(self._base, downward)
        for shaft in shafts:
            furnish(site, shaft)
            if shaft.held and self._base is None and shaft.rod:
                site.ground.append(shaft.rod)
        if self._base is None:
            site.ground += [pivot.name for pivot in pivots]

    def _reach(self, shaft: ShaftPlan) -> float:
        return max(volume.outer for volume in self._site.obstacles if not shaft.is_foreign(volume))

    def _is_end(self, shaft: ShaftPlan) -> bool:
        return not {*open_inputs(self._site.assembly), open_output(self._site.assembly)}.isdisjoint(shaft.members)

    def _claim_sides(self, shaft: ShaftPlan) -> list[int]:
        """Return the sides on which a shaft gets bearings, and keep other shafts out of its way there."""
        site = self._site
        if not (self._is_end(shaft) or shaft.held) and is_central(site.assembly.design, shaft.members):
            return []
        limits = {side: side * (shaft.limit(site, side) - shaft.span[side > 0]) for side in (-1, 1)}
        sides = [side for side, room in limits.items() if room > 6 * shaft.journal + 20]
        if not sides:
            raise no_frame(f"other parts leave no room for bearings on {shaft.label}", "Change a direction")
        if len(sides) == 2 and (shaft.must_overhang or not self._may_straddle):
            # The side away from the middle of the train is the freer.
            middle = np.concatenate([volume.corners() for volume in site.obstacles]).mean(axis=0)
            sides = [1 if apply(inverse(shaft.lead.mount), middle)[2] < sum(shaft.span) / 2 else -1]
        shaft.overhung_from = sides[0] if len(sides) == 1 else 0
        for side in sides:
            end = shaft.span[side > 0]
            ends = sorted((end, end + side * min(limits[side] - PLAY, self._size)))
            corridor = SweptVolume(shaft.label, shaft.lead.mount, ends[0], ends[1], shaft.journal / 2 + BEARS)
            self._corridors.setdefault(shaft, []).append(corridor)
            site.obstacles.append(corridor)
        return sides

    def _support(self, shaft: ShaftPlan, sides: Sequence[int]) -> dict[int, float]:
        """Add its two bearings, and return the outermost face of what holds them on each side."""
        site = self._site
        faces = dict[int, float]()
        if len(sides) == 2:
            if not is_anchored(shaft):
                reserve_anchor(site, shaft, sides)
            faces = {
                side: self._hold(shaft, side, shaft.face(side, inf) + side * site.frame.gap, -side) for side in sides
            }
        elif sides:
            side, retainer = sides[0], retainers_for(site, shaft)[0]
            face = self._hold(shaft, side, shaft.face(side, inf) + side * site.frame.gap, side)
            reserve(site, shaft, retainer, side, face + side * BEARS)
            width = shaft.choices(site.frame.bearing)[0].width
            between = max(length_of(retainer) + 2 * BEARS, _APART * shaft.journal - width)
            faces[side] = self._hold(shaft, side, face + side * between, -side)
        site.obstacles = [volume for volume in site.obstacles if volume not in self._corridors.get(shaft, ())]
        beside = BEARS if sides else 0.0
        shaft.claim(site, shaft.ends[0], shaft.ends[1], shaft.tail / 2 + beside)
        for side in sides:
            shaft.claim(site, shaft.span[side > 0], shaft.ends[side > 0], shaft.journal / 2 + beside)
        return faces

    def _exit(self, shaft: ShaftPlan, faces: dict[int, float]) -> int:
        """Return the side on which an input or the output stands out, away from the base if it can."""
        is_input = self._site.assembly.input in shaft.members
        sides = [side for side in faces if abs(shaft.limit(self._site, side)) == inf]
        if not sides:
            raise no_frame(f"other parts keep {shaft.label} from coming out", "Change a direction")
        return min(sides, key=lambda side: (self._points_down(shaft, side), side if is_input else -side))

    def _let_out(self, shaft: ShaftPlan, side: int, face: float) -> None:
        site = self._site
        let_out(site, shaft, side, face, self._room_for_flange(shaft, side, face))
        key = shaft.end_key
        shaft.claim(site, face, shaft.ends[side > 0], shaft.journal / 2 + (key.height if key else 0.0))
        if shaft.flange is not None:
            radius, thickness = flange_size(shaft)
            shaft.claim(site, shaft.flange, shaft.flange + thickness, radius)

    def _room_for_flange(self, shaft: ShaftPlan, side: int, face: float) -> float:
        """Return how far out an output flange must stand, to keep clear of other parts."""
        radius, thickness = flange_size(shaft)
        out = 0.0
        while has_flange(self._site, shaft):
            start = face + side * (out + self._site.frame.gap)
            low, high = sorted((start, start + side * thickness))
            flange = SweptVolume(shaft.label, shaft.lead.mount, low, high, radius)
            if has_room(flange, self._beside(shaft), self._site.frame.gap):
                break
            out += _STEP
        return out

    def _beside(self, shaft: ShaftPlan) -> list[SweptVolume]:
        """Return all but the shaft's own rod and the small parts on it."""
        return [volume for volume in self._site.obstacles if volume.owner != shaft.label]

    def _points_down(self, shaft: ShaftPlan, side: int) -> bool:
        return self._base is not None and side * float(shaft.lead.mount[:3, 2] @ self._base[:3, 2]) < -1e-6

    def _hold(self, shaft: ShaftPlan, side: int, start: float, opens: int) -> float:
        """Put a bearing at the first free place from `start` on, in a pocket that `opens` up or down the shaft.

        Return the far face of what holds it.
        """
        site = self._site
        bearing = shaft.choices(site.frame.bearing)[0]
        radius, thickness = bearing.outside / 2, bearing.width
        if self._base is not None:
            radius, thickness = radius + _BOSS, max(thickness + RELIEF + FLOOR, 2 * bolt_margin(self._screw))
        low, pedestal = self._free_place(shaft, side, start, radius, thickness)
        high = low + thickness
        if shaft.held:
            turn = inverse(shaft.lead.mount) @ shaft.lead.local_poses(AT_REST)[0]
            cuts = (moved(Prism(driving_end(shaft).arcs(), -1.0, thickness + 1, fitted=True), turn),)
            shaft.stops += [Stop(low, high, purpose=Purpose.SUPPORTS, hole=shaft.journal / 2)] * bool(pedestal)
        else:
            seat = thickness - bearing.width if opens > 0 else 0.0
            pocket = (seat, thickness + 1) if opens > 0 else (-1.0, bearing.width)
            cuts = hole(bearing.outside / 2, 0j, *pocket), hole(relief_radius(bearing), 0j, -1.0, thickness + 1)
            name = site.add(
                "bearing", bearing_part(bearing, -opens), shaft.lead.mount @ translation(z=low + seat), shaft.lead.name
            )
            shaft.stops.append(bearing_stop(bearing, low + seat, name, (-opens,)))
            site.ground += [] if pedestal else [name]
        if pedestal:
            self._add(shaft, replace(pedestal, cuts=cuts))
        else:
            shaft.claim(site, low, high, radius)
        shaft.extend(side, high if side > 0 else low)
        return high if side > 0 else low

    def _add(self, shaft: ShaftPlan, pedestal: Pedestal) -> None:
        self._stand(pedestal)
        shaft.members.append(pedestal.owner)

    def _stand(self, pedestal: Pedestal) -> None:
        self._pedestals.append(pedestal)
        volumes = pedestal.volumes(self._depth(pedestal))
        self._site.obstacles += volumes
        self._legs.append(volumes[1])

    def _depth(self, pedestal: Pedestal) -> float:
        """Return a length of leg that reaches past all that may come to lie over the base."""
        return float(pedestal.leg[:3, 3] @ pedestal.base[:3, 2]) - self._lowest + self._size / 2

    def _free_place(
        self, shaft: ShaftPlan, side: int, start: float, radius: float, thickness: float
    ) -> tuple[float, Pedestal | None]:
        """Return the lower face of the first disc that has room on a shaft, and its pedestal if there is a base."""
        site = self._site
        free_length = side * (shaft.limit(site, side) - start)
        for step in (number * _STEP for number in range(ceil(self._size / _STEP))):
            low = min(start + side * step, start + side * (step + thickness))
            if free_length < step + thickness + PLAY:
                break
            for pedestal in self._pedestals_at(shaft, low, radius, thickness):
                disc, *rest = pedestal.volumes(self._depth(pedestal))
                if not has_room(disc, self._beside(shaft), self._gap):
                    break
                if self._base is None:
                    return low, None
                # A leg that stands aside must pass the shaft's own rod too.
                obstacles = site.obstacles if pedestal.aside.any() else self._beside(shaft)
                if has_room(rest[0], obstacles, self._gap) and all(
                    has_room(arm, self._beside(shaft), self._gap) for arm in rest[1:]
                ):
                    return low, pedestal
        raise no_frame(f"other parts leave no room for a bearing on {shaft.label}", "Change a direction")

    def _pedestals_at(self, shaft: ShaftPlan, low: float, radius: float, thickness: float) -> Iterator[Pedestal]:
        mount = shaft.lead.mount @ translation(z=low)
        base = self._base if self._base is not None else mount[:, [1, 2, 0, 3]]
        for aside in leg_offsets(mount, base, radius, thickness, self._reach(shaft)):
            yield Pedestal(shaft.lead.name, mount, base, radius, thickness, self._screw, aside)

    def _place_motor(self, drive: MotorDrive) -> None:
        site, motor, shaft, side = self._site, drive.motor, drive.shaft, drive.side
        thickness = max(2 * bolt_margin(self._screw), motor.screw.diameter + 4.0) * (self._base is not None)
        heads = drive.screw(thickness, True)[1] + motor.screw.diameter if thickness else 0.0
        start = (
            side * shaft.face(side, inf) + site.frame.gap + max(heads - thickness, motor.pilot_height - thickness, 0.0)
        )
        start = side * max(start, side * drive.farthest_face(site) - thickness)
        radius = motor.over_corners / 2 + PLAY
        # The motor's body needs as much room as its pedestal.
        while True:
            low, pedestal = self._free_place(shaft, side, start, radius, thickness or motor.length)
            face = (low + thickness if side > 0 else low) if thickness else low + motor.length * (side < 0)
            back = min(face, face + side * motor.length)
            body = SweptVolume("the motor", shaft.lead.mount, back, back + motor.length, radius)
            if has_room(body, self._beside(shaft), self._gap):
                break
            start = face + side * (_STEP - thickness)
        if pedestal:
            # It stands square to the base.
            across = inverse(shaft.lead.mount)[:3, :3] @ pedestal.leg[:3, 0]
            drive.angle = float(np.arctan2(across[1], across[0])) + drive.clocking
            into_disc = inverse(pedestal.mount) @ drive.pose(face)
            cuts = plate_features(drive, thickness, True, 0j, motor_bolts(motor))
            self._add(shaft, replace(pedestal, cuts=tuple(moved(cut, into_disc) for cut in cuts)))
        name = add_motor(site, drive, face, thickness, True)
        site.ground += [] if pedestal else [name]
        site.obstacles.append(body)
        shaft.members.append(body.owner)
        shaft.claim(site, shaft.ends[0], shaft.ends[1], shaft.journal / 2)
        reserve_end(site, shaft, -side)

    def _stand_on_base(self, base: Floats, downward: dict[ShaftPlan, int]) -> None:
        """The base lies under all else. A shaft that points at it goes on through a hole."""
        site, up = self._site, base[:3, 2]
        lowest = [volume.lowest(up) for volume in site.obstacles if volume not in self._legs]
        lowest += [pedestal.volumes(0.0)[0].lowest(up) - foot_room(self._screw) for pedestal in self._pedestals]
        level = floor(min(lowest) - self._gap)
        thickness = base_thickness(site, self._screw)
        holes = []
        for shaft, side in downward.items():
            origin, axis = shaft.lead.mount[:3, 3], shaft.lead.mount[:3, 2]
            steepness = float(axis @ up)
            slant = (1 - min(steepness**2, 1.0)) ** 0.5 / abs(steepness)
            middle = (level - thickness / 2 - float(origin @ up)) / steepness
            radius = (shaft.journal / 2 + PLAY) / abs(steepness) + slant * thickness / 2
            holes.append((origin + middle * axis, radius))
            beyond = (thickness / 2 + self._screw.diameter) / abs(steepness) + slant * flange_size(shaft)[0]
            self._let_out(shaft, side, middle + side * beyond)
        names = add_base(site, self._pedestals, level, holes)
        called = {pedestal.owner: name for pedestal, name in zip(self._pedestals, names, strict=True)}
        for name, stack in site.pins.items():
            layers = (layer._replace(part=called[layer.part]) if layer.is_seat else layer for layer in stack.layers)
            site.pins[name] = replace(stack, layers=tuple(layers))
