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
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from samples import SHIPPED, SIDES, design
from scipy.integrate import trapezoid
from scipy.spatial.transform import Rotation

import bevelsim
from bevelsim.contact.solid import member_surface, placement_in_mesh
from bevelsim.gearset.body import body_corners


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


def flank_miss(solid, tooth, place=np.asarray):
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
@pytest.mark.parametrize("name", [*SHIPPED, "conveyor"])
def test_a_shipped_member_is_one_true_solid(name, member, tmp_path):
    result = bevelsim.export(name, tmp_path / "member.step", member)
    (solid,) = solids_in(tmp_path / "member.step")
    teeth = design(name).teeth
    assert max(flank_miss(solid, teeth.tooth(member)), result.flank_error_um / 1000) < 1e-3

    points, triangles = member_surface(teeth, member)
    rim = np.column_stack([np.hypot(*points[:, :2].T), points[:, 2]])
    along = teeth.blank.member(member).place(*rim.T)[0].round(5)
    radii, axials = np.transpose([min(rim[along == each].tolist()) for each in np.unique(along)])
    core = trapezoid(np.pi * radii**2, axials)
    assert volume_of(solid) == pytest.approx(np.linalg.det(points[triangles]).sum() / 6 + core, rel=0.005)


def test_the_pair_in_mesh_with_bores_and_locating_faces(tmp_path):
    plain = bevelsim.load("right_angle").replace(name="it's ×; #1")
    gears = plain.replace(
        pinion={"bore": 6, "mounting_distance": 30}, gear={"bore": 22, "mounting_distance": 14.5}
    )
    bevelsim.export(gears, tmp_path / "pair.step", "both")
    solids = solids_in(tmp_path / "pair.step")
    teeth = design(gears).teeth
    for solid, member in zip(solids, ("pinion", "gear"), strict=True):
        assert flank_miss(solid, teeth.tooth(member), placement_in_mesh(teeth, member)) < 1e-3

    bevelsim.export(plain, tmp_path / "plain.step", "pinion")
    (_, front), *_, (hub, back) = body_corners("pinion", teeth.blank.pinion, plain.pinion)
    added = np.pi * (hub**2 * (30 - back) - 3**2 * (30 - front))
    assert volume_of(solids[0]) == pytest.approx(
        volume_of(*solids_in(tmp_path / "plain.step")) + added, rel=0.002
    )


def test_a_crown_gear(tmp_path):
    bevelsim.export(bevelsim.new(14, 28, 3, shaft_angle=120), tmp_path / "f.step", "gear")
    assert volume_of(*solids_in(tmp_path / "f.step")) > 0


@pytest.mark.parametrize("sizes", [{"bore": 60}, {"mounting_distance": 60}])
def test_a_body_that_would_cut_the_teeth_is_refused(sizes, tmp_path):
    with pytest.raises(bevelsim.InputError, match=f"pinion.{next(iter(sizes))}: .* would cut into the teeth"):
        bevelsim.export(bevelsim.load("G35").replace(pinion=sizes), tmp_path / "f.step", "pinion")
