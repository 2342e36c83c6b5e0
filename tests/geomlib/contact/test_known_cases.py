"""Mechanisms whose motion by contact is known in closed form. The escapement is tested with its family."""

import numpy as np
import pytest
from gearwright.geomlib.collision.shape import Shape
from gearwright.geomlib.transforms import apply, euler_pose, translation
from support.contact import Bench, Piece, Y, box, disc, turning
from support.designs import pair

SAG = 20 * (1 - np.cos(np.pi / 256))
ASKEW = euler_pose((30, -20, 50), (0.4, -0.9, 2.1))


def eccentric(spring, facets=256, place=None, **more):
    return Bench(
        place,
        cam=Piece(disc(20, 5 + 0j, facets), law=turning(1, 73)),
        tappet=Piece(box((-15, 20, -5), (15, 24, 5)), along=Y, follows=True, spring=spring),
        **more,
    )


@pytest.mark.parametrize("place", [None, ASKEW], ids=["upright", "askew"])
def test_a_sprung_follower_rides_an_eccentric(place):
    bench = eccentric(-1, place=place)
    assert bench.run(73).stoppage is None
    frames = np.arange(1.0, 74)
    assert bench.coordinate("tappet", frames) == pytest.approx(5 * np.sin(np.radians(5 * (frames - 1))), abs=1.01 * SAG)
    assert set(bench.motion.touched) == {("cam", "tappet")}
    assert bench.check()["status"] == "clear"


def test_without_a_spring_it_stays_at_the_top():
    bench = eccentric(0)
    bench.run(73)
    assert bench.coordinate("tappet", np.arange(19.0, 74)) == pytest.approx(5, abs=SAG)
    assert bench.check()["status"] == "clear"


def test_it_jams_against_a_stop():
    bench = eccentric(-1, facets=1024, stop=Piece(box((-3, 27, -5), (3, 30, 5))))
    jam = bench.run(73).stoppage
    assert jam.cause == "jam"
    assert 5 * (jam.time - 1) == pytest.approx(np.degrees(np.arcsin(0.6)), abs=0.01)
    assert bench.motion.times[-1] == jam.time
    places = {frozenset(contact.parts): contact.point for contact in jam.contacts}
    assert places[frozenset(("cam", "tappet"))][:2] == pytest.approx((4, 23), abs=0.1)
    assert places[frozenset(("stop", "tappet"))][1] == pytest.approx(27, abs=0.01)
    assert jam.followers == ["tappet"]
    assert "frame 8.37" in jam.message
    assert bench.check()["status"] == "clear"


def gears(law, tolerance=1e-4, **keys):
    """Return 24 teeth driving 30, with 0.1 of backlash, in the middle of it."""
    assembly = pair({"teeth": 24}, {"teeth": 30}, {"module": 2, "backlash": 0.05, "tolerance": tolerance} | keys)
    pieces = {}
    for name, part in assembly.parts.items():
        pose, solid = assembly.rest_pose(name), part.body.solid()
        vertices = apply(translation(*-pose[:3, 3]) @ pose, solid.vertices)
        pieces[name] = Shape(vertices, solid.triangulated().astype(np.int64), tolerance), tuple(pose[:3, 3])
    pinion, wheel = pieces.values()
    return Bench(pinion=Piece(*pinion, law=law), wheel=Piece(*wheel, follows=True))


def test_a_wheel_waits_until_the_backlash_is_taken_up():
    def law(frames):
        return np.radians(np.interp(frames, [1, 11, 21, 31, 41], [0, 0.2, 16, 15.5, 0]))

    bench = gears(law)
    bench.run(41)
    frames = np.arange(1.0, 42)
    pinion, wheel = (np.degrees(bench.coordinate(name, frames)) for name in bench.names)
    forward = np.minimum(-0.8 * (pinion - 0.1194), 0)
    backward = np.maximum(-0.8 * (pinion + 0.1194), forward[20])
    assert wheel == pytest.approx(np.where(frames <= 21, forward, backward), abs=0.001)
    # It stands for 0.1194° of the pinion at the start, and for 0.2387° at the reversal.
    assert not wheel[:6].any() and wheel[6]
    assert not np.diff(wheel[20:25]).any() and wheel[25] > wheel[24]
    assert bench.check()["status"] == "clear"


def test_a_geneva_wheel_lags_by_the_play_of_its_pin():
    """The crank starts 50° before the line of centres, with its pin in the middle of a slot."""

    def slot_angle(crank):
        return np.arctan2(0.5 * np.sin(crank), 1 - 0.5 * np.cos(crank))

    start = np.radians(-50)
    wheel = disc(np.hypot(50 * np.cos(np.pi / 6), 2.5))
    for slot in range(6):
        cut = box((24, -2.55, -6), (50, 2.55, 6)) + disc(2.55, 24 + 0j, 64, -6, 6)
        wheel -= cut.rotate((0, 0, 180 - np.degrees(slot_angle(start)) + 60 * slot))
    bench = Bench(
        crank=Piece(disc(2.5, 25 * np.exp(1j * start)), law=lambda frames: np.radians(5 * frames)),
        wheel=Piece(wheel.translate((50, 0, 0)), about=(50, 0, 0), follows=True),
    )
    bench.run(21)
    angles = np.degrees(slot_angle(start) - bench.coordinate("wheel", np.array([11.0, 17.0])))
    assert angles == pytest.approx([-0.1146, 23.7015], abs=0.001)
    assert bench.check()["status"] == "clear"
