"""Joints as a .blend holds them. The text of a released format is never rewritten."""

from math import radians

import numpy as np
import pytest
from gearwright.geomlib.kinematics.joints import Revolute
from gearwright.geomlib.kinematics.laws import Law
from gearwright.geomlib.own_parts.attachments import typed_ratio
from gearwright.geomlib.own_parts.movers import Mover, MoverTree
from gearwright.geomlib.own_parts.records import body_json, read_body
from gearwright.geomlib.own_parts.solving import solve_bodies

_STILL = "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]"
FORMAT_1 = [
    text.replace("STILL", _STILL)
    for text in (
        """{"format": 1, "key": "own:rod", "first": STILL, "home": STILL, "drawn_at": [0], "attachment": null,
        "joints": [
        {"kind": "hinge", "other": "part:crank", "on_self": [[40, 0, 0], [0, 0, 1]],
         "on_other": [[40, 0, 0], [0, 0, 1]]},
        {"kind": "hinge", "other": "own:piston", "on_self": [[160, 0, 0], [0, 0, 1]],
         "on_other": [[160, 0, 0], [0, 0, 1]]}
        ]}""",
        """{"format": 1, "key": "own:piston", "first": STILL, "home": STILL, "drawn_at": [], "attachment": null,
        "joints": [
        {"kind": "slide", "other": "", "on_self": [[0, 0, 0], [1, 0, 0]], "on_other": [[0, 0, 0], [1, 0, 0]]}]}""",
        """{"format": 1, "key": "own:cam", "first": STILL, "home": STILL, "drawn_at": [], "joints": [], "attachment":
        {"host": "part:crank", "seat": "rest", "offset": STILL, "axis": [[0, 0, 0], [0, 0, 1]],
         "ratio": 0.5, "since": 0}}""",
    )
]


@pytest.mark.parametrize("texts", [FORMAT_1, [body_json(read_body(text)) for text in FORMAT_1]])
def test_stored_joints_give_the_motion_of_the_textbook(texts):
    bodies = {body.key: body for body in map(read_body, texts)}
    crank = Mover(name="crank", parent="", mount=np.eye(4), joint=Revolute(), law=Law(0.0, 1.0, (1.0,)))
    motion = solve_bodies(MoverTree({"part:crank": crank}, (1.0,), ("crank",)), bodies, {key: key for key in bodies})
    piston, cam = (motion.tree.poses(key, np.array([[radians(60)]]))[0] for key in ("own:piston", "own:cam"))
    assert not motion.notes and 160 + piston[0, 3] == pytest.approx(134.8913, abs=1e-4)
    assert cam[1, 0] == pytest.approx(0.5)


@pytest.mark.parametrize("ratio", [1 / 12, -19 / 254, 0.1, 0.333, 60.0, 0.0])
def test_a_typed_ratio_is_restored_from_single_precision(ratio):
    assert typed_ratio(float(np.float32(ratio))) == ratio
