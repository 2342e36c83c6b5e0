"""What the mouse does to a design. Shapely judges the teeth."""

from itertools import combinations

import numpy as np
import pytest
from gearwright import GearwrightError
from gearwright.geomlib.design_files.examples import example_names
from gearwright.geomlib.documents.figures import body_figures
from gearwright.geomlib.editing.discs import discs_of, overlapping
from gearwright.geomlib.editing.dragging import DRAGS
from gearwright.geomlib.editing.mating import free_direction
from gearwright.geomlib.editing.merging import merged, with_mesh
from gearwright.geomlib.editing.outlines import motion_lines
from gearwright.geomlib.editing.snapping import AssemblySite, aim, next_teeth
from gearwright.geomlib.editing.standing import only, solved, with_gears_removed, with_row_removed
from gearwright.geomlib.editing.structure import open_direction, single_gear, with_mate
from gearwright.geomlib.transforms import euler_pose, inverse
from support import linkages
from support.designs import TYPICAL, coarse, sweep, sweep_but
from support.judges import moved, section
from support.pointing import assert_stand_still, beside, centre, random_wall, ray


def row(*teeth, **defaults):
    gears = {name: {"teeth": count} for name, count in zip("abcdef", teeth, strict=False)}
    pairs = [{"driver": one, "driven": other} for one, other in zip(gears, list(gears)[1:], strict=False)]
    defaults = {"module": 2, "backlash": 0.05, "tolerance": 0.005} | defaults
    return {"defaults": defaults, "gears": gears, "pairs": pairs}


def worst_overlap(assembly):
    """The largest area that two gears of one plane have in common, at a few angles. Mates must nearly touch."""
    parts, angles = assembly.parts, np.array([0.0, 0.113, 0.9])
    outlines = {name: section(part.body.solid(), 0.01) for name, part in parts.items()}
    placed = {name: [moved(outlines[name], pose) for pose in assembly.poses(name, angles)] for name in parts}
    assert all(placed[mesh.driver][0].distance(placed[mesh.driven][0]) < 0.1 for mesh in assembly.meshes)
    level = (names for names in combinations(parts, 2) if abs(np.subtract(*(parts[n].mount[2, 3] for n in names))) < 1)
    return max(a.intersection(b).area for one, other in level for a, b in zip(placed[one], placed[other], strict=True))


@pytest.mark.parametrize("seed", sweep(range(60), 4))
def test_a_click_adds_the_gear_that_the_ghost_showed_and_nothing_collides(seed):
    for before, ghost, after, name in random_wall(seed):
        assert np.allclose(ghost.pose[:, 2:], after.parts[name].mount[:, 2:], atol=1e-5)
        turn = inverse(ghost.pose) @ after.poses(name, np.zeros(1))[0]
        pitches = np.arctan2(turn[1, 0], turn[0, 0]) * after.design.gears[name].teeth / (2 * np.pi)
        assert abs(pitches - round(pitches)) < 1e-4
        if "rolls" not in ghost.text:
            assert_stand_still(before, after)
    assert len(after.parts) > 5 and worst_overlap(after) < 1e-6


def test_the_judge_and_the_ghost_see_a_gear_that_is_in_the_way():
    tables = row(18, 30)
    assert "lock" in beside(solved(tables), "a", 75, 24).problem
    assert beside(solved(tables), "a", 30, 24).problem == "It would collide with b."
    assert worst_overlap(solved(with_mate(tables, "a", "gear", 24, 30.0)[0])) > 10


def test_a_loop_closes_once_a_neighbour_has_rolled_into_step():
    tables = row(24, 18, 31)
    tables["pairs"][1]["direction"] = 80
    ghosts = [beside(before := solved(tables), "a", direction, 27) for direction in range(50, 120, 5)]
    ghost = next(each for each in ghosts if "rolls" in each.text)
    after = solved(ghost.add().tables)
    assert len(after.meshes) == 4 and worst_overlap(after) < 1e-6
    assert 0 < abs(centre(after, "c") - centre(before, "c")) < 2 * np.pi
    assert_stand_still(before, after, ["a", "b"])


def test_a_gear_between_two_assemblies_makes_them_one_and_moves_neither():
    pose = euler_pose((30, 85, 0), (0, 0, 0.7))
    sites = [
        AssemblySite(solved(row(24, 18)), np.eye(4)),
        AssemblySite(solved(row(20, 33, face_width=7, bore=6)), pose),
    ]
    ghosts = (aim(sites, ray(24 * np.exp(1j * angle)), 30) for angle in np.arange(1.3, 2.2, 0.05))
    addition = next(each for each in ghosts if " and " in each.text).add()
    after = solved(addition.tables)
    assert (addition.absorbed, addition.names) == (1, {"a": "a2", "b": "b2"}) and not after.notices()
    assert centre(after, "b2") == pytest.approx(30 + 85j + 53 * np.exp(0.7j), abs=1e-5)
    assert [gear.bore for gear in after.design.gears.values()] == [0, 0, 6, 6, 0] and worst_overlap(after) < 1e-6


@pytest.mark.parametrize("name", sweep_but(example_names(), *TYPICAL))
def test_every_example_takes_the_tool_and_the_handles_and_loses_a_gear_without_moving(name):
    tables = coarse(name)
    # Where the length of a belt is stated, a pulley must give way.
    tables["pairs"] = [{key: each[key] for key in each.keys() - {"belt_teeth"}} for each in tables.get("pairs", ())]
    before = solved(tables)
    for gear in before.design.gears:
        if gear not in before.design.carrier_of and not before.parts[gear].joint.slides:
            ghost = beside(before, gear, 100, 15)
            if ghost and ghost.add:
                assert_stand_still(before, solved(ghost.add().tables))
        for drag in (each(before, gear) for each in DRAGS.values()):
            if drag.is_offered:
                assert drag.value(ray(9 + 7j), ray(9 + 7j), drag.start, False) == pytest.approx(drag.start, abs=0.6)
                assert not drag.ghost(drag.start).problem
        try:
            after = solved(with_gears_removed(before, [gear]))
            # A carrier lays out anew the members that it has left.
            if not (after.design.carriers and name == "ravigneaux"):
                assert_stand_still(before, after)
        except GearwrightError as error:
            assert "position" not in str(error) and "start_angle" not in str(error)
    assert np.isfinite(motion_lines(before, 0.3, 1.0)[0]).all()


@pytest.mark.parametrize("seed", sweep(range(30), 2))
def test_the_rest_stands_still_when_any_gear_or_pair_goes(seed):
    *_, (_, _, before, _) = random_wall(seed, 16)
    edits = [with_gears_removed(before, [name]) for name in before.design.gears]
    edits += [with_row_removed(before, before.design.tables, "pairs", index) for index in range(len(before.meshes))]
    for after in map(solved, edits):
        assert_stand_still(before, after)
        for name, part in after.parts.items():
            pitches = (part.law.start - before.parts[name].law.start) * after.design.gears[name].teeth / (2 * np.pi)
            assert abs(pitches - round(pitches)) < 1e-3


@pytest.mark.parametrize("name", ["gearbox", "corners", "rack", "variable-ratio", "spiral-bevel", "worm"])
def test_a_roll_or_a_slide_ends_where_its_ghost_was(name):
    before, tried = solved(coarse(name)), 0
    drags = [DRAGS[handle](before, gear) for gear in before.design.gears for handle in ("roll", "slide")]
    for drag in (each for each in drags if each.is_offered):
        after, move = solved(drag.tables(drag.start + 17)), drag.move(drag.start + 17)
        for part in (part for part in before.parts.values() if not part.joint.slides):
            wanted = move @ part.mount if part.name in drag.moving else part.mount
            assert np.allclose(after.parts[part.name].mount[:, 2:], wanted[:, 2:], atol=1e-4), (drag.gear, part.name)
        tried += 1
    assert tried


def test_a_roll_into_another_gear_is_shown():
    drag = DRAGS["roll"](solved(row(30, 12, 30)), "c")
    assert not drag.ghost(40).problem and drag.ghost(130).problem == "c would collide with a."
    assert drag.value(ray(90 + 0j), ray(42 + 10j), 0.0, False) == 90


def test_a_gear_is_kept_off_a_pivot_but_may_lie_under_the_links():
    tables = linkages.four_bar(100, 40, 120, 80)
    assert beside(solved(tables), "crank", 0, 40).problem == "It would collide with pivot."
    assert not beside(solved(tables), "crank", 75, 40).problem
    tables = with_mate(tables, "crank", "gear", 40, 90.0)[0]
    drag = DRAGS["roll"](solved(tables), list(tables["gears"])[-1])
    assert drag.ghost(-90).problem.endswith("would collide with pivot.") and not drag.ghost(60).problem


def test_helical_gears_of_two_designs_keep_their_hands_and_a_duplicate_its_teeth():
    first, second = (solved(row(12, 30, kind="helical", helix_angle=15, shift="auto")) for _ in range(2))
    tables, names = merged(first, second, euler_pose((300, 20, 40), (1, 0, 0)))
    after = solved(with_mesh(solved(tables), "b", names["a"]))
    assert worst_overlap(after) < 1e-6
    alone, within = (body_figures(each.parts["b"].body) for each in (solved(only(first, ["b"])), first))
    assert (alone["helix_angle"], alone["shift"]) == pytest.approx((-15, within["shift"]), abs=1e-6)


def test_a_free_direction_is_in_nothing_s_way():
    tables = with_mate(row(20, 20, 20), "c", "gear", 60, 90.0)[0]
    usual, free = open_direction(tables, "b"), free_direction(solved(tables), tables, "b", "gear", 14)
    overlaps = [worst_overlap(solved(with_mate(tables, "b", "gear", 14, each)[0])) for each in (free, usual)]
    assert overlaps[0] < 1e-6 < overlaps[1]


@pytest.mark.parametrize(("teeth", "standard"), [(18, True), (17, False), (10, False)])
def test_the_least_shift_keeps_the_standard_distance_unless_that_would_undercut(teeth, standard):
    assembly = solved(with_mate(single_gear("spur", teeth, 2.0, least_shift=True), "pinion", "gear", 30, 0.0)[0])
    assert (abs(centre(assembly, "wheel") - teeth - 30) < 1e-9) == standard
    assert "undercut" not in [each.code for each in assembly.notices()]


def test_a_pinion_clears_the_inside_of_its_ring_and_a_rack_is_in_the_way():
    tables = row(20, 20, 90)
    tables["gears"]["c"]["internal"], tables["pairs"][1]["direction"] = True, 180
    discs = discs_of(solved(tables))
    assert overlapping(discs, discs).tolist() == [[True, True, False], [True, True, True], [False, True, True]]
    racked = solved(with_mate(row(20), "a", "rack", 60, 90.0)[0])
    assert "rack" in beside(racked, "a", 20, 40).problem and not beside(racked, "a", -90, 40).problem


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"a": {"position": [1, 2, 3]}, "b": {"orientation": [0, 0, 9]}}, "Keep those of one"),
        ({"a": {"start_angle": 1}, "b": {"start_angle": 2}}, "settled by another gear"),
        ({"c": {"teeth": 20, "on_shaft_of": "b", "shaft_offset": 5}}, "Use at least 20, or at most -20"),
    ],
)
def test_places_that_contradict_each_other_are_refused(changes, words):
    tables = row(20, 30)
    for name, keys in changes.items():
        tables["gears"].setdefault(name, {}).update(keys)
    with pytest.raises(GearwrightError, match=words):
        solved(tables)


def test_the_wheel_goes_through_usual_counts_or_by_one():
    assert [next_teeth(*each) for each in ((24, 1, False), (25, -1, False), (24, 1, True), (8, -1, False))] == [
        30,
        24,
        25,
        8,
    ]
