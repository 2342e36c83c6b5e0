"""Frames: exact centres, parts that fit each other, and nothing in the way, by shapely and manifold3d."""

from collections import Counter
from dataclasses import replace

import manifold3d
import numpy as np
import pytest
import shapely
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.bill import lines_of
from gearwright.geomlib.machine.shaft_lines import Purpose
from gearwright.geomlib.machine.summary import output_of
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import translation
from support.catalogue import assert_can_be_bought_and_fits
from support.designs import batches, coarse, codes, example, pair_tables, solved, sweep
from support.judges import manifold
from support.random_bodies import assert_apart
from support.random_designs import featured_design, framed_design, framed_trial, trial
from support.sliding import assert_holds_together


def placed(assembly, name):
    solid = assembly.components[name].body.solid()
    return manifold(solid.vertices, solid.triangulated()).transform(assembly.poses(name, np.zeros(1))[0, :3])


def holes(assembly, name, z):
    """The centre and the diameter of each hole in a part, at a height of the assembly."""
    _, *rings = sorted(map(shapely.Polygon, placed(assembly, name).slice(z).to_polygons()), key=lambda each: -each.area)
    return sorted(
        (round(each.centroid.x, 3) + 0, round(each.centroid.y, 3) + 0, round(each.length / np.pi, 2)) for each in rings
    )


def ends(assembly, name):
    return placed(assembly, name).bounding_box()[2::3]


def test_the_plates_have_seats_at_the_exact_centres_and_the_motors_pattern():
    assembly = example("motor-gearbox")
    assert not codes(assembly)
    low, high = ends(assembly, "base_plate")
    assert {(54, 0, 22), (108, 0, 22), (0, 0, 22.2)} < set(holes(assembly, "base_plate", high - 0.1))
    assert {(x, y, 3.4) for x in (-15.5, 15.5) for y in (-15.5, 15.5)} < set(holes(assembly, "base_plate", low + 0.1))
    assert {(54, 0, 22), (108, 0, 22)} < set(holes(assembly, "top_plate", ends(assembly, "top_plate")[0] + 0.1))
    assert ends(assembly, "output_shaft")[1] == pytest.approx(ends(assembly, "top_plate")[1] + 20)
    # The motor's shaft passes the set screw, whose axis is 8 above the middle of the pinion.
    assert ends(assembly, "motor_shaft")[1] == pytest.approx(low + 24) and low + 24 > 8 + 1.5


@pytest.mark.parametrize("name", ["motor-gearbox", "nema17-planetary"])
def test_every_part_is_held_by_another_and_overlaps_none(name):
    assembly = solved(**coarse(name))
    assert not codes(assembly)
    assert_apart(assembly, (0.0, 2.2))
    assert_holds_together(assembly)
    bodies = {part: placed(assembly, part) for part in assembly.components}
    reached = ["motor"]
    for part in reached:
        reached += [each for each in bodies if each not in reached and bodies[part].min_gap(bodies[each], 0.6) < 0.51]
    assert set(reached) == set(bodies)


def test_that_trial_fails_a_bearing_that_is_out_of_place():
    assembly = solved(**coarse("motor-gearbox"))
    bearing = replace(own := assembly.added["wheel_bearing"], mount=translation(0.1) @ own.mount)
    with pytest.raises(AssertionError, match="wheel_bearing"):
        assert_apart(replace(assembly, added={**assembly.added, "wheel_bearing": bearing}), (0.0,))


def test_a_planetary_stage_gets_a_flange_a_bolted_ring_and_an_output_shaft():
    assembly = solved(**coarse("nema17-planetary"))
    bolts = {each for each in holes(assembly, "ring", 0.0) if each[2] == 3.4}
    assert len(bolts) == 4
    for plate in ("flange", "cover"):
        assert bolts < set(holes(assembly, plate, np.mean(ends(assembly, plate))))
    assert (
        ends(assembly, "carrier_shaft")[0]
        < np.array([ends(assembly, each)[1] for each in ("carrier", "carrier_bearing")])
    ).all()
    assert assembly.components["carrier_shaft"].law == assembly.parts["carrier"].law
    # The shaft has a flat, on which the carrier would not turn.
    turned = placed(assembly, "carrier_shaft").rotate((0, 0, 20))
    assert (turned ^ placed(assembly, "carrier")).volume() > 1


def framed(name, process="none", **frame):
    return solved(**coarse(name) | {"frame": frame, "making": {"process": process}})


def bearings_of(assembly, gear):
    stations = assembly.shaft_lines[gear].stations
    return [station for station in stations if station.purpose is Purpose.SUPPORTS]


FRAMED = [
    *("rack", "wolfrom", "cycloidal-drive", "corners", "gearbox", "bevel", "worm", "planetary", "elliptical"),
    *("lantern", "crown", "geneva", "chain", "sector", "crossed", "herringbone", "offset-face", "power-split", "rated"),
]


@pytest.mark.parametrize("name", sweep(FRAMED, 3))
@pytest.mark.parametrize("process", sweep(["none", "fdm", "laser"], 1))
def test_the_examples_take_a_frame_that_holds_together(name, process):
    assembly = framed(name, process)
    if not assembly.flexible_drives:
        assert_apart(assembly, (0.0, 1.3))
    assert_holds_together(assembly)
    assert_can_be_bought_and_fits(assembly)
    output = output_of(assembly)
    if assembly.parts[output].joint.turns and output in assembly.design.gears:
        assert len(bearings_of(assembly, output)) == 2
        rod = assembly.shaft_lines[output].rod
        middle = sum(rod.extension) / 2
        assert not rod.section_at(middle).is_round or any(own.low < middle < own.high for own in rod.keyseats)


def test_a_shaft_that_a_wheel_keeps_from_a_plate_has_both_bearings_on_the_other_side():
    gears = {"a": {"teeth": 18}, "b": {"teeth": 20}, "c": {"teeth": 90, "on_shaft_of": "b"}}
    assembly = solved(
        defaults={"module": 1.5, "tolerance": 0.02}, gears=gears, pairs=[{"driver": "a", "driven": "b"}], frame={}
    )
    assert not codes(assembly)
    assert [bearing.high < ends(assembly, "a")[0] for bearing in bearings_of(assembly, "a")] == [True, True]
    assert_apart(assembly, (0.5,))
    assert_holds_together(assembly)


def test_a_bevel_pinion_overhangs_so_that_the_shafts_do_not_cross():
    pinion, wheel = {"teeth": 15, "bore": 20, "shift": 0.35}, {"teeth": 52, "bore": 32}
    defaults = {"kind": "bevel", "module": 3.5, "backlash": 0.06, "tolerance": 0.03}
    assembly = solved(**pair_tables(pinion, wheel, defaults), frame={})
    assert placed(assembly, "a_shaft").min_gap(placed(assembly, "b_shaft"), 5) == 5
    assert all(bearing.high < 0 for bearing in bearings_of(assembly, "a"))
    assert_apart(assembly, (0.4,))
    assert_holds_together(assembly)


def three_on_a_shaft(*bores):
    gears = {"a": {"teeth": 40, "bore": bores[0]}}
    gears |= {"b": {"teeth": 30, "bore": bores[1], "on_shaft_of": "a"}}
    gears |= {"c": {"teeth": 35, "bore": bores[2], "on_shaft_of": "b"}}
    return solved(defaults={"module": 2, "tolerance": 0.02}, gears=gears, frame={})


@pytest.mark.parametrize("bores", [(18, 18, 18), (17, 22, 18), (25, 20, 16)])
def test_a_shaft_steps_down_from_one_shoulder_to_each_end(bores):
    assembly = three_on_a_shaft(*bores)
    shaft = placed(assembly, "a_shaft")
    low, high = ends(assembly, "a_shaft")
    grooves = [ends(assembly, name) for name in assembly.components if "circlip" in name]
    heights = [z for z in np.arange(low + 0.1, high, 0.25) if not any(a - 0.1 < z < b + 0.1 for a, b in grooves)]
    widths = [round(max(np.hypot(*loop.T).max() for loop in shaft.slice(z).to_polygons()), 2) for z in heights]
    peak = np.argmax(widths)
    assert (np.diff(widths[: peak + 1]) >= 0).all() and (np.diff(widths[peak:]) <= 0).all()
    assert 2 * widths[peak] == max(bores)
    assert_holds_together(assembly)


def test_a_seat_between_two_larger_ones_is_refused():
    with pytest.raises(GearwrightError, match="no shaft passes the bores of a, b and c in turn"):
        three_on_a_shaft(18, 12, 18)


MOTION_WORK = {
    "defaults": {"module": 1.5, "face_width": 6, "tolerance": 0.02},
    "gears": {
        "cannon": {"teeth": 15},
        "minute": {"teeth": 45},
        "pinion": {"teeth": 12, "on_shaft_of": "minute"},
        "hour": {"teeth": 48},
    },
    "pairs": [{"driver": "cannon", "driven": "minute"}, {"driver": "pinion", "driven": "hour", "direction": 180}],
}


def test_the_hands_of_a_clock_come_out_one_through_the_other():
    assembly = solved(**MOTION_WORK, frame={"output": "hollow"})
    plate, hour, minute = (ends(assembly, name)[1] for name in ("bearing_plate", "hour_shaft", "cannon_shaft"))
    assert plate + 20 == pytest.approx(hour) and hour + 20 == pytest.approx(minute)
    assert placed(assembly, "hour_shaft").genus() == 1
    assert_apart(assembly, (0.0, 2.0))
    assert_holds_together(assembly)


@pytest.mark.sweep
@pytest.mark.parametrize("fixed", ["sun", "carrier"])
def test_a_ring_that_turns_gets_a_hollow_shaft_round_that_of_the_sun_or_the_carrier(fixed):
    tables = coarse("planetary")
    assembly = solved(**tables | {"planetary": [tables["planetary"][0] | {"fixed": fixed}], "motion": {}, "frame": {}})
    assert placed(assembly, "ring_shaft").genus() == 1
    assert_apart(assembly, (0.0, 2.0))
    assert_holds_together(assembly)


TWO_STAGE_CYCLOIDAL = {
    "defaults": {"face_width": 6, "tolerance": 0.02},
    "gears": {
        "a": {"kind": "cycloidal_disc", "teeth": 8, "eccentricity": 1, "backlash": 0.2},
        "b": {"kind": "cycloidal_disc", "teeth": 7, "eccentricity": 1, "backlash": 0.2, "on_shaft_of": "a"},
        "fixed": {"kind": "pin_ring", "pin_circle": 36, "pin_diameter": 4},
        "out": {"kind": "pin_ring", "pin_circle": 32, "pin_diameter": 4},
    },
    "carriers": {"eccentric": {"planets": ["a", "b"], "count": 1}},
    "pairs": [{"driver": "a", "driven": "fixed"}, {"driver": "b", "driven": "out"}],
    "motion": {"input": "eccentric", "output": "out", "held": ["fixed"]},
}
OWN_MOTOR = {"bolts": 3, "circle": 30, "screw": "M3", "pilot": 14, "shaft": 6}


@pytest.mark.parametrize("motor", sweep([(OWN_MOTOR,), "nema17", "nema14"], 1))
@pytest.mark.parametrize("name", sweep(["cycloidal-drive", "wolfrom", "planetary", "two stages"], 1))
def test_an_actuator_sits_on_any_motor_and_ends_in_a_flange(name, motor):
    tables = TWO_STAGE_CYCLOIDAL if name == "two stages" else coarse(name)
    gears = {
        name: {key: keys[key] for key in keys if key != "bore" or name != "sun"}
        for name, keys in tables["gears"].items()
    }
    frame = {"motor": motor, "output": "flange"}
    tables = tables | {"gears": gears, "making": {"process": "fdm"}}
    if (name, motor) == ("two stages", "nema14"):
        # Its usual shaft ends under the thrust ring that lies on the two discs.
        with pytest.raises(GearwrightError, match="longer motor_shaft"):
            solved(**tables | {"frame": frame})
        frame["motor_shaft"] = 24
    assembly = solved(**tables | {"frame": frame})
    low, high = ends(assembly, "output_flange")
    assert low > ends(assembly, "bearing_plate")[1]
    assert (
        len([hole for hole in holes(assembly, "output_flange", high - 0.1) if hole[:2] != (0, 0) and hole[2] < 7]) >= 6
    )
    if motor is OWN_MOTOR:
        pattern = holes(assembly, "flange", ends(assembly, "flange")[0] + 0.1)
        assert [hole[2] for hole in pattern if np.hypot(*hole[:2]) == pytest.approx(15, abs=0.01)] == [3.4] * 3
    assert_apart(assembly, (0.0, 2.0))
    assert_holds_together(assembly)
    assert_can_be_bought_and_fits(assembly)


def test_a_gear_that_nothing_else_would_keep_on_a_motor_gets_a_hub_with_a_set_screw():
    tables = pair_tables(14, 22, {"module": 1.5, "face_width": 18, "tolerance": 0.02})
    assembly = solved(**tables, frame={"motor": "nema23", "plates": False})
    assert assembly.parts["a"].body.set_screws and "a_set_screw" in assembly.components
    assert_holds_together(assembly)


@pytest.mark.parametrize("thickness", sweep([3, 6], 1))
def test_all_that_a_laser_cuts_of_a_frame_has_the_thickness_of_its_sheet(thickness):
    tables = coarse("clockwork")
    defaults = tables["defaults"] | {"face_width": thickness}
    assembly = solved(**tables | {"defaults": defaults, "making": {"process": "laser"}})
    lines = lines_of(assembly)
    cut = [line.names[0] for line in lines if line.action == "cut"]
    assert {round(float(np.ptp(ends(assembly, name))), 6) for name in cut} == {thickness}
    assert "print" not in {line.action for line in lines}
    assert {line.action for line in lines if line.names[0].startswith("post")} == {"buy"}
    assert_can_be_bought_and_fits(assembly)
    assert_holds_together(assembly)


def test_a_screwdriver_reaches_the_fixing_holes_of_a_rack_wherever_it_stands():
    tables = coarse("rack")
    rack = tables["gears"]["rack"] | {"holes": {"count": 4, "diameter": 3.4}, "rim": {"thickness": 9}}
    assembly = solved(**tables | {"gears": tables["gears"] | {"rack": rack}, "frame": {}})
    others = [placed(assembly, name) for name in assembly.components if name != "rack"]
    pose = assembly.rest_pose("rack")
    centres = np.array([(x, y) for x, y, _ in holes(assembly, "rack", 0.0)])
    assert len(centres) == 4
    for shift in np.linspace(-60, 60, 13):
        for x, y in centres + shift * pose[:2, 0]:
            driver = manifold3d.Manifold.cylinder(100, 1.65).translate((x, y, 0))
            assert not any((driver ^ other).volume() for other in others)
    assert_holds_together(assembly)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("differential", "spider, spider_2 and cage have no way in"),
        ("ravigneaux", "frame cannot hold this train"),
    ],
)
def test_a_train_that_no_frame_holds_is_refused_with_the_reason(name, message):
    with pytest.raises(GearwrightError, match=message):
        framed(name)


def test_herringbone_planets_are_refused_as_they_cannot_be_put_in():
    tables = coarse("planetary")
    defaults = tables["defaults"] | {"kind": "herringbone"}
    gears = tables["gears"] | {"sun": tables["gears"]["sun"] | {"helix_angle": 25}}
    with pytest.raises(GearwrightError, match=r"have no way in\. Use teeth that are no herringbone"):
        solved(**tables | {"defaults": defaults, "gears": gears, "frame": {}})


@pytest.mark.parametrize(("process", "holds"), [("none", True), ("fdm", False)])
def test_a_press_fit_counts_only_where_the_process_can_make_one(process, holds):
    pressed = {"teeth": 30, "bore": 8, "bore_shape": "round", "bore_fit": "p7"}
    tables = pair_tables(20, pressed, {"module": 2, "tolerance": 0.02}) | {"frame": {}, "making": {"process": process}}
    if holds:
        assert solved(**tables).parts["b"].body.blank.core.bore.is_round
    else:
        with pytest.raises(GearwrightError, match="nothing passes torque between b and its shaft"):
            solved(**tables)


def test_a_gear_with_a_name_of_the_frame_keeps_it():
    tables = pair_tables(20, 30, {"module": 2, "tolerance": 0.02})
    tables["gears"]["POST"] = {"teeth": 20, "on_shaft_of": "a"}
    names = [name.casefold() for name in solved(**tables, frame={}).components]
    assert len(set(names)) == len(names) and "post_5" in names


@pytest.mark.parametrize(
    ("teeth", "frame", "message"),
    [
        ((12, 14), {"bearing": "608"}, "frame.bearing .* leaves no wall between the seats of a and b"),
        ((12, 30), {"shaft": 15}, "frame.shaft = 15 leaves too thin a wall round the bore of a. Use at most"),
        ((20, 30), {"shaft": 6, "bearing": "608"}, "frame.shaft = 6 is not the bore .* Use 8"),
        (({"teeth": 20, "bore": 8}, 40), {"motor": "nema17"}, "does not fit the bore of a"),
    ],
)
def test_a_frame_that_cannot_be_built_is_refused(teeth, frame, message):
    with pytest.raises(GearwrightError, match=message):
        solved(**pair_tables(*teeth, {"module": 1.5}), frame=frame)


def test_a_motor_whose_shaft_ends_under_the_set_screw_is_warned_of_and_one_that_misses_it_is_refused():
    tables = coarse("motor-gearbox")
    assert codes(solved(**tables | {"frame": tables["frame"] | {"motor_shaft": 22}})) == {"short_shaft"}
    with pytest.raises(GearwrightError, match="the motor's shaft is too short to hold pinion"):
        solved(**tables | {"frame": tables["frame"] | {"motor_shaft": 20}})


def has_sound_gears(tables):
    try:
        return bool(solve(read_design({name: table for name, table in tables.items() if name != "frame"})))
    except GearwrightError:
        return False


@pytest.mark.parametrize("seeds", batches(3, 99, 600))
def test_a_random_frame_fits_or_is_refused_clearly(seeds):
    outcomes = {seed: framed_trial(seed) for seed in seeds}
    in_reach = [seed for seed in seeds if outcomes[seed] != "refused" or has_sound_gears(framed_design(seed))]
    assert Counter(outcomes.values())["fits"] > len(in_reach) / 2 > len(seeds) / 4


@pytest.mark.parametrize("seeds", batches(12, 198, 1200))
def test_random_features_give_one_closed_solid_or_a_clear_refusal(seeds):
    outcomes = Counter(trial(featured_design(seed), seed) for seed in seeds)
    assert outcomes["meshes"] > len(seeds) / 3


@pytest.mark.sweep
@pytest.mark.parametrize("bearing", ["MR128", "MR52", "623"])
@pytest.mark.parametrize("shoulder", [True, False])
def test_a_gear_on_its_own_bearing_is_held_with_that(bearing, shoulder):
    gears = {"a": {"teeth": 20}, "idler": {"teeth": 24, "fits": bearing, "shoulder": shoulder}, "b": {"teeth": 30}}
    pairs = [{"driver": "a", "driven": "idler"}, {"driver": "idler", "driven": "b"}]
    assembly = solved(defaults={"module": 1.5, "face_width": 9, "tolerance": 0.02}, gears=gears, pairs=pairs, frame={})
    assert_apart(assembly, (0.0, 1.0))
    assert_holds_together(assembly)


def test_an_output_that_spins_freely_on_a_bearing_is_refused():
    with pytest.raises(GearwrightError, match="nothing passes torque between b and its shaft"):
        solved(**pair_tables(20, {"teeth": 30, "fits": "608"}), frame={})


@pytest.mark.parametrize(
    "seed", [779, 1130, 2776], ids=["a joined hub inside a bore", "a screw in a sunken hub", "crowded holes"]
)
def test_features_at_the_edge_are_refused_with_a_way_out(seed):
    assert trial(featured_design(seed), seed) == "refused"


def test_a_flat_that_only_grazes_the_journal_still_lets_its_gear_on():
    """The flat of a 5.96 bore lies 2.48 from the axis, and the journal has a radius of 2.5."""
    assert solved(**pair_tables(20, 24, {"module": 1.5, "bore": 5.96}), frame={}).steps
