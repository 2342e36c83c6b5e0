"""Which parts need support, and how they lie in the 3MF, against a slicing layer by layer."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pytest
import trimesh
from gearwright import export
from gearwright.geomlib.design.processes import overhang_limits
from gearwright.geomlib.documents.bill import action_of
from gearwright.geomlib.documents.overhangs import unsupported_overhangs
from gearwright.geomlib.documents.supports import lie_of, support_note
from gearwright.geomlib.solids.solid import Solid
from manifold3d import Manifold
from support.designs import coarse, lone, solved, sweep
from support.slicing import unsupported

LIMITS = {"fdm": {"angle": 45, "ledge": 2, "bridge": 12}, "resin": {"angle": 71, "ledge": 1, "bridge": 21}}


def box(low, high):
    return Manifold.cube(np.subtract(high, low)).translate(low)


def rod(diameter, low, high, upper_diameter=None):
    upper = diameter if upper_diameter is None else upper_diameter
    return Manifold.cylinder(high - low, diameter / 2, upper / 2, 64).translate((0, 0, low))


def drilled(diameter):
    return box((-20, 0, 0), (20, 10, 40)) - rod(diameter, -20, 20).rotate((90, 0, 0)).translate((0, 0, 20))


def shelf(reach):
    return box((0, 0, 0), (5, 30, 10)) + box((0, 0, 7), (5 + reach, 30, 10))


def gate(span):
    return box((-5, 0, 0), (span + 5, 20, 10)) - box((0, -1, -1), (span, 21, 6))


def necked(neck):
    return rod(30, 0, 6) + rod(neck, 6, 7) + rod(26, 7, 13) - rod(6, -1, 14)


def rack_guide():
    """A groove whose two lips are 6 mm long, with its back toward +Y."""
    return box((0, 0, 0), (40, 10, 14)) - box((-1, -1, 3), (41, 6, 11))


def as_solid(shape):
    mesh = shape.to_mesh64()
    faces = np.array(mesh.tri_verts, np.int32)
    return Solid(np.array(mesh.vert_properties), faces, np.empty((0, 4), np.int32), np.zeros(len(faces), np.int32))


def as_mesh(solid):
    return trimesh.Trimesh(solid.vertices, solid.triangulated(), process=False)


def meshes_in(path):
    with ZipFile(path) as archive:
        model = ElementTree.fromstring(archive.read("3D/3dmodel.model"))
    for mesh in model.findall(".//{*}mesh"):
        points = [[float(vertex.get(axis)) for axis in "xyz"] for vertex in mesh.findall(".//{*}vertex")]
        faces = [[int(face.get(f"v{corner}")) for corner in "123"] for face in mesh.findall(".//{*}triangle")]
        yield trimesh.Trimesh(points, faces, process=False)


def overhangs(solid, process="fdm"):
    return list(unsupported_overhangs(solid.vertices, solid.triangulated(), overhang_limits(process)))


# Each shape as it stands, and whether it needs support from filament and from resin.
SHAPES = {
    "ledge over a bearing seat": (rod(40, 0, 9) - rod(22, -1, 7) - rod(18, -1, 10), False, False),
    "wide ledge over a seat": (rod(70, 0, 9) - rod(47, -1, 7) - rod(37, -1, 10), True, True),
    "counterbore for M3": (rod(20, 0, 9) - rod(6.5, -1, 3) - rod(3.4, -1, 10), False, False),
    "counterbore for M6": (rod(20, 0, 9) - rod(11, -1, 6) - rod(6.6, -1, 10), False, False),
    "blind pocket": (rod(30, 0, 9) - rod(11, -1, 6), False, False),
    "wide blind pocket": (rod(40, 0, 9) - rod(26, -1, 6), True, True),
    "level screw hole": (drilled(4), False, False),
    "level hole to bridge": (drilled(12), False, False),
    "large level hole": (drilled(30), True, False),
    "shelf of 2": (shelf(2), False, True),
    "shelf of 2.4": (shelf(2.4), True, True),
    "bridge of 12": (gate(12), False, False),
    "bridge of 13": (gate(13), True, False),
    "bridge of 22": (gate(22), True, True),
    "chamfer of 45°": (rod(10, 0, 10, 30), False, False),
    "cone of 60°": (rod(10, 0, 5, 27.3), True, False),
    "short cone of 60°": (rod(10, 0, 1, 13.4) + rod(13.4, 1, 4), False, False),
    "neck": (necked(16), True, True),
    "groove with a long lip": (rack_guide(), True, True),
    "tip that hangs from a bridge": (gate(10) + rod(0, 2, 6, 4).translate((5, 10, 0)), True, True),
    "stub that hangs from a bridge": (gate(10) + rod(3, 2, 6).translate((5, 10, 0)), True, True),
    "pocket that widens downward": (rod(30, 0, 9) - rod(20, 3, 10, 14), False, False),
}


@pytest.mark.parametrize("process", LIMITS)
@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_needs_support_as_the_limits_and_the_slices_say(name, process):
    shape, *expected = SHAPES[name]
    solid, needs_support = as_solid(shape), expected[process == "resin"]
    assert bool(unsupported(as_mesh(solid), **LIMITS[process])) == needs_support
    assert bool(overhangs(solid, process)) == needs_support


@pytest.mark.parametrize("seed", sweep(range(200), 12))
def test_random_stacks_of_boxes_agree_with_the_slices(seed):
    """Sizes are multiples of 1.3 mm, which keeps them clear of the limits."""
    rng = np.random.default_rng(seed)
    shape = box((-13, -13, 0), (13, 13, 1))
    for level in range(1, 4):
        for _ in range(2):
            low, high = -1.3 * rng.integers(1, 5, 2), 1.3 * rng.integers(1, 5, 2)
            shape += box((*low, level), (*high, level + 1))
    solid = as_solid(shape)
    assert {round(overhang.low) for overhang in overhangs(solid)} == {
        round(height) for height, _ in unsupported(as_mesh(solid))
    }


def test_the_note_gives_the_area_and_the_height():
    # π (13² − 8²) = 330, and a little less between the facets.
    assert support_note(as_solid(necked(16)), "fdm") == "needs support under 329 mm² at 7 mm above the bed"
    assert support_note(as_solid(necked(22)), "fdm") == ""
    spool = necked(16) + rod(16, 13, 15) + rod(26, 15, 18)
    assert support_note(as_solid(spool), "fdm").endswith("from 7 to 15 mm above the bed")


def test_the_process_sets_the_limits_and_filament_stands_in_for_the_others():
    shallow_neck, deep_neck = as_solid(necked(23)), as_solid(necked(16))
    assert support_note(shallow_neck, "resin")
    for process in ("fdm", "laser", "none"):
        assert not support_note(shallow_neck, process) and support_note(deep_neck, process)


@pytest.mark.parametrize("angles", [(0, 0, 0), (0, 0, 90), (0, 0, 180), (0, 0, 270), (90, 0, 0), (270, 0, 0)])
def test_a_rack_guide_lies_on_its_back_whichever_way_that_faces(angles):
    solid = as_solid(rack_guide().rotate(angles))
    laid = as_mesh(solid.placed(lie_of(solid, "fdm").turn))
    assert not support_note(solid, "fdm") and not unsupported(laid)
    assert laid.extents[2] == pytest.approx(10) and laid.volume == pytest.approx(solid.volume)


def test_a_cup_is_turned_over_although_its_rim_is_its_flatter_end():
    solid = as_solid(rod(40, 0, 8) + rod(40, 8, 18, 22) - rod(26, -1, 5))
    assert overhangs(solid) and not support_note(solid, "fdm")
    assert not unsupported(as_mesh(solid.placed(lie_of(solid, "fdm").turn)))


def test_a_part_is_not_balanced_on_a_facet():
    """On its side it would have no long overhang, but would touch the bed along two lines."""
    solid = as_solid(rod(5.4, 0, 3) + rod(1, 3, 4) + rod(5.4, 4, 7))
    assert support_note(solid, "fdm") and abs(lie_of(solid, "fdm").turn[2, 2]) == 1


GEARS = {
    "spur": ({"teeth": 16, "bore": 5, "chamfer": 0.3}, False),
    "herringbone": ({"kind": "herringbone", "teeth": 16, "helix_angle": 30}, False),
    "hub and set screw": (
        {"teeth": 18, "bore": 5, "hub": {"diameter": 18, "length": 16}, "set_screw": {"size": "M3"}},
        False,
    ),
    "bearing seat": ({"teeth": 26, "fits": "608", "shoulder": True, "face_width": 9}, False),
    "web": ({"teeth": 40, "bore": 6, "face_width": 9, "rim": {"thickness": 3, "web": 3}}, True),
    "worm": ({"kind": "worm", "teeth": 1, "module": 2, "face_width": 14}, True),
}


@pytest.mark.parametrize("name", GEARS)
def test_gears_agree_with_the_slices(name):
    keys, needs_support = GEARS[name]
    solid = lone(**{"module": 1.5, "face_width": 6, "tolerance": 0.03} | keys).solid()
    assert bool(unsupported(as_mesh(solid.placed(lie_of(solid, "fdm").turn)))) == needs_support
    assert bool(support_note(solid, "fdm")) == needs_support


def test_the_parts_of_a_framed_rack_agree_with_the_slices():
    assembly = solved(**coarse("rack") | {"frame": {}, "making": {"process": "fdm"}})
    printed = {
        part.body_name: part.body for part in assembly.components.values() if action_of(assembly, part) == "print"
    }
    assert len(printed) > 2
    for name, body in printed.items():
        solid = body.solid()
        needs_support = bool(unsupported(as_mesh(solid.placed(lie_of(solid, "fdm").turn))))
        assert bool(support_note(solid, "fdm")) == needs_support, name


def test_a_stepped_gear_with_a_neck_needs_support_where_the_slices_find_it():
    gears = {"large": {"teeth": 24}, "small": {"teeth": 20, "on_shaft_of": "large", "joined": True, "shaft_offset": 8}}
    assembly = solved(defaults={"module": 1.5, "face_width": 6, "tolerance": 0.03}, gears=gears)
    solid = assembly.components["large"].body.solid()
    found = unsupported(as_mesh(solid.placed(lie_of(solid, "fdm").turn)))
    area, height = re.fullmatch(
        r"needs support under (\d+) mm² at (.+) mm above the bed", support_note(solid, "fdm")
    ).groups()
    assert float(area) == pytest.approx(sum(area for _, area in found), rel=0.03)
    assert [float(height)] == pytest.approx(list({height for height, _ in found}))


@pytest.mark.parametrize("foot", [0, 0.3])
def test_the_3mf_lays_a_part_as_the_note_says_with_its_foot_on_the_bed(foot, tmp_path):
    gears = {
        "plain": {"teeth": 16, "bore": 5},
        "flanged": {"teeth": 12, "hub": {"diameter": 30, "length": 10}},
    }
    defaults = {"module": 1.5, "face_width": 6, "tolerance": 0.03}
    assembly = solved(defaults=defaults, gears=gears, making={"process": "fdm", "foot": foot})
    export(assembly.design, tmp_path, ["3mf"])
    meshes = list(meshes_in(tmp_path / "parts.3mf"))
    assert len(meshes) == 2
    for mesh in meshes:
        assert not unsupported(mesh)
        first_layer, third_layer = (
            np.ptp(trimesh.intersections.mesh_plane(mesh, [0, 0, 1], [0, 0, z])[..., 0]) for z in (0.1, 0.5)
        )
        assert third_layer - first_layer == pytest.approx(2 * foot, abs=0.06)
