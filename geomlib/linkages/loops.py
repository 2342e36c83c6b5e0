"""Links that no dyad places. The conditions of their joints, F(q, θ) = 0, are solved by Newton's method.

q holds x, y and the angle of each link. The angle is multiplied by the linkage's size, so that all are lengths.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from .model import Hinge, Linkage, Placement, Placements, Slide

# As a share of the linkage's size: a correction that is so small ends the iteration.
_SETTLED = 1e-11
# A singular value under this share of the largest counts as none.
_NO_STIFFNESS = 1e-7


@dataclass(frozen=True)
class Condition:
    """Two rows of F: a slide, or one `body` on a hinge against another, its `host`."""

    joint: Hinge | Slide
    body: str
    host: str


def conditions_of(linkage: Linkage, links: Collection[str], known: Collection[str]) -> list[Condition]:
    """Return those that hold some links to each other and to the known bodies."""
    conditions = []
    for joint in linkage.joints:
        hosts = [body for body in joint.bodies if body in known][:1]
        first, *others = [*hosts, *(body for body in joint.bodies if body in links)] or [""]
        conditions += [Condition(joint, body, first) for body in others]
    return conditions


@dataclass(frozen=True)
class LinkLoop:
    links: tuple[str, ...]
    conditions: Sequence[Condition]
    size: float
    # The point of each link whose place is its x and y. One that is near the link keeps J well conditioned.
    centres: tuple[complex, ...]

    @classmethod
    def of(cls, linkage: Linkage, links: Sequence[str], known: Collection[str]) -> "LinkLoop":
        firsts = {link: linkage.joints_of(link)[0] for link in links}
        centres = (
            joint.points[link] if isinstance(joint, Hinge) else joint.point_on(link) for link, joint in firsts.items()
        )
        return cls(tuple(links), conditions_of(linkage, links, known), linkage.size, tuple(centres))

    @property
    def as_drawn(self) -> Floats:
        """q (1, 3 · links)."""
        return np.array([[value for centre in self.centres for value in (centre.real, centre.imag, 0.0)]])

    def placements(self, q: Floats) -> Placements:
        return {
            link: Placement.holding(centre, x + 1j * y, np.exp(1j * angle / self.size))
            for link, centre, (x, y, angle) in zip(self.links, self.centres, q.T.reshape(-1, 3, len(q)), strict=True)
        }

    def linearised(self, placements: Placements) -> tuple[Floats, Floats]:
        """Return F (n, rows) and J = ∂F/∂q (n, rows, columns), for the placements of the links and their hosts."""
        count = len(placements[self.links[0]].turn)
        errors = np.zeros((count, len(self.conditions)), np.complex128)
        slopes = np.zeros((count, len(self.conditions), len(self.links), 3), np.complex128)

        def speeds(body: str, point: Complexes) -> Complexes:
            """Return how a point in the plane would move with a body, for a unit of its x, y and angle."""
            arm = point - placements[body].of(self.centres[self.links.index(body)])
            return np.array([1, 1j, 0]) + np.outer(arm, [0, 0, 1j / self.size])

        for row, condition in enumerate(self.conditions):
            joint = condition.joint
            if isinstance(joint, Hinge):
                for body, sign in ((condition.body, 1), (condition.host, -1)):
                    point = placements[body].of(joint.points[body])
                    errors[:, row] += sign * point
                    if body in self.links:
                        slopes[:, row, self.links.index(body)] = sign * speeds(body, point)
                continue
            # The real part is the distance from the line, and the imaginary part the twist.
            guide, slider = placements[joint.guide], placements[joint.slider]
            errors[:, row] = joint.offset(placements).imag + 1j * self.size * np.angle(slider.turn / guide.turn)
            for body, sign in ((joint.slider, 1), (joint.guide, -1)):
                if body in self.links:
                    across = (speeds(body, slider.of(joint.on_slider)) / (guide.turn * joint.direction)[:, None]).imag
                    slopes[:, row, self.links.index(body)] = sign * (across + np.array([0, 0, 1j]))
        slopes = slopes.reshape(count, len(self.conditions), 3 * len(self.links))
        return np.concatenate([errors.real, errors.imag], axis=1), np.concatenate([slopes.real, slopes.imag], axis=1)

    def corrected(self, q: Floats, known: Placements, iterations: int) -> tuple[Floats, Floats, Floats]:
        """Return q after at most so many iterations, with the last F and J. Redundant joints get least squares."""
        errors, jacobian = self.linearised(known | self.placements(q))
        for _ in range(iterations):
            transposed = jacobian.swapaxes(1, 2)
            normal = transposed @ jacobian + 1e-14 * np.eye(q.shape[1])
            step = np.linalg.solve(normal, transposed @ errors[..., None])[..., 0]
            # From a rough drawing, a full step could leap to another way of closing the loop.
            q = q - step / np.maximum(abs(step).max(axis=1, keepdims=True) / (0.2 * self.size), 1)
            errors, jacobian = self.linearised(known | self.placements(q))
            if abs(step).max() < _SETTLED * self.size:
                break
        return q, errors, jacobian

    def freedoms(self, placements: Placements) -> Floats:
        """Return the ways (count, columns) in which q can change while all joints hold, at one moment."""
        (jacobian,) = self.linearised(placements)[1]
        if not len(jacobian):
            return np.eye(jacobian.shape[1])
        _, values, ways = np.linalg.svd(jacobian)
        return ways[int((values > _NO_STIFFNESS * values[0]).sum()) :]
