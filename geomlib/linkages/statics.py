"""The torque that a linkage's loads ask of its drive, and the forces on its pins. There is no friction and no inertia.

Forces are in N, and torques in N·mm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats
from .loops import LinkLoop
from .model import GROUND, Hinge, Slide
from .motion import LinkageMotion

# As a share of a step of the drive: the distance over which a speed is taken.
_DIFFERENCE = 1e-3
# As a share of the greatest speed: a body that is slower stands still, and meets no resistance.
_STILL = 1e-7


class PinForce(NamedTuple):
    hinge: Hinge
    force: complex


class BodyTorque(NamedTuple):
    """`steady` is counter-clockwise. `resistance` works against the body's turning."""

    body: str
    steady: float
    resistance: float


class SlideForce(NamedTuple):
    """`steady` pushes the slider in the slide's direction, and `resistance` against its travel."""

    slide: Slide
    steady: float
    resistance: float


LinkLoad = PinForce | BodyTorque | SlideForce


@dataclass(frozen=True, eq=False)
class _Action:
    """A force at one of a body's own points, and a torque on it, at each moment."""

    body: str
    point: complex
    force: Complexes
    torque: Floats


class LinkageStatics:
    """The drive stands at the `angles`, and turns in a `sense`: +1 toward greater angles, or −1."""

    def __init__(self, motion: LinkageMotion, loads: Sequence[LinkLoad], angles: Floats, sense: int) -> None:
        self._linkage, self._loads, self._count = motion.linkage, loads, len(angles)
        width = sense * _DIFFERENCE * motion.drive.step
        self._width = abs(2 * width)
        self._here = motion.placements_as_followed(angles)
        self._before, self._after = (motion.placements_as_followed(angles + shift) for shift in (-width, width))
        self._actions = [action for load in loads for action in self._actions_of(load)]

    def _velocity(self, body: str, point: complex) -> Complexes:
        """Speeds are for a radian of the drive, in the way that it turns."""
        return (self._after[body].of(point) - self._before[body].of(point)) / self._width

    def _spin(self, body: str) -> Floats:
        return np.angle(self._after[body].turn / self._before[body].turn) / self._width

    def _actions_of(self, load: LinkLoad) -> list[_Action]:
        no_force, no_torque = np.zeros(self._count, np.complex128), np.zeros(self._count)
        match load:
            case PinForce(hinge, force):
                body = self._host_of(hinge)
                return [_Action(body, hinge.points[body], no_force + force, no_torque)]
            case BodyTorque(body, steady, resistance):
                return [_Action(body, 0j, no_force, steady - resistance * _senses(self._spin(body)))]
            case SlideForce(slide, steady, resistance):
                travels = (slide.offset(self._after) - slide.offset(self._before)).real
                force = (steady - resistance * _senses(travels)) * slide.direction * self._here[slide.guide].turn
                return [
                    _Action(slide.slider, slide.on_slider, force, no_torque),
                    _Action(slide.guide, slide.on_guide, -force, no_torque),
                ]

    def _host_of(self, hinge: Hinge) -> str:
        """Return the body that the pin counts as a part of: the same as in the conditions of the hinge."""
        return next((body for body in hinge.bodies if body not in self._linkage.links), hinge.bodies[0])

    def drive_torques(self) -> Floats:
        """Return what the drive must give, in the way that it turns. By virtual work that is −Σ F·P′ − Σ M ψ′."""
        torques = np.zeros(self._count)
        for action in self._actions:
            torques -= (action.force.conj() * self._velocity(action.body, action.point)).real
            torques -= action.torque * self._spin(action.body)
        return torques

    def pin_forces(self) -> dict[str, Floats]:
        """Return the greatest force between each pin and any body on it. Joints that are redundant share the load."""
        linkage = self._linkage
        hinges = [joint for joint in linkage.joints if isinstance(joint, Hinge)]
        on_hosts = {hinge.name: np.zeros(self._count, np.complex128) for hinge in hinges}
        for load in self._loads:
            if isinstance(load, PinForce):
                on_hosts[load.hinge.name] += load.force
        greatest = {hinge.name: np.zeros(self._count) for hinge in hinges}
        loop = LinkLoop.of(linkage, linkage.links, (GROUND, *linkage.driven))
        for condition, force in zip(loop.conditions, self._reactions(loop), strict=True):
            if isinstance(condition.joint, Hinge):
                name = condition.joint.name
                greatest[name] = np.maximum(greatest[name], abs(force))
                on_hosts[name] -= force
        return {name: np.maximum(forces, abs(on_hosts[name])) for name, forces in greatest.items()}

    def _reactions(self, loop: LinkLoop) -> Complexes:
        """Return λ (conditions, moments) of Jᵀλ = −Q, where Q are the loads on the links' coordinates."""
        if not loop.links:
            return np.zeros((0, self._count), np.complex128)
        loads = np.zeros((self._count, len(loop.links), 3))
        for action in self._actions:
            if action.body in loop.links:
                number, placement = loop.links.index(action.body), self._here[action.body]
                arm = placement.of(action.point) - placement.of(loop.centres[number])
                torque = action.torque + (arm.conj() * action.force).imag
                loads[:, number] += np.column_stack([action.force.real, action.force.imag, torque / loop.size])
        jacobian = loop.linearised(self._here)[1]
        normal = jacobian.swapaxes(1, 2) @ jacobian + 1e-14 * np.eye(jacobian.shape[2])
        reactions = -(jacobian @ np.linalg.solve(normal, loads.reshape(self._count, -1, 1)))[..., 0]
        along_x, along_y = np.split(reactions.T, 2)
        return along_x + 1j * along_y


def _senses(speeds: Floats) -> Floats:
    return np.where(abs(speeds) > _STILL * max(float(abs(speeds).max()), 1e-3), np.sign(speeds), 0.0)
