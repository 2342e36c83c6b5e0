"""Whether an assembly still has the size that its design gives, in the scene's units."""

from typing import Any

from ...geomlib.errors import Notice, figure
from . import storage


def _unit_change(scene: Any, root: Any) -> float:
    return storage.stored_scale(root) * storage.millimetres_per_unit(scene)


def size_factor(scene: Any, root: Any) -> float:
    """Return the size in the scene over the size in the design, along the axis that is farthest off."""
    factors = [abs(each) * _unit_change(scene, root) for each in root.matrix_world.to_scale()]
    factor = max(factors, key=lambda each: abs(each - 1))
    return 1.0 if abs(factor - 1) < 1e-4 else factor


def size_text(scene: Any, root: Any) -> str:
    return f"{root.name} is {figure(size_factor(scene, root), 7)} times the size that its design gives"


def unit_notices(scene: Any, root: Any) -> list[Notice]:
    """Warn if Unit Scale has changed since the assembly was added, and its own scale does not make up for that."""
    if abs(_unit_change(scene, root) - 1) < 1e-4 or size_factor(scene, root) == 1:
        return []
    message = (
        f"{size_text(scene, root)}, as the scene's Unit Scale has changed. Use Restore True Size in the panel, or set "
        f"Unit Scale back to {figure(1 / (1000 * storage.stored_scale(root)), 9)}."
    )
    return [Notice("unit_scale", message)]


def restore_size(scene: Any, root: Any) -> None:
    """Scale the root, so that edits by hand and whatever is parented to the gears go along."""
    above = (root.parent.matrix_world @ root.matrix_parent_inverse).median_scale if root.parent else 1.0
    size = 1 / (_unit_change(scene, root) * (above or 1.0))
    root.scale, root.delta_scale = [size if each >= 0 else -size for each in root.scale], (1.0, 1.0, 1.0)
