"""One tooth between its neighbours' flanks, with its tip up."""

from dataclasses import dataclass
from math import pi, tau

import numpy as np

from ...arrays import Complexes, Floats
from .plane import clipped
from .section import AxialSection
from .shape import Projection

# Half the width of the view, in pitches.
_REACH = 0.8


@dataclass(frozen=True, eq=False)
class Detail:
    """`guides` are the reference and root circles. `depth` runs from root to tip on the middle of the tooth."""

    caption: str
    lines: list[Complexes]
    guides: list[Complexes]
    depth: tuple[complex, complex] | None


def take_detail(shape: Projection, section: AxialSection) -> Detail | None:
    """A part without teeth has none."""
    if not shape.prismatic and section.root:
        return _developed(shape, section.root)
    figures = shape.figures
    if shape.is_screw:
        return _axial(shape)
    loops = shape.middle_loops()
    if "addendum" not in figures:
        return (
            _free_standing(loops, figures["pitch_diameter"] / 2)
            if shape.caged and "pitch_diameter" in figures
            else None
        )
    outline = (min if figures.get("internal") else max)(loops, key=lambda loop: abs(loop).max())
    pitch = pi * figures.get("transverse_module", figures["module"])
    tip, root, reach = figures["addendum"], -figures["dedendum"], _REACH * pitch
    caption = "Tooth, transverse section" if "helix_angle" in figures else "Tooth"
    if shape.slides:
        outline = outline - outline.real.min() - pitch * (figures["teeth"] // 2 + 0.5)
        guides, floor = [np.array([-reach, reach], complex)], root - shape.tolerance
    elif "pitch_diameter" in figures:
        radius, side = figures["pitch_diameter"] / 2, -1 if figures.get("internal") else 1
        middle = _middle(outline, side * abs(outline), shape.repeat.count) if shape.repeat else pi / 2
        outline = side * 1j * (outline * np.exp(-1j * middle) - radius)
        turns = np.exp(1j * np.linspace(-1, 1, 41) * min(reach / radius, pi / 2))
        guides = [side * 1j * ((radius + side * height) * turns - radius) for height in (0, root)]
        floor = max(root - pitch / 2, -radius)
    else:
        crest = outline[abs(outline).argmax()]
        lines = clipped(1j * (outline / crest - 1) * abs(crest), complex(-reach, -1.3 * pitch), complex(reach, pitch))
        return Detail("Tooth farthest from the axis", lines, [], None)
    low, high = complex(-reach, floor), complex(reach, tip + pitch)
    guides = [run for guide in guides for run in clipped(guide, low, high)]
    return Detail(caption, clipped(outline, low, high), guides, (1j * root, 1j * tip))


def _free_standing(loops: list[Complexes], radius: float) -> Detail:
    """Return the tooth that stands on top, with the pitch circle through it."""
    tooth = max(loops, key=lambda loop: loop.imag.max()) - 1j * radius
    half = min(float(np.ptp(tooth.real)) / radius, pi / 2)
    guide = 1j * radius * (np.exp(1j * np.linspace(-half, half, 41)) - 1)
    return Detail("Tooth", [tooth], [guide], (1j * float(tooth.imag.min()), 1j * float(tooth.imag.max())))


def _axial(shape: Projection) -> Detail:
    """Cut a screw through its axis. In the middle of its length a thread stands straight up."""
    figures = shape.figures
    reach, radius = _REACH * figures["axial_pitch"], figures["pitch_diameter"] / 2
    tip, root = figures["addendum"], -figures["dedendum"]
    if figures.get("internal"):
        root, tip = -tip, -root
    box = complex(-reach, root - shape.tolerance), complex(reach, 1.1 * tip if figures.get("internal") else 2 * tip)
    cuts = (loop[:, 2] + 1j * (loop[:, 1] - radius) for loop in shape.cut(shape.points[:, 0]))
    lines = [run for cut in cuts for run in clipped(cut, *box)]
    return Detail("Thread, axial section", lines, [np.array([-reach, reach], complex)], (1j * root, 1j * tip))


def _developed(shape: Projection, root: tuple[complex, complex]) -> Detail:
    """Cut square to the root at the middle of the face, all round the axis, and unroll the cut."""
    along, origin = (root[1] - root[0]) / abs(root[1] - root[0]), sum(root) / 2
    count = shape.figures["teeth"]

    def heights(loop: Floats) -> Floats:
        return ((loop[:, 2] + 1j * np.hypot(loop[:, 0], loop[:, 1]) - origin) / along).imag

    loop = max(shape.cut(((shape.meridian - origin) / along).real), key=len)
    plan, rise = loop[:, 0] + 1j * loop[:, 1], heights(loop)
    angles = np.angle(plan * np.exp(-1j * _middle(plan, rise, count)))
    # Starting opposite the tooth keeps the jump in angle out of the view.
    line = np.roll((angles * abs(plan) + 1j * rise)[:-1], -int(abs(angles[:-1]).argmax()))
    line = line[abs(line.real) < 0.9 * abs(line.real).max()]
    reach, top = _REACH * tau * origin.imag / count, float(rise.max())
    lines = clipped(line, complex(-reach, -top), complex(reach, 2 * top))
    return Detail("Tooth at mid-face, unrolled", lines, [], (1j * float(rise.min()), 1j * top))


def _middle(loop: Complexes, heights: Floats, count: int) -> float:
    """Return the angle of the middle of a tooth, from the phase of the heights round a closed loop."""
    steps = np.angle(loop[1:] / loop[:-1])
    waves = (heights - heights.mean()) * np.exp(1j * count * np.angle(loop))
    return float(np.angle(((waves[1:] + waves[:-1]) * steps).sum() / steps.sum())) / count
