"""STEP files, read back with OpenCascade and compared with the mesh."""

import subprocess
import sys
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from gearwright.geomlib.brep.boundary import UnfitError
from gearwright.geomlib.documents.figures import body_figures
from gearwright.geomlib.documents.step import step_files
from gearwright.geomlib.documents.step.writing import step_bytes
from gearwright.geomlib.families.cylindrical.gear import CylindricalGear
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_BSplineSurface, GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Plane, GeomAbs_Torus
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.StepBasic import StepBasic_Product
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from support.cycloidal import free_pins, two_stage
from support.designs import example, pair, solved, sweep, sweep_but
from support.face_gears import face_pair

POINTS = 40


def alone(**keys):
    return solved(gears={"g": {"module": 2, "teeth": 13} | keys}), "g"


def reader_of(content):
    reader = STEPControl_Reader()
    assert reader.ReadStream("part", BytesIO(content)) == IFSelect_RetDone
    return reader


def read_back(assembly, name):
    files = step_files(assembly, name)
    assert list(files) == [".step"]
    reader = reader_of(files[".step"])
    assert reader.TransferRoots() == 1
    return reader.OneShape()


def inside(shape, sort):
    explorer, found = TopExp_Explorer(shape, sort), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def surface_types(shape):
    return [BRepAdaptor_Surface(TopoDS.Face(face)).GetType() for face in inside(shape, TopAbs_FACE)]


def mean_offset(shape, mesh):
    """The difference in volume, spread over the surface."""
    mass, corners = GProp_GProps(), mesh.vertices[mesh.triangulated()]
    BRepGProp.VolumeProperties_s(shape, mass, 1e-6)
    area = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2
    return abs(mass.Mass() - np.linalg.det(corners).sum() / 6) / area


def farthest(shape, points, reach):
    """The greatest distance from a point to the faces; `reach` if it is that or more."""
    faces, found = inside(shape, TopAbs_FACE), []
    boxes = [Bnd_Box() for _ in faces]
    for face, box in zip(faces, boxes, strict=True):
        BRepBndLib.Add_s(face, box)
        box.Enlarge(reach)
    for point in (gp_Pnt(*each) for each in points):
        vertex = BRepBuilderAPI_MakeVertex(point).Vertex()
        near = [face for face, box in zip(faces, boxes, strict=True) if not box.IsOut(point)]
        found.append(min([reach, *(BRepExtrema_DistShapeShape(vertex, face).Value() for face in near)]))
    return max(found)


def some_vertices(mesh, count=POINTS):
    """Vertices lie on the true surface, and most of them on flanks and fillets."""
    return np.random.default_rng(0).permutation(mesh.vertices)[:count]


PARTS = {
    "spur with a body": lambda: alone(
        teeth=24, bore=10, keyway=True, hub={"diameter": 20, "length": 30}, rim={"thickness": 4, "web": 6}
    ),
    "three keyways": lambda: alone(teeth=24, bore=14, keyway=True, key_count=3),
    "undercut": lambda: alone(teeth=8, bore=4),
    "pointed": lambda: alone(teeth=9, shift=1.0),
    "helical": lambda: alone(kind="helical", helix_angle=-25, bore=8),
    "winding far": lambda: alone(kind="helical", teeth=7, helix_angle=45, face_width=50),
    "herringbone": lambda: alone(kind="herringbone", helix_angle=30),
    "relieved": lambda: alone(tip_relief=0.05, crowning=0.04, end_relief=0.03, chamfer=0.2),
    "crowned herringbone": lambda: alone(kind="herringbone", teeth=9, helix_angle=30, crowning=0.04),
    "crowned ring": lambda: alone(teeth=30, internal=True, tip_relief=0.05, crowning=0.04),
    "crowned rack": lambda: alone(kind="rack", teeth=4, tip_relief=0.05, crowning=0.04),
    "crowned bevel": lambda: alone(kind="bevel", crowning=0.04),
    "tiny": lambda: alone(module=0.05),
    "helical ring": lambda: alone(kind="helical", helix_angle=15, teeth=36, internal=True),
    "rack": lambda: alone(kind="rack", teeth=5),
    "rack without root lands": lambda: alone(kind="rack", teeth=4, pressure_angle=30),
    "slanted rack": lambda: (
        pair({"kind": "helical", "teeth": 19, "helix_angle": 20}, {"kind": "rack", "teeth": 9}),
        "b",
    ),
    "spiral bevel": lambda: (example("spiral-bevel"), "pinion"),
    "bevel turned over": lambda: (
        solved(
            defaults={"module": 2, "teeth": 14},
            gears={"g": {"kind": "bevel", "helix_angle": 20}, "s": {"on_shaft_of": "g"}},
        ),
        "g",
    ),
    "gently spiral bevel": lambda: alone(kind="bevel", teeth=9, helix_angle=25),
    "left-handed worm": lambda: alone(kind="worm", teeth=1, hand="left", face_width=12, bore=8, keyway=True),
    "worm wheel": lambda: (pair({"kind": "worm", "teeth": 3}, {"kind": "worm_wheel", "teeth": 19, "bore": 8}), "b"),
    "cycloid": lambda: (example("cycloid"), "pinion"),
    "non-circular": lambda: (example("elliptical"), "follower"),
    "face gear": lambda: (face_pair(14, {"teeth": 36, "cutter_tip_radius": 0}), "b"),
    "helical face gear": lambda: (example("face-helical"), "gear"),
    "conical pinion": lambda: (example("handpiece-conical"), "pinion"),
    "outward conical pinion": lambda: (face_pair({"kind": "conical", "teeth": 14, "bore": 3}, 40), "a"),
}
QUICK_PARTS = (
    "spur with a body",
    "undercut",
    "helical",
    "crowned herringbone",
    "helical ring",
    "slanted rack",
    "spiral bevel",
    "left-handed worm",
    "worm wheel",
    "cycloid",
    "non-circular",
    "helical face gear",
    "conical pinion",
)


@pytest.mark.parametrize("case", sweep_but(PARTS, *QUICK_PARTS))
def test_a_gear_is_one_valid_smooth_solid_that_matches_its_mesh(case):
    assembly, name = PARTS[case]()
    body, shape = assembly.parts[name].body, read_back(assembly, name)
    mesh, figures, types = body.solid(), body_figures(body), surface_types(shape)
    teeth = figures["teeth"]
    assert shape.ShapeType() == TopAbs_SOLID
    assert len(inside(shape, TopAbs_SHELL)) == 1
    assert BRepCheck_Analyzer(shape).IsValid()
    assert set(types) - {GeomAbs_Torus} <= {GeomAbs_BSplineSurface, GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone}
    assert (GeomAbs_Torus in types) == (figures["kind"] == "worm_wheel")
    assert types.count(GeomAbs_BSplineSurface) >= 2 * teeth
    # Six faces to a pitch, in up to four layers or one for each quarter turn of a thread, and the body.
    layers = np.ceil(4 * figures["face_width"] / figures["lead"]) if figures["kind"] == "worm" else 4
    layers *= 2 if "end_relief_amount" in figures else 1
    assert len(types) <= 6 * layers * teeth + 20
    assert mean_offset(shape, mesh) < body.tolerance / 2
    assert farthest(shape, some_vertices(mesh), 2 * body.tolerance) < body.tolerance


@pytest.mark.parametrize(
    ("tables", "name"),
    [
        (free_pins(pins={"holes": {"count": 4, "diameter": 2}}), "pins"),
        (two_stage(out={"pin_diameter": 2}), "out"),
        (two_stage(), "disc_a"),
        (two_stage(eccentric={"fits": "nema17"}), "eccentric"),
    ],
)
def test_free_pins_and_stepped_discs_are_valid_solids_that_match_their_meshes(tables, name):
    assembly = solved(**tables)
    body, shape = assembly.components[name].body, read_back(assembly, name)
    assert len(inside(shape, TopAbs_SOLID)) == len(inside(shape, TopAbs_SHELL)) == 1
    assert BRepCheck_Analyzer(shape).IsValid()
    assert mean_offset(shape, body.solid()) < body.tolerance / 2
    assert farthest(shape, some_vertices(body.solid()), 2 * body.tolerance) < body.tolerance


def test_a_carrier_is_planes_and_cylinders():
    assembly = example("planetary")
    body, shape = assembly.parts["carrier"].body, read_back(assembly, "carrier")
    assert shape.ShapeType() == TopAbs_SOLID
    assert BRepCheck_Analyzer(shape).IsValid()
    assert set(surface_types(shape)) == {GeomAbs_Plane, GeomAbs_Cylinder}
    assert mean_offset(shape, body.solid()) < body.tolerance / 2
    assert farthest(shape, some_vertices(body.solid()), body.tolerance) < 1e-6


def test_the_comparison_tells_slightly_thinner_teeth_and_the_other_hand():
    keys = {"kind": "helical", "helix_angle": 20}
    shape = read_back(*alone(**keys))
    thinner, other_hand = (
        alone(**keys | change)[0].parts["g"].body for change in ({"backlash": 0.012}, {"helix_angle": -20})
    )
    assert mean_offset(shape, thinner.solid()) > thinner.tolerance / 2
    for body in (thinner, other_hand):
        assert farthest(shape, some_vertices(body.solid()), 2 * body.tolerance) > body.tolerance


def test_flanks_are_truer_than_the_mesh():
    """The involute comes from its formula, at points that are no vertices."""
    assembly, name = alone(teeth=30)
    pressure, radii = np.radians(20), np.linspace(29.0, 31.9, 25)
    angles = np.arccos(30 * np.cos(pressure) / radii)
    half = np.pi / 60 + np.tan(pressure) - pressure - np.tan(angles) + angles
    points = np.stack([radii * np.cos(half), radii * np.sin(half), np.linspace(-9, 9, 25)], axis=1)
    assert farthest(read_back(assembly, name), points, 1.0) < assembly.parts[name].body.tolerance / 10


def test_a_file_is_in_millimetres_and_keeps_the_name_as_text():
    body, name = alone()[0].parts["g"].body, "Rad 'ä' \\ 歯');"
    content = step_bytes(body, name)
    assert content.isascii()
    assert b"SI_UNIT(.MILLI.,.METRE.)" in content
    reader = reader_of(content)
    model = reader.StepModel()
    entities = map(model.Value, range(1, model.NbEntities() + 1))
    assert [each.Name().ToCString() for each in entities if isinstance(each, StepBasic_Product)] == [name]


class WithoutAFace(CylindricalGear):
    def faces(self):
        return super().faces()[1:]


def holed(body):
    return replace(body, blank=WithoutAFace(body.blank.spec, body.blank.base, body.blank.cut))


def test_faces_that_do_not_close_are_refused():
    body = alone()[0].parts["g"].body
    with pytest.raises(UnfitError, match="do not close"):
        step_bytes(holed(body), "g")


def test_a_part_whose_faces_do_not_close_has_no_file():
    assembly, name = alone()
    part = assembly.parts[name]
    assert step_files(replace(assembly, parts={name: replace(part, body=holed(part.body))}), name) == {}


def run(before, after):
    code = f"""
import os, sys
{before}
from gearwright.geomlib.solver import solve
from gearwright.geomlib.design_files import read_design
from gearwright.geomlib.documents.step import step_files
from gearwright.geomlib.errors import GearwrightError
assert sys.modules.get("OCP") is None
assembly = solve(read_design({{"gears": {{"g": {{"module": 1, "teeth": 12}}}}}}))
{after}
sys.stdout.flush()
os._exit(0)
"""
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=80, check=True).stdout


def test_without_the_extra_the_message_says_how_to_get_it():
    attempt = "try: step_files(assembly, 'g')\nexcept GearwrightError as error: print(error)"
    assert "the extra gearwright[step]" in run("sys.modules['OCP'] = None", attempt)


def test_it_works_beside_blender_and_prints_nothing():
    printed = run("import bpy; print('loaded', flush=True)", "print(step_files(assembly, 'g')['.step'][:13].decode())")
    assert printed.partition("loaded\n")[2] == "ISO-10303-21;\n"


def test_a_lantern_pinion_is_planes_and_cylinders():
    assembly = example("lantern")
    body, shape = assembly.parts["pinion"].body, read_back(assembly, "pinion")
    assert shape.ShapeType() == TopAbs_SOLID and BRepCheck_Analyzer(shape).IsValid()
    assert set(surface_types(shape)) == {GeomAbs_Plane, GeomAbs_Cylinder}
    assert mean_offset(shape, body.solid()) < body.tolerance / 2


MECHANISMS = {
    "globoid": ("worm", "wheel"),
    "geneva": ("crank", "wheel"),
    "cycloidal-drive": ("disc", "pins", "output"),
    "timing-belt": ("motor", "idler"),
    "chain": ("pinion",),
    "sector": ("sector",),
    "clock-teeth": ("pinion",),
    "offset-face": ("crown",),
    "lead-screw": ("screw", "nut"),
    "hooke-joints": ("input", "output"),
    "escapement": ("escape", "escape_anchor", "escape_pendulum"),
}


@pytest.mark.parametrize(
    ("name", "part"), sweep([(name, each) for name, parts in MECHANISMS.items() for each in parts], 5)
)
def test_the_parts_of_mechanisms_are_valid_solids_that_match_their_meshes(name, part):
    assembly = example(name)
    body, shape = assembly.part(part).body, read_back(assembly, part)
    assert shape.ShapeType() == TopAbs_SOLID and BRepCheck_Analyzer(shape).IsValid()
    assert farthest(shape, some_vertices(body.solid(), 16), 3 * body.tolerance) < 1.1 * body.tolerance
