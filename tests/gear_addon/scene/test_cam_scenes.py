"""Cams in the played scene, and in the check."""

import bpy
import gearwright
import numpy as np
import pytest
import shapely
from gearwright import read_design
from gearwright.geomlib.animation.looping import loop_turns
from support.cams import FOLLOWERS, reference
from support.designs import example
from support.scenes import build, go


def place(name):
    return complex(*bpy.data.objects[name].matrix_world.translation[:2])


def outline(name):
    """The edges of a part's mesh, seen along Z."""
    target = bpy.data.objects[name]
    points = np.array([(target.matrix_world @ vertex.co)[:2] for vertex in target.data.vertices])
    return shapely.multilinestrings(points[np.array([edge.vertices[:] for edge in target.data.edges])])


@pytest.mark.parametrize("name", FOLLOWERS)
def test_at_60_degrees_cam_and_follower_meet_in_the_reference_point(name):
    gearwright.build(read_design(reference(name) | {"motion": {"frames": 360}}))
    follower, _, on_cam = FOLLOWERS[name]
    contact = on_cam * np.exp(1j * np.pi / 3)
    for turns in (0, 5, -2):
        go(61 + 360 * turns)
        for part in ("cam", "tappet_roller" if "roller" in follower else "tappet"):
            assert outline(part).distance(shapely.Point(contact.real, contact.imag)) < 0.004


def test_the_engine_plays_and_is_clear_until_its_tappet_is_moved():
    build("engine")
    # The crank makes 6° a frame, and the cam 3°.
    for frame, lift in ((1, 0), (11, 20 * 0.09085), (21, 10), (51, 20), (76, 10), (100, 0)):
        go(frame)
        assert place("tappet") == pytest.approx(complex(-153, 50 + lift), abs=2e-4)
    go(11)
    assert place("wrist_pin") == pytest.approx(134.8913, abs=2e-4)
    assert all(curve.driver.is_simple_expression for curve in bpy.data.objects["tappet_roller"].animation_data.drivers)

    def on_cam(result):
        return next(pair for pair in result["pairs"] if set(pair["parts"]) == {"cam", "tappet_roller"})

    result = gearwright.check()
    assert result["status"] == "clear" and (on_cam(result)["verdict"], on_cam(result)["role"]) == ("touch", "mesh")
    bpy.data.objects["tappet_roller"].location.x -= 0.03
    assert on_cam(gearwright.check())["verdict"] == "clash"


def test_the_engine_loops_with_its_cam_and_waits_for_no_roller():
    assert loop_turns(example("engine")) == 2
