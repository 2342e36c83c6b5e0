"""Random linkages through edits that must not change how their pins move."""

from contextlib import suppress

import numpy as np
import pytest
from gearwright import GearwrightError
from gearwright.geomlib.documents.linkages import linkage_figures
from gearwright.geomlib.editing.linkage_tools.dragging import PinDrag
from gearwright.geomlib.editing.merging import merged
from gearwright.geomlib.editing.standing import solved
from gearwright.geomlib.transforms import euler_pose
from support.random_linkages import random_linkage

ANGLES = np.linspace(0, 0.5, 7)
SEEDS = [*range(2), *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(2, 40))]


def built(seed):
    """Return the first from this seed on that is not refused."""
    for attempt in range(100):
        with suppress(GearwrightError):
            return solved(random_linkage(101 * seed + attempt))
    raise AssertionError("no linkage was built")


def pins_seen_from_input(assembly, names, gear):
    """Return the XY of pins as the gear turns, in its frame at rest."""
    angles = ANGLES / assembly.parts[gear].law.rate
    back = np.linalg.inv(assembly.rest_pose(gear))
    return np.array([(back @ assembly.poses(name, angles))[:, :2, 3] for name in names])


def shape_of(assembly):
    """Return the lengths, and if it goes round, the strokes, swings and transmission angles, which tell the branch."""
    (figures,) = linkage_figures(assembly)
    # A planet may come out a tooth farther on its carrier, which turns the whole path of its pin.
    is_whole = figures["goes_round"] and not (assembly.design.motion.swing or assembly.design.carriers)
    keys = ("lengths", "stroke", "swing", "transmission_angle") if is_whole else ("lengths",)
    entries = [entry for section in ("pins", "links", "sliders") for entry in figures[section].values()]
    return np.hstack([entry.get(key, 0.0) for entry in entries for key in keys])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_linkage_keeps_its_shape_in_another_design_however_it_is_turned(seed):
    second = built(seed)
    first = solved({"gears": {"other": {"teeth": 20, "module": 1}}, "motion": second.design.tables.get("motion", {})})
    turn = np.radians([(0, 0, 70), (180, 0, 25), (60, 20, 0)][seed % 3])
    tables = merged(first, second, euler_pose((900, 300, 0), turn))[0]
    assert shape_of(solved(tables)) == pytest.approx(shape_of(second), abs=2e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drag_that_goes_nowhere_changes_no_motion(seed):
    assembly = built(seed)
    pins = list(assembly.design.pins)
    after = solved(PinDrag(assembly, pins[seed % len(pins)], angle=0.3 * seed).tables(0j))
    before, now = (pins_seen_from_input(own, pins, own.input) for own in (assembly, after))
    assert np.allclose(now, before, atol=5e-3)
