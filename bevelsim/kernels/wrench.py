"""The loads that the teeth put on both shafts, as means over one pitch."""

import numpy as np

from bevelsim.kernels.conjugate import gear_frame
from bevelsim.kernels.generated import flank_surface
from bevelsim.kernels.jit import kernel
from bevelsim.kernels.records import Assembled, Contacts
from bevelsim.kernels.vectors import Grid, dot, from_frame, minus, times, turned, unit


@kernel
def mean_loads(assembled: Assembled, path: Contacts, steps: int) -> Grid:
    """A row for each member: the force toward the mesh, around and along its axis, and two couples about its apex.

    The couples work through the slopes of the axis toward the mesh, and around.
    """
    mesh = assembled[()]
    loads, sine, cosine = np.zeros((2, 5)), mesh.sin_shaft, mesh.cos_shaft
    for contact in path:
        if contact.load > 0.0:
            p, angle = contact.parameters, mesh.pinion_start + mesh.pinion.sense * contact.roll
            frame = gear_frame(
                mesh, 0.0, mesh.gear_start - mesh.gear.sense * (mesh.ratio * contact.roll + contact.lead)
            )
            pinion, gear = (
                flank_surface(mesh.pinion.fixed, p[0], p[1])[0],
                flank_surface(mesh.gear.fixed, p[2], p[3])[0],
            )
            point = turned(pinion[0], np.cos(angle), np.sin(angle))
            normal = unit(minus(turned(pinion[3], np.cos(angle), np.sin(angle)), from_frame(frame, gear[3])))
            for member in range(2):
                toward, around, axis = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
                if member:
                    toward, around, axis = (-cosine, 0.0, sine), (0.0, -1.0, 0.0), frame[3]
                    point = minus(point, frame[0])
                force = times((2 * member - 1) * contact.load / steps, normal)
                for k, direction in enumerate((toward, around)):
                    loads[member, k] += dot(force, direction)
                    loads[member, 3 + k] += dot(point, axis) * dot(force, direction) - dot(
                        point, direction
                    ) * dot(force, axis)
                loads[member, 2] += dot(force, axis)
    return loads
