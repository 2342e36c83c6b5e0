"""A shaded picture of a whole assembly, drawn with a depth buffer, as a PNG."""

import struct
import zlib

import numpy as np

from ...arrays import Floats, Ints, numbered
from ...assembly import Assembly
from ...transforms import apply

# Twice the pixels that are kept, which smooths the edges.
_WIDEST, _HIGHEST, _MARGIN = 1520, 760, 8
_VIEW, _LIGHT = np.array([0.3, -0.7, 0.75]), np.array([-0.35, 0.5, 0.8])
_TRIANGLE_BITS = 28
_COLOURS = ("#5b8fd0", "#dd8f4e", "#74ad7c", "#c8b45a", "#a582c0", "#62aeb5", "#cc7777", "#9aa0a8")


def colours(assembly: Assembly) -> dict[str, str]:
    return {name: _COLOURS[number % len(_COLOURS)] for number, name in enumerate(assembly.forms)}


def picture(assembly: Assembly) -> bytes:
    corners, paints = _seen_triangles(assembly)
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    scale = min(_WIDEST / (high - low)[0], _HIGHEST / (high - low)[1])
    width, height = (2 * int(side * scale / 2 + _MARGIN + 1) for side in (high - low)[:2])
    corners = (corners - low) * scale + [_MARGIN, _MARGIN, 1]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals[:, 2] > 1e-9
    corners, normals, paints = corners[facing], normals[facing], paints[facing]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    nearest = _depth_buffer(corners, normals, width, height)
    shown, depths = nearest & ((1 << _TRIANGLE_BITS) - 1), (nearest >> _TRIANGLE_BITS) / 256
    shades = paints * (0.45 + 0.6 * np.maximum(normals @ _LIGHT, 0))[:, None]
    pixels = np.where(nearest[..., None] > 0, shades.astype(np.float32)[shown], np.float32(255))
    # A step in depth, or a crease, is drawn as an edge.
    for axis in (0, 1):
        bend = abs(np.roll(depths, 1, axis) + np.roll(depths, -1, axis) - 2 * depths)
        pixels *= (1 - 0.4 * np.clip(bend - 0.3, 0, 1))[..., None]
    halved = (pixels[::2, ::2] + pixels[1::2, ::2] + pixels[::2, 1::2] + pixels[1::2, 1::2]) / 4
    return _png(np.minimum(halved, 255).astype(np.uint8)[::-1])


def _seen_triangles(assembly: Assembly) -> tuple[Floats, Floats]:
    """Return all corners (n, 3, 3) as right, up and toward the eye, and each triangle's colour."""
    poses = {name: assembly.poses(name, np.zeros(1))[0] for name in assembly.parts}
    # The teeth of a tilted gear are on its +Z side, so the eye goes round to that of the largest.
    largest = max(assembly.parts.values(), key=lambda part: part.form.envelope.radius)
    lean = complex(*poses[largest.name][:2, 2])
    around = lean / abs(lean) * abs(complex(*_VIEW[:2])) * np.exp(0.6j) if abs(lean) > 0.5 else complex(*_VIEW[:2])
    toward = np.array([around.real, around.imag, _VIEW[2]]) / np.linalg.norm(_VIEW)
    right = np.cross([0.0, 0.0, 1.0], toward) / np.hypot(*toward[:2])
    axes, solids = np.array([right, np.cross(toward, right), toward]), {}
    corners, paints, palette = [], [], colours(assembly)
    for name, part in assembly.parts.items():
        solid = solids[part.form_name] = solids.get(part.form_name) or part.form.solid()
        corners.append((apply(poses[name], solid.vertices) @ axes.T)[solid.triangulated()])
        paints.append(np.broadcast_to(list(bytes.fromhex(palette[part.form_name][1:])), (len(corners[-1]), 3)))
    return np.concatenate(corners), np.concatenate(paints).astype(np.float64)


def _spread(starts: Floats, ends: Floats) -> tuple[Ints, Ints]:
    """Return every whole number in each range, after the number of its range."""
    first = np.ceil(starts).astype(np.int64)
    counts = np.maximum(np.ceil(ends).astype(np.int64) - first, 0)
    owners, numbers = numbered(counts)
    return owners, first[owners] + numbers


def _depth_buffer(corners: Floats, normals: Floats, width: int, height: int) -> Ints:
    """Return for each pixel the nearest triangle's number, with its depth in the bits above; 0 where there is none."""
    ordered = np.take_along_axis(corners, corners[..., 1].argsort(axis=1)[..., None], axis=1)
    triangles, rows = _spread(ordered[:, 0, 1], ordered[:, 2, 1])
    bottom, middle, top = ordered[triangles].swapaxes(0, 1)

    def crossing(tail: Floats, head: Floats) -> Floats:
        return tail[:, 0] + (rows - tail[:, 1]) * (head[:, 0] - tail[:, 0]) / (head[:, 1] - tail[:, 1])

    below = (rows < middle[:, 1])[:, None]
    sides = crossing(bottom, top), crossing(np.where(below, bottom, middle), np.where(below, middle, top))
    spans, columns = _spread(np.minimum(*sides), np.maximum(*sides))
    slopes = -normals[triangles, :2] / normals[triangles, 2:]
    levels = bottom[:, 2] + slopes[:, 1] * (rows - bottom[:, 1]) - slopes[:, 0] * bottom[:, 0]
    depths = np.clip(levels[spans] + slopes[spans, 0] * columns, 1, 1e8)
    buffer = np.zeros(width * height, np.int64)
    keys = (depths * 256).astype(np.int64) << _TRIANGLE_BITS | triangles[spans]
    np.maximum.at(buffer, rows[spans] * width + columns, keys)
    return buffer.reshape(height, width)


def _png(pixels: np.ndarray) -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    height, width = pixels.shape[:2]
    rows = np.column_stack([np.zeros(height, np.uint8), pixels.reshape(height, -1)])
    head = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", zlib.compress(rows.tobytes())) + chunk(b"IEND", b"")
