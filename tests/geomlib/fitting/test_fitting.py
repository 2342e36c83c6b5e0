"""A four-bar for a curve. Its pen is followed by the solver of designs, and measured by shapely."""

import ezdxf
import gearwright
import numpy as np
import pytest
import shapely
from gearwright import GearwrightError
from gearwright.geomlib.fitting import read_curve
from gearwright.geomlib.solver import solve
from support.linkages import four_bar

# The usual benchmark for fitting a four-bar, from Bulatović and others (2016). They are 20° of the crank apart.
BENCHMARK_POINTS = [
    (0.5, 1.1), (0.4, 1.1), (0.3, 1.1), (0.2, 1.0), (0.1, 0.9), (0.05, 0.75), (0.02, 0.6), (0.0, 0.5), (0.0, 0.4),
    (0.03, 0.3), (0.1, 0.25), (0.15, 0.2), (0.2, 0.3), (0.3, 0.4), (0.4, 0.5), (0.5, 0.7), (0.6, 0.9), (0.6, 1.0),
]  # fmt: skip


def pen_path(design, turns):
    poses = solve(design).poses("pen", np.radians(turns))
    return poses[:, :2, 3]


def apart(one, other):
    return shapely.hausdorff_distance(shapely.LineString(one), shapely.LineString(other), densify=0.25)


def test_the_benchmark_of_18_timed_points():
    """The best published error is 0.00903. The points are made 100 times as large, for real pins."""
    points = 100 * np.array(BENCHMARK_POINTS)
    design, data = gearwright.fit(points, timing="points")
    misses = pen_path(design, np.linspace(0, data["span"], 18, endpoint=False)) - points
    assert (misses**2).sum() / 100**2 <= 0.009029
    assert data["squared_error"] == pytest.approx((misses**2).sum(), rel=1e-5)
    assert data["closed"] and data["greatest_distance"] == pytest.approx(3.68, abs=0.01)
    assert [warning["code"] for warning in data["warnings"]] == ["transmission_angle"]

    design, data = gearwright.fit(BENCHMARK_POINTS, timing="points", transmission=40, size=90)
    assert data["squared_error"] / 100**2 < 0.0096 and not gearwright.report(design)["warnings"]


@pytest.mark.parametrize(
    ("seed", "span"), [(3, 200), *(pytest.param(seed, 360, marks=pytest.mark.sweep) for seed in (1, 2, 4, 5))]
)
def test_a_coupler_curve_is_found_again_without_its_timing(seed, span):
    random = np.random.default_rng(seed)
    tables = four_bar(100, *random.uniform((20, 80, 70), (35, 110, 90)).round().tolist(), side=(-1) ** seed)
    tables["pins"]["pen"] = {"on": "coupler", "at": random.uniform((20, 30), (130, 90)).tolist()}
    curve = pen_path(gearwright.read_design(tables), np.linspace(0, span, 150))
    design, data = gearwright.fit(curve)
    path = pen_path(design, np.linspace(0, data["span"], 600))
    assert data["closed"] == (span == 360) and not data["warnings"]
    assert apart(path, curve) < 0.004 * data["curve_size"]
    assert data["greatest_distance"] == pytest.approx(apart(path, curve), abs=0.01)
    # It starts at the first point, and goes the curve's way.
    assert np.linalg.norm(path[0] - curve[0]) < 1 and (path[5] - path[0]) @ (curve[1] - curve[0]) > 0


def test_a_straight_stroke_beats_hoeckens_linkage_and_is_no_larger():
    """His pen keeps within a band of 0.009754 along a stroke of 4, with a coupler of 5."""
    design, data = gearwright.fit([(0, 0), (100, 0)])
    x, y = pen_path(design, np.linspace(0, data["span"], 400)).T
    assert np.ptp(y) < 100 * 0.009754 / 4 and (x[0], x[-1]) == pytest.approx((0, 100), abs=0.2)
    assert max(data["lengths"]) < 125 and not data["warnings"]


def test_an_even_speed_over_a_given_span():
    design, data = gearwright.fit([(0, 0), (0, 80)], timing="even", span=150)
    path = pen_path(design, np.linspace(0, data["span"], 41))
    assert abs(data["span"]) == pytest.approx(150) and np.allclose(path, np.linspace((0, 0), (0, 80), 41), atol=0.5)


@pytest.mark.sweep
def test_a_curve_that_no_four_bar_draws_says_so_and_the_fit_is_always_the_same():
    star = 60 * np.exp(2j * np.pi * np.arange(11) / 10) * (1 - 0.6 * (np.arange(11) % 2))
    (design, data), again = (gearwright.fit(np.column_stack([star.real, star.imag]), timing="even") for _ in range(2))
    assert data["warnings"][0]["code"] == "poor_fit" and data["greatest_distance"] > 8
    assert again[0].tables == design.tables


def test_each_kind_of_file_gives_the_same_curve(tmp_path):
    svg = '<svg width="100mm" height="100mm" viewBox="0 0 100 100"><path d="M 0 0 L 30 -5 L 60 0"/></svg>'
    (tmp_path / "a.svg").write_text(svg)
    (tmp_path / "a.csv").write_text("x,y\n0,0\n30, 5\n\n60 0\n")
    (tmp_path / "b.csv").write_text("0,0;0,0\r\n30,0;5\r\n60;0")
    drawing = ezdxf.new(units=4)
    for start, end in (((0, 0), (30, 5)), ((60, 0), (30, 5)), ((9, 9), (9, 12))):
        drawing.modelspace().add_line(start, end)
    drawing.saveas(tmp_path / "a.dxf")
    for path in tmp_path.iterdir():
        assert read_curve(path) == pytest.approx([0, 30 + 5j, 60], abs=1e-3), path.name


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.csv", "x,y\n0,0\n1,2,3", {}, "line 3"),
        ("a.csv", "", {}, "holds no curve"),
        ("a.csv", "0,0\nnan,1", {}, "no number"),
        ("a.csv", "4,4\n4,4", {}, "in one place"),
        ("a.csv", "0,0\n50,0", {"timing": "points"}, "takes 4 to 360 points"),
        ("a.csv", "0,0\n50,0\n0,50\n0,0", {"span": 90}, "only for an open curve"),
        pytest.param("a.csv", "0,0\n1,0", {"timing": "even"}, "Give it a size", marks=pytest.mark.sweep),
        ("a.svg", '<svg><path d="M 0 0 H 90 M 0 9 H 80"/></svg>', {}, "several long curves"),
        ("a.svg", "<svg/>", {}, "holds no curve"),
        ("a.png", "", {}, "is no .svg"),
    ],
)
def test_a_bad_curve_is_refused_with_its_name(tmp_path, name, text, options, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(GearwrightError, match=f"{name}: .*{message}"):
        gearwright.fit(tmp_path / name, **options)
