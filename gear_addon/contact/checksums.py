"""Checksums of all that gives an object its shape and its motion."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from hashlib import sha1
from typing import Any

import bpy
import numpy as np

from ..own_parts import marks
from ..scene import storage
from ..scene.keyframes import played_curves
from ..scene.meshes import read_corners, read_vertices
from ..scene.viewing import GEOMETRY_TYPES
from . import records

# In the order in which a change is blamed on them.
ASPECTS = ("design", "shape", "joint", "place", "animation")
_ROTATIONS = {
    "QUATERNION": ("rotation_quaternion", "delta_rotation_quaternion"),
    "AXIS_ANGLE": ("rotation_axis_angle",),
}
_OF_A_STRIP = (
    *("frame_start", "frame_end", "action_frame_start", "action_frame_end", "scale", "repeat", "use_reverse"),
    *("mute", "blend_type", "blend_in", "blend_out", "extrapolation"),
)
# Settings that only the window reads.
_OF_NO_EFFECT = frozenset(
    ("name", "select", "active", "is_active", "show_expanded", "show_render", "show_in_editmode", "show_on_cage")
)


def checksum(*values: object) -> str:
    digest = sha1(usedforsecurity=False)
    for value in values:
        digest.update(value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode())
    return digest.hexdigest()[:12]


def sources_of(block: Any) -> Iterator[Any]:
    """Yield the objects and other data that it follows."""
    for curve in block.animation_data.drivers if getattr(block, "animation_data", None) else ():
        yield from (target.id for variable in curve.driver.variables for target in variable.targets if target.id)
    if isinstance(block, bpy.types.Object):
        users = [*block.constraints, *block.modifiers]
        others = [block.parent, *(getattr(user, name, None) for user in users for name in ("target", "object"))]
        yield from (other for other in others if isinstance(other, bpy.types.ID))
        yield from block.instance_collection.all_objects if block.instance_collection else ()


def object_checksums(block: Any) -> dict[str, str]:
    """Return one for each aspect that it has. It may be other data than an object, which a driver reads."""
    animated = {(curve.data_path, curve.array_index) for curve in _curves(block) if not curve.mute}
    paths = {path for path, _ in animated}
    found = {"animation": checksum(*_animation(block, paths))}
    if not isinstance(block, bpy.types.Object):
        return found
    found["place"] = checksum(*_place(block, animated))
    if block.type in GEOMETRY_TYPES or block.instance_collection:
        found["shape"] = checksum(*_shape(block, paths))
    if definitions := [block[name] for name in storage.DEFINITIONS if name in block]:
        found["design"] = checksum(*definitions, records.WHOLE_DESIGN in block)
    if joints := [block[name] for name in (marks.JOINTS, records.FOLLOWER) if name in block]:
        found["joint"] = checksum(*joints)
    return found


def _strips(block: Any) -> list[Any]:
    animation = getattr(block, "animation_data", None)
    tracks = [track for track in animation.nla_tracks if not track.mute] if animation else []
    return [strip for track in tracks for strip in track.strips]


def _curves(block: Any) -> list[Any]:
    if not (animation := getattr(block, "animation_data", None)):
        return []
    players = (animation, *_strips(block))
    return [*animation.drivers, *(curve for player in players for curve in played_curves(player) or ())]


def _settings(struct: Any, paths: Collection[str] = ()) -> list[object]:
    """Return the values that a user can set, but for those that are animated at these paths."""
    values = list[object]()
    for own in struct.bl_rna.properties:
        name = own.identifier
        if (
            own.is_readonly
            or own.type in ("POINTER", "COLLECTION")
            or name in _OF_NO_EFFECT
            or name.startswith("open_")
        ):
            continue
        if not any(path.endswith(f'["{getattr(struct, "name", "")}"].{name}') for path in paths):
            value = getattr(struct, name)
            values.append(sorted(value) if isinstance(value, set) else np.ravel(value).tolist())
    return values


def _numbers(owner: Any, paths: Collection[str]) -> list[object]:
    """Return the custom properties that a driver or a node tree may read."""
    numbers = [(name, value) for name, value in owner.items() if isinstance(value, int | float)]
    return [
        (name, value)
        for name, value in sorted(numbers)
        if not (name.startswith("gearwright_") or any(path.endswith(f'["{name}"]') for path in paths))
    ]


def _shape(target: Any, paths: Collection[str]) -> Iterator[object]:
    yield target.get(storage.TOLERANCE)
    keys = getattr(target.data, "shape_keys", None)
    if changing := [block for block in (target.data, keys) if _curves(block)]:
        # What it looks like depends on the frame.
        for block in changing:
            yield from _animation(block, {curve.data_path for curve in _curves(block)})
    elif target.type == "MESH":
        yield read_vertices(target.data)
        yield read_corners(target.data)
        yield [block.value for block in keys.key_blocks] if keys else None
    elif target.data:
        splines = getattr(target.data, "splines", ())
        yield [point.co[:] for spline in splines for point in (*spline.points, *spline.bezier_points)]
        yield [getattr(target.data, name, None) for name in ("body", "size", "extrude", "bevel_depth", "offset")]
    for modifier in (modifier for modifier in target.modifiers if modifier.show_viewport):
        yield _settings(modifier, paths)
        if modifier.type == "NODES":
            # Where a release keeps a node tree's inputs elsewhere, a modifier has no custom properties.
            with suppress(TypeError):
                yield _numbers(modifier, paths)


def _place(target: Any, animated: Collection[tuple[str, int]]) -> Iterator[object]:
    rotation = _ROTATIONS.get(target.rotation_mode, ("rotation_euler", "delta_rotation_euler"))
    for path in ("location", "delta_location", *rotation, "scale", "delta_scale"):
        yield [value for index, value in enumerate(getattr(target, path)) if (path, index) not in animated]
    yield target.rotation_mode
    if target.parent:
        yield target.parent_type, target.parent_bone, len(list(marks.lineage(target)))
        yield np.array(target.matrix_parent_inverse, np.float32)


def _animation(block: Any, paths: Collection[str]) -> Iterator[object]:
    yield _numbers(block, paths)
    yield [_settings(constraint, paths) for constraint in getattr(block, "constraints", ())]
    yield [[getattr(strip, name) for name in _OF_A_STRIP] for strip in _strips(block)]
    for curve in sorted(_curves(block), key=lambda curve: (curve.data_path, curve.array_index)):
        yield curve.data_path, curve.array_index, curve.mute, curve.extrapolation
        yield [_settings(modifier) for modifier in curve.modifiers]
        if driver := curve.driver:
            targets = [target for variable in driver.variables for target in variable.targets]
            yield driver.type, driver.expression, [(target.data_path, target.transform_type) for target in targets]
        points = curve.keyframe_points
        for name, width, kind in (("co", 2, np.float32), ("interpolation", 1, np.int32), ("easing", 1, np.int32)):
            values = np.empty(width * len(points), kind)
            points.foreach_get(name, values)
            yield values
        for name in ("handle_left", "handle_right"):
            handles = np.empty(2 * len(points), np.float32)
            points.foreach_get(name, handles)
            yield handles
