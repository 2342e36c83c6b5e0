"""Small mechanisms of plain meshes, simulated and then judged by the check."""

from dataclasses import dataclass, field

import numpy as np
from gearwright.geomlib.collision.settings import Settings
from gearwright.geomlib.collision.shape import Shape
from gearwright.geomlib.contact.model import ContactFollower, ContactModel
from gearwright.geomlib.contact.simulation import simulate
from gearwright.geomlib.transforms import rotation, translation
from gearwright.geomlib.verdicts.job import Job
from manifold3d import CrossSection, Manifold

X, Y, Z = np.eye(3)


def box(low, high):
    return Manifold.cube(tuple(np.subtract(high, low))).translate(low)


def disc(radius, centre=0j, facets=256, low=-5, high=5):
    return Manifold.cylinder(high - low, radius, quality=facets).translate((centre.real, centre.imag, low))


def prism(points, low=-5, high=5):
    outline = CrossSection([np.column_stack([np.real(points), np.imag(points)])])
    assert not outline.is_empty(), "The points must go counterclockwise."
    return outline.extrude(high - low).translate((0, 0, low))


def shape_of(solid):
    if isinstance(solid, Shape):
        return solid
    mesh = solid.to_mesh64()
    return Shape(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))


@dataclass
class Piece:
    """A solid as it stands at frame 1. With a `law` of the frame it is driven, and with `follows` it follows."""

    solid: object
    about: tuple | None = None
    along: np.ndarray | None = None
    axis: np.ndarray = field(default_factory=lambda: Z)
    law: object = None
    follows: bool = False
    spring: float = 0.0
    on: str | None = None

    def moves(self, coordinates):
        if self.along is not None:
            return translation(*np.multiply.outer(self.along, coordinates))
        turns = np.zeros((len(coordinates), 4, 4)) + np.eye(4)
        turns[:, :3, :3] = rotation(np.multiply.outer(coordinates, self.axis))
        return turns


class Bench:
    """A scene of pieces. A hinged piece has its origin on its axis. `place` moves them all in the world."""

    def __init__(self, place=None, **pieces):
        self.pieces, self.names = pieces, list(pieces)
        self.parents = [piece.on and self.names.index(piece.on) for piece in pieces.values()]
        self._place = np.eye(4) if place is None else place
        self._origins = [np.array(piece.about or (0, 0, 0), float) for piece in pieces.values()]
        self._shapes = [
            piece.solid if isinstance(piece.solid, Shape) else shape_of(piece.solid.translate(tuple(-origin)))
            for piece, origin in zip(pieces.values(), self._origins, strict=True)
        ]
        self.followers = [name for name, piece in pieces.items() if piece.follows or piece.spring]
        self.motion = None

    def coordinate(self, name, times):
        if name in self.followers and self.motion:
            return np.interp(times, self.motion.times, self.motion.coordinates[:, self.followers.index(name)])
        law = self.pieces[name].law
        end = self.motion.times[-1] if self.motion else np.inf
        return law(np.minimum(times, end)) - law(np.ones(1)) if law else np.zeros(np.shape(times))

    def _moves(self, name, times):
        piece, origin = self.pieces[name], self._origins[self.names.index(name)]
        own = translation(*origin) @ piece.moves(self.coordinate(name, times)) @ translation(*-origin)
        return self._moves(piece.on, times) @ own if piece.on else own

    def matrices(self, times):
        own = zip(self.names, self._origins, strict=True)
        return np.stack([self._place @ self._moves(name, times) @ translation(*at) for name, at in own], axis=1)

    def present(self, times):
        return np.ones((len(times), len(self.names)), bool)

    def shape(self, part, time):
        return self._shapes[part]

    def deforms(self, part):
        return False

    def run(self, frames, **options):
        self.motion, followers = None, []
        for name in self.followers:
            piece, node = self.pieces[name], self.names.index(name)
            followers.append(
                ContactFollower(
                    node=node,
                    name=name,
                    slides=piece.along is not None,
                    point=(self._place @ [*self._origins[node], 1])[:3],
                    direction=self._place[:3, :3] @ (piece.axis if piece.along is None else piece.along),
                    spring=piece.spring,
                )
            )
        self.motion = simulate(self, ContactModel(followers=followers, **options), 1, frames)
        return self.motion

    def check(self):
        """Return the check's data for the motion that was found, between its frames too."""
        frames = np.unique(np.append(np.arange(1.0, self.motion.times[-1]), self.motion.times[-1]))
        return Job(frames, Settings(key_times=set(self.motion.times.tolist())), (), False).run(self, lambda _: None)


def turning(turns, frames):
    return lambda times: 2 * np.pi * turns * (times - 1) / (frames - 1)
