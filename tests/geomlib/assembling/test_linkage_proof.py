"""The proof of assembly fails on linkages that would fall apart."""

import numpy as np
import pytest
from gearwright.geomlib.assembling.machine import Machine, PlacedSolid
from gearwright.geomlib.assembling.proof import faults, prove
from gearwright.geomlib.assembling.slabs import SlabCutter
from gearwright.geomlib.solids.booleans import as_manifold
from manifold3d import Manifold
from support.designs import sweep
from support.framed_linkages import framed


def without(assembly, *names):
    solids = Machine.as_designed(assembly).solids
    return prove(Machine(assembly, {name: solid for name, solid in solids.items() if name not in names})).data()


def reshaped(assembly, name, change):
    """The change takes the solid of the part in the assembly, and returns another."""
    solids = dict(Machine.as_designed(assembly).solids)
    body, pose = assembly.components[name].body, solids[name].pose
    changed = change(as_manifold(body.solid()).transform(pose[:3])).transform(np.linalg.inv(pose)[:3])
    solids[name] = PlacedSolid(SlabCutter(changed, body.tolerance), pose)
    return prove(Machine(assembly, solids)).data()


def rod(assembly, name, radius):
    x, y = assembly.rest_pose(name)[:2, 3]
    return Manifold.cylinder(400, radius, radius, 64).translate((x, y, -200))


def coming_out(data):
    return {entry["part"] for entry in data["loose"] if entry["comes_out"]}


@pytest.mark.parametrize(
    ("linkage", "missing", "freed"),
    [
        ("four-bar none", "a_circlip", "coupler"),
        ("four-bar none", "c_circlip", "c"),
        ("four-bar none", "pivot", "rocker"),
        ("yoke fdm", "a_nut", "block"),
        ("yoke fdm", "a_keeper_2", "yoke"),
        ("yoke fdm", "yoke_post_2", "yoke"),
        ("slider-crank none", "piston_guide", "piston"),
    ],
)
def test_a_link_comes_off_one_pin_though_its_other_end_is_held(linkage, missing, freed):
    assembly = framed(*linkage.split())
    assert freed in coming_out(without(assembly, missing))


def test_a_link_slides_by_the_length_of_a_spacer_that_is_deleted():
    assembly = framed("four-bar", "none")
    spacer = assembly.added["a_spacer"].body.solid().vertices[:, 2]
    plays = {entry["part"]: entry["play"] for entry in without(assembly, "a_spacer")["loose"]}
    assert list(plays) == ["coupler"] and 0 < plays["coupler"] - np.ptp(spacer) < 0.3


def test_no_torque_passes_a_hole_that_is_bored_out():
    assembly = framed("four-bar", "none")
    data = reshaped(assembly, "coupler", lambda link: link - rod(assembly, "c", 5.5))
    assert data["causes"] == {"rocker": "no_torque"} and "coupler" in coming_out(data)


@pytest.mark.parametrize("missing", sweep(["tappet_roller", "tappet_pin", "cam1"], 1))
def test_no_torque_reaches_a_valve_whose_tappet_does_not_lie_on_its_cam(missing):
    causes = without(framed("valve gear", "none"), missing)["causes"]
    assert causes["tappet"] == causes["valve"] == "no_torque"


def test_a_pivot_is_loose_in_a_plate_that_is_bored_out():
    assembly = framed("four-bar", "none")
    assert "pivot" in coming_out(reshaped(assembly, "base_plate", lambda plate: plate - rod(assembly, "pivot", 8)))


def test_a_linkage_does_not_hold_its_crank_as_a_carrier_holds_a_planet():
    assembly = framed("four-bar", "none")
    assert "crank" in {entry["part"] for entry in without(assembly, "crank_circlip")["loose"]}


def test_a_crank_pin_is_no_way_in_for_torque():
    """The input turns loosely on its shaft, and lies between the plates."""
    assembly = framed("four-bar", "none")
    assert not faults(without(assembly))
    radius = assembly.parts["crank"].body.blank.core.bore.radius
    data = reshaped(assembly, "crank", lambda gear: gear - rod(assembly, "crank", radius + 0.02))
    assert data["causes"] == {"crank": "shut_in"}
