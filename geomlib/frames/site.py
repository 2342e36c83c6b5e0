"""A frame while it is put together: the parts so far, the room that they take, and the warnings."""

from dataclasses import dataclass, field, replace
from math import pi

import numpy as np

from ..arrays import Floats
from ..design.making_keys import Frame
from ..design_files.names import free_name, role_name
from ..errors import Code, FrameError, Notice
from ..kinematics.joints import Fixed
from ..kinematics.laws import Law
from ..kinematics.swept_volumes import SweptVolume
from ..machine.assembly import Assembly
from ..machine.fastenings import Fastening
from ..machine.hardware import Hardware
from ..machine.parts import Part
from ..machine.pins import PinStack
from ..transforms import rotation, translation


def no_frame(cause: str, way_out: str = "") -> FrameError:
    last = f"{way_out}, or remove the frame" if way_out else "Remove the frame"
    return FrameError(f"frame cannot hold this train: {cause}. {last}.")


def upright(place: complex, height: float, sense: int = 1) -> Floats:
    """Return the pose whose Z points up, or down."""
    pose = translation(place.real, place.imag, height)
    pose[:3, :3] = np.round(rotation(np.array([pi * (sense < 0), 0, 0])))
    return pose


@dataclass(eq=False)
class FrameSite:
    """`gears` are those of the assembly that the frame has drilled. `thickness` is that of its plates."""

    assembly: Assembly
    frame: Frame
    obstacles: list[SweptVolume]
    added: dict[str, Part] = field(default_factory=dict)
    gears: dict[str, Part] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    fastenings: dict[str, Fastening] = field(default_factory=dict)
    ground: list[str] = field(default_factory=list)
    # The fixed pins of linkages, as the frame holds them.
    pins: dict[str, PinStack] = field(default_factory=dict)
    # The rooms of the parts that plates leave outside. They are not among the obstacles.
    outer_volumes: list[SweptVolume] = field(default_factory=list)
    thickness: float = 0.0
    _firsts: dict[tuple[str, Hardware], str] = field(default_factory=dict)

    def add(self, role: str, hardware: Hardware, mount: Floats, of: str = "", turning_with: Part | None = None) -> str:
        """Add a part, and return its name. It is named after the part that it is `of`, and after its role."""
        stem = role_name(of, role)
        name = free_name(stem, (*self.assembly.parts, *self.assembly.added, *self.added))
        first = self._firsts.setdefault((stem, hardware), name)
        part = Part(
            name=name,
            member=of or (turning_with.member if turning_with else ""),
            body=hardware.body if first == name else self.added[first].body,
            body_name=first,
            material=hardware.material,
            item=hardware.item,
            mount=mount,
            joint=Fixed(),
            law=Law.still(len(self.assembly.inputs)),
        )
        if lead := turning_with:
            law = lead.law if mount[2, 2] > 0 else lead.law.times(-1)
            place = lead.mount @ mount
            part = replace(part, parent=lead.parent, mount=place, joint=lead.joint, law=law, tied_to=lead.name)
        self.added[name] = part
        return name

    def move_out(self, name: str, rise: float) -> None:
        """Move a part along Z, with all that rides on it."""
        part = self.added.get(name) or self.assembly.part(name)
        moved = replace(part, mount=translation(z=rise) @ part.mount)
        (self.gears if name in self.assembly.parts else self.added)[name] = moved

    def is_outside(self, name: str) -> bool:
        return any(volume.owner == name for volume in self.outer_volumes)

    @property
    def stock(self) -> float | None:
        """The thickness of the sheet from which a laser cuts the frame."""
        return self.assembly.sheet_thickness and (self.frame.thickness or self.assembly.sheet_thickness)

    def warn(self, code: Code, subject: str, message: str) -> None:
        self.notices.append(Notice(code, f"{subject}: {message}", subject))
