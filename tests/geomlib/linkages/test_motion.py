"""Linkages against the values of the textbooks, measured on the parts of their assemblies."""

import numpy as np
import pytest
from gearwright import GearwrightError, read_design, report
from gearwright.geomlib.solver import solve
from support.linkages import (
    REFERENCES,
    bar,
    fixed,
    four_bar,
    free,
    geared_five_bar,
    hoecken,
    on_crank,
    parallel_cranks,
    scotch_yoke,
    slider_crank,
    walker,
    whitworth,
)

TURN = np.linspace(0, 360, 7201)


def built(tables):
    return solve(read_design(tables))


def place(assembly, name, degrees):
    poses = assembly.poses(name, np.radians(np.atleast_1d(np.array(degrees, float))))
    return (poses[:, 0, 3] + 1j * poses[:, 1, 3]).reshape(np.shape(degrees))


def heading(assembly, start, end, degrees):
    return np.degrees(np.angle(place(assembly, end, degrees) - place(assembly, start, degrees)))


def figures(tables):
    return report(read_design(tables))["linkages"][0]


@pytest.mark.parametrize("name", REFERENCES)
def test_pins_stand_where_the_references_say(name):
    make, places = REFERENCES[name]
    assembly = built(make())
    for (pin, angle), expected in places.items():
        assert place(assembly, pin, angle) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(("side", "coupler", "rocker"), [(1, 20.298, 57.325), (-1, -60.978, -98.005)])
def test_the_drawing_picks_the_branch_of_a_four_bar(side, coupler, rocker):
    assembly = built(four_bar(100, 40, 120, 80, side))
    assert heading(assembly, "a", "c", 40) == pytest.approx(coupler, abs=1e-3)
    assert heading(assembly, "pivot", "c", 40) == pytest.approx(rocker, abs=1e-3)


def test_the_speeds_of_a_four_bar_and_a_piston():
    assembly = built(four_bar(100, 40, 120, 80))
    speeds = [np.diff(heading(assembly, start, "c", [39.95, 40.05]))[0] / 0.1 for start in ("a", "pivot")]
    assert speeds == pytest.approx([-0.16484, 0.27992], abs=2e-5)
    travel = np.diff(place(built(slider_crank()), "wrist", [59.95, 60.05]).real)[0]
    assert travel / np.radians(0.1) == pytest.approx(-40.6712, abs=1e-3)


def test_the_figures_of_a_four_bar():
    linkage = figures(four_bar(100, 40, 120, 80))
    assert linkage["links"]["rocker"]["angles"] == pytest.approx([54.900, 128.682], abs=1e-3)
    assert linkage["links"]["rocker"]["time_ratio"] == pytest.approx(1.3556, abs=1e-4)
    assert linkage["pins"]["c"]["transmission_angle"] == pytest.approx([26.384, 86.417], abs=1e-3)
    assert linkage["layers"] == 2


@pytest.mark.parametrize(
    ("tables", "slider", "stroke", "time_ratio"),
    [
        (slider_crank(rail=20), "piston", 81.2854, 1.0845),
        (scotch_yoke(), "yoke", 80, 1),
        (scotch_yoke(slot=60), "yoke", 92.3760, 1),
        (whitworth(), "ram", 80, 2),
    ],
    ids=["offset rail", "yoke", "slanted yoke", "Whitworth"],
)
def test_strokes_and_time_ratios(tables, slider, stroke, time_ratio):
    own = figures(tables)["sliders"][slider]
    assert (own["stroke"], own["time_ratio"]) == pytest.approx((stroke, time_ratio), abs=1e-4)


def test_a_yoke_moves_as_the_cosine():
    travel = place(built(scotch_yoke()), "yoke", TURN)
    assert travel == pytest.approx(40 * np.cos(np.radians(TURN)), abs=2e-5)


def test_the_ram_of_whitworth_ends_its_strokes_at_210_and_330_degrees():
    ram = place(built(whitworth()), "ram_pin", TURN).real
    assert sorted(TURN[[ram.argmin(), ram.argmax()]]) == pytest.approx([210, 330], abs=0.06)


@pytest.mark.parametrize(("frame", "length", "way", "band"), [(2, 2.5, 4, 0.009754), (2.2, 2.8, 4.1808, 0.004026)])
def test_hoecken_draws_a_straight_line(frame, length, way, band):
    pen = place(built(hoecken(frame, length)), "pen", TURN[1800:5401]) / 20
    assert abs(pen[-1] - pen[0]) == pytest.approx(way, abs=1e-4)
    assert np.ptp(pen.imag) == pytest.approx(band, abs=2e-6)


def test_chebyshev_draws_the_line_of_hoecken():
    """Its first rocker is the gear, which swings from 53.13° to 90°."""
    pins = {"pivot": fixed(80, 0), "b": free(20, 80), "pen": {"on": "coupler", "at": [20, 0]}}
    links = {"coupler": bar("a", "b", lengths=[40]), "rocker": bar("pivot", "b", lengths=[100])}
    tables = on_crank(100, pins, links, motion={"swing": True, "turns": 0.1024})
    tables["pins"]["a"]["at"] = [60, 80]
    pen = place(built(tables), "pen", np.linspace(0, 36.8699, 400)) / 20
    assert (pen[0], pen[-1]) == pytest.approx((2 + 4j, 4j), abs=1e-5)
    assert np.ptp(pen.imag) == pytest.approx(0.009754, abs=2e-6)


def test_the_path_of_a_geared_five_bar():
    path = place(built(geared_five_bar()), "c", TURN)
    assert abs(np.diff(path)).sum() == pytest.approx(127.746, abs=1e-3)
    assert (np.ptp(path.real), np.ptp(path.imag)) == pytest.approx((46.5613, 24.7263), abs=1e-4)


def test_the_path_of_a_geared_five_bar_closes_when_both_gears_are_back():
    tables = geared_five_bar()
    tables["gears"]["second"]["teeth"] = 48
    assert figures(tables)["input_angles"] == [0, 3 * 360]


def test_the_step_of_jansen():
    foot = place(built(walker()), "foot", TURN[:-1]) / 2
    assert (np.ptp(foot.real), np.ptp(foot.imag)) == pytest.approx((67.908, 22.457), abs=1e-3)
    assert (foot.imag < foot.imag.min() + 1).mean() == pytest.approx(0.431, abs=1e-3)
    linkage = figures(walker())
    assert linkage["pins"]["c"]["transmission_angle"][0] == pytest.approx(8.648, abs=1e-3)
    assert linkage["layers"] == 3


@pytest.mark.parametrize("start", [0, 30], ids=["drawn flat", "drawn open"])
def test_a_parallelogram_stays_one(start):
    tables = four_bar(100, 40, 100, 40)
    crank = 40 * np.exp(1j * np.radians(start))
    tables["pins"] |= {"a": {"on": "crank", "at": [crank.real, crank.imag]}, "c": free(100 + crank.real, crank.imag)}
    assembly = built(tables)
    angles = np.linspace(-400, 800, 2401)
    assert place(assembly, "c", angles) - place(assembly, "a", angles) == pytest.approx(np.full(2401, 100), abs=1e-4)
    assert [warning["code"] for warning in report(assembly.design)["warnings"]] == ["change_point"]


def test_a_parallelogram_that_is_a_millionth_out_stays_one():
    assembly = built(four_bar(100, 40, 100.00005, 40))
    assert heading(assembly, "pivot", "c", 270) == pytest.approx(-90, abs=0.01)


def test_a_kite_needs_two_turns_and_never_jumps():
    assembly = built(four_bar(40, 40, 100, 100))
    path = place(assembly, "c", np.linspace(0, 720, 7201))
    assert abs(path[3600] - path[0]) > 100 and abs(path[-1] - path[0]) < 1e-4
    assert abs(np.diff(path, 2)).max() < 1e-3


def test_three_parallel_cranks_run_though_the_count_says_no():
    assembly = built(parallel_cranks())
    assert place(assembly, "c", TURN) - place(assembly, "a", TURN) == pytest.approx(np.full(7201, 60 + 90j), abs=1e-4)
    assert not report(assembly.design)["warnings"]


def test_a_rod_couples_two_gears_that_turn_alike_and_locks_two_that_do_not():
    def coupled(teeth):
        gears = {"crank": {"teeth": 40}, "idler": {"teeth": 20}, "far": {"teeth": teeth}}
        pairs = [{"driver": "crank", "driven": "idler"}, {"driver": "idler", "driven": "far"}]
        tables = on_crank(20, {}, gears=gears, pairs=pairs)
        turn = np.exp(1j * built(tables).parts["far"].law.start)
        tables["pins"]["b"] = {"on": "far", "at": [(20 / turn).real, (20 / turn).imag]}
        return tables | {"links": {"rod": bar("a", "b")}}

    assert heading(built(coupled(40)), "a", "b", TURN) == pytest.approx(np.zeros(7201), abs=1e-5)
    with pytest.raises(GearwrightError, match=r"locked at .* a joint too many, and b .* remove rod"):
        built(coupled(30))


def test_a_linkage_that_cannot_go_round_says_where_and_its_remedy_works():
    with pytest.raises(GearwrightError, match=r"-93.823° \(at c\) and 93.823° \(at c\).* turns = 0.26\."):
        built(four_bar(100, 60, 50, 70))
    assembly = built(four_bar(100, 60, 50, 70, motion={"swing": True, "turns": 0.26}))
    angles = np.linspace(-93.7, 93.7, 1001)
    assert abs(place(assembly, "c", angles) - 100) == pytest.approx(np.full(1001, 70), rel=1e-5)


def test_a_dead_point_between_two_samples_is_found():
    """The links miss each other by 0.002 mm, over less than a degree of the crank."""
    tables = four_bar(100, 40, 80, 59.998)
    tables["pins"]["a"]["at"] = [40 * np.cos(0.026), 40 * np.sin(0.026)]
    with pytest.raises(GearwrightError, match=r"dead point at .* 177\.[0-9]+° \(at c\)"):
        built(tables)


def test_a_loop_without_a_dyad_finds_its_dead_point_too():
    """scipy follows the same plate until it finds no solution."""
    from scipy.optimize import least_squares

    tables = REFERENCES["no dyad"][0]()
    tables["gears"]["crank"]["teeth"], tables["pins"]["a"]["at"] = 52, [40, 0]
    with pytest.raises(GearwrightError, match="dead point") as refusal:
        built(tables)
    own, pivots = np.array([60, 80 - 10j, 130 + 20j]), np.array([40, 80 - 70j, 130 + 90j])

    def errors(pose, angle):
        ends = pivots * [np.exp(1j * angle), 1, 1]
        return abs(complex(*pose[:2]) + 60 + (own - 60) * np.exp(1j * pose[2]) - ends) - abs(own - pivots)

    pose = np.zeros(3)
    for angle in np.radians(np.arange(0, 360, 0.5)):
        fit = least_squares(errors, pose, args=(angle,), xtol=1e-12)
        if fit.cost > 1e-12:
            break
        pose = fit.x
    stated = float(str(refusal.value).split(" and ")[1].split("°")[0])
    assert stated == pytest.approx(np.degrees(angle) - 0.25, abs=0.26)


def test_too_few_links_are_named_with_a_remedy_that_works():
    tables = walker()
    del tables["links"]["outer"]
    with pytest.raises(GearwrightError, match=r"shin can move .* 1 degree of freedom too many\. Join foot to a fixed"):
        built(tables)
    tables["pins"]["post"] = fixed(-200, -150)
    tables["links"]["stay"] = bar("post", "foot")
    assert built(tables).linkages[0].motion.repeats


def test_a_link_too_many_is_named():
    tables = four_bar(100, 40, 120, 80)
    tables["links"] = {"coupler": bar("a", "c"), "rocker": bar("pivot", "c"), "stay": bar("post", "c")}
    tables["pins"]["post"] = fixed(200, 30)
    with pytest.raises(GearwrightError, match=r"locked at 0° of crank: .* remove stay"):
        built(tables)


def test_links_that_do_not_reach_are_named():
    with pytest.raises(GearwrightError, match="coupler and rocker cannot meet at c"):
        built(four_bar(200, 40, 50, 50))


def test_two_inputs_cannot_move_one_linkage():
    tables = geared_five_bar()
    del tables["pairs"]
    tables["motion"] = {"input": "crank", "more_inputs": {"second": 2}}
    with pytest.raises(GearwrightError, match="crank and second is moved by inputs that turn on their own"):
        built(tables)


def test_a_cycle_that_is_too_long_is_refused_at_once():
    tables = geared_five_bar()
    tables["gears"] = {"crank": {"teeth": 211}, "second": {"teeth": 40}}
    with pytest.raises(GearwrightError, match=r"needs 211 turns .* the most is 200"):
        built(tables)


@pytest.mark.parametrize(
    ("section", "name", "keys", "message"),
    [
        ("pins", "a", {"on": "crnak", "at": [40, 0]}, 'Did you mean "crank"'),
        ("pins", "a", {"on": "crank", "at": [80, 0]}, "has no room on crank"),
        ("pins", "a", {"on": "crank", "at": [40, 0], "fixed": True}, "cannot go with"),
        ("pins", "a", {"on": "crank", "at": [40, 0], "diameter": 7}, "is the size of no circlip"),
        ("pins", "spare", free(0, 0), "pins.spare is held by nothing"),
        ("pins", "crank", fixed(0, 0), "are both called"),
        ("links", "rod", bar("a", "rist"), 'Did you mean "wrist"'),
        ("links", "rod", bar("a", "a"), "twice"),
        ("links", "rod", bar("a", "wrist", lengths=[1, 2, 3]), "does not suit 2 pins"),
        ("links", "rod", bar("a", "wrist") | {"width": 5}, "no wall round its pins"),
        ("sliders", "piston", {"direction": 0}, "has no place"),
        ("sliders", "piston", {"pin": "wrist", "on": "crank"}, "names no link"),
    ],
)
def test_bad_tables_are_refused_with_their_cause(section, name, keys, message):
    tables = slider_crank()
    tables[section][name] = keys
    with pytest.raises(GearwrightError, match=message):
        built(tables)


def test_tables_as_people_type_them_give_the_same_linkage():
    tables = slider_crank()
    tables["links"]["rod"] = {"Pins": ["A", "wrist "], "lengths": "12 cm"}
    tables["pins"] = dict(reversed(tables["pins"].items()))
    assert place(built(tables), "wrist", 60) == pytest.approx(134.8913, abs=1e-4)
