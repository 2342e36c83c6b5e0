"""The ghost of a dragged pin, against Grashof's rule and the design that the drag ends in."""

import numpy as np
import pytest
import shapely
from gearwright import GearwrightError
from gearwright.geomlib.editing.linkage_tools.dragging import PinDrag
from gearwright.geomlib.editing.standing import solved
from support import linkages


def test_a_dead_point_is_shown_just_where_grashofs_rule_says_that_the_crank_cannot_go_round():
    drag, random = PinDrag(solved(linkages.four_bar(100, 40, 120, 80)), "c", angle=1.0), np.random.default_rng(7)
    crank_pin, outcomes = 40 * np.exp(1j), set()
    for move in random.uniform(-90, 30, (40, 2)) @ (1, 1j):
        joint = complex(*drag.place[:2]) + move
        coupler, rocker = abs(joint - crank_pin), abs(joint - 100)
        goes_round = coupler + rocker > 140 and abs(coupler - rocker) < 60
        ghost = drag.ghost(move)
        outcomes.add(goes_round)
        assert (not ghost.problem) == goes_round == (ghost.dead_point is None)
        if not goes_round:
            # Coupler and rocker lie in one line there, and the design is left as it is.
            one, other = np.diff(ghost.stuck[..., :2] @ (1, 1j))[:, 0]
            assert abs(np.sin(np.angle(one / other))) < 1e-3
            with pytest.raises(GearwrightError, match="dead point"):
                drag.tables(move)
    assert outcomes == {True, False}


def test_the_path_that_is_shown_is_that_of_the_design_which_is_then_built():
    drag = PinDrag(solved(linkages.walker()), "hip", angle=2.0)
    shown = shapely.MultiLineString(list(drag.ghost(2 + 1j).paths[..., :2]))
    for tables, is_same in ((drag.tables(2 + 1j), True), (linkages.walker(), False)):
        foot = solved(tables).poses("foot", np.linspace(0, 2 * np.pi, 50))[:, :2, 3]
        assert (shapely.distance(shapely.points(foot), shown).max() < 0.3) == is_same


@pytest.mark.parametrize(
    ("pin", "move", "problem"), [("a", 10, "no room"), ("a", 3, ""), ("wrist", -119, "run into a")]
)
def test_a_pin_needs_room(pin, move, problem):
    ghost = PinDrag(solved(linkages.slider_crank()), pin).ghost(move)
    assert problem in ghost.problem and bool(problem) == bool(ghost.problem)
