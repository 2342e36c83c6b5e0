"""Planetary stages: whether one can be assembled, its carrier, and its planets in phase."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import pi, sin, tau
from typing import Any

import numpy as np

from ..brep.boundary import Face
from ..brep.swept import plate_faces
from ..design import Design, Planetary
from ..errors import GearwrightError, Notice, figure
from ..families import KINDS
from ..families.common.protocol import Envelope, Form, Pairing
from ..solids.carrier import Plate
from ..solids.solid import Solid
from ..transforms import spin
from .model import Part

_PIN_PLAY = 0.1  # modules, between a pin and the planet's bore


@dataclass(frozen=True)
class Carrier:
    plate: Plate
    tolerance: float
    gap: float
    heading = None
    structure = None
    repeat = None
    # Few, beside the teeth of its stage.
    vertex_count = 0

    @property
    def envelope(self) -> Envelope:
        return Envelope(self.plate.radius, self.plate.pin_end, self.plate.high, self.gap)

    def solid(self, fine: bool = False) -> Solid:
        return self.plate.solid(self.tolerance)

    def faces(self) -> list[Face]:
        return plate_faces(self.plate, self.tolerance)

    def figures(self) -> dict[str, Any]:
        return {}

    def notices(self) -> list[Notice]:
        return []


def check_members(design: Design, stage: Planetary) -> None:
    for role in ("sun", "planet", "ring"):
        gear = design.gears[getattr(stage, role)]
        if not KINDS[gear.kind].in_planetary_stages:
            *kinds, last = (name for name, kind in KINDS.items() if kind.in_planetary_stages)
            raise stage.refuse(role, f"has {gear.quote('kind')}. Name a {', '.join(kinds)} or {last} gear.")
        if (gear.side < 0) != (role == "ring"):
            wanted = "an internal gear. Give it internal = true" if role == "ring" else "an external gear. Name one"
            raise stage.refuse(role, f"is not {wanted}.")


def check_stage(design: Design, stage: Planetary, forms: Mapping[str, Form], meshes: tuple[Pairing, Pairing]) -> None:
    """Refuse a stage that cannot be put together, and name tooth counts that can."""
    sun, planet, ring = (design.gears[name].teeth for name in (stage.sun, stage.planet, stage.ring))
    inner, outer = (_distance(mesh) for mesh in meshes)
    tip = 2 * forms[stage.planet].envelope.radius
    if abs(inner - outer) > forms[stage.planet].tolerance:
        fault = (
            f"a planet needs to stand {figure(inner)} from the axis for the sun and {figure(outer)} for the ring; "
            f'unshifted, the ring has the teeth of the sun and two planets, or else shift = "auto" on it'
        )
    elif (sun + ring) % stage.count:
        fault = f"evenly spaced planets need the teeth of sun and ring, {sun + ring}, to divide by their count"
    elif stage.count > 1 and (room := 2 * inner * sin(pi / stage.count)) <= tip:
        fault = f"the planets would touch, being {figure(room)} apart and Ø{figure(tip)} over their tips"
    else:
        return
    # The tips stand this many transverse modules out, on the two sides together.
    addenda = tip * pi / meshes[0].pitch - planet
    raise GearwrightError(
        f"{stage.place}: {sun}/{planet}/{ring} teeth with count = {stage.count} cannot be assembled: {fault}. "
        f"{_alternatives(sun, planet, ring, stage.count, max(addenda, 2.0))}"
    )


def _distance(mesh: Pairing) -> float:
    return float(np.linalg.norm(mesh.relative(0.0)[:3, 3]))


def _alternatives(sun: int, planet: int, ring: int, count: int, addenda: float) -> str:
    def works(sun: int, planet: int, count: int) -> bool:
        apart = count == 1 or (sun + planet) * sin(pi / count) > planet + addenda
        return min(sun, planet) >= 5 and apart and 2 * (sun + planet) % count == 0

    def change(option: tuple[int, int]) -> int:
        return abs(option[0] - sun) + abs(option[1] - planet) + abs(option[0] + 2 * option[1] - ring)

    around = product(range(sun - 40, sun + 41), range(planet - 40, planet + 41))
    nearby = sorted((option for option in around if works(*option, count)), key=change)[:3]
    ways = [f"sun/planet/ring = {', '.join(f'{s}/{p}/{s + 2 * p}' for s, p in nearby)}"] if nearby else []
    if ring == sun + 2 * planet and (counts := [str(each) for each in range(2, 25) if works(sun, planet, each)]):
        ways.append(f"count = {', '.join(counts)}")
    return f"These work: {'; or '.join(ways)}." if ways else "Use fewer or smaller planets."


def make_carrier(design: Design, stage: Planetary, forms: Mapping[str, Form], mesh: Pairing) -> Carrier:
    """Return a plate above the stage, with a pin through each planet that has a bore."""
    planet, orbit = forms[stage.planet].envelope, _distance(mesh)
    module, tolerance = planet.gap, forms[stage.planet].tolerance
    pin = design.gears[stage.planet].bore_diameter / 2 - _PIN_PLAY * module
    pin = pin if pin > 2 * tolerance else 0.0
    hole = design.gears[stage.sun].bore_diameter / 2 + module / 2 if design.gears[stage.sun].bore else 0.0
    low = max(forms[name].envelope.high for name in (stage.sun, stage.planet, stage.ring)) + module / 2
    arm = max(pin + module, planet.radius / 4)
    hub = max(hole + 2 * module, 1.2 * arm)
    plate = Plate(hub, arm, hole, low, low + 3 * module, orbit, stage.count, pin, planet.low if pin else low)
    return Carrier(plate, tolerance, module)


def planets(stage: Planetary, first: Part, sun: Part, mesh: Pairing) -> Iterator[Part]:
    """Yield the planets on their carrier, which rests at angle 0, each phased against the sun."""
    for number, name in enumerate(stage.planets):
        mount = np.eye(4)
        mount[:, 3] = (spin(tau * number / stage.count) @ mesh.relative(0.0))[:, 3]
        rule = mesh.phase_rule(mount)
        start = -rule.error(sun.law.start, 0.0) / rule.driven
        yield Part(name, stage.planet, first.form, mount, replace(first.law, start=start), stage.carrier)
