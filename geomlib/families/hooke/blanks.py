"""A fork is a round body with two jaws. The cross is a block, into which four pins are pressed through their eyes."""

from dataclasses import dataclass, replace
from math import pi, radians

import numpy as np

from ...bodies.body import Body
from ...bodies.stock import body_from_stock
from ...cache import cached
from ...curves.arcs import Arcs
from ...hardware import TOLERANCE
from ...solids.cores import Core
from ...solids.features import Prism, disc, place_of, radial
from ...transforms import euler_pose
from ..common.plates import DesignedWheel
from ..common.wheels import check_sizes, make_wheel
from .kinds import ForkKeys
from .sizes import JointSizes

# The usual length of the bore, in diameters of the joint.
_BORE_LENGTH = 0.6
# In the cross: a pose whose Z points outward along each pin.
PIN_WAYS = [euler_pose((0.0, 0.0, 0.0), (0.0, quarter * pi / 2, 0.0)).round(12) for quarter in range(4)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fork(DesignedWheel):
    """Its origin is in the middle of its body."""

    keys: ForkKeys
    sizes: JointSizes
    # The side of its Z, 1 or −1, on which it has its jaws.
    jaws: int

    @property
    def centre(self) -> float:
        """The z of the middle of the cross."""
        return self.jaws * (self.face_width / 2 + self.sizes.centre_height)

    @property
    def pin_angle(self) -> float:
        return radians(self.keys.fork_angle)

    @property
    def shaft_end(self) -> int:
        return self.jaws

    @property
    def facing(self) -> float:
        return self.jaws

    @property
    def core(self) -> Core:
        return replace(super().core, back=-self.jaws)

    @property
    def own_features(self) -> tuple[Prism, ...]:
        sizes, play = self.sizes, self.keys.backlash
        half = sizes.jaw_width / 2
        # Each jaw starts a little inside the body.
        foot = -1j * (sizes.centre_height + min(self.scale, self.face_width) / 4)
        side = Arcs(
            np.array([foot - half, foot + half, half, 1j * half, -half, foot - half]),
            np.array([0, 0, pi / 2, pi / 2, 0]),
        ).placed(self.jaws)
        inner, outer = (sizes.cross + play) / 2, sizes.jaw_span / 2
        places = [radial(self.pin_angle + turn, self.centre) for turn in (0, pi)]
        jaws = [Prism(side, inner, outer, adds=True, place=place) for place in places]
        eye = disc((sizes.pin_diameter + play) / 2)
        return *jaws, Prism(eye, -outer - 1, outer + 1, place=places[0], fitted=True)

    def template(self) -> None:
        """No outline gives its jaws."""
        return None


@cached(64)
def cut_fork(keys: ForkKeys, sizes: JointSizes, jaws: int) -> Fork:
    """A hub stands behind the body, whatever side it states."""
    radius, play = sizes.diameter / 2, keys.backlash
    face_width = keys.face_width or _BORE_LENGTH * sizes.diameter
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, face_width, sizes.diameter)
    turned = replace(keys, hub=keys.hub and replace(keys.hub, side="below" if jaws > 0 else "above"))
    return Fork.of(
        keys,
        sizes=sizes,
        jaws=jaws,
        outline=Arcs.circle(radius),
        root=radius,
        face_width=face_width,
        base=make_wheel(turned, radius, face_width, 2 * tolerance),
        own_figures={
            "outside_diameter": sizes.diameter,
            "centre_height": sizes.centre_height,
            "jaw_gap": sizes.cross + play,
            "jaw_span": sizes.jaw_span,
            "jaw_width": sizes.jaw_width,
            "eye_diameter": sizes.pin_diameter + play,
            "pin_diameter": sizes.pin_diameter,
            **({"fork_angle": keys.fork_angle} if keys.fork_angle else {}),
            "backlash": play,
        },
    )


@cached(16)
def cross_body(sizes: JointSizes) -> Body:
    """Its Z runs through the driver's eyes, and its X through those of the driven fork."""
    half = sizes.cross / 2
    block = Prism(Arcs.box(-half - 1j * half, half + 1j * half), -half, half, adds=True)
    # The holes are as much wider as lets their facets clear those of the pins.
    outline = disc(sizes.pin_diameter / 2 + TOLERANCE)
    holes = [
        Prism(outline, sizes.pin_floor - TOLERANCE, half + 1, place=place_of(way), fitted=True) for way in PIN_WAYS
    ]
    return body_from_stock([block, *holes])


@cached(16)
def pin_body(sizes: JointSizes) -> Body:
    return body_from_stock([Prism(disc(sizes.pin_diameter / 2), 0.0, sizes.pin_length, adds=True)])
