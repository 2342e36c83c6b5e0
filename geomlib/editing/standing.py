"""Edits that leave the other gears as they are: with the same teeth, in the same place and at the same angle."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from math import degrees, tau
from typing import Any

import numpy as np

from ..bodies.body import Body
from ..design.keys import AUTO
from ..design.part_keys import STANDING_KEYS
from ..design.tables import Tables, copied, gear_values
from ..design_files.reading import read_design
from ..design_files.schema import applicable
from ..errors import GearwrightError
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..solver import solve
from ..transforms import euler_angles, inverse
from .linkages.carrying import carried_along
from .linkages.elements import elements_of, gears_alone, linkage_tables
from .linkages.removing import with_elements_removed, without_loose
from .structure import without_gears, without_row

# What a gear may take from its mates.
TAKEN_KEYS = ("helix_angle", "shift", "thicken", "rack_deviation", "face_width")
_CLOSE = 1e-6
# A gear's name, a key and its value.
Setting = tuple[str, str, Any]


def solved(tables: Tables) -> Assembly:
    return solve(read_design(tables))


def ties(assembly: Assembly) -> list[tuple[str, str]]:
    """Return each two parts that a mesh, a shaft or a carrier joins into one train."""
    return [*(row.names for row in assembly.mechanism.constraints), *assembly.design.carrier_of.items()]


def pairs_in_plane(assembly: Assembly) -> set[tuple[str, str]]:
    return {mesh.pairing.pair.names for mesh in assembly.meshes if mesh.pairing.in_plane}


def train_of(assembly: Assembly, name: str) -> list[str]:
    return connected_groups([name], ties(assembly))[0]


def standing(assembly: Assembly) -> dict[str, Part]:
    """Return the gears, each with its mount in the assembly."""
    parts = {name: assembly.parts[name] for name in assembly.design.gears}
    rest = np.zeros(1)
    return {
        name: replace(part, mount=assembly.poses(part.parent, rest)[0] @ part.mount) if part.parent else part
        for name, part in parts.items()
    }


def direction_between(driver: Part, driven: Part) -> float:
    x, y = (inverse(driver.mount) @ driven.mount)[:2, 3].tolist()
    return tidy(degrees(np.arctan2(y, x)))


def tidy(value: float) -> float:
    """Return a number as a design keeps it."""
    return round(float(value), 7) + 0.0


def held_in_place(tables: Tables, before: Mapping[str, Part], moving: Collection[str] = ()) -> dict[str, Any]:
    """State whatever an edit would change about the gears `before` it. Those `moving` keep only their teeth.

    Linkages stay as they are drawn. It is for the caller to carry them along.
    """
    result = copied(gears_alone(tables))
    for own in result["gears"].values():
        for key in STANDING_KEYS:
            own.pop(key, None)
    before = {name: part for name, part in before.items() if name in result["gears"]}
    stated = set[tuple[str, str]]()
    while True:
        try:
            after = solved(result)
        except GearwrightError:
            # A loop no longer closes if its automatic shifts come out otherwise.
            for name, part in before.items():
                if (values := gear_values(result, name)).get("shift") == AUTO and "shift" in applicable(values):
                    result["gears"][name]["shift"] = taken_values(part.body)["shift"]
            after = solved(result)
        if (pinned := _with_distances(after, before)) is not None:
            result = pinned
            continue
        # Each step may settle the later ones.
        steps = _hands(after, before), _teeth(after, before), _offsets(after, before), _places(after, before, moving)
        found = ([change for change in step if change[:2] not in stated] for step in steps)
        if not (changes := next(filter(None, found), None)):
            return result | linkage_tables(tables)
        for name, key, value in changes:
            result["gears"][name][key] = value
            stated.add((name, key))


def _with_distances(after: Assembly, before: Mapping[str, Part]) -> dict[str, Any] | None:
    """State the distances of a belt or a chain that its new length would change, if it then still fits."""
    result, pairs = copied(after.design.tables), after.design.pairs
    for pairing in (mesh.pairing for mesh in after.meshes if mesh.pairing.flexible_drive):
        if not pairing.pair.center_distance and before.keys() >= set(pairing.pair.names):
            old, new = (
                float(np.linalg.norm(np.subtract(*(parts[name].mount[:3, 3] for name in pairing.pair.names))))
                for parts in (before, after.parts)
            )
            if abs(old - new) > _CLOSE:
                result["pairs"][[pair.names for pair in pairs].index(pairing.pair.names)]["center_distance"] = tidy(old)
    with suppress(GearwrightError):
        return result if result != after.design.tables and solved(result) else None
    return None


def taken_values(body: Body) -> dict[str, float]:
    """Return what those keys came out as."""
    dimensions = asdict(body.blank.dimensions)
    return {key: tidy(dimensions[key]) for key in TAKEN_KEYS}


def _differing(after: Assembly, before: Mapping[str, Part], keys: Collection[str]) -> Iterator[Setting]:
    for name, part in before.items():
        if (body := after.parts[name].body) != part.body:
            old, new, has = (
                taken_values(part.body),
                taken_values(body),
                applicable(gear_values(after.design.tables, name)),
            )
            for key in (key for key in keys if key in has and abs(old[key] - new[key]) > _CLOSE):
                yield name, key, old[key]


def _hands(after: Assembly, before: Mapping[str, Part]) -> Iterator[Setting]:
    """One gear at a time, as its mates then follow."""
    yield from list(_differing(after, before, TAKEN_KEYS[:1]))[:1]


def _teeth(after: Assembly, before: Mapping[str, Part]) -> Iterator[Setting]:
    return _differing(after, before, TAKEN_KEYS[1:])


def _offsets(after: Assembly, before: Mapping[str, Part]) -> Iterator[Setting]:
    def offset(parts: Mapping[str, Part], host: str, name: str) -> float:
        return float((inverse(parts[host].mount) @ parts[name].mount)[2, 3])

    for name in before:
        if (host := after.design.gears[name].on_shaft_of or "") in before and name not in after.design.carrier_of:
            was = offset(before, host, name)
            if abs(was - offset(after.parts, host, name)) > _CLOSE:
                yield ((name, "shaft_offset", tidy(was)))


def _places(after: Assembly, before: Mapping[str, Part], moving: Collection[str]) -> Iterator[Setting]:
    design = after.design
    # A pair whose ratio varies has one position of rest.
    resting = {mesh.driver for mesh in after.meshes if mesh.pairing.coupling.variable}
    for train in connected_groups([after.input, *design.gears], ties(after)):
        fixed = [name for name in train if name in before and name not in moving and name not in design.carrier_of]
        if not fixed:
            continue
        name = min(fixed, key=lambda name: before[name].joint.slides)
        was, now = before[name], after.parts[name]
        if not np.allclose(was.mount, now.mount, rtol=0, atol=10 * _CLOSE):
            yield name, "position", [tidy(coordinate) for coordinate in was.mount[:3, 3]]
            angles = [tidy(degrees(angle)) for angle in euler_angles(was.mount)]
            if any(angles):
                yield ((name, "orientation", angles))
        if was.joint.turns and resting.isdisjoint(train):
            angle, found = ((float(state.law.start) + tau / 2) % tau - tau / 2 for state in (was, now))
            if abs(angle - found) > _CLOSE:
                yield ((name, "start_angle", tidy(degrees(angle))))


def _with_all_directions(assembly: Assembly, tables: Tables) -> dict[str, Any]:
    """A pair that closes a loop needs its direction once that is opened."""
    result, parts = copied(tables), assembly.parts
    flat = pairs_in_plane(assembly)
    for pair in result.get("pairs", ()):
        names = pair["driver"], pair["driven"]
        plain = names in flat and all(not parts[name].parent and parts[name].joint.turns for name in names)
        if plain and "direction" not in pair and (direction := direction_between(*(parts[name] for name in names))):
            pair["direction"] = direction
    return result


def with_gears_removed(assembly: Assembly, gears: Collection[str], tables: Tables | None = None) -> dict[str, Any]:
    """Remove gears from the assembly's tables, or from a draft of them. The others on their shafts stay together.

    Their pins go too, with all links and sliders that are then loose.
    """
    tables = tables or assembly.design.tables
    result = _with_all_directions(assembly, tables)
    for gone in gears:
        host = result["gears"][gone].get("on_shaft_of")
        for name, own in result["gears"].items():
            if own.get("on_shaft_of") == gone:
                for key in ("on_shaft_of", "shaft_offset", "joined"):
                    own.pop(key, None)
                own |= {"on_shaft_of": host} if host else {}
                host = host or name
    parts = standing(assembly)
    # What is left of a planetary stage goes on as plain pairs.
    for stage in assembly.design.stages:
        if {stage.sun, stage.ring}.isdisjoint(gears):
            continue
        for driver, driven in ((stage.sun, stage.planet), (stage.planet, stage.ring)):
            direction = direction_between(parts[driver], parts[driven])
            result.setdefault("pairs", []).append({"driver": driver, "driven": driven, "direction": direction})
    result = without_gears(result, gears)
    if lost := elements_of(tables).keys() - elements_of(result).keys():
        rest = without_loose(assembly, with_elements_removed(assembly, tables, lost))
        result = gears_alone(result) | linkage_tables(rest)
    return held_in_place(result, parts)


def with_row_removed(assembly: Assembly, tables: Tables, section: str, index: int) -> dict[str, Any]:
    return held_in_place(without_row(_with_all_directions(assembly, tables), section, index), standing(assembly))


def only(assembly: Assembly, gears: Collection[str], elements: Collection[str] = ()) -> dict[str, Any]:
    """Return a design of some of the gears, pins, links and sliders, without a frame.

    A single train stands at its origin.
    """
    tables = {key: value for key, value in assembly.design.tables.items() if key != "frame"}
    tables = without_loose(assembly, with_elements_removed(assembly, tables, elements_of(tables).keys() - elements))
    result = with_gears_removed(assembly, [name for name in assembly.design.gears if name not in gears], tables)
    if len(connected_groups(result["gears"], ties(solved(gears_alone(result))))) == 1:
        for own in result["gears"].values():
            for key in ("position", "orientation"):
                own.pop(key, None)
    return carried_along(assembly, result)
