"""Follow one pair of teeth through the mesh. All pairs are alike, a pitch apart, so one path serves all."""

import math

import numpy as np

from bevelsim.kernels.conjugate import set_position_zero
from bevelsim.kernels.flank import beyond, guess, place_of
from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.records import APART, CONTACT, FAILED, SOLVED, Contact, Contacts, Mesh
from bevelsim.kernels.solver import SIDES, touch
from bevelsim.kernels.vectors import Grid

_SEARCHES_PER_PITCH = 4
_OUT_OF_MESH = 0.1  # modules: a pair this far behind its best is no longer followed


@inner
def start_between(contact: Contact, roll: float, first: Contact, second: Contact, share: float) -> None:
    """Start `contact` on the line through two solved ones: share 0 is the first, and 1 the second."""
    for k in range(4):
        contact.parameters[k] = first.parameters[k] + share * (second.parameters[k] - first.parameters[k])
    contact.lead = first.lead + share * (second.lead - first.lead)
    contact.roll, contact.edges = roll, second.edges


@inner
def _advance(mesh: Mesh, contact: Contact, roll: float, last: Contact, before: Contact, sides: Grid) -> int:
    """Solve the next roll angle from the last two, and in small steps if that fails."""
    smooth = last.edges == before.edges and last.iterations <= 4
    start_between(contact, roll, before, last, 2.0 if smooth else 1.0)
    status = touch(mesh, contact, sides)
    if status != SOLVED:
        start_between(contact, roll, last, last, 0.0)
        for step in range(1, 9):
            contact.roll = roll + (last.roll - roll) * (8 - step) / 8
            status = touch(mesh, contact, sides)
            if status != SOLVED:
                break
    return status


@inner
def _touches_sooner(mesh: Mesh, rival: Contact, contact: Contact, sides: Grid) -> bool:
    if touch(mesh, rival, sides) != SOLVED:
        return False
    return (rival.lead - contact.lead) * contact.gear_lever > 1e-8 * mesh.gear.module


@inner
def _start_at_end(mesh: Mesh, rival: Contact, contact: Contact, direction: float) -> bool:
    """Start `rival` where the ellipse's long axis leaves the flanks, unless that is close by."""
    place, major, distance = contact.place, contact.major, mesh.tooth_length
    for edge in range(8):
        flank, k = (mesh.pinion, 0) if edge < 4 else (mesh.gear, 2)
        rate = direction * (flank.edges[edge % 4, 0] * major[k] + flank.edges[edge % 4, 1] * major[k + 1])
        if rate > 0.0:
            distance = min(distance, -beyond(flank, edge % 4, place[k], place[k + 1]) / rate)
    start_between(rival, contact.roll, contact, contact, 0.0)
    rival.edges, move = 0, direction * distance
    for k in range(0, 4, 2):
        flank = mesh.gear if k else mesh.pinion
        along, up = place[k] + move * major[k], place[k + 1] + move * major[k + 1]
        rival.parameters[k], rival.parameters[k + 1] = guess(flank, along, up)
    return distance > 0.1 * mesh.tooth_length


@inner
def _search_ends(mesh: Mesh, path: Contacts, index: int, back_to: int, spare: Contacts, sides: Grid) -> None:
    """Look for a sooner touch toward either end of the tooth, and follow one back as far as it is sooner.

    Newton's method finds the nearest dip of the gap, and a hollow flank has two.
    """
    rival, back = spare[0], 1 if back_to > index else -1
    for direction in (1.0, -1.0):
        if not _start_at_end(mesh, rival, path[index], direction):
            continue
        for j in range(index, back_to + back, back):
            rival.roll = path[j].roll
            if not _touches_sooner(mesh, rival, path[j], sides):
                break
            path[j] = rival
            path[j].iterations = 99  # do not extrapolate across the change of branch


@kernel
def trace(mesh: Mesh, path: Contacts, steps: int, reach: float) -> tuple[int, int, int]:
    """Fill `path` outward from position 0, in its middle, at `steps` roll angles to a pitch.

    It goes on until the pair is further than `reach` behind its neighbour. Returns a status, and the
    first and last index filled.
    """
    sides, spare = np.empty((SIDES, 3)), np.empty(1, CONTACT)
    first = last = middle = len(path) // 2
    zero = path[middle]
    found, zero.parameters[0], zero.parameters[1], point = set_position_zero(mesh)
    if not found:
        return APART, first, last
    along, up = place_of(mesh.gear, point)
    zero.parameters[2], zero.parameters[3] = guess(mesh.gear, along, up)
    zero.roll, zero.lead, zero.edges = 0.0, 0.0, 0
    status = touch(mesh, zero, sides)
    if status != SOLVED:
        return status, first, last
    _search_ends(mesh, path, middle, last, spare, sides)

    best, stride = zero.lead, max(1, steps // _SEARCHES_PER_PITCH)
    for direction in (1, -1):
        for count in range(1, middle + 1):
            index = middle + direction * count
            contact, previous = path[index], path[index - direction]
            before = path[index - 2 * direction] if first <= index - 2 * direction <= last else previous
            status = _advance(mesh, contact, direction * count * mesh.pitch / steps, previous, before, sides)
            if status == APART:
                break
            if status == FAILED or count == middle:
                return FAILED, first, last
            first, last = min(first, index), max(last, index)
            if count % stride == 0:
                _search_ends(mesh, path, index, first if direction == 1 else last, spare, sides)

            best = max(best, contact.lead)
            neighbour = index - direction * steps
            ahead = best - _OUT_OF_MESH * mesh.gear.module / contact.gear_lever
            if first <= neighbour <= last:
                ahead = max(ahead, path[neighbour].lead)
            is_leaving = contact.edges != 0 and contact.lead < previous.lead
            if is_leaving and (ahead - contact.lead) * contact.gear_lever > reach:
                break
    return SOLVED, first, last


@kernel
def least_play(drive: Contacts, drive_steps: int, coast: Contacts, coast_steps: int, shift: float) -> float:
    """The least of −(the drive side's lead + the coast side's) over one pitch.

    A drive path index i and a coast path index j, both in pitches, are the same instant if i + j = shift.
    """
    tightest = -math.inf
    for position in range(drive_steps):
        ahead = -math.inf
        for i in range(position, len(drive), drive_steps):
            ahead = max(ahead, drive[i].lead)
        index = ((shift - position / drive_steps) % 1.0) * coast_steps
        share = index - int(index)
        for j in range(int(index) % coast_steps, len(coast) - 1, coast_steps):
            tightest = max(tightest, ahead + coast[j].lead + share * (coast[j + 1].lead - coast[j].lead))
    return -tightest
