"""Rates each shaft of a loaded machine, and says why where it cannot."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

import numpy as np

from ...cache import cached
from ...design.load_keys import Load
from ...errors import GearwrightError, Notice
from ...machine.assembly import Assembly
from ...machine.shaft_lines import Purpose, ShaftLine
from ...machine.summary import output_of
from ...rating.shafts import rolling_bearings
from ...rating.shafts.steels import STEELS, steel_named
from ..forces import Forces, forces_of, tangential_forces
from ..margins import Margin, margin_text
from ..pair_loads import PairLoad, pair_loads
from .checks import ShaftChecks, application_factor
from .model import ShaftModel, Support, bearings_of, end_load_of, hubs_of, loads_on, seats_of, shortest_shaft

_WITHOUT_FRAME = (
    "The design has no frame, so its bearings are not rated. They are taken to stand close beside the gears, on a "
    "shaft without shoulders. A real shaft is weaker."
)


@dataclass(eq=False)
class ShaftRating:
    line: ShaftLine
    rpm: float
    checks: ShaftChecks | None = None
    # As it is to be ordered.
    material: str = ""
    # Why it has no checks.
    unrated: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.line.members[0]

    @property
    def margins(self) -> list[Margin]:
        return self.checks.margins if self.checks else []

    def notices(self) -> list[Notice]:
        return [
            Notice(
                "resonance" if margin.criterion == "critical speed" else "overloaded",
                f"{margin.part}: {margin.criterion}: {margin_text(margin.data())}. {margin.way_out}",
                self.name,
            )
            for margin in self.margins
            if margin.fails
        ]

    def unkeyed_hubs(self) -> list[str]:
        """Return those that pass on a torque by a flat, a set screw or a press fit."""
        if not self.checks:
            return []
        rod, torques = self.checks.model.rod, self.checks.loaded.hub_torques
        least = 1e-6 * max(abs(load.torque) for load in self.checks.model.loads[1])
        held = {*(self.checks.hub_of(keyseat) for keyseat in rod.keyseats), rod.cut_gear}
        return [name for name, torque in torques.items() if abs(torque) > least and name not in held and self.line.rod]

    def losses(self) -> tuple[float, float]:
        """Return the watts that its bearings lose, and those of its seals."""
        checks = self.checks.bearings if self.checks else []
        in_bearings = sum(rolling_bearings.friction_power(own.bearing, own.equivalent_load, self.rpm) for own in checks)
        rod = self.line.rod
        seals = [station for station in self.line.stations if station.purpose is Purpose.SEALS]
        diameters = [2 * rod.section_at(seal.low).radius for seal in seals if rod]
        return in_bearings, sum(rolling_bearings.seal_power(diameter, self.rpm) for diameter in diameters)

    def data(self) -> dict[str, Any]:
        if not self.checks:
            return {"rpm": self.rpm, "notes": [f"It is not rated, as {self.unrated}."]}
        return {"rpm": self.rpm, **_figures(self.checks), "notes": self.notes}


def _finite(value: float) -> float | None:
    return value if value < inf else None


def _figures(checks: ShaftChecks) -> dict[str, Any]:
    """Places count from the shaft's lower end, as in the list of parts. Moments are in N·m."""
    model, loaded = checks.model, checks.loaded
    start = model.rod.ends[0]
    deflections = abs(loaded.bending.deflections).max(axis=0)
    notches = [section for section in checks.sections if section.place != "plain shaft"] or checks.sections
    return {
        "torque": float(loaded.torques.max()) / 1000,
        "steel": model.steel.label,
        "fatigue_safety": _finite(min(section.fatigue_safety for section in checks.sections)),
        "yield_safety": _finite(min(section.yield_safety for section in checks.sections)),
        "deflection": float(deflections[loaded.columns(*model.rod.ends)].max()),
        "critical_rpm": loaded.critical_rpm,
        "bearings": [
            {
                "designation": check.bearing.name,
                "place": support.centre - start,
                "locating": bool(support.thrust),
                "C": float(check.bearing.dynamic_rating),
                "radial": check.radial,
                "axial": check.axial,
                "equivalent_load": check.equivalent_load,
                "life_hours": _finite(check.life_hours),
                "static_safety": _finite(check.static_safety),
                "slope": check.slope,
            }
            for support, check in zip(model.supports, checks.bearings, strict=False)
        ],
        "keys": [
            {
                "gear": keyseat.gear or None,
                "size": [keyseat.width, keyseat.height, keyseat.high - keyseat.low],
                "pressure": pressure,
                "safety": _finite(safety),
            }
            for keyseat, pressure, safety, *_ in checks.keys
        ],
        "sections": [
            {
                "notch": section.place,
                "place": section.height - start,
                "diameter": section.diameter,
                "moment": section.moment / 1000,
                "torque": section.torque / 1000,
                "fatigue_safety": _finite(section.fatigue_safety),
                "yield_safety": _finite(section.yield_safety),
            }
            for section in notches
        ],
        "curves": {
            "place": np.repeat(loaded.beam.heights - start, 2).tolist(),
            "moment": (np.stack([abs(side).max(axis=0) for side in loaded.bending[1:3]], 1).ravel() / 1000).tolist(),
            "torque": (np.repeat(loaded.torques, 2) / 1000).tolist(),
            "deflection": np.repeat(deflections, 2).tolist(),
        },
    }


@dataclass(frozen=True, eq=False)
class ShaftRatings:
    forces: Forces
    # By the first gear of each.
    shafts: Mapping[str, ShaftRating]


@cached(8)
def stated_shaft_ratings(assembly: Assembly) -> ShaftRatings:
    """Return them at the load that the design states."""
    return rate_shafts(assembly, forces_of(assembly, tangential_forces(assembly)))


def with_shaft_steels(assembly: Assembly) -> Assembly:
    """Return it with each rod in the steel that it is rated as. The report says what is wrong with a load."""
    if not any(pair.load and "shaft_material" in pair.load.stated for pair in assembly.design.pairs):
        return assembly
    try:
        steels = {name: shaft.material for name, shaft in stated_shaft_ratings(assembly).shafts.items()}
    except GearwrightError:
        return assembly
    lines = (
        replace(line, rod=replace(line.rod, steel=steels.get(line.members[0], line.rod.steel))) if line.rod else line
        for line in assembly.supported_lines
    )
    return replace(assembly, supported_lines=tuple(lines))


def rate_shafts(assembly: Assembly, forces: Forces) -> ShaftRatings:
    """Planets, racks and what is held have no shaft that turns in the frame."""
    design, shafts = assembly.design, {}
    running = pair_loads(assembly)
    for members in design.shafts:
        name = members[0]
        if name in design.carrier_of or not (assembly.parts[name].joint.turns and assembly.speed(name)):
            continue
        carried = {*members, *(planet for planet in design.carrier_of if design.carriers_of(planet)[-1] in members)}
        own = [loaded for loaded in running if not carried.isdisjoint(loaded.pairing.pair.names)]
        if any(loaded.pairing.pair.names in forces.on_drivers or loaded.power for loaded in own):
            shafts[name] = _rate(assembly, assembly.shaft_lines[name], forces, own, carried)
    return ShaftRatings(forces, shafts)


def _duty(pairs: list[PairLoad]) -> Load:
    """Return the hardest that any of its pairs asks."""
    loads = [loaded.load for loaded in pairs]
    factor = max(map(application_factor, loads))
    named = next((load for load in loads if "shaft_material" in load.stated), loads[0])
    spectrum = loads[0].spectrum if len({load.spectrum for load in loads}) == 1 else None
    if spectrum and not any(time * torque * speed for time, torque, speed in spectrum):
        raise loads[0].refuse("spectrum", "has no row that runs under a load. Give one a time, a torque and a speed.")
    return replace(
        named, spectrum=spectrum, application_factor=factor, life_hours=max(load.life_hours for load in loads)
    )


def _rate(assembly: Assembly, line: ShaftLine, forces: Forces, pairs: list[PairLoad], carried: set[str]) -> ShaftRating:
    rating = ShaftRating(line, abs(assembly.speed(line.members[0])) * pairs[0].input_rpm)
    duty, bearings = _duty(pairs), bearings_of(line)
    material = assembly.design.gears[line.rod.cut_gear].material if line.rod and line.rod.cut_gear else None
    steel = steel_named(material := material or duty.shaft_material)
    is_known_by_name = material in STEELS or "shaft_material" not in duty.stated
    rating.material = steel.label if steel and is_known_by_name else material
    unknown = [(names, reason) for names, reason in forces.unknown.items() if not carried.isdisjoint(names)]
    seats = [] if line.shaft else seats_of(assembly, line)
    if unknown:
        rating.unrated = f"the force between {' and '.join(unknown[0][0])} is not known: {unknown[0][1]}"
    elif not steel:
        rating.unrated = f"DIN 743 has no figures for {material}"
    elif line.shaft and not line.rod:
        rating.unrated = "it is the motor's own"
    elif line.shaft and len(bearings) != 2:
        rating.unrated = "it has no two bearings of its own"
    elif not (line.rod or seats):
        rating.unrated = "it has no frame, and no gear with a bore"
    if rating.unrated or not steel:
        return rating
    hubs = hubs_of(assembly, line)
    if rod := line.rod:
        lower, upper = (Support(own.low, own.high, own.bearing, own.thrust, own.part) for own in bearings)
        supports = lower, upper
    else:
        has_end = not {*assembly.inputs, output_of(assembly)}.isdisjoint(line.members)
        rod, supports = shortest_shaft(seats, hubs, has_end)
        rating.notes.append(_WITHOUT_FRAME)
        rating.notes += [f"{seat.gear} has no bore, and is taken to be cut on it." for seat in seats if seat.is_cut]
    rating.checks = ShaftChecks(
        ShaftModel(
            name=rating.name,
            rod=rod,
            steel=steel,
            supports=supports,
            hubs=hubs,
            loads=loads_on(assembly, line, forces),
            end_load=end_load_of(assembly, line),
            rpm=rating.rpm,
            duty=duty,
        )
    )
    return rating
