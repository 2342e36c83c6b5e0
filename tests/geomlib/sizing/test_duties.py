"""Gears that are sized for a duty."""

import numpy as np
import pytest
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.errors import GearwrightError
from gearwright.geomlib.sizing import propose, read_demand
from gearwright.geomlib.solver import solve
from support.designs import codes, solved, sweep
from support.random_bodies import assert_apart

DUTY = {"power": 1.5, "rpm": 1450, "ratio": 3.2}
CLASSICAL = {"method": "classical"}
ISO = {"method": "iso6336", "material": "16MnCr5", "accuracy": 6, "power": 15}


@pytest.mark.parametrize(
    "demand",
    sweep(
        [
            {},
            CLASSICAL | {"center_distance": 125},
            CLASSICAL | {"layout": "two_stage", "ratio": 14, "helix_angle": 12},
            ISO | {"layout": "planetary", "ratio": 5},
            CLASSICAL | {"ratio": 0.4, "safety": 2},
            ISO | {"helix_angle": 15},
            {"power": 0.02, "ratio": 1},
            CLASSICAL,
            {"ratio": 0.4, "safety": 2},
            {"center_distance": 250},
            {"layout": "two_stage", "ratio": 14, "helix_angle": 12},
            {"power": 40, "rpm": 300, "heavy": True},
            {"material": "POM", "power": 0.1, "lubrication": "oil", "life_hours": 500, "contact_limit": 40},
            ISO | {"layout": "two_stage", "ratio": 25, "helix_angle": 15},
            ISO | {"layout": "planetary", "ratio": 25},
            ISO | {"helix_angle": 20, "center_distance": 100, "power": 5},
            {"layout": "planetary", "ratio": 3, "helix_angle": 15},
        ],
        2,
    ),
)
def test_proposals_carry_their_duty_and_a_size_less_would_not(demand):
    demand = DUTY | demand
    proposals = propose(read_demand(demand))
    compact = [each for each in proposals if each.figures["merit"] == "compact"]
    assert [each.volume for each in compact] == sorted(each.volume for each in compact)
    for proposal in proposals:
        data, figures = report(solve(proposal.design)), proposal.figures
        strengths = [each["strength"] for each in data["pairs"]]
        assert min(each["rated_kw"] for each in strengths) == pytest.approx(figures["rated_kw"])
        assert figures["rated_kw"] >= demand["power"] * (1.5 if figures["merit"] == "safer" else 1)
        assert not data["warnings"] and "kW by" in proposal.text()
        assert abs(data["summary"]["ratio"]) == pytest.approx(demand["ratio"], rel=0.021)
        assert data["power"]["efficiency"] == pytest.approx(figures["efficiency"])
        assert data["pairs"][0]["center_distance"] == pytest.approx(
            demand.get("center_distance", figures["center_distance"])
        )
        if figures["merit"] == "more efficient":
            assert figures["efficiency"] > max(each.figures["efficiency"] for each in compact)
    # At a given distance there may be no room for a safer one.
    if "center_distance" not in demand:
        assert max(proposal.figures["rated_kw"] for proposal in proposals) >= 1.5 * demand["power"]
    if proposals[-1].figures["merit"] == "safer":
        assert proposals[-1].volume > proposals[0].volume
    best = proposals[0].design.tables
    if "layout" in demand:
        assert_apart(solved(**best | {"defaults": best["defaults"] | {"tolerance": 0.01}}), np.array([0.3]))
    elif "center_distance" not in demand and demand["power"] >= 0.1:
        smaller = best["defaults"] | {key: 0.75 * best["defaults"][key] for key in ("module", "face_width")}
        gears = {name: gear | {"bore": 0, "keyway": False} for name, gear in best["gears"].items()}
        assert "overloaded" in codes(solved(**best | {"defaults": smaller, "gears": gears}))


def test_the_classical_spur_pair_is_what_it_was():
    found = [each.figures for each in propose(read_demand(DUTY | CLASSICAL))[:3]]
    assert [(each["module"], each["teeth"], each["face_width"], each["bore"]) for each in found] == [
        (3, [18, 58], 32, [9, 14]),
        (4, [14, 45], 30, [9, 14]),
        (2.5, [24, 77], 27.5, [9, 14]),
    ]


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ({"power": 500, "rpm": 100, "ratio": 2, "center_distance": 40}, "a larger center_distance"),
        ({"ratio": 25}, "another layout"),
        ({"layout": "planetary", "ratio": 2}, "from 3 to 100"),
        ({"layout": "two_stage", "center_distance": 100}, "for one pair"),
        (CLASSICAL | {"material": "16MnCr5"}, "Leave the method out"),
        (CLASSICAL | {"material": "nylon"}, "Leave the method out"),
        ({"material": "phenolic"}, "No standard covers them"),
        ({"material": "POM"}, "wear_factor"),
        ({"material": "POM", "lubrication": "grease"}, "contact_limit"),
        ({"material": "nylon", "lubrication": "dry"}, "wear_factor"),
        ({"lubrication": "dry"}, "to run in oil"),
        ({"method": "iso6336", "material": "POM"}, "vdi2736"),
    ],
)
def test_an_impossible_duty_is_refused(demand, words):
    with pytest.raises(GearwrightError, match=words):
        propose(read_demand(DUTY | demand))
