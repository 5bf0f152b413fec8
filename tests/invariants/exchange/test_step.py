"""STEP solids, as text and as Open CASCADE reads them."""

import re
from collections import Counter

import numpy as np
import pytest
from OCP.BRep import BRep_Tool
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAPI import GeomAPI_ProjectPointOnSurf
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool
from samples import SHIPPED, SIDES, design
from scipy.integrate import trapezoid
from scipy.spatial.transform import Rotation

import bevelsim
from bevelsim.exchange.solid import member_surface, placement_in_mesh
from bevelsim.gearset.body_section import body_corners


def parts(shape, kind):
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def solids_in(path):
    uses = Counter(re.findall(r"ORIENTED_EDGE\('',\*,\*,(#\d+),\.([TF])\.\)", path.read_text()))
    edges = re.findall(r"(#\d+)=EDGE_CURVE", path.read_text())
    assert uses == Counter((edge, way) for edge in edges for way in "TF")

    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    assert BRepCheck_Analyzer(reader.OneShape()).IsValid()
    return list(parts(reader.OneShape(), TopAbs_SOLID))


def volume_of(solid):
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties, 1e-4)
    return properties.Mass()


def flank_error(solid, tooth, place=np.asarray):
    """From exact points of both flanks to the first tooth's faces, in mm."""
    surfaces = [BRep_Tool.Surface_s(TopoDS.Face(face)) for face in list(parts(solid, TopAbs_FACE))[:6]]
    shares = np.random.default_rng(1).uniform(0.01, 0.99, (2, 20))
    misses = []
    for side in SIDES:
        flank = tooth.flank(side)
        exact = Rotation.from_euler("z", tooth.turn * (side == "convex")).apply(
            flank.points(*flank.place(*shares))[:, :3]
        )
        for point in place(exact):
            projections = [GeomAPI_ProjectPointOnSurf(gp_Pnt(*point), surface) for surface in surfaces[1:5]]
            misses.append(min(each.LowerDistance() for each in projections if each.NbPoints()))
    return max(misses)


@pytest.mark.parametrize("member", ["pinion", "gear"])
@pytest.mark.parametrize(
    "name",
    ["truck", *(pytest.param(name, marks=pytest.mark.slow) for name in (*SHIPPED, "conveyor", "straight"))],
)
def test_a_shipped_member_is_one_true_solid(name, member, tmp_path):
    result = bevelsim.export(name, tmp_path / "member.step", member)
    (solid,) = solids_in(tmp_path / "member.step")
    teeth = design(name).teeth
    assert max(flank_error(solid, teeth.tooth(member)), result.flank_error_um / 1000) < 1e-3

    points, triangles = member_surface(teeth, member)
    rim = np.column_stack([np.hypot(*points[:, :2].T), points[:, 2]])
    along = teeth.blank.member(member).place(*rim.T)[0].round(5)
    radii, axials = np.transpose([min(rim[along == each].tolist()) for each in np.unique(along)])
    core = trapezoid(np.pi * radii**2, axials)
    assert volume_of(solid) == pytest.approx(np.linalg.det(points[triangles]).sum() / 6 + core, rel=0.005)


@pytest.mark.parametrize(
    "keys",
    [
        {
            "pinion_teeth": 3,
            "gear_teeth": 45,
            "module": 1.067,
            "face_width": 6,
            "spiral_angle": 50,
            "offset": 10,
        },
        {
            "pinion_teeth": 12,
            "gear_teeth": 16,
            "module": 5,
            "method": "straight",
            "profile": "involute",
            "pressure_angle": 25,
        },
    ],
    ids=["three teeth", "forged"],
)
def test_an_unusual_pinion_is_one_true_solid(keys, tmp_path):
    gears = bevelsim.new(**keys)
    result = bevelsim.export(gears, tmp_path / "pinion.step", "pinion")
    (solid,) = solids_in(tmp_path / "pinion.step")
    assert volume_of(solid) > 0
    assert max(flank_error(solid, design(gears).teeth.pinion), result.flank_error_um / 1000) < 1e-3


@pytest.mark.parametrize("has_web", [True, False])
@pytest.mark.slow
def test_a_bodys_solid_has_the_mass_and_the_inertia_of_the_sheet(has_web, tmp_path):
    gears = bevelsim.load("turbine")
    if not has_web:  # its faces are flat, and leave the teeth's cones at the roots
        section = [(99.49, 35.90), (43.5, 35.90), (43.5, 70), (142.08, 70), (142.08, 51.26)]
        gears = bevelsim.load("winch").replace(gear={"body": {"section": section, "held": section[1:3]}})
    bevelsim.export(gears, tmp_path / "gear.step", "gear")
    (solid,) = solids_in(tmp_path / "gear.step")
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties)
    sheet = bevelsim.settings(gears).gear
    assert sheet.mass_kg == pytest.approx(7860e-9 * volume_of(solid), rel=0.002)
    assert sheet.inertia_kg_m2 == pytest.approx(
        7860e-15 * properties.MatrixOfInertia().Value(3, 3), rel=0.002
    )


def test_the_pair_in_mesh_with_bores_and_locating_faces(tmp_path):
    plain = bevelsim.load("right_angle").replace(name="it's ×; #1")
    gears = plain.replace(
        pinion={"bore": 6, "mounting_distance": 30}, gear={"bore": 22, "mounting_distance": 14.5}
    )
    bevelsim.export(gears, tmp_path / "pair.step", "both")
    solids = solids_in(tmp_path / "pair.step")
    teeth = design(gears).teeth
    for solid, member in zip(solids, ("pinion", "gear"), strict=True):
        assert flank_error(solid, teeth.tooth(member), placement_in_mesh(teeth, member)) < 1e-3

    bevelsim.export(plain, tmp_path / "plain.step", "pinion")
    (_, front), *_, (hub, back) = body_corners("pinion", teeth.blank.pinion, plain.pinion)
    added = np.pi * (hub**2 * (30 - back) - 3**2 * (30 - front))
    assert volume_of(solids[0]) == pytest.approx(
        volume_of(*solids_in(tmp_path / "plain.step")) + added, rel=0.002
    )


def children(label):
    iterator = TDF_ChildIterator(label)
    while iterator.More():
        yield iterator.Value()
        iterator.Next()


def name_of(label):
    name = TDataStd_Name()
    assert label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString()


def product_in(path):
    """Give the document, which must outlive its labels, and its one top product."""
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    (top,) = filter(XCAFDoc_ShapeTool.IsFree_s, children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main())))
    return document, top


@pytest.mark.parametrize(
    "make", [lambda: bevelsim.load("axle"), lambda: bevelsim.new(15, 22, 3, shaft_angle=70, name="skew")]
)
def test_the_pair_is_an_assembly_of_two_placed_parts(make, tmp_path):
    gears = make()
    bevelsim.export(gears, tmp_path / "pair.step", "both")
    _document, top = product_in(tmp_path / "pair.step")
    assert XCAFDoc_ShapeTool.IsAssembly_s(top) and name_of(top) == gears.title

    teeth = design(gears).teeth
    shaft_angle = np.radians(gears.pair.shaft_angle)
    axes = {"pinion": np.array([0, 0, 1]), "gear": np.array([np.sin(shaft_angle), 0, np.cos(shaft_angle)])}
    crossings = {"pinion": [0, teeth.blank.pinion.hand * gears.pair.offset, 0], "gear": [0, 0, 0]}
    for use, member in zip(children(top), axes, strict=True):
        part = TDF_Label()
        assert XCAFDoc_ShapeTool.GetReferredShape_s(use, part)
        assert (name_of(use), name_of(part)) == (member, f"{gears.title} {member}")

        move = XCAFDoc_ShapeTool.GetLocation_s(use).Transformation()
        axis, apex = ([move.Value(row, column) for row in (1, 2, 3)] for column in (3, 4))
        assert axis == pytest.approx(axes[member], abs=1e-9)
        beyond = teeth.blank.member(member).apex_beyond
        assert apex == pytest.approx(crossings[member] - beyond * axes[member], abs=1e-8)

        tooth = teeth.tooth(member)
        assert flank_error(XCAFDoc_ShapeTool.GetShape_s(part), tooth) < 1e-3
        assert flank_error(XCAFDoc_ShapeTool.GetShape_s(use), tooth, placement_in_mesh(teeth, member)) < 1e-3


@pytest.mark.parametrize(("member", "count"), [("pinion", 1), ("both", 3)])
def test_each_product_has_a_category(member, count, tmp_path):
    bevelsim.export("right_angle", tmp_path / "f.step", member)
    text = (tmp_path / "f.step").read_text()
    products = re.findall(r"(#\d+)=PRODUCT\(", text)
    assert len(products) == count
    assert re.findall(r"=PRODUCT_RELATED_PRODUCT_CATEGORY\('part',\$,\((#\d+)\)\)", text) == products


def test_a_name_beyond_the_basic_plane(tmp_path):
    name = "\U00020bb7田 it's"
    bevelsim.export(bevelsim.load("right_angle").replace(name=name), tmp_path / "f.step", "pinion")
    assert r"PRODUCT('\X4\00020BB7\X0\\X2\7530\X0\ it" in (tmp_path / "f.step").read_text("ascii")
    _document, top = product_in(tmp_path / "f.step")
    assert not XCAFDoc_ShapeTool.IsAssembly_s(top) and name_of(top) == f"{name} pinion"


def test_a_crown_gear(tmp_path):
    bevelsim.export(bevelsim.new(14, 28, 3, shaft_angle=120), tmp_path / "f.step", "gear")
    assert volume_of(*solids_in(tmp_path / "f.step")) > 0


@pytest.mark.parametrize("sizes", [{"bore": 60}, {"mounting_distance": 60}])
def test_a_body_that_would_cut_the_teeth_is_refused(sizes, tmp_path):
    with pytest.raises(bevelsim.InputError, match=f"pinion.{next(iter(sizes))}: .* would cut into the teeth"):
        bevelsim.export(bevelsim.load("G35").replace(pinion=sizes), tmp_path / "f.step", "pinion")
