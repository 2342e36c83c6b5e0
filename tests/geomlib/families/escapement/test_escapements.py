"""Deadbeat escapements against the reference values, shapely and trimesh."""

import gearwright
import numpy as np
import pytest
import shapely
import shapely.affinity
import trimesh
from gearwright import GearwrightError
from gearwright.geomlib.cache import clear_caches
from gearwright.geomlib.families.escapement import cutting
from gearwright.geomlib.simulating.scenes import rigged_angles
from support.designs import codes, sweep
from support.escapements import CLOCKWISE, alone, built, by_law, train
from support.judges import assert_sound, moved, plane_clearance, section
from support.refusals import judge_refusal
from support.remedies import follow

GRAVITY = 9806.65


def figures(tables):
    return gearwright.report(gearwright.read_design(tables))["gears"]["wheel"]


def outline(assembly, name, frame):
    """As a polygon in the world."""
    angles = rigged_angles(assembly.design.motion)(np.array([frame], float))
    return moved(section(assembly.part(name).body.solid()), assembly.poses(name, angles)[0])


def points_of(shape):
    return shapely.get_coordinates(shape.exterior)[:-1] @ [1, 1j]


def tips_of(assembly, frame):
    """In degrees, clockwise from the top."""
    points = points_of(outline(assembly, "wheel", frame))
    return -np.degrees(np.angle(points[abs(points) > 40 - 1e-6] / 1j))


def clearances(assembly, frames):
    wheel, anchor = (section(assembly.part(name).body.solid()) for name in ("wheel", "wheel_anchor"))
    angles = rigged_angles(assembly.design.motion)(np.asarray(frames, float))
    poses = zip(assembly.poses("wheel", angles), assembly.poses("wheel_anchor", angles), strict=True)
    return np.array([plane_clearance(moved(wheel, own), moved(anchor, other)) for own, other in poses])


def test_the_usual_sizes_are_those_of_the_reference():
    found = figures(alone())
    assert [found[f"{name}_angle"] for name in ("drop", "lift", "lock")] == [2, 3, 1] and found["amplitude"] == 3
    assert [found[name] for name in ("tooth_depth", "front_lean", "back_lean", "anchor_span")] == [6, 8, 22, 7.5]
    assert found == figures(alone(diameter=None, module=80 / 30))


def test_the_pallets_are_arcs_about_the_pivot():
    assembly = built(alone())
    assert assembly.rest_pose("wheel_anchor")[:3, 3] == pytest.approx([0, 56.5685, 0], abs=1e-4)
    points = assembly.added["wheel_anchor"].body.solid().vertices @ [1, 1j, 0]
    for pallet in (points[points.real < -20], points[points.real > 20]):
        assert np.unique(abs(pallet).round(3)).tolist() == [38.604, 41.396]


@pytest.mark.parametrize("sense", [-1, 1], ids=["clockwise", "counter-clockwise"])
@pytest.mark.parametrize("start_angle", [0, 77])
def test_a_tip_takes_the_reference_places(sense, start_angle):
    """In real time a period takes 24 frames. A tooth leaves a pallet when α is ∓2°."""
    assembly = built(alone({"real_time": True, "turns": sense}, start_angle=start_angle))
    let_off = 1 + 24 * np.arccos(-2 / 3) / (2 * np.pi)
    places = {1: -47, 5.5: -47, 7: -45.629, let_off: -43, let_off + 0.2: -41, 17.5: -41, 19: -39.784}
    for frame, place in (places | {let_off + 12: -37, let_off + 12.2: -35, 25: -35}).items():
        assert abs(-sense * tips_of(assembly, frame) - place).min() < 6e-4, frame
        assert -47 + sense * by_law(assembly, [frame])[0] == pytest.approx(place, abs=6e-4)


def test_a_tooth_touches_a_pallet_but_for_the_drops():
    frames = np.arange(1, 25, 0.25)
    gaps = clearances(built(alone()), frames)
    assert abs(gaps).max() < 0.002
    assert clearances(built(alone()), [9.88, 21.88]).min() > 0.01


@pytest.mark.parametrize("process", ["none", "laser", "fdm", "resin"])
@pytest.mark.parametrize(("teeth", "diameter"), sweep([(20, 60), (6, 40), (15, 50), (30, 80), (45, 300), (90, 200)], 1))
def test_the_usual_sizes_run_clear_and_without_a_warning(process, teeth, diameter):
    assembly = built(alone(process=process, teeth=teeth, diameter=diameter, tip_width=None, period=2))
    assert not codes(assembly)
    for body in assembly.component_bodies.values():
        assert_sound(body.solid())
    gaps = clearances(assembly, np.arange(1.1, 49, 1.37))
    tolerance = assembly.parts["wheel"].body.tolerance
    assert gaps.min() > -tolerance and np.median(gaps) < tolerance


def test_a_process_gets_tips_that_it_can_make():
    assert [figures(alone(process=process, tip_width=None))["tip_width"] for process in ("laser", "fdm")] == [0.6, 0.8]
    wide_kerf = alone(tip_width=None) | {"making": {"process": "laser", "kerf": 0.35}}
    assert figures(wide_kerf)["tip_width"] == 1.05 and figures(wide_kerf)["drop_angle"] > 2
    too_small = alone(process="fdm", tip_width=None, diameter=30)
    assert "thin_tip" in codes(built(too_small)) and follow(too_small)


def swinging_mass(assembly, frame, density):
    """The mass, the centre from the pivot, and the moment of inertia about that, as trimesh finds them."""
    angles = rigged_angles(assembly.design.motion)(np.array([frame], float))
    pivot = assembly.rest_pose("wheel_anchor")
    mass, moment, inertia = 0, np.zeros(3), 0
    for name in assembly.companions:
        solid = assembly.part(name).body.solid()
        mesh = trimesh.Trimesh(solid.vertices, solid.triangulated(), process=False)
        mesh.apply_transform(assembly.poses(name, angles)[0])
        mesh.density = (7.85 if assembly.companions[name].is_bought else density) / 1000
        mass += mesh.mass
        moment += mesh.mass * (mesh.center_mass - pivot[:3, 3])
        inertia += mesh.moment_inertia_frame(pivot)[2, 2]
    return mass, (moment - pivot[:3, 2] * (moment @ pivot[:3, 2])) / mass, inertia


@pytest.mark.parametrize(
    ("keys", "density", "down"),
    [
        ({"process": "laser", "tip_width": None, "period": 2}, 1.19, [0, -1, 0]),
        ({"period": 0.5, "anchor_angle": 90, "orientation": [90, 30, 0]}, 7.85, [0, 0, -1]),
        ({"pendulum_length": 400, "bob_diameter": 12, "pendulum_side": "front", "material": "POM"}, 1.41, [0, -1, 0]),
    ],
)
def test_the_solids_swing_in_the_period_and_hang_in_beat(keys, density, down):
    assembly, found = built(alone(**keys)), figures(alone(**keys))
    period = keys.get("period") or 2 * np.pi * np.sqrt(400 / GRAVITY)
    mass, centre, inertia = swinging_mass(assembly, 1 + 24 * period / 4, density)
    length = inertia / mass / np.linalg.norm(centre)
    assert 2 * np.pi * np.sqrt(length / GRAVITY) == pytest.approx(period, rel=2e-6)
    assert [found["pendulum_length"], found["pendulum_mass"]] == pytest.approx([length, mass], rel=1e-5)
    assert centre / np.linalg.norm(centre) == pytest.approx(down, abs=1e-4)
    # A bob at the length of the simple pendulum would be well out.
    assert abs(found["bob_distance"] / length - 1) > 0.02
    assert found["shortest_period"] < period < found["longest_period"]


def test_the_arbor_turns_the_anchor_and_the_rod_by_its_flat():
    assembly = built(alone())
    arbor = outline(assembly, "wheel_arbor", 1)
    for name, height in (("wheel_anchor", 0), ("wheel_pendulum", 1)):
        plate = moved(section(assembly.part(name).body.solid(), height), assembly.rest_pose(name))
        assert (plate & arbor).area < 0.1 and plate.distance(arbor) < 0.01
        assert (plate & shapely.affinity.rotate(arbor, 30, (0, 56.5685))).area > 0.3


def test_the_report_times_each_wheel_of_a_clock():
    found = figures(train(period=2))
    assert found["beats_per_hour"] == 3600 and found["pendulum_length"] == pytest.approx(993.62, abs=0.01)
    assert [found["turn_times"][name] for name in ("wheel", "w3", "w2", "w1", "w0")] == [60, 180, 900, 7200, 43200]


@pytest.mark.parametrize(
    ("motion", "turns"),
    [({}, 5 / 43200), ({"frames": 90, "frame_rate": 30}, 3 / 43200), (CLOCKWISE, -5 / 43200), ({"turns": 2}, 2)],
)
def test_it_plays_in_real_time_unless_it_states_its_turns(motion, turns):
    assert built(train(motion, period=2)).design.motion.turns == pytest.approx(turns)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"amplitude": 1.9}, "no tooth escapes"),
        ({"tooth_depth": 3}, "hit the rim"),
        ({"front_lean": 0, "back_lean": 22}, "hit the fronts"),
        ({"drop_angle": 0.2}, "hit the backs"),
        ({"drop_angle": 6}, "no width"),
        ({"drop_angle": 0.5, "tip_width": 0.5}, "take up all the drop"),
        ({"lock_angle": 0.01, "tolerance": 0.02}, "would not lock"),
        ({"anchor_span": 8}, "would not lock"),
        ({"anchor_span": 14.5}, "too far away"),
        ({"back_lean": 5}, "thinnest at their feet"),
        ({"arbor": 12}, "no room above the teeth"),
        ({"teeth": 5}, "too few"),
        ({"period": 1, "pendulum_length": 250}, "sets the period"),
        ({"module": 2}, "sets the size"),
        ({"diameter": None}, "has no size"),
        ({"bob_thickness": 60}, "no screw is long enough"),
        ({"period": 0.3}, "no place of the bob"),
        ({"motion": {"swing": True}}, "backward"),
    ],
)
def test_what_cannot_work_is_refused_with_a_remedy_that_works(keys, words):
    with pytest.raises(GearwrightError, match=words) as refusal:
        built(alone(**keys))
    judge_refusal(alone(**keys), str(refusal.value))


@pytest.mark.parametrize(
    ("key", "refused", "accepted"),
    sweep([("tooth_depth", 3.5, 3.7), ("front_lean", 1, 3.1), ("drop_angle", 0.35, 0.5)], 1),
)
def test_shapely_finds_the_clash_that_is_refused_and_none_just_beside_it(monkeypatch, key, refused, accepted):
    def deepest(value):
        assembly = built(alone(back_lean=22, face_width=3.3, **{key: value}))
        return clearances(assembly, np.arange(1, 25, 0.25)).min()

    assert deepest(accepted) > -0.003
    with pytest.raises(GearwrightError, match="the pallets hit"):
        deepest(refused)
    monkeypatch.setattr(cutting, "check_works", lambda sizes: None)
    assert deepest(refused) < -0.003
    clear_caches()


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"amplitude": 2.1}, "small_swing"),
        ({"lock_angle": 0.3, "process": "laser", "tip_width": None}, "shallow_lock"),
        ({"process": "fdm"}, "thin_tip"),
        ({"process": "fdm", "tip_width": None, "drop_angle": 1.75}, "tight_backlash"),
    ],
)
def test_what_barely_works_gets_a_warning_with_a_remedy_that_works(keys, code):
    assert codes(built(alone(**keys))) == {code} and follow(alone(**keys)) == 1


def test_the_pendulums_of_two_trains_pass_each_other():
    tables = alone()
    tables["gears"]["second"] = tables["gears"]["wheel"] | {"period": 1.5, "bob_diameter": 200}
    assert codes(built(tables)) == {"unconnected"}


def test_an_arbor_that_goes_through_a_wheel_is_reported():
    assert not codes(built(train(stages=((72, 12),))))
    warnings = gearwright.report(gearwright.read_design(train(stages=((72, 12),), anchor_angle=180)))["warnings"]
    assert [warning["message"].split(":")[0] for warning in warnings] == ["w0 and wheel_arbor"]
