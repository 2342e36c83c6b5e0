"""Ratchets: the reference wheel, pawls that touch and never overlap, feeds, clicks, frames and refusals."""

import csv
from dataclasses import replace

import gearwright
import numpy as np
import pytest
import shapely
import shapely.affinity
from gearwright import GearwrightError
from gearwright.geomlib.documents.report import report
from support.designs import codes, sweep
from support.judges import assert_sound
from support.random_mechanisms import assert_engaged
from support.ratchets import LIFT, PITCH, RUN_BACK, alone, built, by_law, on_gear, outlines
from support.refusals import judge_refusal
from support.remedies import follow

TIMES = np.linspace(1, 25, 1201)


def figures(tables):
    return report(built(tables))["gears"]["wheel"]


def gaps_and_overlaps(assembly, pawl, count=400):
    """By shapely, through the design's motion."""
    angles = 2 * np.pi * assembly.design.motion.turns * np.linspace(0, 1, count)
    wheels, pawls = outlines(assembly, "wheel", angles), outlines(assembly, pawl, angles)
    return shapely.distance(wheels, pawls), shapely.area(shapely.intersection(wheels, pawls))


def test_the_reference_wheel_has_its_lift_and_its_run_back():
    own = figures(alone())
    assert (own["root_diameter"], own["rake_angle"], own["pawl_length"]) == pytest.approx((54, 15, 25))
    assert (own["pawl_lift"], own["run_back"]) == pytest.approx((LIFT, RUN_BACK), abs=5e-4)
    assert np.hypot(*own["pivot"]) == pytest.approx(np.hypot(30, 25))
    assert figures(alone(diameter=None, module=2.5)) == own


@pytest.mark.parametrize(("swing", "teeth"), [(17.2, 1), (31, 1), (33, 2), (47, 2), (47.2, 3)])
def test_a_swing_feeds_whole_teeth(swing, teeth):
    assembly = built(alone(2 * teeth, lever=swing))
    assert report(assembly)["gears"]["wheel"]["feed"] == teeth
    wheel, lever = by_law(assembly, "wheel", TIMES), by_law(assembly, "wheel_lever", TIMES)
    assert np.ptp(lever) == pytest.approx(swing, abs=1e-6)
    # It stands still through each return of the lever, and never goes back.
    assert wheel[300:601] == pytest.approx(teeth * PITCH) and wheel[900:] == pytest.approx(2 * teeth * PITCH)
    assert np.diff(wheel).min() > -1e-9


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(
    "keys",
    [{}, {"teeth": 6}, {"teeth": 120, "rake_angle": 25}, {"pawl": {"direction": 200}}, {"lever": 33}, {"lever": 17.1}],
    ids=str,
)
def test_each_pawl_lies_on_the_teeth_but_while_it_drops(keys, sense):
    assembly = built(alone(2 * sense, **keys))
    assert report(assembly)["gears"]["wheel"]["locks"] == ("clockwise" if sense > 0 else "counter-clockwise")
    for pawl in ("wheel_pawl", "wheel_lever_pawl")[: 1 + ("lever" in keys)]:
        gaps, overlaps = gaps_and_overlaps(assembly, pawl, 200)
        assert overlaps.max() < 1e-9
        assert (gaps < 1e-6).mean() > 0.95


def test_that_judge_fails_a_pawl_which_drops_early():
    assembly = built(alone())
    pawl = assembly.added["wheel_pawl"]
    ((gain, term),) = pawl.law.terms
    early = replace(term, source=replace(term.source, start=0.01))
    wrong = replace(pawl, law=replace(pawl.law, terms=((gain, early),)))
    assert gaps_and_overlaps(replace(assembly, added={**assembly.added, pawl.name: wrong}), pawl.name)[1].max() > 0.01


@pytest.mark.parametrize("keys", [{}, {"lever": 40}], ids=str)
def test_the_slopes_of_the_laws_are_those_of_their_values(keys):
    """The rig's keys are made from both."""
    assembly, step = built(alone(-2, **keys)), 1e-8
    terms = {term for part in assembly.components.values() for _, term in part.law.terms}
    assert len(terms) == (4 if keys else 1)
    for variation in (term.variation for term in terms):
        angles = np.random.default_rng(0).uniform(-1, 1, 2000)
        differences = (variation.at(angles + step)[0] - variation.at(angles - step)[0]) / (2 * step)
        assert variation.at(angles)[1] == pytest.approx(differences, rel=1e-3, abs=1e-5)


def test_a_stated_direction_is_kept_however_the_wheel_stands():
    for stance in ({}, {"start_angle": 37}, {"orientation": [180, 0, 20]}):
        assembly = built(alone(pawl={"direction": 200}, **stance))
        x, y = assembly.rest_pose("wheel_pawl")[:2, 3]
        assert np.degrees(np.arctan2(y, x)) % 360 == pytest.approx(200)
        assert report(assembly)["gears"]["wheel"]["pivot"] == pytest.approx([x, y])


def test_the_pawl_keeps_out_of_the_way_of_a_mate():
    tables = on_gear()
    tables["gears"] |= {"great": {"teeth": 18}, "pinion": {"teeth": 60}}
    tables["pairs"][0]["direction"] = 90
    assembly = built(tables)
    own = report(assembly)["gears"]["wheel"]
    assert all(np.hypot(x, y - 78) > 62 + 3 for x, y in (own["pivot"], own["post"]))


@pytest.mark.parametrize(
    "tables",
    [
        alone(locks="counter-clockwise"),
        alone(-2, locks="clockwise", lever=40),
        on_gear(motion={"swing": True}),
        on_gear(motion={"held": ["great"]}, click=True, locks="counter-clockwise"),
    ],
)
def test_a_design_that_turns_against_its_pawl_jams(tables):
    assert codes(built(tables)) == {"jam"}


def test_a_feed_steps_the_train_behind_it():
    assembly = built(on_gear(4, lever=40))
    assert by_law(assembly, "pinion", TIMES) == pytest.approx(-3 * by_law(assembly, "wheel", TIMES))


@pytest.mark.parametrize("sense", [1, -1])
def test_a_click_drives_its_gear_one_way_and_is_wound_the_other(sense):
    driving = built(on_gear(2 * sense, click=True))
    assert by_law(driving, "great", [25]) == pytest.approx(2 * sense * PITCH)
    assert not by_law(driving, "wheel_pawl", TIMES).any()
    # The pawl bears on a face: the wheel cannot gain on it.
    wheel, pawl = (outlines(driving, name, [0])[0] for name in ("wheel", "wheel_pawl"))
    pushed, eased = (shapely.affinity.rotate(wheel, way * 0.5, origin=(0, 0)) for way in (sense, -sense))
    assert (wheel & pawl).area < 1e-9 and (pushed & pawl).area > 20 * (eased & pawl).area > 0

    wound = built(on_gear(-2 * sense, click=True, locks=report(driving)["gears"]["wheel"]["locks"]))
    assert not codes(wound) and not by_law(wound, "pinion", TIMES).any()
    gaps, overlaps = gaps_and_overlaps(wound, "wheel_pawl")
    assert overlaps.max() < 1e-9 and (gaps < 1e-6).mean() > 0.95 and gaps.max() > 0.1


def test_a_freewheel_clicks_at_the_difference_of_two_inputs():
    assembly = built(on_gear(5, {"more_inputs": {"great": 2 / 24}}, click=True))
    drops = np.diff((abs(np.diff(by_law(assembly, "wheel_pawl", TIMES))) > 0.5).astype(int)) > 0
    assert drops.sum() == 3 and not codes(assembly)
    assert gaps_and_overlaps(assembly, "wheel_pawl")[1].max() < 1e-9


def test_a_gear_drives_a_freewheel_but_a_weight_drives_the_gear_of_a_clock():
    tables = on_gear(motion={"input": "great"}, click=True)
    assert figures(tables)["locks"] == "clockwise"
    tables["gears"]["drum"] = {"kind": "drum", "weight": 1, "on_shaft_of": "wheel"}
    assert figures(tables)["locks"] == "counter-clockwise"


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        (alone(rake_angle=11), "pawl_thrown_out"),
        (alone(rake_angle=15, pawl={"friction": 0.27}), "pawl_thrown_out"),
        (alone(lever={"swing": 33}), "short_feed"),
        (alone(diameter=24) | {"making": {"process": "fdm"}}, "thin_tip"),
        (on_gear(motion={"swing": True}, click=True), "pawl_slips"),
        (on_gear(motion={"input": "great"}, click=True, locks="counter-clockwise"), "pawl_slips"),
    ],
)
def test_what_barely_works_gets_a_warning_whose_way_out_ends_it(tables, code):
    assert codes(built(tables)) == {code}
    assert follow(tables) or code in ("thin_tip", "pawl_slips")


@pytest.mark.parametrize("process", ["none", "fdm", "resin", "laser"])
def test_the_usual_sizes_need_no_warning(process):
    assert not codes(built(alone(lever={}, pawl={"friction": 0.26}) | {"making": {"process": process}}))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (alone(lever={"swing": 17}), "feeds nothing.* at least 17.097"),
        (alone(lever={"length": 30}), "ends before the pivot"),
        (alone(lever={}, pawl={"direction": 100}), "in the lever's way"),
        (alone(diameter=None), "no size"),
        (alone(module=2), "second size"),
        (alone(teeth=5), "at least 6"),
        (alone(tooth_depth=20), "does not suit"),
        (alone(teeth=8, rake_angle=45), "too narrow"),
        (alone(pawl={"length": 5}), "does not suit the wheel"),
        (alone(pawl={"pin": 20}), "too thick"),
        (alone(hub={"diameter": 70, "length": 20}), "in the way of the pawl"),
        (alone(click=True), "needs a gear"),
        (on_gear(click=True, joined=True), "could not slip"),
        (on_gear(click=True, lever=40), "only for ratchets"),
        (on_gear(click=True, diameter=110), "no room on great"),
        (on_gear() | {"pairs": [{"driver": "wheel", "driven": "pinion"}]}, "is a ratchet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_work_is_refused_with_a_way_out(tables, words):
    with pytest.raises(GearwrightError, match=words) as refusal:
        built(tables)
    judge_refusal(tables, str(refusal.value))


def test_spokes_leave_a_web_for_the_pins_of_a_click():
    tables = on_gear(click=True, diameter=40)
    tables["gears"]["great"]["spokes"] = {"count": 6}
    assembly = built(tables)
    # Its six openings, and the holes of the pivot and the post.
    assert assert_sound(assembly.components["great"].body.solid()).genus() == 8


JOBS = {"hold": {}, "feed": {"lever": 40}, "click": {"click": True}}


@pytest.mark.parametrize(("process", "job"), sweep([(one, job) for one in ("laser", "none", "fdm") for job in JOBS], 3))
def test_a_frame_holds_the_pins_the_lever_and_the_loose_gear(process, job):
    """The solver refuses a frame that fails the proof of assembly."""
    tables = on_gear(4, **JOBS[job]) | {"frame": {"shaft": 8}, "making": {"process": process}}
    assembly = built(tables)
    assert_engaged(assembly, [0.4], {("great", "pinion"): 0.3})
    for pin in ("wheel_pawl_pivot", "wheel_pawl_post"):
        (seat, *_) = assembly.pins[pin].stack.seats
        assert seat == "great" if job == "click" else "plate" in seat
    is_round = {name: assembly.parts[name].body.blank.core.bore.is_round for name in ("wheel", "great")}
    assert is_round == {"wheel": False, "great": job == "click"}


def test_a_frame_refuses_a_click_that_could_not_slip():
    tables = on_gear(click=True) | {"frame": {}}
    tables["gears"]["great"] |= {"bore": 8, "keyway": True}
    with pytest.raises(GearwrightError, match="great is fixed to its shaft"):
        built(tables)


def test_a_laser_gets_every_flat_part_and_the_bill_has_the_springs(tmp_path):
    tables = alone(lever=40, bore=8, face_width=4) | {"making": {"process": "laser"}}
    gearwright.export(gearwright.read_design(tables), tmp_path, ["svg", "dxf", "bom"])
    assert {"wheel.dxf", "wheel_pawl.dxf", "wheel_lever.dxf"} <= {path.name for path in tmp_path.iterdir()}
    rows = list(csv.DictReader((tmp_path / "bom.csv").read_text("utf-8-sig").splitlines()))
    counts = {row["description"].split()[0].strip(","): (row["action"], row["quantity"]) for row in rows}
    assert (counts["Pawl"], counts["Torsion"]) == (("cut", "2"), ("buy", "2"))
    sheet = (tmp_path / "sheet-1.svg").read_text("utf-8")
    assert all(name in sheet for name in ("wheel_pawl", "wheel_lever"))


def test_the_size_takes_in_the_pawl():
    assert report(built(alone()))["summary"]["size"][1] > 30 + 39
