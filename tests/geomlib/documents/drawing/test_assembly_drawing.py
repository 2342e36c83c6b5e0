"""Assembly drawings and the sheets of shafts, judged from the written files."""

from dataclasses import replace
from functools import cache
from io import StringIO

import ezdxf
import numpy as np
import pypdfium2
import pytest
import shapely
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.drawing import assembly_drawing_files, drawing_files, pdf_files
from gearwright.geomlib.documents.drawing.assembly.hidden_lines import Sight
from gearwright.geomlib.documents.exports import part_file_names, write_parts
from gearwright.geomlib.hardware.fits import shaft_limits
from gearwright.geomlib.solver import solve
from manifold3d import Manifold
from support.designs import example, pair_tables, solved, sweep, sweep_but
from support.drawings import (
    after,
    assert_assembly_drawing_is_right,
    assert_balloons_keep_apart,
    assert_papers_are_right,
    assert_shaft_can_be_turned_from_its_sheet,
    balloons_of,
    dimensions_of,
    listed_rows,
    shaft_sheet_of,
    sheets_of,
    words_of,
)
from support.framed_linkages import framed
from support.housings import housed_train
from support.random_frames import made_frame
from support.random_gearboxes import random_gearbox

FRAMED = ("motor-gearbox", "clockwork", "nema17-planetary", "cycloidal-actuator", "laser-walker")


@cache
def reducer(**making):
    """The wheel has a seat of Ø32 between bearings of Ø25."""
    pinion = {"teeth": 20, "bore": 20, "shaft_bearings": "6004"}
    wheel = {"teeth": 45, "bore": 32, "shaft_bearings": "6005"}
    defaults = {"module": 2.5, "face_width": 30, "keyway": True, "tolerance": 0.02, "material": "16MnCr5"}
    return solved(**pair_tables(pinion, wheel, defaults), name="Test box 2", frame={}, making=making)


@cache
def reducer_files():
    return assembly_drawing_files(reducer())


def document_of(content):
    return ezdxf.read(StringIO(content.decode()))


def hatched_areas(document):
    """Return each hatch's angle and spacing, with its area."""
    found = []
    for hatch in document.modelspace().query("HATCH[layer=='HATCH']"):
        area = shapely.Polygon()
        for path in hatch.paths:
            area ^= shapely.Polygon([vertex[:2] for vertex in path.vertices]).buffer(0)
        found.append(((hatch.dxf.pattern_angle, hatch.dxf.pattern_scale), area))
    return found


@pytest.mark.parametrize("name", sweep_but(FRAMED, "motor-gearbox"))
def test_every_framed_example_has_its_papers(name):
    assert_papers_are_right(example(name))


@pytest.mark.parametrize(
    ("make", "seed"),
    sweep([(random_gearbox, seed) for seed in (3, 0, 1, 2, 5)] + [(made_frame, seed) for seed in range(1, 7)], 1),
)
def test_random_machines_have_their_papers(make, seed):
    assert_papers_are_right(solve(read_design(make(seed))))


def test_each_balloon_points_into_the_cut_face_of_its_own_part():
    assembly, files = reducer(), reducer_files()
    sheets, areas = sheets_of(files), hatched_areas(document_of(files["assembly-drawing.dxf"]))
    scale = np.divide(*map(float, after(sheets[0], "Scale").split(":")))
    names = {int(row[0]): row[2].partition(":")[0] for root in sheets for row in listed_rows(root)}
    pointed = {}
    for number, _, leader in balloons_of(sheets[0]):
        pointed[names[number]] = [area for _, area in areas if area.contains(shapely.Point(leader.coords[-1]))]
    for name in ("a", "b", "base_plate", "top_plate"):
        (area,) = pointed[name]
        left, bottom, right, top = np.array(area.bounds) / scale
        own = assembly.components[name].body.solid().vertices
        assert top - bottom == pytest.approx(np.ptp(own[:, 2]), abs=0.05), name
        if name in ("a", "b"):
            # The teeth are left out of the hatching.
            assert right - left == pytest.approx(2.5 * ({"a": 20, "b": 45}[name] - 2.5), abs=0.3)
    uncut = [name for name in pointed if name.endswith("_shaft") or name.startswith("Parallel key")]
    assert len(uncut) >= 4 and not any(pointed[name] for name in uncut)


def test_a_linkage_is_cut_along_its_links_and_its_pins_stay_whole():
    assembly = framed("four-bar", "none")
    files = assembly_drawing_files(assembly)
    sheets = sheets_of(files)
    assert {"40", "120"} <= {word for sheet in sheets for word in words_of(sheet)}
    names = {int(row[0]): row[2].partition(":")[0] for root in sheets for row in listed_rows(root)}
    areas = hatched_areas(document_of(files["assembly-drawing.dxf"]))
    is_hatched = {
        names[number]: any(area.contains(shapely.Point(leader.coords[-1])) for _, area in areas)
        for number, _, leader in balloons_of(sheets[0])
    }
    assert [is_hatched[name] for name in ("coupler", "a_spacer", "a")] == [True, True, False]


def test_parts_that_touch_are_hatched_differently():
    areas = hatched_areas(document_of(reducer_files()["assembly-drawing.dxf"]))
    touching = [
        (style, other_style)
        for number, (style, area) in enumerate(areas)
        for other_style, other in areas[:number]
        if area.distance(other) < 0.3
    ]
    assert len(touching) > 8 and all(style != other_style for style, other_style in touching)


def test_the_main_sizes_are_those_of_the_machine():
    assembly = reducer()
    documents = [document_of(content) for name, content in reducer_files().items() if name.endswith(".dxf")]
    assert not any(document.audit().errors for document in documents)
    sizes = {words: size for document in documents for words, size, _, _ in dimensions_of(document)}
    solids = [part.body.solid().placed(assembly.rest_pose(name)) for name, part in assembly.components.items()]
    overall = np.ptp(np.concatenate([solid.vertices for solid in solids]), axis=0)
    distance = np.linalg.norm(assembly.seen_from("a", "b")[:2, 3])
    for wanted in (*overall, distance):
        assert pytest.approx(wanted, abs=0.15) in list(sizes.values())
    assert {"Ø20 h6", "Ø25 h6"} <= sizes.keys()


@pytest.mark.sweep
def test_a_developed_section_has_the_true_distance_between_each_two_axes():
    assembly = example("clockwork")
    files = assembly_drawing_files(assembly)
    assert any(words.startswith("A–A, developed") for words in words_of(sheets_of(files)[0]))
    sizes = [size for _, size, _, _ in dimensions_of(document_of(files["assembly-drawing.dxf"]))]
    for mesh in assembly.meshes:
        assert pytest.approx(np.linalg.norm(assembly.seen_from(mesh.driver, mesh.driven)[:2, 3]), abs=1e-3) in sizes


@pytest.mark.sweep
def test_a_long_list_goes_on_over_small_sheets_and_nothing_is_cut_short():
    sheets = assert_assembly_drawing_is_right(reducer(paper="letter"))
    assert sum(bool(listed_rows(root)) for root in sheets) > 1
    assert not [words for root in sheets for words in words_of(root) if "…" in words]


def test_the_judge_of_balloons_finds_leaders_that_cross():
    first, second, *_ = balloons_of(sheets_of(reducer_files())[0])
    across = shapely.LineString([second[2].coords[0], first[2].centroid])
    with pytest.raises(AssertionError):
        assert_balloons_keep_apart([first, (*second[:2], across)])


def test_only_what_no_solid_covers_is_drawn():
    block = Manifold.cube((10, 4, 1))
    sight = Sight([block, Manifold.cylinder(1, 3, -1, 96).translate((10, 2, 5))], (), cut=0.0)
    drawn = shapely.union_all([shapely.LineString(np.c_[line.real, line.imag]) for line in sight.lines()])
    disc = shapely.Point(10, 2).buffer(3, 64)
    wanted = (shapely.box(0, 0, 10, 4).exterior - disc) | disc.exterior
    assert drawn.hausdorff_distance(wanted) < 0.02 and drawn.length == pytest.approx(wanted.length, abs=0.05)
    assert sight.top_at(np.array([1 + 1j, 9 + 2j, 20j]))[1].tolist() == [0, 1, -1]


def test_a_shaft_sheet_has_what_a_turner_needs():
    root, document = shaft_sheet_of(reducer(), "b_shaft")
    assert_shaft_can_be_turned_from_its_sheet(reducer(), "b_shaft")
    sizes = [words for words, *_ in dimensions_of(document)]
    assert sorted(words for words in sizes if words.startswith("Ø")) == ["Ø25 h6", "Ø25 k6", "Ø25 k6", "Ø32 k6"]
    # By DIN 6885-1, the keyseats are 10 × 5 in Ø32 and 8 × 4 in Ø25.
    assert {"10 N9", "27 +0/-0.2", "8 N9", "21 +0/-0.2"} <= set(sizes)
    words = words_of(root)
    assert (words.count("A"), words.count("B"), words.count("A–B"), words.count("E0.8×0.3")) == (2, 1, 4, 2)
    assert after(root, "Ø32 k6: b") == "32.002 to 32.018"
    assert after(root, "Drawing number") == "TB2-202"


def test_the_judge_of_shafts_finds_a_diameter_that_the_solid_does_not_have():
    assembly = reducer()
    line = next(line for line in assembly.supported_lines if line.shaft == "b_shaft")
    thicker = [
        own._replace(section=replace(own.section, radius=own.section.radius + 0.1)) for own in line.rod.stretches
    ]
    wrong = replace(line, rod=replace(line.rod, stretches=tuple(thicker)))
    with pytest.raises(AssertionError):
        assert_shaft_can_be_turned_from_its_sheet(replace(assembly, supported_lines=(wrong,)), "b_shaft")


@pytest.mark.parametrize(
    ("fit", "size", "microns"),
    [("k6", 25, (2, 15)), ("m6", 55, (11, 30)), ("js6", 15, (-5.5, 5.5)), ("h9", 40, (-62, 0)), ("g6", 8, (-14, -5))],
)
def test_the_limits_of_shafts_are_those_of_iso_286(fit, size, microns):
    assert 1000 * np.array(shaft_limits(fit, size)) == pytest.approx(microns)


@pytest.mark.sweep
def test_a_gear_that_is_cut_on_its_shaft_has_two_sheets():
    defaults = {"module": 2, "face_width": 20, "tolerance": 0.02, "material": "16MnCr5"}
    assembly = solved(**pair_tables({"teeth": 18, "bore": 0}, {"teeth": 30, "bore": 15}, defaults), frame={})
    name = next(line.rod.cut_gear for line in assembly.supported_lines if line.rod.cut_gear)
    teeth, shaft = sheets_of(drawing_files(assembly, name))
    assert (after(teeth, "Sheet"), after(shaft, "Sheet")) == ("1/2 A3", "2/2 A3")
    assert {name + ending for ending in drawing_files(assembly, name)} <= set(part_file_names(assembly, ["drawing"]))
    assert after(teeth, "Drawing number") == after(shaft, "Drawing number")
    assert after(shaft, "Material") == assembly.design.gears[name].material
    assert len(pypdfium2.PdfDocument(pdf_files(assembly, name)["-drawing.pdf"])) == 2
    assert_shaft_can_be_turned_from_its_sheet(assembly, name)


def test_the_formats_write_the_papers_under_their_names(tmp_path):
    assembly = reducer()
    assert write_parts(assembly, ["pdf", "drawing"], tmp_path) == []
    written = {path.name for path in tmp_path.iterdir()}
    stems = {"a-drawing", "b-drawing", "a_shaft-drawing", "b_shaft-drawing", "assembly-drawing"}
    assert {f"{stem}.{ending}" for stem in stems for ending in ("pdf", "svg", "dxf")} <= written
    assert written <= set(part_file_names(assembly, ["pdf", "drawing"]))
    pages = pypdfium2.PdfDocument((tmp_path / "assembly-drawing.pdf").read_bytes())
    assert len(pages) == len(sheets_of(reducer_files())) > 1
    assert f"2/{len(pages)} A3" in pages[1].get_textpage().get_text_range()


def test_a_train_without_a_frame_has_no_assembly_drawing():
    assert assembly_drawing_files(example("reducer")) == {}


def test_a_gear_cannot_take_the_name_of_the_assembly_drawing(tmp_path):
    assembly = solved(gears={"Assembly": {"teeth": 20, "module": 1, "tolerance": 0.02}}, frame={})
    with pytest.raises(GearwrightError, match="Assembly and the assembly drawing would both write"):
        write_parts(assembly, ["pdf"], tmp_path)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", [0, 5, 6])
def test_a_housing_stands_on_its_feet_in_the_outside_view(seed):
    assembly = solve(read_design(housed_train(seed)))
    assert_papers_are_right(assembly)
    sizes = dimensions_of(document_of(assembly_drawing_files(assembly)["assembly-drawing-2.dxf"]))
    to_housing, output = np.linalg.inv(assembly.housing.pose), assembly.supported_lines[-1].lead
    height = (to_housing @ assembly.rest_pose(output))[2, 3] - assembly.housing.soles
    assert pytest.approx(height, abs=0.01) in [size for _, size, _, _ in sizes]
