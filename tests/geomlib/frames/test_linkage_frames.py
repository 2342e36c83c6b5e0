"""Linkages in frames: their pins are in the plates, and nothing is in their way, by manifold3d and by rays."""

from collections import Counter

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError
from gearwright.geomlib.machine.shaft_lines import Purpose
from support import linkages
from support.catalogue import assert_can_be_bought_and_fits, bought
from support.designs import batches, coarse, solved, sweep_but
from support.framed_linkages import angles_of_cycle, framed, framed_cams, framed_linkage_trial
from support.judges import manifold
from support.random_bodies import assert_apart
from support.sliding import assert_holds_together


def placed(assembly, name):
    solid = assembly.components[name].body.solid()
    return manifold(solid.vertices, solid.triangulated()).transform(assembly.rest_pose(name)[:3])


def ends(assembly, name):
    return placed(assembly, name).bounding_box()[2::3]


def hole_at(assembly, plate, x, y):
    """The diameter of the hole about a point at half the height of a plate, or None."""
    loops = placed(assembly, plate).slice(np.mean(ends(assembly, plate))).to_polygons()
    rings = [ring for ring in map(shapely.Polygon, loops) if ring.centroid.distance(shapely.Point(x, y)) < 0.01]
    return pytest.approx(rings[0].length / np.pi, abs=0.05) if rings else None


def four_bar(frame, **more):
    tables = linkages.four_bar(100, 40, 120, 80)
    return tables | {"defaults": tables["defaults"] | {"tolerance": 0.02}, "frame": frame} | more


def assert_sound(assembly):
    assert_apart(assembly, angles_of_cycle(assembly, 6))
    assert_holds_together(assembly)
    assert_can_be_bought_and_fits(assembly)


CASES = [
    f"{name} {process}"
    for name in ("four-bar", "slider-crank", "yoke", "shaper", "walker", "wiper")
    for process in ("none", "fdm", "laser")
]


@pytest.mark.parametrize("case", sweep_but(CASES, "yoke fdm"))
def test_the_known_linkages_turn_in_a_frame_that_holds_together(case):
    assert_sound(framed(*case.split()))


@pytest.mark.parametrize("seeds", batches(1, 28, 168)[1:])
def test_a_random_linkage_gets_a_sound_frame_or_a_clear_refusal(seeds):
    outcomes = Counter(map(framed_linkage_trial, seeds))
    assert outcomes["fits"] > len(seeds) / 2


@pytest.mark.parametrize("seeds", batches(1, 18, 36)[1:])
def test_random_cams_get_a_sound_frame_or_a_clear_refusal(seeds):
    outcomes = Counter(framed_linkage_trial(seed, framed_cams) for seed in seeds)
    assert outcomes["fits"] > len(seeds) / 2


def test_a_shaft_that_a_link_sweeps_ends_at_its_crank_with_a_circlip_and_has_both_bearings_behind_it():
    assembly = framed("four-bar", "none")
    line = assembly.shaft_lines["crank"]
    bearings = [station.part for station in line.stations if station.purpose is Purpose.SUPPORTS]
    assert [ends(assembly, name)[1] < ends(assembly, "crank")[0] for name in bearings] == [True, True]
    heights = [ends(assembly, name)[1] for name in ("crank", "crank_circlip", "crank_shaft")]
    assert heights == sorted(heights) and heights[-1] < ends(assembly, "coupler")[0]


def test_the_short_posts_of_a_guide_are_pressed_into_the_base_alone():
    assembly = framed("slider-crank", "none")
    posts = [stack for stack in assembly.linkages[0].pins.values() if stack.is_fixed]
    assert len(posts) == 2
    for post in posts:
        assert hole_at(assembly, "base_plate", post.place.real, post.place.imag) == post.sizes.diameter
        assert hole_at(assembly, "top_plate", post.place.real, post.place.imag) is None
        assert ends(assembly, post.name)[1] < ends(assembly, "top_plate")[0]


def test_a_long_pivot_goes_through_both_plates_and_a_nut_clamps_it_to_the_base():
    assembly = framed("four-bar", "laser")
    diameter = assembly.linkages[0].pins["pivot"].sizes.diameter
    for plate in ("base_plate_keeper", "base_plate", "top_plate", "top_plate_keeper"):
        assert hole_at(assembly, plate, 100, 0) == diameter + 0.1
    assert ends(assembly, "pivot")[0] == pytest.approx(ends(assembly, "base_plate_keeper")[0] - diameter)
    assert ends(assembly, "pivot_clamp_nut")[0] == pytest.approx(ends(assembly, "base_plate")[1])
    assert 0 < ends(assembly, "pivot_nut")[0] - ends(assembly, "top_plate_keeper")[1] < 0.1
    assert ends(assembly, "a_clamp_nut")[0] == pytest.approx(ends(assembly, "crank")[1])
    # The head of the crank pin stands out of the sheet.
    assert ends(assembly, "base_plate")[1] + 0.99 < ends(assembly, "a")[0] < ends(assembly, "crank")[0]


def test_a_post_over_the_crank_hangs_in_the_top_plate_with_its_nut_outside():
    assembly = framed("yoke", "fdm")
    assert ends(assembly, "yoke_post")[0] > ends(assembly, "crank")[1]
    assert ends(assembly, "yoke_post_clamp_nut")[1] == pytest.approx(ends(assembly, "top_plate")[0])
    assert ends(assembly, "yoke_post_nut")[0] > ends(assembly, "top_plate")[1]


def test_a_pivot_that_is_longer_than_any_screw_is_a_threaded_rod():
    assembly = solved(**four_bar({}, linkage={"pin_diameter": 2.5}))
    assert assembly.added["pivot"].item.description.startswith("Threaded rod M2.5")
    assert bought(assembly)["Hex nut M2.5"] == 1
    assert_can_be_bought_and_fits(assembly)


def test_a_pedestal_holds_the_pivot_of_a_wiper():
    assembly = framed("wiper", "none")
    pin, pedestal, base = (placed(assembly, name) for name in ("pivot", "pivot_pedestal", "base_plate"))
    assert pin.min_gap(pedestal, 1) < 0.02 and pedestal.min_gap(base, 1) < 1e-6


def test_without_plates_the_pivots_are_ground():
    assert "pivot" in framed("four-bar", plates=False).ground


def test_a_crank_that_is_the_output_has_no_end_outside_unless_it_is_named():
    tables = coarse("laser-walker")
    assert not solved(**tables).shaft_lines["crank"].rod.extension
    assert solved(**tables | {"motion": {"output": "crank"}}).shaft_lines["crank"].rod.extension


def test_a_pivot_that_has_no_link_yet_stands_in_the_base():
    assembly = solved(**four_bar({}, pins={"pivot": linkages.fixed(100, 0)}, links={}))
    assert hole_at(assembly, "base_plate", 100, 0) == assembly.linkages[0].pins["pivot"].sizes.diameter


def test_a_link_may_have_the_name_of_a_part_of_the_frame():
    tables = four_bar({})
    tables["links"] = {"post": tables["links"]["coupler"], "top_plate": tables["links"]["rocker"]}
    assembly = solved(**tables)
    assert assembly.added["post"].in_linkage and assembly.added["top_plate"].in_linkage
    assert len(assembly.components) == len(framed("four-bar", "none").components)


def under_motor():
    """The rod passes over the post of the guide, which so can come only from the motor's side."""
    tables = linkages.slider_crank(12, 48, teeth=18, frame={"motor": "nema23"})
    return tables | {"linkage": {"pin_diameter": 3}}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (four_bar({"housing": True}), "no room for a linkage.*Leave out housing"),
        (linkages.whitworth() | {"frame": {}}, "cross each other's way. Move a pin"),
        (under_motor(), "the motor leaves piston_post no room in the plate. Move that pin"),
    ],
)
def test_what_no_frame_holds_is_refused(tables, words):
    with pytest.raises(GearwrightError, match=words):
        solved(**tables)
