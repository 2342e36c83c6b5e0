"""The curve on which a ratio or a lift is drawn. Blender offers that widget only on a node, so a hidden one is kept."""

from typing import Any

import bpy
import numpy as np

from ...geomlib.arrays import Floats

_TREE = ".Gearwright ratio"
_HANDLES, _SAMPLES = 12, 36


def curve_node() -> Any:
    tree: Any = bpy.data.node_groups.get(_TREE)
    return tree.nodes[0] if tree and tree.nodes else None


def open_curve(angles: Floats, values: Floats) -> None:
    """Show values as a curve over one turn. The angles are in degrees."""
    close_curve()
    node: Any = bpy.data.node_groups.new(_TREE, "ShaderNodeTree").nodes.new("ShaderNodeFloatCurve")
    mapping, points = node.mapping, node.mapping.curves[0].points
    mapping.clip_min_y, mapping.clip_max_y = 0.0, float(np.ceil(2 * values.max()))
    shares = np.linspace(0, 1, _HANDLES + 1)
    places = list(zip(shares.tolist(), np.interp(shares * 360, angles, values).tolist(), strict=True))
    points[0].location, points[1].location = places[0], places[-1]
    for place in places[1:-1]:
        points.new(*place)
    mapping.update()
    mapping.reset_view()


def drawn_points() -> list[list[float]]:
    """Return what is drawn. If its two ends differ, the step is spread over the turn, as it cannot jump."""
    mapping = curve_node().mapping
    mapping.update()
    shares = np.linspace(0, 1, _SAMPLES + 1)
    values = np.array([mapping.evaluate(mapping.curves[0], share) for share in shares.tolist()])
    values -= (values[-1] - values[0]) * (shares - 0.5)
    return np.column_stack([shares * 360, values])[:-1].round(5).tolist()


def close_curve() -> None:
    if tree := bpy.data.node_groups.get(_TREE):
        bpy.data.node_groups.remove(tree)
