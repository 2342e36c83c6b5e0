"""Links and pins keep out of each other's way, as shapely finds on their sections."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from gearwright import read_design, report
from gearwright.geomlib.linkages.layers import FLOOR, Column, Conflict, find_layers
from gearwright.geomlib.linkages.sweeps import Sweep
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import translation
from support.designs import batches, codes, sweep
from support.linkages import four_bar, on_crank, scotch_yoke, shaper, slider_crank, triad, walker, whitworth
from support.random_linkages import DRIVES, linkage_trial, overlaps, random_linkage


@pytest.mark.parametrize("seeds", batches(len(DRIVES), 99, 1000))
def test_a_random_linkage_is_refused_clearly_or_runs_without_touching(seeds):
    outcomes = Counter(linkage_trial(random_linkage(seed)) for seed in seeds)
    assert outcomes["runs"] > len(seeds) / 2


@pytest.mark.parametrize("make", sweep([walker, shaper, slider_crank, scotch_yoke, triad], 2))
@pytest.mark.parametrize("process", ["none", "laser"])
def test_the_usual_linkages_run_without_touching(make, process):
    assert linkage_trial(make() | {"making": {"process": process}}) == "runs"


def test_the_judge_fails_a_link_in_the_wrong_layer():
    assembly = solve(read_design(walker()))
    rooms = assembly.linkages[0].rooms
    lower = assembly.added["lower"]
    misplaced = replace(lower, mount=translation(z=rooms["upper"].low - rooms["lower"].low) @ lower.mount)
    assert ("upper", "lower") in overlaps(replace(assembly, added={**assembly.added, "lower": misplaced}))


def test_a_linkage_that_no_layers_can_clear_moves_and_says_so():
    assert linkage_trial(whitworth()) == "warned"
    assert report(read_design(whitworth()))["jams"]


def test_a_pin_without_links_that_strikes_a_gear_says_so():
    tables = on_crank(20, {})
    tables["gears"]["cover"] = {"teeth": 40, "on_shaft_of": "crank", "shaft_offset": 6.5}
    assert linkage_trial(tables) == "warned"


@pytest.mark.parametrize("process", ["fdm", "laser"])
def test_a_gear_moves_along_its_shaft_for_the_head_of_its_pin(process):
    def compound(**keys):
        gears = {"a": {"teeth": 20}, "b": {"teeth": 50}, "c": {"teeth": 36, "on_shaft_of": "b", **keys}}
        tables = {
            "defaults": {"module": 1.5, "face_width": 3, "bore": 4, "tolerance": 0.02},
            "gears": gears,
            "pairs": [{"driver": "a", "driven": "b"}],
            "pins": {"p": {"on": "c", "at": [14, 0]}},
            "making": {"process": process},
        }
        return solve(read_design(tables))

    assert "parts_overlap" not in codes(compound())
    assert not overlaps(compound())
    assert "parts_overlap" in codes(compound(shaft_offset=4.5))


def test_a_double_crank_hangs_its_second_pivot_from_above():
    assembly = solve(read_design(four_bar(20, 50, 60, 60)))
    assert assembly.linkages[0].pins["pivot"].way == -1 and not overlaps(assembly)


def test_the_guide_of_a_swing_is_only_as_long_as_that_needs():
    def slot(**motion):
        guide = solve(read_design(slider_crank(motion=motion))).added["piston_guide"]
        return np.ptp(guide.body.template().cutouts[-1].points.real)

    assert slot() - slot(swing=True, turns=1 / 6) == pytest.approx(80 - (160 - 134.8913), abs=0.1)


def test_two_legs_share_their_crank_pin_and_their_equal_links():
    tables = walker()
    for name, pin in list(tables["pins"].items())[1:]:
        tables["pins"][f"{name}2"] = pin | {"at": [-pin["at"][0], pin["at"][1]]}
    for name, link in list(tables["links"].items()):
        tables["links"][f"{name}2"] = link | {"pins": [pin if pin == "a" else f"{pin}2" for pin in link["pins"]]}
    assembly = solve(read_design(tables))
    assert assembly.added["outer2"].body_name == "outer" and assembly.added["thigh2"].body_name == "thigh2"
    assert not overlaps(assembly, 24) and not assembly.layout_notices


def test_the_leg_of_jansen_with_its_crank_needs_three_layers():
    """The bars are 5 wide, and the pins 2 thick and flush with their outermost links."""
    assembly = solve(read_design(walker()))
    angles = np.linspace(0, 2 * np.pi, 361)
    paths = {name: assembly.poses(name, angles)[:, :2, 3] @ [0.5, 0.5j] for name in assembly.design.pins}
    paths["axle"] = 0 * paths["a"]
    links = {name: link.pins for name, link in assembly.design.links.items()} | {"crank": ("axle", "a")}
    sweeps = {name: Sweep(np.column_stack([paths[pin] for pin in pins]), 2.5) for name, pins in links.items()}
    sweeps |= {name: Sweep(path[:, None], 1.0) for name, path in paths.items()}
    members = {name: {name: (0, 1)} for name in links}
    members |= {pin: {name: (0, 1) for name, pins in links.items() if pin in pins} for pin in paths}
    columns = {name: Column(name=name, members=own) for name, own in members.items()}
    columns |= {pin: Column(name=pin, members=members[pin] | {pin: (0, 0)}) for pin in ("axle", "hip")}
    conflicts = [
        Conflict(columns[one], columns[other], 0)
        for one, other in combinations(columns, 2)
        if other not in links.get(one, ()) and sweeps[one].meets(sweeps[other], 0, in_step=True)
    ]
    rounds = [dict.fromkeys(links, range(1, most + 1)) | dict.fromkeys(("axle", "hip"), (FLOOR,)) for most in (2, 3, 4)]
    heights, unsettled = find_layers([], conflicts, rounds)
    assert not unsettled and heights["crank"] == 1 and max(heights.values()) == 3
