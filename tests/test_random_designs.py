"""Random designs of every kind. `python tools/random_designs.py` tries 10,000."""

from collections import Counter
from dataclasses import replace

import pytest
from gearwright import read_design
from gearwright.geomlib.documents import allowances
from gearwright.geomlib.families import KINDS
from gearwright.geomlib.solver import solve
from gearwright.geomlib.solver.overlaps import overlap_notices
from gearwright.geomlib.transforms import translation
from support import random_designs
from support.cams import random_cams
from support.designs import EXAMPLES, batches, example, pair_tables, solved, sweep
from support.random_bodies import assert_apart
from support.random_designs import featured_design, miswired_trial, random_design, trial
from support.random_making import FAMILIES, GEARED, ROUND, made_design, made_trial
from support.random_mechanisms import MECHANISMS, mechanism_trial, random_mechanism


@pytest.mark.parametrize("seeds", batches(2 * GEARED, 68, 432))
def test_a_design_is_refused_clearly_or_gives_closed_solids_that_mesh(seeds):
    """The quick ones are two of each pairing, of a planetary stage, of an epicyclic train and of a train."""
    outcomes = Counter(trial(random_design(seed), seed) for seed in seeds)
    assert outcomes["meshes"] > len(seeds) / 2


@pytest.mark.parametrize("seeds", batches(2 * len(MECHANISMS), 98, 900))
def test_a_mechanism_is_refused_clearly_or_neither_overlaps_nor_parts(seeds):
    outcomes = Counter(mechanism_trial(random_mechanism(seed), seed) for seed in seeds)
    assert outcomes["meshes"] > len(seeds) / 2


def test_every_kind_comes_up():
    designs = [make(seed) for seed in range(15 * GEARED) for make in (random_design, random_mechanism)]
    kinds = {gear["kind"] for design in designs for gear in design["gears"].values()}
    kinds |= {gear.kind for gear in read_design(random_cams(0)).gears.values()}
    assert kinds == set(KINDS)


@pytest.mark.parametrize(("distance", "fault"), [(-0.3, "an overlap"), (0.3, "a gap")])
def test_the_trial_fails_gears_that_stand_wrong(monkeypatch, distance, fault):
    def misplaced(design):
        assembly = solve(design)
        wheel = replace(assembly.parts["b"], mount=translation(distance) @ assembly.parts["b"].mount)
        return replace(assembly, parts={**assembly.parts, "b": wheel})

    monkeypatch.setattr(random_designs, "solve", misplaced)
    with pytest.raises(AssertionError, match=fault):
        trial(pair_tables(20, 30))


@pytest.mark.parametrize("first", sweep(range(0, 4000, 100), 1))
def test_a_miswired_epicyclic_train_is_refused_or_runs(first):
    outcomes = Counter(miswired_trial(seed) for seed in range(first, first + 100))
    assert outcomes["refused"] > 30 and outcomes["runs"] > 3


@pytest.mark.parametrize(
    ("seed", "outcome"), [(3436, "runs"), (3911, "warned")], ids=["planets in one line", "two side gears in one place"]
)
def test_miswired_trains_at_the_edge(seed, outcome):
    assert miswired_trial(seed) == outcome


def test_a_frame_keeps_its_bearings_out_of_a_gear_that_has_a_tiny_one():
    gears = {"a": {"teeth": 20}, "idler": {"teeth": 24, "fits": "MR52"}, "b": {"teeth": 30}}
    pairs = [{"driver": "a", "driven": "idler"}, {"driver": "idler", "driven": "b"}]
    assembly = solved(defaults={"module": 1.5, "tolerance": 0.02}, gears=gears, pairs=pairs, frame={"plates": False})
    assert_apart(assembly, (0.0, 1.0))


def test_the_long_hub_of_a_face_pinion_is_known_to_overlap_its_gear():
    assert trial(featured_design(6664), 6664) == "warned"


@pytest.mark.parametrize("family", sweep([GEARED + 3, *(other for other in range(FAMILIES) if other != GEARED + 3)], 1))
def test_the_files_of_each_process_have_its_allowance_or_are_refused_with_cause(family):
    """The quick one is the Geneva drive, which is flat and has inner corners."""
    outcomes = [made_trial(made_design(seed)) for seed in range(family, ROUND, FAMILIES)]
    assert "made" in outcomes


@pytest.mark.parametrize(
    ("process", "allowance", "fault"), [("laser", "kerf", "offset"), ("fdm", "hole_allowance", "lacks its allowance")]
)
def test_the_trial_fails_files_that_lack_their_allowance(monkeypatch, process, allowance, fault):
    tables = {"gears": {"a": {"teeth": 12, "module": 2, "bore": 5}}, "making": {"process": process}}
    assert made_trial(tables) == "made"
    monkeypatch.setattr(allowances, allowance, lambda making: 0.1)
    with pytest.raises(AssertionError, match=fault):
        made_trial(tables)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.toml") if path.stem != "jammed"))
def test_no_parts_of_an_example_are_said_to_overlap(name):
    assert not overlap_notices(example(name))
