"""The flat parts of a linkage, and the pins through them. All points are those of the body that a part moves with."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from ...arrays import Complexes
from ...cache import cached
from ...curves.arcs import Arcs
from ...curves.hulls import hull_of
from ...curves.unions import union_of
from ...design_files.names import free_name, role_name
from ...errors import figure
from ...kinematics.laws import Law
from ...linkages.model import GROUND, Hinge, Slide
from ...linkages.tree import TreeJoint
from ...machine.assembly import Assembly
from ...machine.hardware import Hardware, made, sheet
from ...machine.pins import CLEARANCE, PinSizes
from ...solids.features import Prism, hole
from .sizes import LinkSizes
from .sketches import Sketch, taken_names

# In mm: on each side of a block in its slot, and at each end of its stroke.
_SLIDING_FIT, OVERRUN = 0.1, 1.0
# In pin diameters: half the width and half the length of a block, and the rim of its guide.
_BLOCK_WIDTH, _BLOCK_LENGTH, _RIM = 1.0, 1.4, 0.9
# The ways to hold a guide: on a pin at each end, or on two pins beyond one end.
MOUNTINGS = (0, 1, -1)

# A centre and a radius.
Round = tuple[complex, float]


@dataclass(eq=False, kw_only=True)
class LinkPlate:
    """A link, a slider, a guide or a follower's part: the hull of its `circles`, with those of its `branches`."""

    name: str
    body: str
    # What the list of parts calls it.
    noun: str
    # Its own origin and its own X.
    origin: complex
    heading: complex
    # The plate whose layer it lies in. That is itself, but for a block.
    layer: str
    thickness: float
    circles: list[Round] = field(default_factory=list)
    # Each overlaps one of those before it.
    branches: list[list[Round]] = field(default_factory=list)
    # Those for pins, and those for the hooks of springs.
    holes: list[Round] = field(default_factory=list)
    hooks: list[Round] = field(default_factory=list)
    slots: list[Arcs] = field(default_factory=list)

    # The heights that its lower face may have, if a cam decides that.
    heights: tuple[float, ...] = ()
    # The cam that it touches, and for a roller the law by which it turns on its body.
    rides_on: str | None = None
    rolling: Law | None = None
    # A spring goes from it to a point of that body, and is so wide.
    spring_to: tuple[str, complex, float] | None = None

    @property
    def hulls(self) -> list[list[Round]]:
        return [self.circles, *self.branches]

    def _own(self, point: complex) -> complex:
        """Rounding lets equal plates share their body."""
        own = (point - self.origin) / self.heading
        return complex(round(own.real, 7) + 0.0, round(own.imag, 7) + 0.0)

    def hardware(self) -> Hardware:
        thickness = self.thickness
        outline = _outline(tuple(tuple((self._own(centre), radius) for centre, radius in hull) for hull in self.hulls))
        slots = [Arcs(np.array([*map(self._own, slot.points.tolist())]), slot.sweeps.round(9)) for slot in self.slots]
        features = (
            sheet(outline, thickness),
            *(hole(radius, self._own(centre), -1.0, thickness + 1) for centre, radius in (*self.holes, *self.hooks)),
            *(Prism(slot, -1.0, thickness + 1, fitted=True, outlined=True) for slot in slots),
        )
        centres = [centre for centre, _ in self.holes]
        spans = [abs(centres[(number + 1) % 3] - centres[number]) for number in range(3)] if len(centres) == 3 else []
        spans = [abs(centres[1] - centres[0])] if len(centres) == 2 else spans
        apart = f", holes {' / '.join(figure(span, 3) for span in spans)} apart" if spans else ""
        return made(features, f"{self.noun}, {figure(thickness)} thick{apart}")


@cached(256)
def _outline(hulls: tuple[tuple[Round, ...], ...]) -> Arcs:
    return reduce(union_of, map(hull_of, hulls))


def core_of(circles: Sequence[Round]) -> tuple[Complexes, float]:
    """Return the corners of a convex polygon, and a radius by which that is grown to hold the circles."""
    return _convex(np.array([centre for centre, _ in circles])), max(radius for _, radius in circles)


@dataclass(eq=False, kw_only=True)
class PlannedPin:
    name: str
    # The body that it moves with, and its place on that.
    body: str
    point: complex
    sizes: PinSizes
    # The plates that it goes through, and those of them that are blocks.
    plates: list[str]
    blocks: list[str] = field(default_factory=list)

    @property
    def radius(self) -> float:
        return max(self.sizes.radius, self.sizes.keeper_radius if self.blocks else 0.0)


class PlatePlan:
    """`mounting` is one of the `MOUNTINGS`, for all guides."""

    def __init__(
        self, assembly: Assembly, sketch: Sketch, tree: list[TreeJoint], sizes: LinkSizes, mounting: int
    ) -> None:
        self._motion, self._sizes, self._mounting = sketch.motion, sizes, mounting
        design, linkage = assembly.design, sketch.motion.linkage
        self._taken = [*taken_names(assembly), *(joint.name for joint in linkage.joints)]
        self._order = [GROUND, *linkage.driven, *(joint.link for joint in tree)]
        self.plates = {joint.link: self._plate(joint, joint.link in design.sliders) for joint in tree}
        self.pins = {joint.name: self._pin(joint) for joint in linkage.joints if isinstance(joint, Hinge)}
        slides = [joint for joint in linkage.joints if isinstance(joint, Slide) and joint.name in design.sliders]
        bars = []
        for slide in slides:
            if (pin := design.sliders[slide.name].pin) and len(linkage.joints_of(slide.slider)) == 2:
                self._add_block(slide, self.pins[pin])
            else:
                bars.append(slide)
        for slide in bars:
            self._add_slotted_bar(slide)

    def _plate(self, joint: TreeJoint, is_slider: bool) -> LinkPlate:
        """Its origin is on the joint that it hangs by. Its X points along a slide, or else to its next pin."""
        link, joints = joint.link, self._motion.linkage.joints_of(joint.link)
        origin = joint.joint.points[link] if isinstance(joint.joint, Hinge) else joint.joint.point_on(link)
        slides = [own for own in (joint.joint, *joints) if isinstance(own, Slide)]
        ways = [own.direction for own in slides] + [
            own.points[link] - origin for own in joints if isinstance(own, Hinge)
        ]
        way = next((way for way in ways if abs(way) > 1e-9), 1 + 0j)
        noun = "Slider" if is_slider else "Link"
        return LinkPlate(
            name=link,
            body=link,
            noun=noun,
            origin=origin,
            heading=way / abs(way),
            layer=link,
            thickness=self._sizes.thickness,
        )

    def _pin(self, hinge: Hinge) -> PlannedPin:
        sizes = self._sizes.pins.get(hinge.name, self._sizes.usual)
        plates = [body for body in hinge.bodies if body in self.plates]
        for name in plates:
            self.drill(self.plates[name], hinge.points[name], sizes)
        body = min(hinge.bodies, key=self._order.index)
        return PlannedPin(name=hinge.name, body=body, point=hinge.points[body], sizes=sizes, plates=plates)

    def drill(self, plate: LinkPlate, point: complex, sizes: PinSizes) -> None:
        plate.circles.append((point, self._sizes.boss(plate.name, sizes)))
        plate.holes.append((point, sizes.hole_radius))

    def new_name(self, owner: str, role: str) -> str:
        self._taken.append(free_name(role_name(owner, role), self._taken))
        return self._taken[-1]

    def _stroke(self, slide: Slide) -> tuple[float, float]:
        """Return the ends of the slider's travel along its line."""
        travels = slide.offset(self._motion.placements(self._motion.moments)).real
        return round(float(travels.min()), 1), round(float(travels.max()), 1)

    def _add_block(self, slide: Slide, pin: PlannedPin) -> None:
        """A slider with nothing on it but its pin is a block in a slot. A keeper on each side holds it in there."""
        block, diameter = self.plates[slide.slider], pin.sizes.diameter
        half = diameter * complex(_BLOCK_LENGTH, _BLOCK_WIDTH)
        rounding = diameter / 4
        block.noun = "Block"
        block.circles = rounded_box(slide.on_slider, slide.direction, -half, half, rounding)
        pin.blocks.append(block.name)

        low, high = self._stroke(slide)
        room = half + complex(OVERRUN, _SLIDING_FIT)
        guide = self.plates.get(slide.guide) or self._fixed_guide(slide, pin, low, high)
        guide.slots.append(hull_of(rounded_box(slide.on_guide, slide.direction, low - room, high + room, rounding)))
        guide.circles += [
            (slide.on_guide + slide.direction * along, (_BLOCK_WIDTH + _RIM) * diameter)
            for along in (low - room.real + _BLOCK_WIDTH * diameter / 2, high + room.real - _BLOCK_WIDTH * diameter / 2)
        ]
        block.layer = guide.layer

    def _fixed_guide(self, slide: Slide, pin: PlannedPin, low: float, high: float) -> LinkPlate:
        sizes, name = self._sizes.usual, self.new_name(slide.name, "guide")
        middle = slide.on_guide + slide.direction * (low + high) / 2
        guide = LinkPlate(
            name=name,
            body=GROUND,
            noun="Guide",
            origin=middle,
            heading=slide.direction,
            layer=name,
            thickness=self._sizes.thickness,
        )
        self.plates[name] = guide
        reach = (high - low) / 2 + pin.radius + sizes.radius + 2 * CLEARANCE
        beside = 1j * (sizes.radius + CLEARANCE)
        places = (
            (self._mounting * reach - beside, self._mounting * reach + beside) if self._mounting else (-reach, reach)
        )
        for place in places:
            self._add_guide_pin(slide, middle + slide.direction * place, [name])
        return guide

    def _add_guide_pin(self, slide: Slide, point: complex, holders: list[str], slotted: str = "") -> None:
        name, sizes = self.new_name(slide.name, "post"), self._sizes.usual
        for holder in holders:
            self.drill(self.plates[holder], point, sizes)
        plates = [*holders, *filter(None, [slotted])]
        self.pins[name] = PlannedPin(name=name, body=slide.guide, point=point, sizes=sizes, plates=plates)

    def _add_slotted_bar(self, slide: Slide) -> None:
        """Any other slider is a bar with a slot, which runs on two pins. The slot lies beyond all else on the bar."""
        bar, sizes = self.plates[slide.slider], self._sizes.usual
        way = self._away_from_drive(slide) * (-1 if self._mounting < 0 else 1)
        along = way * slide.direction
        low, high = sorted(way * travel for travel in self._stroke(slide))
        clear = self._reach_along(slide, along) + sizes.radius + 2 * CLEARANCE
        spacing = round(max((high - low) / 2, 4 * sizes.diameter))
        ends = [slide.on_slider + along * place for place in (clear, clear + high - low + spacing + 2 * OVERRUN)]
        bar.circles += [(end, self._sizes.boss(bar.name, sizes) + sizes.diameter / 4) for end in ends]
        bar.slots.append(hull_of([(end, sizes.hole_radius) for end in ends]))
        holders = [slide.guide] if slide.guide in self.plates else []
        for place in (0, spacing):
            self._add_guide_pin(slide, slide.on_guide + along * (clear + high + OVERRUN + place), holders, bar.name)

    def _away_from_drive(self, slide: Slide) -> int:
        """Return +1 if the slide's direction leads away from the pins that drive the linkage, and otherwise −1."""
        linkage = self._motion.linkage
        placements = self._motion.placements(self._motion.moments)
        cranks = [placements[pin.body].of(pin.point).mean() for pin in self.pins.values() if pin.body in linkage.driven]
        offset = placements[slide.slider].of(slide.on_slider).mean() - np.mean(cranks or [0j])
        return 1 if (offset / slide.direction).real > -1e-3 * linkage.size else -1

    def _reach_along(self, slide: Slide, along: complex) -> float:
        """Return how far a slider's pins, and the blocks in its own slots, reach from its point in a direction."""
        bar = self.plates[slide.slider]
        reaches = [((centre - slide.on_slider) / along).real + radius for centre, radius in bar.circles]
        return max(reaches, default=0.0)


def rounded_box(origin: complex, direction: complex, low: complex, high: complex, rounding: float) -> list[Round]:
    """Return the circles in the corners of a rectangle."""
    xs, ys = (low.real + rounding, high.real - rounding), (low.imag + rounding, high.imag - rounding)
    return [(origin + direction * complex(x, y), rounding) for x in xs for y in ys]


def _convex(points: Complexes) -> Complexes:
    """Return the corners of the convex hull, counter-clockwise."""
    ways = np.exp(1j * (0.01 + np.linspace(0, 2 * np.pi, 720, endpoint=False)))
    farthest = (ways.conj()[:, None] * points).real.argmax(axis=1)
    return points[list(dict.fromkeys(farthest.tolist()))]
