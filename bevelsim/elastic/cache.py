"""Influence coefficients, kept on disk under a hash of the mesh, the material and the code that made them."""

import contextlib
import functools
import hashlib
from pathlib import Path

import numpy as np

from bevelsim.contact.teeth import Teeth, Tooth
from bevelsim.elastic.influence import Influence, influences
from bevelsim.elastic.sector import Resolution, mesh_sector
from bevelsim.errors import InputError
from bevelsim.files.writing import whole_file
from bevelsim.gearset.model import MEMBERS, SIDES
from bevelsim.kernels.jit import cache_root
from bevelsim.progress import progress_bar


def _read(path: Path, key: str) -> dict[str, Influence] | None:
    """None for an entry that is missing, damaged or not what its name says."""
    try:
        with np.load(path) as entry:
            if entry.zip.testzip() is None and entry["key"] == key:
                return {
                    side: Influence(*(entry[f"{side}_{name}"] for name in Influence._fields))
                    for side in SIDES
                }
    except Exception:  # damage can show as almost any error
        pass
    return None


def _member_influences(tooth: Tooth, fineness: float) -> dict[str, Influence]:
    resolution = Resolution.of(tooth, fineness)
    sector = mesh_sector(tooth, resolution)
    material = [float(tooth.concave.record[name]) for name in ("elastic_modulus", "poisson_ratio")]
    code = [
        Path(__file__).with_name(name).read_bytes() for name in ("sector.py", "hexahedra.py", "influence.py")
    ]
    key = hashlib.sha256(
        b"".join([sector.points.tobytes(), repr((resolution, material)).encode(), *code])
    ).hexdigest()
    path = cache_root() / "teeth" / f"{key[:32]}.npz"
    if (found := _read(path, key)) is None:
        found = influences(sector, resolution.terms, *material)
        arrays = {f"{side}_{name}": array for side in SIDES for name, array in found[side]._asdict().items()}
        with contextlib.suppress(OSError, InputError):  # without the cache, the next run is only slower
            path.parent.mkdir(exist_ok=True)
            with whole_file(path) as draft:
                np.savez(draft, key=key, **arrays)
    return found


@functools.lru_cache(maxsize=8)
def prepared(teeth: Teeth, fineness: float) -> dict[str, dict[str, Influence]]:
    """By member and side."""
    found = {}
    with progress_bar("Finite elements of the teeth", len(MEMBERS)) as advance:
        for member in MEMBERS:
            found[member] = _member_influences(teeth.tooth(member), fineness)
            advance(1)
    return found
