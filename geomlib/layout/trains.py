"""Lays out a design's gears and carriers: first where each stands, and then how it is turned at rest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import radians, tau
from operator import mul

import numpy as np

from ..arrays import Floats
from ..bodies.body import Body
from ..design.model import Design
from ..design.part_keys import STANDING_KEYS
from ..errors import Notice
from ..families.common.pairing import Pairing
from ..kinematics.joints import Joint
from ..kinematics.laws import Law
from ..machine.links import MeshLink, shaft_links
from ..machine.parts import Part
from ..transforms import euler_pose, inverse
from .carriers.model import PlanetSet
from .carriers.planets import planet_parts
from .companion_pins import with_companion_rooms
from .hands import hand_mounts, hand_phases, hands_among
from .levels import check_faces
from .linkages.follower_room import room_on_shaft
from .phasing import Relatives, solve_phases
from .placing import place_parts
from .sectors import Sectors


class TrainLayout:
    def __init__(
        self,
        design: Design,
        gears: Mapping[str, Body],
        joints: Mapping[str, Joint],
        pairings: Sequence[Pairing],
        planet_sets: Mapping[str, PlanetSet],
        laws: Mapping[str, Law],
    ) -> None:
        self._design = design
        self._bodies = {**gears, **{name: planet_set.body for name, planet_set in planet_sets.items()}}
        self._joints = joints
        self._pairings = pairings
        self._planet_sets = planet_sets
        self._laws = laws
        self._shafts = shaft_links(design)
        self._meshes = [MeshLink(pairing) for pairing in pairings]
        # How far each coordinate goes in the design's motion.
        turns = design.motion.all_turns
        self._travels = {name: tau * sum(map(mul, law.rates, turns)) for name, law in laws.items()}

    def parts(self, order: Sequence[str], first_input: str) -> tuple[dict[str, Part], list[Notice]]:
        """The first part of `order` stands at the origin, and the input starts at the angle 0."""
        design = self._design
        mounts = self._mounts(order)
        relatives = self._relatives(mounts)
        self._check_faces(relatives)

        sectors = Sectors(design, self._joints, self._meshes, relatives, self._travels)
        links = [*self._shafts, *self._meshes]
        phases, notices = solve_phases(design, self._bodies, links, relatives, [first_input, *order], sectors.starts)
        notices += sectors.notices(phases)
        phases |= hand_phases(self._bodies, mounts)

        first_copies = {name: self._part(name, mounts[name], phases[name]) for name in self._bodies}
        parts = dict(first_copies)
        for name, planet_set in self._planet_sets.items():
            notices += planet_set.notices
            if name not in design.carrier_of:
                planets, clocking = planet_parts(design, planet_set, first_copies, self._pairings)
                parts |= planets
                notices += clocking
        for pairing in self._pairings:
            driver, driven = names = pairing.pair.names
            notices += pairing.notices(relatives[names], (phases[driver], phases[driven]), self._travels[driver])
        return parts, notices

    def _part(self, name: str, mount: Floats, phase: float) -> Part:
        keys = self._design.gears.get(name)
        return Part(
            name=name,
            member=name,
            body=self._bodies[name],
            body_name=name,
            material=keys.material if keys else None,
            mount=mount,
            joint=self._joints[name],
            law=replace(self._laws[name], start=phase),
        )

    def _mounts(self, order: Sequence[str]) -> dict[str, Floats]:
        """Return each mount in the assembly. Those of planets are of the first copy, with each carrier at 0."""
        design, sets = self._design, self._planet_sets
        # Planets and hands find their places afterwards.
        later = {*design.carrier_of, *hands_among(self._bodies)}
        rooms = {name: room_on_shaft(design, name, body) for name, body in self._bodies.items() if name not in later}
        rooms |= {name: planet_set.room for name, planet_set in sets.items() if name not in later}
        rooms = with_companion_rooms(design, self._bodies, rooms)
        axes = [link for planet_set in sets.values() for link in planet_set.axes]
        links = [link for link in (*self._shafts, *axes, *self._meshes) if later.isdisjoint(link.names)]
        order = [name for name in order if name not in later]
        mounts = place_parts(self._bodies, rooms, links, order, self._travels, _stated_mounts(design))
        mounts |= hand_mounts(design, self._bodies, rooms, mounts)
        for carrier in sorted(sets, key=lambda name: len(design.carriers_of(name))):
            for seat in sets[carrier].seats:
                if not seat.number and design.carrier_of[seat.member] == carrier:
                    mounts[seat.member] = mounts[carrier] @ seat.mount
        return mounts

    def _relatives(self, mounts: Mapping[str, Floats]) -> Relatives:
        pairs = [link.names for link in self._meshes]
        drivers = np.array([mounts[driver] for driver, _ in pairs]).reshape(-1, 4, 4)
        driven = np.array([mounts[driven] for _, driven in pairs]).reshape(-1, 4, 4)
        return dict(zip(pairs, inverse(drivers) @ driven, strict=True))

    def _check_faces(self, relatives: Relatives) -> None:
        """Only carriers put mates at different heights. Discs on an eccentric are meant to be."""
        if not self._planet_sets:
            return
        eccentrics = [planet_set for planet_set in self._planet_sets.values() if planet_set.stacked is not None]
        discs = {seat.member for eccentric in eccentrics for seat in eccentric.seats}
        for link in self._meshes:
            if discs.isdisjoint(link.names):
                check_faces(self._design, link, relatives[link.names], self._bodies)


def _stated_mounts(design: Design) -> dict[str, Floats]:
    mounts = {}
    for name, gear in design.gears.items():
        keys = [key for key in STANDING_KEYS if key in gear.stated]
        if keys and name in design.carrier_of:
            raise gear.refuse(keys[0], "is not for a planet, which its carrier places. Give it to the sun or the ring.")
        if "position" in keys or "orientation" in keys:
            mounts[name] = euler_pose(gear.position, [radians(angle) for angle in gear.orientation])
    return mounts
