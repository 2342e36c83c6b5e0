"""Where each assembly stands in the world, in millimetres."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.editing.snapping import Site
from ...geomlib.errors import GearwrightError
from . import storage
from .places import mount_in_world
from .rig import input_angles


def in_millimetres(matrix: Floats, scene: Any, root: Any) -> Floats:
    """Take a map from an assembly's units to the world's."""
    unit, scale = storage.millimetres_per_unit(scene), storage.stored_scale(root)
    return np.diag([unit, unit, unit, 1]) @ matrix @ np.diag([scale, scale, scale, 1])


def site_of(scene: Any, root: Any, parts: Any = None) -> Site:
    """Gears that were moved together have taken the assembly along. The input, or else the first, tells how far."""
    assembly, pose = storage.stored_assembly(root), in_millimetres(np.array(root.matrix_world), scene, root)
    children = (each for each in parts or root.children if each.parent == root and storage.root_of(each) == root)
    first = None
    for each in (each for each in children if storage.part_name(each) in assembly.parts):
        first = first or each
        if storage.part_name(each) == assembly.input:
            first = each
            break
    if first:
        part = assembly.parts[storage.part_name(first)]
        pose = in_millimetres(mount_in_world(first, part), scene, root) @ np.linalg.inv(part.mount)
    return Site(assembly, pose, input_angles(root, assembly.design.motion)[0])


def visible_sites(context: Any) -> dict[Any, Site]:
    """Return them by their roots. One that cannot be read, or has been scaled to nothing, is passed over."""
    members: dict[Any, list[Any]] = {}
    for each in context.visible_objects:
        if (root := storage.root_of(each)) and root != each:
            members.setdefault(root, []).append(each)
    sites = {}
    for root, parts in members.items():
        with suppress(GearwrightError):
            site = site_of(context.scene, root, parts)
            sites |= {root: site} if abs(np.linalg.det(site.pose)) > 1e-30 else {}
    return sites
