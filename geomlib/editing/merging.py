"""Puts two gears in mesh that stand in separate trains, of one design or of two."""

from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np

from ..arrays import Floats
from ..design.model import copy_name
from ..design.tables import copied, free_name, gear_values
from ..design_files.names import change_references, role_name
from ..errors import GearwrightError, figure
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..transforms import euler_angles, inverse, unscaled
from .fields import without_idle_keys
from .linkages.carrying import carried_along
from .linkages.elements import NOUNS, elements_of, owner_of
from .planets import in_full
from .rolling import turn_directions
from .standing import direction_between, held_in_place, standing, train_of
from .structure import with_pair


def with_mesh(assembly: Assembly, driver: str, driven: str) -> dict[str, Any]:
    """The driven gear's train comes straight toward the driver. Within one train, the pair closes a loop."""
    tables, train, parts = (
        with_pair(assembly.design.tables, driver, driven),
        train_of(assembly, driven),
        standing(assembly),
    )
    if driver in train:
        return tables
    turn_directions(tables, assembly, driven, _turn(parts[driver], parts[driven]))
    tables["pairs"][-1]["direction"] = direction_between(parts[driver], parts[driven])
    return carried_along(assembly, held_in_place(tables, parts, train))


def _turn(driver: Part, driven: Part) -> float:
    """Return the angle between the two mounts, if their axes are parallel."""
    relative = inverse(driver.mount) @ driven.mount
    return degrees(euler_angles(relative)[2]) if np.isclose(relative[2, 2], 1) else 0.0


def merged(first: Assembly, second: Assembly, pose: Floats) -> tuple[dict[str, Any], dict[str, str]]:
    """Return one design of two, the second at `pose` in the first, and the new name of each part of the second."""
    result, other = copied(first.design.tables), in_full(second.design.tables)
    if other.get("carriers"):
        result = in_full(result)
    _keep_common_defaults((result, first), (other, second))
    _keep_common_link_sizes(result, other)
    pose = unscaled(pose)
    taken = {"gears": dict.fromkeys(first.components.keys() | first.parts.keys())}
    names = {}
    for name in (*second.design.members, *elements_of(other), *second.design.followers):
        names[name] = (
            name
            if name.casefold() not in map(str.casefold, taken["gears"])
            else free_name(taken, name.rstrip("0123456789") or name)
        )
        taken["gears"][names[name]] = None
    change_references(other, names.get)
    for follower, cam in second.design.followers.items():
        other["gears"][cam]["follower"] = gear_values(other, cam).get("follower", {}) | {"name": names[follower]}
    for section in ("gears", "carriers"):
        result[section] = result.get(section, {}) | {names[name]: own for name, own in other.get(section, {}).items()}
    for section in NOUNS.keys() & other.keys():
        result[section] = result.get(section, {}) | {names[name]: own for name, own in other[section].items()}
    result["pairs"] = [*result.get("pairs", ()), *other.get("pairs", ())]
    motion, theirs = result.setdefault("motion", {}), other.get("motion", {})
    motion |= {"held": [*motion.get("held", ()), *theirs["held"]]} if "held" in theirs else {}
    if "more_inputs" in theirs:
        motion["more_inputs"] = motion.get("more_inputs", {}) | theirs["more_inputs"]
    if not first.design.pairs and other.get("pairs"):
        motion.setdefault("input", first.input)
    parts = {names[name]: replace(part, mount=pose @ part.mount) for name, part in standing(second).items()}
    copies = {
        copy_name(name, number): copy_name(new, number)
        for name, new in names.items()
        for number in range(second.design.copies(name) if name in second.design.members else 1)
    }
    for name in second.added.keys() - copies.keys():
        followers = (follower for follower in second.design.followers if name.startswith(role_name(follower, "")))
        if owner := owner_of(second, name) or max(followers, key=len, default=""):
            copies[name] = role_name(names[owner], name.removeprefix(role_name(owner, "")))
    # A frame is fitted once the two are one train.
    frame = {key: tables.pop(key) for tables in (other, result) for key in ("frame",) if key in tables}
    result = held_in_place(without_idle_keys(result), standing(first) | parts)
    return carried_along(second, result, copies) | frame, copies


def _keep_common_link_sizes(one: dict[str, Any], other: dict[str, Any]) -> None:
    """Give each pin and link its own copy of the sizes in which two designs differ. The first gets the others."""
    if not elements_of(other):
        return
    sizes, others = (tables.get("linkage", {}) for tables in (one, other))
    if not elements_of(one):
        one["linkage"] = others
        return
    if sizes.get("thickness") != others.get("thickness"):
        stated = figure(sizes.get("thickness") or others["thickness"])
        raise GearwrightError(
            f"One design has one linkage.thickness, and only one of these two says {stated}. Give both the same first."
        )
    for key, section, own_key in (("pin_diameter", "pins", "diameter"), ("width", "links", "width")):
        for tables in (one, other) if sizes.get(key) != others.get(key) else ():
            size = tables.get("linkage", {}).pop(key, None)
            for element in tables.get(section, {}).values() if size else ():
                element.setdefault(own_key, size)


def _keep_common_defaults(*designs: tuple[dict[str, Any], Assembly]) -> None:
    """Give each gear its own copy of the defaults in which the two designs differ."""
    one, other = (tables.get("defaults", {}) for tables, _ in designs)
    common = {key: value for key, value in one.items() if other.get(key) == value and key != "helix_angle"}
    for tables, assembly in designs:
        for name, own in tables["gears"].items():
            values = gear_values(tables, name)
            if "helix_angle" in values and "helix_angle" not in own:
                # A default gives only the first gear its hand.
                values["helix_angle"] = round(assembly.parts[name].body.blank.dimensions.helix_angle, 9)
            for key in ("spokes", "set_screw"):
                if key not in own and assembly.design.gears[name].value_of(key) is None:
                    values.pop(key, None)
            tables["gears"][name] = {key: value for key, value in values.items() if key in own or key not in common}
        tables["defaults"] = common
