"""What a .blend keeps of an assembly. It is all in plain custom properties, which need no add-on.

The root is an empty that holds the design as JSON. Each part names itself and points to its root.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import bpy

from ...geomlib.cache import cached
from ...geomlib.design import FORMAT, Motion
from ...geomlib.design_files.migration import migrated
from ...geomlib.design_files.reading import read_design
from ...geomlib.editing.chosen import Chosen
from ...geomlib.errors import GearwrightError, blaming
from ...geomlib.machine.assembly import Assembly
from ...geomlib.solver.steps import solve_stored

# What a rig stores has not changed with the format of designs.
_RIG_FORMAT = 1
# Objects with this property are left out of the check.
IGNORE = "gearwright_ignore"
TOLERANCE = "gearwright_tolerance"
# On the empties that turn imported gears.
RIG_PIVOT = "gearwright_pivot"

_FORMAT = "gearwright_format"
_DESIGN = "gearwright_design"
_DRAFT = "gearwright_draft"
_PROBLEM = "gearwright_problem"
_BLAMED = "gearwright_blamed"
_CHOSEN = "gearwright_chosen"
_SCALE = "gearwright_scale"
_PART = "gearwright_part"
_ROOT = "gearwright_root"
_RIG = "gearwright_rig"
# The properties of a root that say how its gears move.
DEFINITIONS = (_DESIGN, _RIG)


def millimetres_per_unit(scene: bpy.types.Scene) -> float:
    return float(f"{1000 * scene.unit_settings.scale_length:.6g}")


def mark_root(root: bpy.types.Object, scale: float) -> None:
    root[_FORMAT], root[_SCALE] = FORMAT, scale


def format_of(root: bpy.types.Object) -> Any:
    return root.get(_FORMAT)


def design_json(tables: Mapping[str, Any]) -> str:
    return json.dumps(tables, ensure_ascii=False)


def design_of(candidate: bpy.types.Object) -> str:
    """Return a root's design as JSON, and nothing for any other object."""
    return str(candidate.get(_DESIGN, ""))


def store_design(root: bpy.types.Object, tables: Mapping[str, Any]) -> None:
    root[_FORMAT], root[_DESIGN] = FORMAT, design_json(tables)
    drop_draft(root)


def store_draft(root: bpy.types.Object, tables: Mapping[str, Any], problem: str) -> None:
    """Keep an edit that cannot be built, so that the next one can mend it."""
    root[_DRAFT], root[_PROBLEM] = design_json(tables), problem


def blame(root: bpy.types.Object, field: str) -> None:
    """Note the field at which the panel shows why a draft is not built."""
    if problem_of(root):
        root[_BLAMED] = field


def blamed_field(root: bpy.types.Object) -> str:
    return str(root.get(_BLAMED, ""))


def drop_draft(root: bpy.types.Object) -> None:
    for name in (_DRAFT, _PROBLEM, _BLAMED):
        root.pop(name, None)


def chosen_values(root: bpy.types.Object) -> Chosen:
    """Return the values of the design that the add-on chose. A record that cannot be read holds none."""
    try:
        return {(str(name), float(value)) for name, value in json.loads(root.get(_CHOSEN, "[]"))}
    except (ValueError, TypeError, RecursionError):
        return set()


def store_chosen(root: bpy.types.Object, chosen: Chosen) -> None:
    if chosen or _CHOSEN in root:
        root[_CHOSEN] = json.dumps(sorted(chosen))


def problem_of(root: bpy.types.Object) -> str:
    return str(root.get(_PROBLEM, ""))


def mark_part(part: bpy.types.Object, root: bpy.types.Object, name: str) -> None:
    part[_PART], part[_ROOT] = name, root
    part.property_overridable_library_set(f'["{_ROOT}"]', True)


def root_of(candidate: bpy.types.Object | None) -> bpy.types.Object | None:
    """Return the root of the assembly that an object is, or is a part of."""
    root = candidate.get(_ROOT, candidate) if candidate else None
    if not (candidate and isinstance(root, bpy.types.Object) and _FORMAT in root):
        return None
    # Unless the pointer was marked as overridable, a part's override still points into the library.
    above = candidate.parent if root.library else None
    while above and not (above.override_library and above.override_library.reference == root):
        above = above.parent
    return above or root


def part_name(part: bpy.types.Object) -> str:
    return str(part.get(_PART, ""))


def copies_of(root: bpy.types.Object, objects: Iterable[bpy.types.Object]) -> dict[str, list[bpy.types.Object]]:
    """Return the objects among `objects` that are each part of an assembly: itself first, then its duplicates."""
    found: dict[str, list[bpy.types.Object]] = {}
    for each in sorted(
        (target for target in objects if _ROOT in target and root_of(target) == root), key=lambda each: each.name
    ):
        found.setdefault(part_name(each), []).append(each)
    return found


def objects_of(root: bpy.types.Object, objects: Iterable[bpy.types.Object]) -> list[bpy.types.Object]:
    """Return an assembly's parts among `objects`, duplicates included."""
    return [part for copies in copies_of(root, objects).values() for part in copies]


def parts_of(root: bpy.types.Object, objects: Iterable[bpy.types.Object]) -> dict[str, bpy.types.Object]:
    return {name: copies[0] for name, copies in copies_of(root, objects).items()}


def stored_scale(root: bpy.types.Object) -> float:
    """Return the units to the millimetre at which the meshes were made."""
    scale = root.get(_SCALE)
    if not isinstance(scale, float) or not 0 < scale < 1e12:
        raise GearwrightError(f"{root.name}: its {_SCALE} is damaged. Build the assembly again.")
    return scale


def shown_tables(root: bpy.types.Object) -> Mapping[str, Any]:
    """Return the design as last edited, whether or not it could be built. It is shared: copy it to change it."""
    stored_assembly(root)
    return _current(str(root.get(_DRAFT) or root[_DESIGN]))


def stored_assembly(root: bpy.types.Object) -> Assembly:
    with blaming(root.name):
        if root[_FORMAT] not in range(1, FORMAT + 1):
            raise GearwrightError(
                f"it is stored in format {root[_FORMAT]}, and this Gearwright reads {FORMAT}. Update it."
            )
        return solved(str(root.get(_DESIGN)))


def store_rig(root: bpy.types.Object, data: Mapping[str, Any]) -> None:
    root[_RIG] = design_json({"format": _RIG_FORMAT, **data})


def is_rig(candidate: bpy.types.Object) -> bool:
    """Say whether it is the root of gears from elsewhere, which have no design."""
    return _RIG in candidate


def stored_rig(root: bpy.types.Object) -> Mapping[str, Any]:
    with blaming(root.name):
        data = _parsed(str(root[_RIG]))
        if not isinstance(data, dict) or data.get("format") != _RIG_FORMAT:
            raise GearwrightError(
                f"its rig is not stored in format {_RIG_FORMAT}, which this Gearwright reads. Update it."
            )
    return data


def motion_of(root: bpy.types.Object) -> Motion:
    if is_rig(root):
        return Motion(turns=float(stored_rig(root)["turns"]), frames=int(stored_rig(root)["frames"]))
    return stored_assembly(root).design.motion


@cached(16)
def solved(text: str) -> Assembly:
    """The panel asks on every redraw, so the last few are kept."""
    return solve_stored(read_design(_parsed(text)))


@cached(16)
def _current(text: str) -> Mapping[str, Any]:
    return migrated(_parsed(text), read_design)


@cached(16)
def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise GearwrightError("its stored design is damaged. Build the assembly again.") from None
