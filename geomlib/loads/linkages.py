"""What the loads on a design's pins, links and sliders ask of its input, and the warnings about how a linkage runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import degrees, radians

import numpy as np

from ..arrays import Floats
from ..design.model import Design
from ..errors import Fault, Notice, figure, listed, notices_of
from ..linkages.measures import LinkageRun
from ..linkages.model import Hinge
from ..linkages.statics import BodyTorque, LinkageStatics, LinkLoad, PinForce, SlideForce
from ..machine.assembly import Assembly
from ..machine.linkages import PlacedLinkage

# Outside these, a link pushes more on its neighbour's pivot than round it.
_GOOD_TRANSMISSION = radians(40), radians(140)
# In N·mm.
_NEWTON_METRE = 1000.0
# So many loads are taken between two moments of a run.
_SUBDIVISIONS = 6


@dataclass(frozen=True, eq=False)
class LoadedLinkage:
    design: Design
    placed: PlacedLinkage

    @cached_property
    def run(self) -> LinkageRun:
        return LinkageRun(self.placed.motion)

    @cached_property
    def loads(self) -> list[LinkLoad]:
        design, linkage = self.design, self.placed.motion.linkage
        loads = [load for follower in self.placed.followers.values() for load in follower.loads]
        for joint in linkage.joints:
            if isinstance(joint, Hinge):
                if (pin := design.pins.get(joint.name)) and any(pin.force):
                    loads.append(PinForce(joint, complex(*pin.force)))
            elif (slider := design.sliders.get(joint.name)) and (slider.force or slider.resistance):
                loads.append(SlideForce(joint, slider.force, slider.resistance))
        for name in linkage.links:
            if (link := design.links.get(name)) and (link.torque or link.resistance):
                loads.append(BodyTorque(name, _NEWTON_METRE * link.torque, _NEWTON_METRE * link.resistance))
        return loads

    @cached_property
    def angles(self) -> Floats:
        """Where the loads are taken: in the middles of small steps, and so never right on a crossing."""
        moments = self.run.angles
        if len(moments) < 2:
            return moments
        shares = (np.arange(_SUBDIVISIONS, dtype=np.float64) + 0.5) / _SUBDIVISIONS
        return (moments[:-1, None] + np.diff(moments)[:, None] * shares).ravel()

    def statics(self, angles: Floats, sense: int) -> LinkageStatics:
        return LinkageStatics(self.placed.motion, self.loads, angles, sense)

    @cached_property
    def _senses(self) -> list[LinkageStatics]:
        """A swing comes back too."""
        senses = (self.run.sense, -self.run.sense) if self.design.motion.swing else (self.run.sense,)
        return [self.statics(self.angles, sense) for sense in senses]

    @cached_property
    def input_torques(self) -> Floats:
        """In N·m (senses, angles), in the way that the input turns. A negative one is that of a brake."""
        return np.array([statics.drive_torques() for statics in self._senses]) / _NEWTON_METRE

    @property
    def peak_torque(self) -> float:
        return float(abs(self.input_torques).max())

    @property
    def mean_torque(self) -> float:
        widths = np.repeat(np.diff(self.run.angles), _SUBDIVISIONS) if len(self.angles) > 1 else None
        return float(np.average(self.input_torques.mean(axis=0), weights=widths))

    @cached_property
    def pin_forces(self) -> dict[str, Floats]:
        """In N, at each of the angles."""
        forces = [statics.pin_forces() for statics in self._senses]
        return {name: np.max([own[name] for own in forces], axis=0) for name in forces[0]}

    def notices(self) -> Iterator[Notice]:
        for name in self.run.transmitting:
            if fault := self._transmission_fault(name):
                yield from notices_of(name, [fault])

    @cached_property
    def _at_crossings(self) -> dict[str, Floats]:
        return self.run.motion.transmission_angles(self.run.crossings)

    def _transmission_fault(self, name: str) -> Fault | None:
        run, turned = self.run, self.placed.input
        flat = run.crossings[np.sin(self._at_crossings[name]) < 0.01]
        if len(flat):
            if not len(flat := np.intersect1d(flat, run.change_points)):
                return None
            places = listed([f"{figure(degrees(angle), 1)}°" for angle in flat[:4].tolist()])
            cause = f"its links fall into one line at {places} of {turned}, where real ones may go on in either way"
            return "change_point", f"{cause}. Add a second crank that is out of step, or change a length."
        least, greatest = run.transmission(name)
        margins = {least: least.value - _GOOD_TRANSMISSION[0], greatest: _GOOD_TRANSMISSION[1] - greatest.value}
        if margins[worst := min(margins, key=margins.__getitem__)] >= 0:
            return None
        cause = (
            f"the transmission angle is {figure(degrees(worst.value), 1)}° at {figure(degrees(worst.angle), 1)}° of "
            f"{turned}. Outside 40° to 140°, pins bear high forces and links may stick"
        )
        return "transmission_angle", f"{cause}. Keep the load low there, or use a shorter crank."


def loaded_linkages(assembly: Assembly) -> list[LoadedLinkage]:
    return [LoadedLinkage(assembly.design, placed) for placed in assembly.linkages]


def linkage_notices(assembly: Assembly) -> list[Notice]:
    return [notice for linkage in loaded_linkages(assembly) for notice in linkage.notices()]
