"""Solids as the text of ISO 10303-21, in the schema AP214.

Each patch shares a row of poles with the next, and that row is their edge. So nothing needs sewing.
"""

import datetime
import itertools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from bevelsim.contact.spline_solid import Patch, SplineSolid
from bevelsim.files.reading import PathName
from bevelsim.files.writing import write_text
from bevelsim.output.layout import printable
from bevelsim.version import __version__

Placement = Callable[[np.ndarray], np.ndarray]  # from points in a member's frame to those in the file
_FLAG = {True: ".T.", False: ".F."}


def _real(value: float) -> str:
    return f"{value:.10f}".rstrip("0")


def _list(items: Iterable[object]) -> str:
    return f"({','.join(map(str, items))})"


def _string(text: str) -> str:
    """Anything but plain letters goes as its code, so that a name cannot end the string."""

    def coded(letter: str) -> str:
        if letter.isascii() and letter not in "'\\":
            return letter
        return f"\\X2\\{letter.encode('utf-16-be').hex().upper()}\\X0\\"

    return f"'{''.join(map(coded, printable(text)))}'"


def _knots(knots: np.ndarray) -> tuple[str, str]:
    """Their multiplicities and their values."""
    values, counts = np.unique(knots, return_counts=True)
    return _list(counts), _list(map(_real, values))


class _Entities:
    """Each method adds one, and returns its reference."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, text: str) -> str:
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={text};")
        return reference

    def point(self, place: Iterable[float]) -> str:
        return self.add(f"CARTESIAN_POINT('',{_list(map(_real, place))})")

    def axes(self, origin: np.ndarray, axis: np.ndarray, across: np.ndarray) -> str:
        z, x = (self.add(f"DIRECTION('',{_list(map(_real, each))})") for each in (axis, across))
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{z},{x})")

    def spline_edge(self, start: str, end: str, poles: Sequence[str], knots: np.ndarray) -> str:
        counts, values = _knots(knots)
        curve = self.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',3,{_list(poles)},.UNSPECIFIED.,.F.,.F.,{counts},{values},.UNSPECIFIED.)"
        )
        return self.add(f"EDGE_CURVE('',{start},{end},{curve},.T.)")

    def spline_surface(self, poles: list[list[str]], patch: Patch) -> str:
        counts, values = zip(_knots(patch.knots_around), _knots(patch.knots_along), strict=True)
        return self.add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',3,3,{_list(map(_list, poles))},.UNSPECIFIED.,.F.,.F.,.F.,"
            f"{','.join(counts)},{','.join(values)},.UNSPECIFIED.)"
        )

    def face(self, surface: str, loops: list[list[tuple[str, bool]]], faces_outward: bool = True) -> str:
        """A loop lists its edges, each with whether it is run forward. The face lies to its left."""
        bounds = []
        for loop in loops:
            edges = [
                self.add(f"ORIENTED_EDGE('',*,*,{edge},{_FLAG[is_forward]})") for edge, is_forward in loop
            ]
            closed = self.add(f"EDGE_LOOP('',{_list(edges)})")
            bounds.append(self.add(f"FACE_BOUND('',{closed},.T.)"))
        return self.add(f"ADVANCED_FACE('',{_list(bounds)},{surface},{_FLAG[faces_outward]})")


def _tooth_faces(
    file: _Entities, solid: SplineSolid, place: Placement
) -> tuple[list[str], list[str], list[str]]:
    """The faces, and their edges at the toe and at the heel in the order of growing azimuth."""
    patches = solid.patches * solid.teeth
    own_poles = []  # without the last row, which is the next patch's first
    for index, patch in enumerate(patches):
        turn = Rotation.from_euler("z", 2 * math.pi * (index // len(solid.patches)) / solid.teeth)
        rows = place(turn.apply(patch.poles[:-1].reshape(-1, 3))).reshape(patch.poles[:-1].shape)
        own_poles.append([[file.point(pole) for pole in row] for row in rows.tolist()])
    vertices = [[file.add(f"VERTEX_POINT('',{poles[0][end]})") for end in (0, -1)] for poles in own_poles]
    rails = [
        file.spline_edge(toe, heel, poles[0], patches[0].knots_along)
        for (toe, heel), poles in zip(vertices, own_poles, strict=True)
    ]

    faces = []
    toes = []
    heels = []
    for index, patch in enumerate(patches):
        after = (index + 1) % len(patches)
        poles = [*own_poles[index], own_poles[after][0]]
        toe, heel = (
            file.spline_edge(
                vertices[index][end], vertices[after][end], [row[end] for row in poles], patch.knots_around
            )
            for end in (0, -1)
        )
        loop = [(toe, True), (rails[after], True), (heel, False), (rails[index], False)]
        faces.append(file.face(file.spline_surface(poles, patch), [loop]))
        toes.append(toe)
        heels.append(heel)
    return faces, toes, heels


def _body_faces(
    file: _Entities, solid: SplineSolid, place: Placement, toes: list[str], heels: list[str]
) -> list[str]:
    """A face of revolution between each two rings, from the teeth's toes through the bore to their heels."""
    origin = place(np.zeros((1, 3)))[0]
    across, _, axis = place(np.eye(3)) - origin
    toe, heel = ((math.hypot(*pole[:2]), pole[2]) for pole in solid.patches[0].poles[0, [0, -1]])
    corners = [toe, *solid.corners.tolist(), heel]

    def circle(radius: float, axial: float) -> list[str]:
        if not radius:
            return []
        centre = origin + axial * axis
        vertex = file.add(f"VERTEX_POINT('',{file.point(centre + radius * across)})")
        curve = file.add(f"CIRCLE('',{file.axes(centre, axis, across)},{_real(radius)})")
        return [file.add(f"EDGE_CURVE('',{vertex},{vertex},{curve},.T.)")]

    rings = [toes, *(circle(*corner) for corner in corners[1:-1]), heels]
    faces = []
    for (start, first), (end, last) in itertools.pairwise(zip(corners, rings, strict=True)):
        if not (first or last):  # along the axis
            continue
        outward, backward = np.subtract(end, start).tolist()
        centre = origin + start[1] * axis
        if abs(backward) < 1e-7:
            surface = f"PLANE('',{file.axes(centre, axis, across)})"
        elif abs(outward) < 1e-7:
            surface = f"CYLINDRICAL_SURFACE('',{file.axes(centre, axis, across)},{_real(start[0])})"
        else:
            widening = file.axes(centre, math.copysign(1, outward * backward) * axis, across)
            surface = (
                f"CONICAL_SURFACE('',{widening},{_real(start[0])},{math.atan(abs(outward / backward)):.15f})"
            )
        loops = [[(edge, False) for edge in reversed(first)], [(edge, True) for edge in last]]
        faces_outward = outward > 0 if abs(backward) < 1e-7 else backward < 0
        faces.append(file.face(file.add(surface), [loop for loop in loops if loop], faces_outward))
    return faces


def _add_product(file: _Entities, name: str, solids: list[str]) -> None:
    millimetre = file.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
    radian = file.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
    steradian = file.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
    uncertainty = file.add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-4),{millimetre},'distance_accuracy_value','')"
    )
    space = file.add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty})) "
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({millimetre},{radian},{steradian})) REPRESENTATION_CONTEXT('',''))"
    )
    frame = file.axes(np.zeros(3), np.eye(3)[2], np.eye(3)[0])
    shape = file.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION({name},{_list([frame, *solids])},{space})")
    application = file.add("APPLICATION_CONTEXT('automotive design')")
    file.add(
        f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
    )
    discipline = file.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = file.add(f"PRODUCT({name},{name},'',({discipline}))")
    version = file.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = file.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = file.add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    defined_shape = file.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    file.add(f"SHAPE_DEFINITION_REPRESENTATION({defined_shape},{shape})")


def write_step(path: PathName, name: str, solids: Sequence[tuple[SplineSolid, Placement]]) -> None:
    file = _Entities()
    bodies = []
    for solid, place in solids:
        faces, toes, heels = _tooth_faces(file, solid, place)
        shell = file.add(f"CLOSED_SHELL('',{_list(faces + _body_faces(file, solid, place, toes, heels))})")
        bodies.append(file.add(f"MANIFOLD_SOLID_BREP({_string(solid.name)},{shell})"))
    _add_product(file, _string(name), bodies)
    now = datetime.datetime.now().isoformat(timespec="seconds")
    header = [
        "FILE_DESCRIPTION(('spiral bevel gear'),'2;1');",
        f"FILE_NAME({_string(name)},'{now}',(''),(''),'bevelsim {__version__}','bevelsim','');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
    ]
    lines = [
        "ISO-10303-21;",
        "HEADER;",
        *header,
        "ENDSEC;",
        "DATA;",
        *file.lines,
        "ENDSEC;",
        "END-ISO-10303-21;",
    ]
    write_text(path, "\n".join(lines) + "\n")
