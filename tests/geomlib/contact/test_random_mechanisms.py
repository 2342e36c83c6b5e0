"""Random cams and followers with sharp corners. In the plane shapely judges them, and in space manifold3d does."""

import numpy as np
import pytest
import shapely
from gearwright.geomlib.contact.model import StartOverlapError
from gearwright.geomlib.contact.projection import project
from gearwright.geomlib.errors import GearwrightError
from manifold3d import Manifold
from scipy.optimize import linprog, nnls
from support.contact import Bench, Piece, prism, turning
from support.designs import batches

# The check takes an overlap for a touch up to this depth.
TOLERANCE = 0.002
FRAMES = 25


def star(random, centre, least, most, corners):
    angles = (np.arange(corners) + random.uniform(0, 0.8, corners)) * 2 * np.pi / corners
    return centre + random.uniform(least, most, corners) * np.exp(1j * angles)


def plane_mechanism(seed):
    """A jagged cam, a follower on it, and at times a second follower on the first."""
    random = np.random.default_rng(seed)
    outlines = {"cam": star(random, 0, random.uniform(12, 19), 20, random.integers(5, 40))}
    pieces = {"cam": Piece(prism(outlines["cam"]), law=turning(random.uniform(-0.7, 0.7), FRAMES))}
    count = random.integers(1, 3)
    for number in range(count):
        centre = 1j * (27 + 13 * number) + random.uniform(-2, 2)
        outline = outlines[f"follower_{number}"] = star(
            random, centre, random.uniform(2, 6), 6.4, random.integers(4, 12)
        )
        if random.random() < 0.5:
            joint = {"along": np.array([np.sin(lean := random.uniform(-0.2, 0.2)), np.cos(lean), 0])}
        else:
            joint = {"about": (-random.uniform(30, 60), centre.imag + random.uniform(-5, 5), 0)}
        spring = -1 if number == count - 1 and random.random() < 0.8 else 0
        pieces[f"follower_{number}"] = Piece(prism(outline), follows=True, spring=spring, **joint)
    return Bench(**pieces), outlines


def polygons(bench, outlines, name, times, changes=0.0):
    piece = bench.pieces[name]
    coordinates = bench.coordinate(name, times) + changes
    if piece.along is not None:
        points = outlines[name] + coordinates[:, None] * complex(*piece.along[:2])
    else:
        pivot = complex(*(piece.about or (0, 0))[:2])
        points = pivot + (outlines[name] - pivot) * np.exp(1j * coordinates[:, None])
    return shapely.polygons(np.stack([points.real, points.imag], axis=-1))


def shrunk(polygons, depth):
    return shapely.buffer(polygons, -depth, join_style="mitre")


def dense_times(motion):
    return np.concatenate([motion.times[:-1] + share * np.diff(motion.times) for share in (0, 0.13, 0.5, 0.81)])


@pytest.mark.parametrize("seeds", batches(4, 50, 400))
def test_plane_followers_stay_out_stay_on_and_jam_only_when_they_must(seeds):
    for seed in seeds:
        bench, outlines = plane_mechanism(seed)
        motion = bench.run(FRAMES)
        times, frames = dense_times(motion), np.arange(1.0, motion.times[-1])
        moving = [polygons(bench, outlines, name, times) for name in bench.names]
        for one, other in zip(moving, [*moving[1:], moving[0]], strict=True):
            assert not shapely.intersects(shrunk(one, TOLERANCE), other).any(), seed
        last = bench.names[-1]
        if bench.pieces[last].spring and len(frames):
            own, *others = (polygons(bench, outlines, name, frames) for name in reversed(bench.names))
            gaps = np.min([shapely.distance(own, other) for other in others], axis=0)
            # One may be in the middle of a drop.
            assert (gaps > TOLERANCE).sum() <= 1, seed
        if motion.stoppage and motion.stoppage.cause == "jam" and len(bench.followers) == 1:
            end, changes = (
                motion.times[-1:],
                np.linspace(-0.2, 0.2, 801) / (1 if bench.pieces[last].about is None else 50),
            )
            onward = np.sign(bench.pieces["cam"].law(2.0)) * 5e-4
            cam = polygons(bench, outlines, "cam", end, onward)
            assert shapely.intersects(cam, polygons(bench, outlines, last, end, changes)).all(), seed


@pytest.mark.parametrize("seeds", batches(20, 200, 600))
def test_a_start_is_refused_only_in_overlap_and_never_left_in_it(seeds):
    for seed in seeds:
        random = np.random.default_rng(seed)
        outlines = {
            "cam": star(random, 0, 12, 20, random.integers(5, 60)),
            "follower": star(random, 1j * random.uniform(19, 24), 1, 6, random.integers(4, 20)),
        }
        follower = Piece(prism(outlines["follower"]), about=(-40, random.uniform(10, 40), 0), follows=True)
        bench = Bench(cam=Piece(prism(outlines["cam"]), law=turning(0.001, 2)), follower=follower)
        try:
            bench.run(2)
        except StartOverlapError:
            assert shapely.intersects(*(polygons(bench, outlines, name, np.ones(1)) for name in outlines)), seed
        else:
            one, other = (polygons(bench, outlines, name, np.ones(1)) for name in outlines)
            assert not shapely.intersects(shrunk(one, TOLERANCE), other), seed


def lump(random, centre, radius, corners):
    points = random.normal(size=(corners, 3))
    return Manifold.hull_points(centre + radius * points / np.linalg.norm(points, axis=1, keepdims=True))


@pytest.mark.parametrize("seeds", batches(2, 20, 100))
def test_followers_in_space_stay_out_and_stay_on(seeds):
    for seed in seeds:
        random = np.random.default_rng(seed)
        axis = np.append(random.uniform(-0.5, 0.5, 2), 1)
        joint = {"along": np.array([0.0, 1, 0])} if seed % 2 else {"about": (-50, 25, random.uniform(-20, 20))}
        cam = lump(random, 0, 15, random.integers(20, 60)) + lump(random, (6, 0, 0), 12, 20)
        bench = Bench(
            cam=Piece(cam, axis=axis / np.linalg.norm(axis), law=turning(random.uniform(-0.3, 0.3), 10)),
            follower=Piece(lump(random, (0, 27, 0), 8, random.integers(8, 30)), spring=-1, **joint),
        )
        try:
            motion = bench.run(10)
        except GearwrightError as error:
            pytest.fail(f"{seed}: {error}")
        assert bench.check()["status"] == "clear", seed
        for poses in bench.matrices(np.arange(1.0, motion.times[-1])):
            origins = [np.array(piece.about or (0, 0, 0)) for piece in bench.pieces.values()]
            one, other = (
                piece.solid.translate(tuple(-origin)).transform(pose[:3])
                for piece, origin, pose in zip(bench.pieces.values(), origins, poses, strict=True)
            )
            assert one.min_gap(other, 1.0) < TOLERANCE, seed
            assert (one ^ other).volume() < TOLERANCE, seed


@pytest.mark.parametrize("seed", range(3))
def test_a_projection_is_the_nearest_point_or_proves_that_there_is_none(seed):
    random, found = np.random.default_rng(seed), set()
    for _ in range(30):
        unknowns, count = random.integers(1, 7), random.integers(1, 16)
        rows, bounds = random.normal(size=(count, unknowns)), random.normal(size=count) - 0.7
        target = random.normal(size=unknowns) * 10.0 ** random.integers(0, 6)
        result = project(target, rows, bounds, 1e-9)
        is_feasible = linprog(np.zeros(unknowns), -rows, -bounds, bounds=(None, None)).success
        found.add(is_feasible)
        assert (result.point is not None) == is_feasible
        if is_feasible:
            gaps = rows @ result.point - bounds
            assert gaps.min() > -1e-7
            # The way back to the target is made of the normals of the bounds that are met.
            normals = np.vstack([rows[gaps < 1e-7], np.zeros(unknowns)])
            assert nnls(normals.T, result.point - target)[1] < 1e-7 * (1 + abs(target).max())
        else:
            assert result.forces.min() >= 0 and result.forces @ bounds > 0
            assert result.forces @ rows == pytest.approx(0, abs=1e-7)
    assert found == {True, False}
