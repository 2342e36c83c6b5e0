"""STL, OBJ and PLY, in millimetres."""

import numpy as np

from ..solids.solid import Solid

_STL_HEADER = b"Gearwright, millimetres".ljust(80)
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_PLY_FACE = np.dtype([("count", "u1"), ("corners", "<i4", 3)])


def stl_bytes(solid: Solid) -> bytes:
    corners = solid.vertices[solid.triangulated()]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(corners), _STL_FACET)
    lengths = np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    facets["normal"], facets["corners"] = normals / lengths, corners
    return _STL_HEADER + len(facets).to_bytes(4, "little") + facets.tobytes()


def obj_bytes(solid: Solid) -> bytes:
    """Each patch is a smoothing group, so that readers keep the sharp edges."""
    lines = ["# Gearwright, millimetres", *(f"v {x:.9g} {y:.9g} {z:.9g}" for x, y, z in solid.vertices.tolist())]
    faces, patches, group = (solid.triangles + 1).tolist() + (solid.quads + 1).tolist(), solid.patches.tolist(), None
    for index in np.argsort(solid.patches, kind="stable").tolist():
        if patches[index] != group:
            group = patches[index]
            lines.append(f"s {group + 1}")
        lines.append("f " + " ".join(map(str, faces[index])))
    return "\n".join([*lines, ""]).encode()


def ply_bytes(solid: Solid) -> bytes:
    triangles = solid.triangulated()
    faces = np.zeros(len(triangles), _PLY_FACE)
    faces["count"], faces["corners"] = 3, triangles
    header = [
        "ply",
        "format binary_little_endian 1.0",
        "comment Gearwright, millimetres",
        f"element vertex {len(solid.vertices)}",
        *(f"property float {axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return "\n".join(header).encode() + solid.vertices.astype("<f4").tobytes() + faces.tobytes()
