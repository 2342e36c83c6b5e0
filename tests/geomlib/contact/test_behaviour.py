"""Followers in space, in chains, with friction and with drops, and what a simulation refuses."""

import numpy as np
import pytest
from gearwright.geomlib.collision.shape import Shape
from gearwright.geomlib.errors import GearwrightError
from manifold3d import Manifold
from support.contact import Bench, Piece, X, Y, Z, box, disc, prism, shape_of, turning


def ball(radius, centre, facets=48):
    return Manifold.sphere(radius, facets).translate(centre)


def ramp(length, frames):
    return lambda times: length * (times - 1) / (frames - 1)


def assert_clear(bench):
    data = bench.check()
    assert data["status"] == "clear", [(pair["parts"], pair["clearance"], pair["frame"]) for pair in data["pairs"]]


def test_a_ball_rides_a_ball_beside_its_plane():
    bench = Bench(
        cam=Piece(ball(10, (3, 0, 0)), law=turning(0.25, 10)),
        tappet=Piece(ball(5, (0, 14.2, 4)), along=Y, spring=-1),
    )
    bench.run(10)
    frames = np.arange(1.0, 11)
    angles = np.radians(10 * (frames - 1))
    heights = 3 * np.sin(angles) + np.sqrt(15**2 - 4**2 - (3 * np.cos(angles)) ** 2)
    misses = heights - 14.2 - bench.coordinate("tappet", frames)
    # Facets lie within their sphere, by up to its radius times the square of their half diagonal, over two.
    assert misses.min() > 0 and misses.max() < 15 * (np.pi / 48) ** 2 * 2
    assert_clear(bench)


def test_an_edge_pushes_an_edge():
    """No corner of either bar comes near the other. The lever's edge at y = 2 is pushed by the bar's at x = 30."""
    bar = box((-1, -1, -20), (1, 1, 20)).rotate((0, 0, 45)).rotate((0, 30, 0)).translate((30, -2 - 2**0.5, 0))
    lever = box((0, -(2**0.5), -(2**0.5)), (50, 2**0.5, 2**0.5)).rotate((45, 0, 0))
    bench = Bench(bar=Piece(bar, along=Y, law=ramp(6, 7)), lever=Piece(lever, about=(0, 0, 0), follows=True))
    bench.run(7)
    # The corner of the bar's section is on the line of the lever's edge.
    tip = 30 + 4j
    assert bench.coordinate("lever", 7.0) == pytest.approx(np.angle(tip) + np.arcsin(2 / abs(tip)), abs=1e-4)
    assert_clear(bench)


def test_a_swash_plate_moves_a_piston_along_its_axis():
    plate = disc(25, low=-4, high=0, facets=32).rotate((15, 0, 0))
    point = Manifold.cylinder(8, 0, 3, 16).translate((20, 0, 0))
    bench = Bench(plate=Piece(plate, law=turning(1, 25)), piston=Piece(point, along=Z, spring=-1))
    bench.run(25)
    frames = np.arange(1.0, 26)
    heights = -20 * np.tan(np.radians(15)) * np.sin(np.radians(15 * (frames - 1)))
    assert bench.coordinate("piston", frames) == pytest.approx(heights, abs=1e-3)
    assert_clear(bench)


@pytest.mark.parametrize("along", [X, Z])
def test_bars_of_one_section_push_each_other_end_to_end(along):
    def bar(start):
        return box((0, 0, 0), tuple(2 + 8 * along)).translate(tuple(start * along))

    bench = Bench(
        pusher=Piece(bar(0), along=along, law=ramp(20, 5)),
        first=Piece(bar(12), along=along, follows=True),
        second=Piece(bar(27), along=along, follows=True),
    )
    assert bench.run(5).coordinates[-1] == pytest.approx([18, 13], abs=1e-3)
    assert {frozenset(pair) for pair in bench.motion.touched} == {
        frozenset(("pusher", "first")),
        frozenset(("first", "second")),
    }


def test_a_fast_blade_does_not_pass_through_a_thin_vane():
    def blade_and_vane(frames):
        return Bench(
            blade=Piece(box((0, -3, -1), (0.1, 3, 1)), along=X, law=ramp(300, frames)),
            vane=Piece(box((290, -2, -2), (290.1, 2, 2)), along=X, follows=True),
        )

    bench = blade_and_vane(21)
    assert bench.run(21).coordinates[-1] == pytest.approx([10.1], abs=1e-3)
    assert_clear(bench)
    with pytest.raises(GearwrightError, match="too fast for keys"):
        blade_and_vane(3).run(3)


def test_a_spring_returns_the_followers_between_it_and_the_cam():
    bench = Bench(
        cam=Piece(disc(20, 5 + 0j), law=turning(1, 25)),
        rod=Piece(box((-8, 20, -5), (8, 40, 5)), along=Y, follows=True),
        valve=Piece(disc(3, 43j, 32), along=Y, spring=-1),
    )
    assert bench.run(19).coordinates[-1] == pytest.approx([-5, -5], abs=2e-3)


def test_a_follower_drops_off_a_snail_in_a_moment():
    angles = np.linspace(0, 2 * np.pi, 200)
    snail = prism((10 + angles) * np.exp(1j * angles))
    knife = prism([10.5, 20.5 + 0j, 20.5 + 3j])
    bench = Bench(snail=Piece(snail, law=turning(-1.25, 51)), knife=Piece(knife, along=X, spring=-1))
    assert bench.run(51).stoppage is None
    before, after = bench.coordinate("knife", np.array([40.99, 41.05]))
    assert (before, after) == pytest.approx((2 * np.pi - 0.5, -0.5), abs=0.02)
    assert np.diff(bench.motion.times).min() >= 2.0**-10
    assert (bench.motion.times == bench.motion.times.astype(np.float32)).all()
    assert_clear(bench)


def wedge(slope, **keys):
    """A wedge rises under a slide. Its normal is `slope` degrees from the slide's way."""
    run = 40 / np.tan(np.radians(slope))
    return Bench(
        wedge=Piece(prism([0j, run + 0j, 40j]), along=X, law=ramp(2, 5)),
        slide=Piece(disc(1, run / 2 + 1 + 20j + 1j / np.cos(np.radians(slope))), along=Y, follows=True, **keys),
    )


@pytest.mark.parametrize("spring", [0, -1])
def test_friction_locks_a_follower_that_is_pushed_too_far_aside(spring):
    limit = 90 - np.degrees(np.arctan(0.5))
    assert wedge(limit - 3, spring=spring).run(5, friction=0.5).stoppage is None
    assert wedge(limit + 3, spring=spring).run(5).stoppage is None
    stoppage = wedge(limit + 3, spring=spring).run(5, friction=0.5).stoppage
    assert stoppage.cause == "friction"
    assert "friction of 0.5 holds slide" in stoppage.message


def feed(swing):
    """The ratchet of 24 teeth, 30 and 27 in radius, under one pawl on a lever. Nothing else holds the wheel."""
    face = np.exp(1j * np.radians(15))
    root = 30 - face * (30 * face.real - np.sqrt(27**2 - (30 * face.imag) ** 2))
    wheel = prism((np.exp(1j * np.radians(15 * np.arange(24.0)))[:, None] * [30, root]).ravel())
    pivot = 30 + 25j
    pawl = prism([28 + 0.3j, 34 + 3j, pivot + 3 + 2j, pivot - 1 + 2j, 30.5 + 4j])
    return Bench(
        lever=Piece(
            disc(1, low=8, high=9), law=lambda times: np.radians(swing) * np.sin(np.pi * (times - 1) / 20) ** 2
        ),
        wheel=Piece(wheel, about=(0, 0, 0), follows=True),
        pawl=Piece(pawl, about=(30, 25, 0), spring=-1, on="lever"),
    )


@pytest.mark.parametrize(("swing", "teeth"), [(14, 0), (25, 1), (40, 2)])
def test_a_pawl_feeds_its_wheel_and_does_not_drag_it_back(swing, teeth):
    bench = feed(swing)
    assert bench.run(41).stoppage is None
    first, second = np.degrees(bench.coordinate("wheel", np.array([21.0, 41.0])))
    assert second - first == pytest.approx(-15 * teeth, abs=0.01)
    assert np.diff(bench.motion.coordinates[:, 0]).max() < 1e-4
    assert_clear(bench)


@pytest.mark.parametrize("hole", [2.0, None], ids=["a pin that fills its hole", "no hole"])
def test_a_pin_in_its_own_hinge_is_no_obstacle_but_a_stop_on_the_same_frame_is(hole):
    lever = box((-5, -3, -2), (40, 3, 2))
    frame = disc(2, facets=12, low=-6) + box((-10, -30, -6), (40, 10, -2)) + disc(1, 20 - 14j, low=-6)
    bench = Bench(
        frame=Piece(frame),
        lever=Piece(lever - disc(hole, facets=16) if hole else lever, about=(0, 0, 0), spring=-1),
    )
    stop = np.angle(20 - 14j) + np.arcsin(4 / abs(20 - 14j))
    assert bench.run(2).coordinates[:, 0] == pytest.approx(stop, abs=1e-4)


def test_a_stem_slides_in_a_guide_that_it_fills():
    stem = disc(3, facets=16, low=0, high=40) + ball(4, (0, 0, 44), 16)
    guide = Manifold.cylinder(10, 8, 6, 24).translate((0, 0, 10)) - disc(3, facets=16, low=0, high=40)
    bench = Bench(
        ram=Piece(box((-5, -5, -3), (5, 5, -1)), along=Z, law=ramp(6, 4)),
        guide=Piece(guide),
        stem=Piece(stem, along=Z, follows=True),
    )
    assert bench.run(4).coordinates[-1] == pytest.approx([5], abs=1e-3)


def test_a_floor_that_is_only_a_surface_stops_a_fall():
    floor = Shape(np.array([(-20.0, -20, 0), (20, -20, 0), (0, 30, 0)]), np.array([[0, 2, 1]]))
    bench = Bench(floor=Piece(floor), block=Piece(box((0, 0, 7), (4, 4, 11)), along=Z, spring=-1))
    assert bench.run(2).coordinates[:, 0] == pytest.approx(-7, abs=2e-3)


def yoke(gap):
    sides = box((-30, 10 + gap / 2, -5), (30, 14, 5)) + box((-30, -14, -5), (30, -10 - gap / 2, 5))
    return Bench(cam=Piece(disc(10, 4 + 0j), law=turning(0.5, 19)), yoke=Piece(sides, along=Y, follows=True))


def test_parts_without_play_run():
    bench = yoke(0)
    assert bench.run(19).stoppage is None
    assert bench.coordinate("yoke", 10.0) == pytest.approx(4, abs=1e-3)
    assert_clear(bench)


def test_the_facets_of_a_hole_excuse_an_overlap_only_in_that_hole():
    """A pin of 10 fills a hole of twelve sides, whose facets stand 0.34 into it. The stop has no such excuse."""
    slide = Piece(box((-20, -15, -5), (20, 20, 5)) - disc(10, 4j, 12, -6, 6), along=Y, follows=True)
    pin = Piece(disc(10, 4j, 64), along=np.array([0.001, 1, 0]), law=ramp(6, 7))
    assert Bench(pin=pin, slide=slide).run(7).stoppage is None
    ram = Piece(box((-5, -18, -5), (5, -15, 5)), along=Y, law=ramp(3.2, 7))
    stopped = Bench(ram=ram, slide=slide, stop=Piece(box((-5, 23, -5), (5, 26, 5))))
    assert stopped.run(7).stoppage.time == pytest.approx(1 + 6 * 3 / 3.2, abs=0.01)


def test_a_start_in_overlap_is_refused_unless_that_much_is_allowed():
    with pytest.raises(GearwrightError, match=r"At frame 1, cam overlaps yoke, by 0\.05 mm"):
        yoke(-0.1).run(19)
    motion = yoke(-0.1).run(19, overlap=0.06)
    assert motion.stoppage is None
    assert motion.overlap == pytest.approx(0.05, abs=0.002)


@pytest.mark.parametrize("turn", [0, 0.002, 0.01])
def test_teeth_that_start_tip_in_tip_are_parted_or_refused(turn):
    def tooth(root, tip):
        return prism(root + (tip - root) * np.array([-0.3j, 1 - 0.05j, 1 + 0.05j, 0.3j]))

    bench = Bench(
        pinion=Piece(tooth(0, 5)),
        wheel=Piece(tooth(9, 3.5).translate((0, 20 * turn, 0)), about=(24, 0, 0), follows=True),
    )
    try:
        bench.run(2)
    except GearwrightError as error:
        assert "overlaps" in str(error)
    else:
        assert_clear(bench)


def test_a_follower_that_starts_a_little_inside_is_moved_clear():
    bench = Bench(cam=Piece(disc(20)), tappet=Piece(box((-9, 19.8, -5), (9, 30, 5)), along=Y, follows=True))
    assert bench.run(2).coordinates[:, 0] == pytest.approx(0.2, abs=1e-3)


@pytest.mark.parametrize("solid", [box((-9, 8, -5), (9, 30, 5)), ball(6, (0, 17, 0)), ball(2, (0, 3, 0))])
def test_a_follower_that_starts_deep_inside_is_refused(solid):
    with pytest.raises(GearwrightError, match="overlaps"):
        Bench(cam=Piece(ball(20, (0, 0, 0))), tappet=Piece(solid, along=Y, follows=True)).run(2)


@pytest.mark.parametrize("joint", [{"along": Y}, {"about": (0, 40, 0)}])
def test_a_spring_that_nothing_stops_runs_away(joint):
    bench = Bench(cam=Piece(disc(20)), tappet=Piece(box((-2, 30, -5), (2, 44, 5)), spring=1, **joint))
    stoppage = bench.run(5).stoppage
    assert (stoppage.cause, stoppage.time, stoppage.followers) == ("runaway", 1, ["tappet"])


def test_the_stronger_of_two_springs_wins():
    def ends(first, second):
        return Bench(
            walls=Piece(box((-12, -2, -2), (-10, 2, 2)) + box((20, -2, -2), (22, 2, 2))),
            first=Piece(box((0, -1, -1), (5, 1, 1)), along=X, spring=first),
            second=Piece(box((5, -3, -3), (10, 3, 3)), along=X, spring=second),
        ).run(2)

    assert ends(2, -1).coordinates[-1] == pytest.approx([10, 10], abs=1e-3)
    assert ends(1, -2).coordinates[-1] == pytest.approx([-10, -10], abs=1e-3)


def test_a_turn_too_fast_for_keys_is_refused():
    bench = Bench(
        cam=Piece(shape_of(disc(20)), law=turning(60, 2)),
        tappet=Piece(box((-9, 20, -5), (9, 30, 5)), along=Y, spring=-1),
    )
    with pytest.raises(GearwrightError, match="too fast for keys"):
        bench.run(2)


def test_the_check_finds_a_follower_that_is_left_standing():
    """So the checks above can fail."""
    bench = yoke(0)
    bench.run(19).coordinates[:] *= 0.99
    assert bench.check()["status"] == "interference"
