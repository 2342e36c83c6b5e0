import io
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest
from gearwright.geomlib.design_files.examples import example_names
from gearwright.geomlib.documents.page.layout import _whole
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.documents.report_text import report_text
from gearwright.geomlib.transforms import apply
from PIL import Image
from support.designs import TYPICAL, example, pair, pair_tables, solved, sweep_but


@pytest.mark.parametrize(
    ("name", "ends", "ratio"),
    [
        ("reducer", ("pinion", "wheel"), -30 / 24),
        ("gearbox", ("input", "output"), 61 / 24 * 53 / 17),
        ("planetary", ("sun", "carrier"), 1 + 57 / 15),
        ("elliptical", ("driver", "follower"), -1),
        ("rack", ("pinion", "rack"), None),
    ],
)
def test_the_summary_has_the_overall_ratio(name, ends, ratio):
    summary = report(example(name))["summary"]
    assert (summary["input"], summary["output"]) == ends and summary["ratio"] == pytest.approx(ratio)
    assert ("travel" in summary) == (ratio is None)


def test_the_ends_may_be_chosen():
    tables = example("gearbox").design.tables
    assert report(solved(**tables | {"motion": {"output": "first_wheel"}}))["summary"]["ratio"] == pytest.approx(
        -61 / 24
    )
    backward = report(solved(**tables | {"motion": {"input": "output"}}))
    assert backward["summary"]["output"] == "input" and "to input: 1 : 7.924." in report_text(backward)
    held = solved(**example("planetary").design.tables | {"motion": {"output": "ring"}})
    assert report(held)["summary"]["ratio"] is None
    lone = report(solved(gears={"g": {"teeth": 20, "module": 1}}))["summary"]
    assert lone == {"input": "g", "output": "g", "ratio": 1, "size": [22, 22, 10]}


@pytest.mark.parametrize("name", sweep_but([name for name in example_names() if name != "rack"], *TYPICAL))
def test_the_size_is_that_of_the_room_in_which_the_meshes_turn(name):
    assembly, ends = example(name), []
    for part in assembly.components.values():
        angles = np.arange(64) * 0.618 * 2 * np.pi / (part.law.rate or 1)
        if any(part.name in names for names in assembly.hanging.values()):
            # A weight counts where it starts, as a rack does.
            angles = np.zeros(1)
        vertices = part.body.solid().vertices
        points = apply(assembly.poses(part.name, angles)[:, None], vertices[:: len(vertices) // 3000 + 1])
        ends += [points.min(axis=(0, 1)), points.max(axis=(0, 1))]
    assert report(assembly)["summary"]["size"] == pytest.approx(np.ptp(ends, axis=0), rel=0.01)


def test_the_text_starts_with_the_summary_and_has_a_column_for_each_gear():
    lines = report_text(report(solved(name="Pair", **pair_tables({"teeth": 20, "bore": 5}, 30)))).splitlines()
    assert lines[:2] == ["Pair", "Ratio from a to b: -1.5 : 1. Size 104 × 64 × 20 mm."]
    assert lines[5].split() == ["a", "b"] and ["teeth", "20", "30"] in [line.split() for line in lines]
    gears = {f"a_rather_long_name_{number}": {"teeth": 20, "module": 1} for number in range(9)}
    table = report_text(report(solved(gears=gears)) | {"warnings": []})
    assert max(map(len, table.splitlines())) <= 120 and all(name in table for name in gears)


def test_the_picture_shows_each_gear_at_its_size():
    source = ElementTree.fromstring(_whole(pair(20, 60, {"module": 2, "face_width": 0.1}))).find("img").get("src")
    red, _, blue = np.array(Image.open(io.BytesIO(b64decode(source.partition(",")[2]))), float).transpose(2, 0, 1)
    assert (red > blue + 30).sum() / (blue > red + 30).sum() == pytest.approx(9, rel=0.05)
