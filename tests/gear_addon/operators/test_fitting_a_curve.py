"""A four-bar for a curve, from the panel and the command line. Its pen is measured in the played scene."""

import json

import bpy
import gearwright
import numpy as np
import pytest
import shapely
from gearwright.gear_addon.cli import main
from mathutils import Matrix
from support.scenes import go

ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
EGG = np.column_stack([60 * np.cos(ANGLES), 25 * np.sin(ANGLES) * (1 + 0.3 * np.cos(ANGLES))])


def played_pen(frames, seen_from=None):
    places = []
    for frame in frames:
        go(frame)
        places.append(((seen_from or Matrix()).inverted() @ bpy.data.objects["pen"].matrix_world.translation)[:2])
    return np.array(places)


def add_curve(points, cyclic):
    data = bpy.data.curves.new("Drawn", "CURVE")
    spline = data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    for point, (x, y) in zip(spline.points, points, strict=True):
        point.co = x, y, 0, 1
    spline.use_cyclic_u = cyclic
    bpy.context.collection.objects.link(curve := bpy.data.objects.new("Drawn", data))
    curve.select_set(True)
    return curve


@pytest.mark.usefixtures("addon")
def test_the_pen_draws_a_curve_object_where_that_stands():
    curve = add_curve(EGG / 2, cyclic=True)
    place = Matrix.Translation((40, 0, 90)) @ Matrix.Rotation(1.0, 4, "X")
    curve.matrix_world = place @ Matrix.Scale(2, 4)
    bpy.context.view_layer.update()
    bpy.ops.gearwright.fit_four_bar()
    path = played_pen(range(1, 121), place)
    assert shapely.hausdorff_distance(shapely.LinearRing(path), shapely.LinearRing(EGG)) < 1.0
    assert shapely.LinearRing(path).is_ccw and np.linalg.norm(path[0] - EGG[0]) < 1.0
    assert not gearwright.check(frames=12)["interference"]


@pytest.mark.usefixtures("addon")
def test_the_pen_passes_the_points_of_a_curve_object_in_equal_times():
    add_curve(EGG[::2], cyclic=True)
    bpy.ops.gearwright.fit_four_bar(timing="points")
    assert np.linalg.norm(played_pen(range(1, 121, 10)) - EGG[::2], axis=1).max() < 3.0


def test_the_command_writes_a_design_that_checks_clean_and_replaces_no_other_file(tmp_path, capfd):
    stroke, out = tmp_path / "stroke.csv", tmp_path / "design.toml"
    stroke.write_text("10,20\n90,50\n")
    out.write_text("mine")
    arguments = ["fit", str(stroke), "--timing", "even", "--out", str(out), "--json"]
    assert main(arguments) == 2 and out.read_text() == "mine"
    capfd.readouterr()
    assert main([*arguments, "--overwrite"]) == 0
    data = json.loads(capfd.readouterr().out)
    gearwright.build(gearwright.load_design(out))
    path = played_pen(np.linspace(1, 1 + abs(data["span"]) / 3, 48).tolist())
    misses = np.linalg.norm(path - np.linspace((10, 20), (90, 50), 48), axis=1)
    assert misses.max() == pytest.approx(data["greatest_distance"], abs=2e-3) and misses.max() < 0.3
    findings = gearwright.check(frames=12)
    assert findings["status"] == "clear" and not findings["warnings"]
