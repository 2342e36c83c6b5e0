"""Lead screws, against reference values, manifold3d and the check's own triangles."""

import csv
import io
import zipfile
from dataclasses import replace
from math import atan, pi, radians

import numpy as np
import pytest
from gearwright import GearwrightError, read_design
from gearwright.geomlib.collision.narrow_phase import measure
from gearwright.geomlib.documents.bill import bill_bytes
from gearwright.geomlib.documents.exports import WHOLE_WRITERS
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.families.lead_screw.threads import ThreadFriction
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import inverse, spin, translation
from support.claims import judge_warnings
from support.designs import codes, sweep
from support.judges import assert_sound
from support.random_bodies import assert_apart
from support.random_mechanisms import assert_engaged
from support.refusals import judge_refusal
from support.remedies import follow


def tables(screw=None, nut=None, pair=None, **more):
    gears = {"screw": {"kind": "lead_screw", "length": 40} | (screw or {}), "nut": {"kind": "lead_nut"} | (nut or {})}
    return {"gears": gears, "pairs": [{"driver": "screw", "driven": "nut"} | (pair or {})]} | more


def drive(*keys, **more):
    return solve(read_design(tables(*keys, **more)))


def geared(screw=None, **more):
    own = tables({"on_shaft_of": "wheel", "length": 50} | (screw or {}), defaults={"module": 1.5}, **more)
    own["gears"] = {"pinion": {"teeth": 18}, "wheel": {"teeth": 30}} | own["gears"]
    own["pairs"].insert(0, {"driver": "pinion", "driven": "wheel"})
    return own


def bill(assembly):
    return {row["part"]: row for row in csv.DictReader(io.StringIO(bill_bytes(assembly).decode("utf-8-sig")))}


def test_the_reference_tr8x8():
    data = report(drive({"thread": "Tr8x8"}))
    pair = data["pairs"][0]
    assert pair["lead_angle"] == pytest.approx(19.991, abs=6e-4) and pair["travel_per_turn"] == -8
    assert 1000 * pair["raising_torque"] == pytest.approx(192.28, abs=5e-3)
    for source in (pair, data["power"]):
        assert [source["efficiency"], source["reverse_efficiency"]] == pytest.approx([0.662, 0.544], abs=5e-4)
    # The load does 100 N × 8 mm of work in a turn, of which that share reaches the screw.
    assert -1000 * pair["lowering_torque"] * 2 * pi == pytest.approx(0.544 * 800, abs=0.4)
    assert not pair["self_locking"]


def test_the_reference_tr8x2():
    data = report(drive({"thread": "Tr8x2"}))
    pair = data["pairs"][0]
    assert 1000 * pair["raising_torque"] == pytest.approx(87.40, abs=5e-3) and pair["lowering_torque"] > 0
    assert pair["efficiency"] == pytest.approx(0.364, abs=5e-4) and data["power"]["self_locking"]
    assert pair["locking_friction"] == pytest.approx(0.0879, abs=5e-5)
    locks = [
        report(drive({"thread": "Tr8x2"}, {}, {"friction": mu}))["pairs"][0]["self_locking"] for mu in (0.087, 0.089)
    ]
    assert locks == [False, True]


def test_motts_example():
    """It prints 1809 lb·in, from rounded figures."""
    thread = ThreadFriction(1.3429, atan(0.25 / (pi * 1.3429)), 0.15, radians(14.5))
    assert 12_500 * thread.raising_torque == pytest.approx(1814, abs=0.5)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("T8", "Tr8x8(P2)"),
        ("tr 8 × 8 (P2)", "Tr8x8(P2)"),
        ("T8x4", "Tr8x4(P2)"),
        ("Tr8x1.5", "Tr8x1.5"),
        ("Tr10x3", "Tr10x3"),
        ("Tr12x6", "Tr12x6(P3)"),
        ("Tr22x8", "Tr22x8"),
        ("Tr40x14P7-LH", "Tr40x14(P7)LH"),
        ({"diameter": 12, "pitch": 2, "starts": 4}, "Tr12x8(P2)"),
    ],
)
def test_threads_are_read_as_people_write_them(written, name):
    assert read_design(tables({"thread": written})).gears["screw"].nominal.name == name


@pytest.mark.parametrize(
    ("thread", "sizes"),
    [("Tr8x1.5", (7.25, 6.2, 6.5, 8.3)), ("Tr20x4", (18, 15.5, 16, 20.5)), ("Tr40x7", (36.5, 32, 33, 41))],
)
def test_the_meshes_have_the_diameters_of_iso_2904(thread, sizes):
    """These are d2, d3, D1 and D4."""
    assembly = drive({"thread": thread}, {"length": 15})
    found = []
    for name in ("screw", "nut"):
        solid = assembly.parts[name].body.solid()
        points = solid.vertices[solid.triangulated()[np.isin(solid.triangle_patches, solid.of_teeth)]]
        diameters = 2 * np.hypot(points[..., 0], points[..., 1])
        found += [diameters.min(), diameters.max()]
    assert found == pytest.approx([sizes[1], float(thread[2:].split("x")[0]), *sizes[2:]], abs=0.05)
    assert report(assembly)["gears"]["screw"]["pitch_diameter"] == sizes[0]


@pytest.mark.parametrize(("thread", "sense"), [("Tr8x8", 1), ("Tr10x2LH", -1)])
def test_the_nut_runs_free_within_its_play_and_no_farther(thread, sense):
    assembly = drive({"thread": thread}, {"backlash": 0.1}, {"direction": 25}, motion={"turns": 1})
    screw, nut = (assert_sound(assembly.parts[name].body.solid()) for name in ("screw", "nut"))
    # A right-hand ridge rises counter-clockwise.
    lead = report(assembly)["gears"]["screw"]["lead"]
    crest = np.array(screw.slice(lead / 16).to_polygons()[0]) @ [1, 1j]
    waves = (abs(crest) - abs(crest).mean()) * np.exp(1j * (lead // 2) * np.angle(crest))
    assert np.sign(np.angle(waves.sum())) == sense
    angles = np.array([0.0, 2.0])
    for pose in inverse(assembly.poses("screw", angles)) @ assembly.poses("nut", angles):
        moves = (-0.07, -0.03, 0.03, 0.07)
        volumes = [(screw ^ nut.transform((translation(z=move) @ pose)[:3])).volume() for move in moves]
        assert [volume > 0 for volume in volumes] == [True, False, False, True]


@pytest.mark.parametrize("thread", sweep(["Tr8x8", "Tr12x3LH"], 1))
def test_the_quick_clearance_is_that_of_the_triangles(thread):
    assembly = drive({"thread": thread, "length": 24}, {"length": 7, "backlash": 0.2}, motion={"turns": 0.5})
    shapes = [assembly.parts[name].body.shape() for name in ("screw", "nut")]
    rest = assembly.seen_from("screw", "nut")
    poses = np.array([rest, translation(z=0.06) @ rest, spin(0.03) @ rest, translation(z=-0.14) @ rest])
    for order, posed in ((shapes, poses), (shapes[::-1], inverse(poses))):
        assert order[0].structure.covers(*order, posed, 0.0)
        quick, places = measure(*order, posed)
        plain = measure(*(replace(shape, structure=None) for shape in order), posed)[0]
        assert quick == pytest.approx(plain, abs=sum(shape.tolerance for shape in shapes)) and quick[-1] < 0
        assert (abs(places[:, 0]) > 2).all()
    assert not shapes[0].structure.covers(*shapes, translation(0.05)[None] @ rest, 0.0)


def test_the_trial_fails_a_nut_that_is_out_of_phase():
    assembly = drive()
    assert_engaged(assembly, [1.0], {("screw", "nut"): 0.1})
    nut = replace(assembly.parts["nut"], mount=assembly.parts["nut"].mount @ spin(0.3))
    with pytest.raises(AssertionError, match="screw overlaps nut"):
        assert_engaged(replace(assembly, parts={**assembly.parts, "nut": nut}), [1.0])


@pytest.mark.parametrize("pair", [{}, {"nut_offset": 5}])
def test_a_nut_that_runs_off_is_said_to_and_the_longer_screw_ends_that(pair):
    design = tables({}, {}, pair, motion={"turns": -4})
    assembly = solve(read_design(design))
    data = report(assembly)
    assert codes(assembly) == {"nut_runs_off"} and judge_warnings(assembly, data) and follow(design) == 1
    data["warnings"][0]["message"] = data["warnings"][0]["message"].replace("runs ", "runs 1")
    with pytest.raises(AssertionError, match="it stands out by"):
        judge_warnings(assembly, data)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (tables({"thread": "M8"}), "is no trapezoidal thread"),
        (tables({"thread": "T12"}), "lacks a diameter or a lead"),
        (tables({"thread": "Tr12x8"}), "not 1 to 12 pitches of 3"),
        (tables({"thread": "Tr8x8(P8)"}), "leaves the screw no core"),
        (tables({"thread": "Tr8x2LH", "hand": "right"}), "is a left-hand thread"),
        (tables({"thread": {"diameter": 8}}), "has no size"),
        (tables({"thread": {"name": "T8", "starts": 2}}), "cannot go with"),
        (tables({"bore": 6}), "leaves no wall"),
        (tables({}, {"backlash": 0.6}), "too thin a crest"),
        (tables({}, {"length": 1}), "less than a pitch"),
        (tables({}, {"barrel": 8}), "no wall round the thread"),
        (tables({}, {"flange": {"hole_circle": 11}}), "leaves the holes no room"),
        (tables({}, {"flange": {"diameter": 18}}), "no wall outside the holes"),
        (tables({}, {"flange": {"thickness": 15}}), "does not suit the length"),
        (tables({}, {}, {"center_distance": 5}), "on the axis of its screw"),
        (tables({}, {}, {"driver": "nut", "driven": "screw"}), "are no screw and nut"),
        (tables({"thread": {"diameter": 8, "pitch": 3, "starts": 12}}, {}, {"friction": 0.9}), "jams so steep"),
        (tables(pairs=[]), "takes its thread from its screw"),
        (tables(frame={"motor": "nema17"}), "one piece with its own shaft"),
        (tables(frame={}, motion={"turns": 3}), "does not stay within the length"),
        (geared(frame={}) | {"defaults": {"module": 1.5, "bore": 8}}, "wider than the ends of screw"),
        (tables(frame={"housing": True}), "nut slides"),
        (tables(pins={"a": {"on": "nut", "at": [8, 5]}}), "travels along the axis of its pins"),
    ],
)
def test_what_cannot_work_is_refused(design, words):
    with pytest.raises(GearwrightError, match=words) as refusal:
        solve(read_design(design))
    if "Use at " in str(refusal.value):
        judge_refusal(design, str(refusal.value))


def test_the_list_buys_a_plain_screw_and_its_nut_and_prints_one_that_is_not_bought():
    assembly = solve(read_design(geared(making={"process": "fdm"}) | {"defaults": {"module": 1.5, "bore": 5}}))
    rows = bill(assembly)
    assert [rows[name]["action"] for name in ("wheel", "screw", "nut")] == ["print", "buy", "buy"]
    assert "Tr8x8(P2)" in rows["screw"]["description"] and not rows["nut"]["material"]
    assert "flange Ø22 with 4 holes Ø3.5 on Ø16" in rows["nut"]["description"]
    assert not assembly.parts["screw"].body.blank.core.bore
    assert assembly.pairings["screw", "nut"].backlash == pytest.approx(0.2)
    (content,) = WHOLE_WRITERS["3mf"].files(assembly)[0].values()
    model = zipfile.ZipFile(io.BytesIO(content)).read("3D/3dmodel.model")
    assert b'"wheel"' in model and b'"screw"' not in model
    rows = bill(drive({"thread": "Tr16x4", "bought": False}, making={"process": "fdm"}))
    assert rows["screw"]["action"] == rows["nut"]["action"] == "print"


def test_a_nut_can_be_the_input():
    assembly = drive(motion={"input": "nut"})
    assert report(assembly)["power"]["efficiency"] == pytest.approx(0.544, abs=5e-4)
    assert_engaged(assembly, [2.0], {("screw", "nut"): 0.1})


FRAMED = {
    "alone": tables(frame={}),
    "geared": geared(frame={"motor": "nema17"}),
    "laser": geared(frame={}, making={"process": "laser"}),
    "printed": geared({"thread": "Tr16x4", "joined": True}, frame={}, making={"process": "fdm"}),
}


@pytest.mark.parametrize("name", sweep(FRAMED, 1))
def test_a_frame_keeps_the_nut_from_turning_and_is_clear_of_it(name):
    assembly = solve(read_design(FRAMED[name]))
    assert assembly.steps
    assert_apart(assembly, (0.0, 2 * pi))
    carriage, rod = (assert_sound(assembly.added[part].body.solid()) for part in ("nut_carriage", "nut_guide_rod"))
    rod = rod.transform(assembly.rest_pose("nut_guide_rod")[:3])
    for pose in assembly.poses("nut_carriage", np.array([0.0, 2 * pi])):
        volumes = [(rod ^ carriage.transform((pose @ spin(turn))[:3])).volume() for turn in (-0.02, 0.0, 0.02)]
        assert [volume > 0 for volume in volumes] == [True, False, True]
