from dataclasses import replace

import numpy as np
import pytest
from gearwright.geomlib.documents.figures import body_figures
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.errors import GearwrightError
from support.designs import codes, example, solved, sweep
from support.face_gears import Judge, assert_whole, cut_errors, face_pair, face_tables, random_face_pair
from support.judges import assert_sound

COARSE = {"tolerance": 0.004}
# Moving a pinion in by this much closes its flanks by one unit.
CLOSING = 1 / np.sin(np.radians(20))


def whole_turn(assembly, gear, count):
    """Input angles through a turn of the face gear, which fall on ever new places of the pitch."""
    return (np.arange(count) + np.arange(count) * 0.618 % 1) / count * 2 * np.pi / abs(assembly.speed(gear))


def assert_tight(assembly, pinion="a", gear="b", count=12):
    judge, way = Judge(assembly, pinion, gear), assembly.parts[gear].body.tolerance * CLOSING
    for angle in whole_turn(assembly, gear, count):
        assert not judge.collides(angle, inward=-way) and judge.collides(angle, inward=way)


@pytest.mark.sweep
def test_the_crown_neither_overlaps_nor_parts_through_a_whole_turn():
    assert_tight(solved(**example("crown").design.tables), "pinion", "crown", 200)


@pytest.mark.parametrize("name", sweep(["handpiece", "handpiece-conical"], 1))
def test_the_handpiece_runs_free_at_one_to_two(name):
    assembly = example(name)
    assert (assembly.input, assembly.speed("pinion")) == ("cup", 2)
    axes = [assembly.parts[part].mount[:3, 2] for part in ("cup", "pinion")]
    assert np.degrees(np.arccos(axes[0] @ axes[1])) == pytest.approx(20)
    judge = Judge(assembly, "pinion", "cup")
    assert report(assembly)["pairs"][0]["backlash"] == pytest.approx(0.02)
    for angle in whole_turn(assembly, "cup", 60):
        for side in (-1, 1):
            assert not judge.collides(angle, turn=side * 0.0095 / 1.75)
            assert judge.collides(angle, turn=side * 0.011 / 1.75)


def test_untrimmed_tips_dig_into_the_fillet_of_the_handpiece():
    assembly = example("handpiece")
    cup = assembly.parts["cup"].body
    untrimmed = replace(
        cup.blank, face=replace(face := cup.blank.face, depths=np.full(len(face.depths), cup.blank.teeth.top))
    )
    judge = Judge(assembly, "pinion", "cup", cup=untrimmed.solid())
    assert any(judge.collides(angle, turn=0.005 / 1.75) for angle in whole_turn(assembly, "cup", 60))


def test_sliding_a_spur_pinion_leaves_the_transmission_and_moving_it_in_collides():
    assembly = example("handpiece")
    judge = Judge(assembly, "pinion", "cup")
    for angle in whole_turn(assembly, "cup", 5):
        plays = [1.75 * judge.free_turn(angle, 0.01, slide=slide) for slide in (0, -0.5, 0.2)]
        assert plays == pytest.approx([0.01] * 3, abs=2.5e-4)
        assert judge.collides(angle, inward=0.035)


def test_an_unrelieved_conical_pinion_collides():
    assembly = face_pair({"teeth": 12, "kind": "conical"}, 30, {"backlash": 0.002})
    body = assembly.parts["a"].body
    whole = replace(
        body.blank, cut=replace(body.blank.cut, conjugate=replace(body.blank.cut.conjugate, base_angle=1.0))
    )
    angles = whole_turn(assembly, "b", 30)
    assert not any(map(Judge(assembly).collides, angles))
    assert any(map(Judge(assembly, a=whole.solid()).collides, angles))


@pytest.mark.parametrize(
    ("pinion", "gear", "edges"),
    [
        ({"teeth": 9, "kind": "conical"}, {"teeth": 22}, True),
        ({"teeth": 12}, {"teeth": 36, "shaper_teeth": 15, "inner": 20}, True),
        ({"teeth": 16, "kind": "helical", "helix_angle": -12}, {"teeth": 36, "shift": "auto"}, False),
    ],
)
def test_the_transmission_error_is_that_of_the_meshes(pinion, gear, edges):
    assembly = face_pair(pinion, gear, {"backlash": 0.02})
    judge, count, radius = Judge(assembly), pinion["teeth"], report(assembly)["gears"]["a"]["pitch_diameter"] / 2
    plays = [radius * judge.free_turn(angle, 0.15 / radius) for angle in np.arange(24) * 2 * np.pi / 24 / count]
    error = report(assembly)["pairs"][0]["transmission_error"]
    assert np.ptp(plays) == pytest.approx(error, abs=0.001, rel=0.1)
    assert (error > 0.002) == ("edge_contact" in codes(assembly)) == edges


def test_at_a_right_angle_the_contact_ratio_is_that_of_a_rack():
    data = report(face_pair({"teeth": 30, "cutter_tip_radius": 0.2}, {"teeth": 150, "inner": 74}))
    alpha = np.radians(20)
    path = np.sqrt(16**2 - (15 * np.cos(alpha)) ** 2) - 15 * np.sin(alpha) + 1 / np.sin(alpha)
    assert data["pairs"][0]["contact_ratio"] == pytest.approx(path / (np.pi * np.cos(alpha)), abs=1e-3)
    assert data["pairs"][0]["transmission_error"] == 0 and not data["warnings"]


@pytest.mark.parametrize("seed", sweep(range(12), 3))
def test_any_pair_is_whole_true_to_its_shaper_and_runs(seed):
    assembly = solved(**random_face_pair(seed, backlash=False, coarse=5))
    gear = assembly.parts["b"].body
    assert_whole(gear)
    assert abs(cut_errors(assembly, "b", 100)).max() < gear.tolerance
    if seed % 3 == 2:
        assert_whole(assembly.parts["a"].body)
    assert_tight(assembly)


@pytest.mark.parametrize(
    ("pinion", "gear"),
    [
        ({}, {"shift": -0.3}),
        ({"shift": 0.3}, {"shift": -0.33}),
        ({"thicken": 0.2}, {}),
        ({"rack_deviation": 0.15}, {}),
        ({}, {"shaper_teeth": 18}),
        ({"face_width": 2}, {"clearance": 0.1}),
    ],
)
def test_shifts_and_proportions_pass_between_pinion_and_gear(pinion, gear):
    assembly = face_pair({"teeth": 18} | pinion, {"teeth": 54} | gear, COARSE, shaft_angle=110)
    assert_tight(assembly)
    assert codes(assembly) <= {"undercut"}


def test_an_automatic_shift_brings_the_contact_onto_the_face():
    pinion = {"teeth": 20, "kind": "helical", "helix_angle": 25}
    assert codes(face_pair(pinion, 60, COARSE, shaft_angle=45)) == {"low_contact_ratio"}
    assembly = face_pair(pinion, {"teeth": 60, "shift": "auto"}, COARSE, shaft_angle=45)
    assert not codes(assembly) and report(assembly)["pairs"][0]["transmission_error"] == 0
    assert_tight(assembly)


def test_extra_backlash_is_normal_to_the_flanks():
    assembly = face_pair(18, {"teeth": 80, "shaper_teeth": 21}, {"tolerance": 0.002}, extra_backlash=0.02)
    play = 2 * Judge(assembly).free_turn(0.1, 0.01)
    assert play * 9 * np.cos(np.radians(20)) == pytest.approx(0.02, abs=0.003)
    assert report(assembly)["pairs"][0]["backlash"] == pytest.approx(0.02 / np.cos(np.radians(20)))


def test_a_train_turns_corners_through_a_face_gear():
    face, helical = {"kind": "face", "teeth": 50, "shift": "auto"}, {"kind": "helical", "teeth": 17, "helix_angle": 10}
    assembly = solved(
        defaults={"module": 1, **COARSE},
        gears={"a": helical, "b": face, "c": helical, "d": face},
        pairs=[
            {"driver": "a", "driven": "b", "direction": 20},
            {"driver": "b", "driven": "c", "direction": 131},
            {"driver": "c", "driven": "d", "direction": 180},
        ],
    )
    assert [assembly.speed(name) for name in "abcd"] == pytest.approx([1, 0.34, 1, 0.34])
    for pinion, gear in ("ab", "cb", "cd"):
        assert_tight(assembly, pinion, gear, 4)


@pytest.mark.parametrize("pinion", [{"kind": "helical", "helix_angle": 10}, {"kind": "conical"}])
@pytest.mark.parametrize("carried", ["a", "wheel"])
def test_gears_on_the_two_shafts_stand_clear(pinion, carried):
    tables = face_tables({"teeth": 18} | pinion, 60, COARSE, direction=35)
    tables["gears"] |= {"wheel": {"teeth": 40, "face_width": 3}, "output": {"teeth": 80, "on_shaft_of": "b"}}
    tables["gears"][carried]["on_shaft_of"] = "wheel" if carried == "a" else "a"
    assembly = solved(**tables)
    assert abs(assembly.speed("output")) == pytest.approx(0.3)
    assert_tight(assembly, count=6)
    assert not Judge(assembly, "wheel", "b").collides(0.0) and not Judge(assembly, "a", "output").collides(0.0)


def test_two_pinions_between_two_crowns_close_a_loop_only_where_they_fit():
    def differential(direction):
        crown = {"kind": "face", "teeth": 48}
        pairs = [("b", "a", 0), ("b", "c", direction), ("a", "d", 180)]
        return solved(
            defaults={"module": 1, **COARSE},
            gears={"b": crown, "a": {"teeth": 18}, "c": {"teeth": 18}, "d": crown},
            pairs=[{"driver": one, "driven": other, "direction": way} for one, other, way in pairs]
            + [{"driver": "c", "driven": "d"}],
        )

    assert_tight(differential(180), "c", "d", 4)
    with pytest.raises(GearwrightError, match="phases disagree"):
        differential(178)


def test_a_tip_in_the_fillet_is_warned_of_and_real():
    assembly = face_pair(24, {"teeth": 70, "clearance": 0.03, "cutter_tip_radius": 0.38}, COARSE)
    assert "tip_interference" in codes(assembly)
    judge = Judge(assembly)
    assert any(judge.collides(angle, inward=-0.004 * CLOSING) for angle in whole_turn(assembly, "b", 20))


@pytest.mark.parametrize(
    ("pinion", "gear", "pair", "message"),
    [
        ({"kind": "herringbone", "helix_angle": 20}, {}, {}, r'gears\.a\.kind = "herringbone" cannot mesh'),
        ({"profile": "cycloid"}, {}, {}, r"gears\.a\.profile"),
        ({"internal": True, "teeth": 50}, {}, {}, r"gears\.a\.internal"),
        ({"module": 2}, {}, {}, "different size"),
        ({"pressure_angle": 25}, {}, {}, "different flanks"),
        ({}, {}, {"center_distance": 9}, "center_distance = 9 is not for a face pair"),
        ({}, {}, {"extra_backlash": 0.2}, r"extra_backlash = 0\.2 .* Use backlash"),
        ({"shift": 0.3}, {"shift": 0}, {}, r"gears\.b\.shift = 0 .* Use -0\.3"),
        ({}, {"shaper_teeth": 17}, {}, "Use 19 to 21"),
        ({}, {"teeth": 20}, {}, "too few for a shaper of 20"),
        ({}, {"teeth": 24, "backlash": 0.7}, {}, "no usable face: .* more teeth"),
        ({}, {"inner": 40}, {}, "inner = 40 leaves no face"),
        ({}, {"outer": 20}, {}, "outer = 20 leaves no face"),
        ({}, {"outer": 500}, {}, "far past their point"),
        ({}, {"inner": 3}, {}, r"inner = 3 starts the teeth where .* undercut limit, 28\.9"),
        ({}, {"inner": 30, "outer": 33, "face_width": 5}, {}, "is not outer − inner"),
        ({}, {"bore": 60}, {}, r"gears\.b\.bore = 60 leaves no wall"),
        ({}, {"rim": {"thickness": 60}}, {"shaft_angle": 30}, "reaches the gear's axis"),
        ({"face_width": 130}, {}, {}, "face_width = 130 reaches the teeth on the far side"),
        ({"kind": "conical", "face_width": 40}, {}, {}, "too near the apex"),
        ({"kind": "conical", "rim": {"thickness": 2}}, {}, {}, "not for a conical pinion"),
        ({"kind": "conical"}, {"kind": "spur"}, {}, "meshes only with a face gear"),
        ({"kind": "conical"}, {}, {"load": {"torque": 1}}, r"torque = 1 gives no contact ellipse"),
        ({}, {"shaper_teeth": 18}, {"load": {"torque": 1}}, "touches along a line"),
    ],
)
def test_what_cannot_be_honoured_is_refused(pinion, gear, pair, message):
    with pytest.raises(GearwrightError, match=message):
        solved(**face_tables({"teeth": 18} | pinion, {"teeth": 60} | gear, **pair))


@pytest.mark.parametrize("kind", ["face", "conical"])
def test_a_gear_that_needs_a_mate_says_so(kind):
    with pytest.raises(GearwrightError, match="Add a pair"):
        solved(gears={"g": {"kind": kind, "teeth": 40, "module": 1}})


def test_a_chamfer_never_reaches_the_root():
    """Here the pinion's fillet is in the way nearly all along a narrow face."""
    assembly = face_pair(
        {"teeth": 17, "shift": -0.3048}, {"teeth": 32, "shift": "auto"}, {"face_width": 1.589}, shaft_angle=163.07
    )
    body = assembly.parts["b"].body
    assert 0 < body_figures(body)["tip_trim"] < 2.25
    assert_sound(body.solid())
