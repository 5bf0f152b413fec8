"""A machine for face milling and face hobbing, one transform a function, and the flank that it generates.

After Litvin and Fuentes, Gear Geometry and Applied Theory, ch. 21. Transforms are 4×4 and act on
homogeneous columns: a point ends in 1 and a direction in 0. Angles are in radians.
"""

from typing import NamedTuple

from sympy import Expr, Function, Matrix, S, cos, eye, pi, sin, sqrt, symbols

SETTINGS = (
    blade_side,  # +1 for the outside blade, −1 for the inside blade
    point_radius,
    blade_angle,
    radial,
    cradle_angle,
    machine_root_angle,
    ratio_of_roll,
    center_to_back,
    sliding_base,
    blank_offset,
    tilt,
    swivel,
    roll_c,
    roll_d,
) = symbols(
    "blade_side point_radius blade_angle radial cradle_angle machine_root_angle ratio_of_roll "
    "center_to_back sliding_base blank_offset tilt swivel roll_c roll_d",
    real=True,
)

# Of face hobbing. With an index ratio and a blade offset angle of 0 it is face milling.
HOBBING = (
    index_ratio,  # the head's blade groups over the work's teeth
    index_zero,  # the theta at which the index has not turned the work
    blade_offset_angle,
) = symbols("index_ratio index_zero blade_offset_angle", real=True)

theta = symbols("theta", real=True)  # the blade's angle around the cutter
phi = symbols("phi", real=True)  # the cradle's roll
depth = symbols("depth", real=True)  # of a point of the blade, from the plane of its tip

# One piece of a blade's edge: its main part, a Toprem or a Flankrem. It is an arc, or straight with no curvature.
PIECE = (start_depth, start_reach, start_angle, curvature) = symbols(
    "start_depth start_reach start_angle curvature", real=True
)


class Motions(NamedTuple):
    """What the machine changes as the cradle rolls. Each is a function of phi that is 0 at zero roll."""

    roll: Expr  # the work's angle, over the ratio of roll
    helical: Expr = S.Zero  # added to the sliding base
    vertical: Expr = S.Zero  # added to the blank offset
    radial: Expr = S.Zero  # added to the radial


MODIFIED_ROLL = Motions(phi - roll_c * phi**2 - roll_d * phi**3)
# The kernel is generated for these, and is handed the values of polynomials of any order.
ANY_MOTIONS = Motions(*(Function(f"{name}_motion")(phi) for name in Motions._fields))


def turn_x(angle: Expr) -> Matrix:
    c = cos(angle)
    s = sin(angle)
    return Matrix([[1, 0, 0, 0], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])


def turn_y(angle: Expr) -> Matrix:
    c = cos(angle)
    s = sin(angle)
    return Matrix([[c, 0, s, 0], [0, 1, 0, 0], [-s, 0, c, 0], [0, 0, 0, 1]])


def turn_z(angle: Expr) -> Matrix:
    c = cos(angle)
    s = sin(angle)
    return Matrix([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])


def shift(x: Expr, y: Expr, z: Expr) -> Matrix:
    transform = eye(4)
    transform[:3, 3] = Matrix([x, y, z])
    return transform


def blade() -> tuple[Matrix, Matrix, Matrix]:
    """A straight face-milling blade in the cutter's frame: its sharp tip, the direction of its edge, and its normal.

    The normal points into the blade, and so out of the tooth.
    """
    tip = Matrix([point_radius, 0, 0, 1])
    edge = Matrix([blade_side * sin(blade_angle), 0, -cos(blade_angle), 0])
    normal = Matrix([-blade_side * cos(blade_angle), 0, -sin(blade_angle), 0])
    return turn_z(theta) * tip, turn_z(theta) * edge, turn_z(theta) * normal


def blade_to_cutter() -> Matrix:
    """From the plane of the edge, whose origin is the blade's tip. A hob's edge is turned out of the radial plane."""
    return turn_z(theta) * shift(point_radius, S.Zero, S.Zero) * turn_z(blade_offset_angle)


def curved_edge() -> tuple[Expr, Expr, Expr]:
    """The reach of a piece of the edge at `depth`, and the sine and cosine of its angle there.

    The reach runs from the blade's tip toward the tooth.
    """
    sine = sin(start_angle) + curvature * (depth - start_depth)
    cosine = sqrt(1 - sine**2)
    chord_slope = (sine + sin(start_angle)) / (cosine + cos(start_angle))  # the tangent of the mean angle
    return start_reach + (depth - start_depth) * chord_slope, sine, cosine


def cutter_tilt() -> Matrix:
    """The shortest rotation that tilts the cutter's axis, in the direction that the swivel sets."""
    direction = cradle_angle + swivel
    return turn_z(direction) * turn_x(-tilt) * turn_z(-direction)


def radial_motion(motions: Motions = MODIFIED_ROLL) -> Matrix:
    """The cutter's centre on the cradle."""
    return (radial + motions.radial) * Matrix([cos(cradle_angle), sin(cradle_angle), 0])


def cutter_to_cradle(motions: Motions = MODIFIED_ROLL) -> Matrix:
    return shift(*radial_motion(motions)) * cutter_tilt()


def cradle_to_machine() -> Matrix:
    return turn_z(phi)


def work_rotation(motions: Motions = MODIFIED_ROLL) -> Expr:
    """Modified roll: the angle of the work when the cradle has rolled by phi."""
    return ratio_of_roll * motions.roll


def work_axis() -> Matrix:
    return Matrix([cos(machine_root_angle), 0, sin(machine_root_angle)])


def helical_motion(motions: Motions = MODIFIED_ROLL) -> Matrix:
    """The work's travel along the cradle's axis."""
    return Matrix([0, 0, sliding_base + motions.helical])


def vertical_motion(motions: Motions = MODIFIED_ROLL) -> Matrix:
    """The offset of the work's axis from the cradle's."""
    return Matrix([0, -(blank_offset + motions.vertical), 0])


def work_apex(motions: Motions = MODIFIED_ROLL) -> Matrix:
    return helical_motion(motions) + vertical_motion(motions) + center_to_back * work_axis()


def machine_to_work_head(motions: Motions = MODIFIED_ROLL) -> Matrix:
    """To the frame that has its origin at the pitch apex and its z axis along the work."""
    return turn_y(machine_root_angle - pi / 2) * shift(*-work_apex(motions))


def work_head_to_member(motions: Motions = MODIFIED_ROLL) -> Matrix:
    return turn_z(-work_rotation(motions))


def continuous_index() -> Matrix:
    """In face hobbing the work also turns with the head, by one pitch for each group of blades that passes."""
    return turn_z(index_ratio * (theta - index_zero))


def cutting_velocity(point: Matrix, motions: Motions = MODIFIED_ROLL) -> Matrix:
    """Velocity of a blade over the work at a point of the machine, per radian of the cutter's turn."""
    centre = in_machine(Matrix([0, 0, 0, 1]), motions)[:3, 0]
    axis = in_machine(Matrix([0, 0, 1, 0]), motions)[:3, 0]
    of_work = -index_ratio * work_axis().cross(point - work_apex(motions))
    return axis.cross(point - centre) - of_work


def sliding_velocity(point: Matrix, motions: Motions = MODIFIED_ROLL) -> Matrix:
    """Velocity of the cutter over the work at a point of the machine, per radian of cradle roll."""
    of_cutter = Matrix([0, 0, 1]).cross(point) + cradle_to_machine()[:3, :3] * radial_motion(motions).diff(
        phi
    )
    apex = work_apex(motions)
    of_work = work_rotation(motions).diff(phi) * work_axis().cross(point - apex) + apex.diff(phi)
    return of_cutter - of_work


def sliding_spin(motions: Motions = MODIFIED_ROLL) -> Matrix:
    """Angular velocity of the cradle relative to the work, per radian of cradle roll."""
    return Matrix([0, 0, 1]) - work_rotation(motions).diff(phi) * work_axis()


def in_machine(column: Matrix, motions: Motions = MODIFIED_ROLL) -> Matrix:
    return cradle_to_machine() * (cutter_to_cradle(motions) * column)


def in_member(column: Matrix, motions: Motions = MODIFIED_ROLL) -> Matrix:
    return work_head_to_member(motions) * (machine_to_work_head(motions) * column)


def swept_blade(motions: Motions = ANY_MOTIONS) -> tuple[Matrix, Matrix, Expr]:
    """A piece of the blade at theta, phi and depth: its point and normal in the member's frame, and n·v.

    A generated flank is made of the points where n·v is 0. That is the equation of meshing.
    """
    reach, sine, cosine = curved_edge()
    point = in_machine(blade_to_cutter() * Matrix([blade_side * reach, 0, -depth, 1]), motions)
    edge = in_machine(blade_to_cutter() * Matrix([blade_side * sine, 0, -cosine, 0]), motions)
    # The surface that the edge sweeps holds both the edge and its velocity.
    across = -blade_side * edge[:3, 0].cross(cutting_velocity(point[:3, 0], motions))
    normal = across / sqrt(across.dot(across))
    meshing = normal.dot(sliding_velocity(point[:3, 0], motions))
    point_on_work = continuous_index() * in_member(point, motions)
    normal_on_work = continuous_index() * in_member(Matrix([*normal, 0]), motions)
    return point_on_work[:3, 0], normal_on_work[:3, 0], meshing


def formate() -> Expr:
    """What is 0 on a Formate flank, in place of n·v. Nothing rolls, so the flank is the blade's own surface."""
    return phi


def flank(motions: Motions = MODIFIED_ROLL) -> tuple[Matrix, Matrix, Expr]:
    """A straight blade's face-milled flank in closed form: point and normal, and the distance s from the blade's tip.

    At tip + s·edge the sliding velocity is the tip's plus s·(spin × edge), so the equation of meshing is linear in s.
    """
    tip, edge, normal = (in_machine(column, motions) for column in blade())
    n = normal[:3, 0]
    s = -n.dot(sliding_velocity(tip[:3, 0], motions)) / n.dot(sliding_spin(motions).cross(edge[:3, 0]))
    return in_member(tip + s * edge, motions)[:3, 0], in_member(normal, motions)[:3, 0], s
