"""A face-milling machine, one transform a function, and the flank that it generates.

After Litvin and Fuentes, Gear Geometry and Applied Theory, ch. 21. Transforms are 4×4 and act on
homogeneous columns: a point ends in 1 and a direction in 0. Angles are in radians.
"""

from sympy import Expr, Matrix, cos, eye, pi, sin, symbols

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

theta = symbols("theta", real=True)  # the blade's angle around the cutter
phi = symbols("phi", real=True)  # the cradle's roll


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
    """The blade in the cutter's frame: its sharp tip, the direction of its edge, and its normal.

    The normal points into the blade, and so out of the tooth that it cuts.
    """
    tip = Matrix([point_radius, 0, 0, 1])
    edge = Matrix([blade_side * sin(blade_angle), 0, -cos(blade_angle), 0])
    normal = Matrix([-blade_side * cos(blade_angle), 0, -sin(blade_angle), 0])
    spin = turn_z(theta)
    return spin * tip, spin * edge, spin * normal


def cutter_tilt() -> Matrix:
    """The shortest rotation that tilts the cutter's axis, in the direction that the swivel sets."""
    direction = cradle_angle + swivel
    return turn_z(direction) * turn_x(-tilt) * turn_z(-direction)


def cutter_to_cradle() -> Matrix:
    return shift(radial * cos(cradle_angle), radial * sin(cradle_angle), 0) * cutter_tilt()


def cradle_to_machine() -> Matrix:
    return turn_z(phi)


def work_rotation() -> Expr:
    """Modified roll: the angle of the work when the cradle has rolled by phi."""
    return ratio_of_roll * (phi - roll_c * phi**2 - roll_d * phi**3)


def work_axis() -> Matrix:
    return Matrix([cos(machine_root_angle), 0, sin(machine_root_angle)])


def work_apex() -> Matrix:
    return Matrix([0, -blank_offset, sliding_base]) + center_to_back * work_axis()


def machine_to_work_head() -> Matrix:
    """To the frame that has its origin at the pitch apex and its z axis along the work."""
    return turn_y(machine_root_angle - pi / 2) * shift(*-work_apex())


def work_head_to_member() -> Matrix:
    return turn_z(-work_rotation())


def sliding_velocity(point: Matrix) -> Matrix:
    """Velocity of the cutter over the work at a point of the machine, per radian of cradle roll."""
    of_cradle = Matrix([0, 0, 1]).cross(point)
    of_work = work_rotation().diff(phi) * work_axis().cross(point - work_apex())
    return of_cradle - of_work


def sliding_spin() -> Matrix:
    """Angular velocity of the cradle relative to the work, per radian of cradle roll."""
    return Matrix([0, 0, 1]) - work_rotation().diff(phi) * work_axis()


def in_machine(column: Matrix) -> Matrix:
    return cradle_to_machine() * (cutter_to_cradle() * column)


def in_member(column: Matrix) -> Matrix:
    return work_head_to_member() * (machine_to_work_head() * column)


def flank() -> tuple[Matrix, Matrix, Expr]:
    """The flank's point and normal in the member's frame, and the distance s from the blade's tip.

    The blade cuts where its normal is perpendicular to the sliding velocity. At tip + s·edge that
    velocity is the tip's plus s·(spin × edge), so the equation of meshing is linear in s.
    """
    tip, edge, normal = (in_machine(column) for column in blade())
    n = normal[:3, 0]
    s = -n.dot(sliding_velocity(tip[:3, 0])) / n.dot(sliding_spin().cross(edge[:3, 0]))
    return in_member(tip + s * edge)[:3, 0], in_member(normal)[:3, 0], s
