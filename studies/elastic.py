"""The tables of docs/elastic.md: `python studies/elastic.py [PART ...]`. All of them take about five minutes."""

import sys
from collections.abc import Iterator
from unittest import mock

import numpy as np

import bevelsim
from bevelsim.analysis.design import prepare
from bevelsim.contact.mesh import Misalignment
from bevelsim.contact.transmission import transmit
from bevelsim.elastic.pressure import transmit_elastically
from bevelsim.kernels import sharing

Table = Iterator[tuple[object, ...]]
SETS = ("G15", "G25", "G35")
HEEL = Misalignment(E=-0.35, P=-0.2)


def convergence() -> Table:
    """G35 with 1.4 times as many elements and polynomials each way, and slices. This takes 3.5 GB."""
    teeth = prepare(bevelsim.load("G35")).teeth
    yield "Case", "Transmission error, ″", "Peak pressure", "Off the tips", "Root, pinion", "Root, gear"
    for name, drive, errors, torque in (
        ("Concave, 5 N·m", "concave", Misalignment(), 5),
        ("Concave, 80 N·m", "concave", Misalignment(), 80),
        ("Convex, 80 N·m", "convex", Misalignment(), 80),
        ("Concave, 80 N·m, E −0.35, P −0.2", "concave", HEEL, 80),
        ("Concave, 160 N·m, E 0.2", "concave", Misalignment(E=0.2), 160),
    ):
        runs = (transmit_elastically(teeth, teeth.pairs[drive], errors, torque, 32, f) for f in (1, 1.4))
        usual, fine = (
            [run.peak_to_peak_arcsec, *(run.lines[key].max() for key in ("pressure", "pressure_off_tips"))]
            + run.root_peaks
            for run in runs
        )
        yield name, *(f"{a:.4g} ({b / a - 1:+.1%})" for a, b in zip(usual, fine, strict=True))


def models() -> Table:
    yield "Set", "N·m", "Transmission error, ″", "Mean lag, ″", "Contact stress off the tips", "On a tip"
    for name, errors in (*((name, Misalignment()) for name in SETS), ("G35", HEEL)):
        for torque in (5, 80):
            hertz, elastic = (
                bevelsim.analyze(name, torque, "concave", *errors, model=model)
                for model in ("hertz", "elastic")
            )
            yield (
                name + ", as in the picture" * any(errors),
                torque,
                f"{hertz.te_arcsec:.1f} / {elastic.te_arcsec:.1f}",
                f"{-hertz.te_curve_arcsec.mean():.1f} / {-elastic.te_curve_arcsec.mean():.1f}",
                f"{hertz.contact_stress_mpa:.0f} / {elastic.contact_stress_off_tips_mpa:.0f}",
                f"{elastic.contact_stress_mpa:.0f}",
            )


def roots() -> Table:
    yield "Set", "Pinion", "AGMA", "Ratio", "Gear", "AGMA", "Ratio"
    for name in SETS:
        result = bevelsim.analyze(name, 80, model="elastic")
        both = zip(
            *(vars(s).values() for s in (result.root_stress_mpa, result.agma_bending_stress_mpa)), strict=True
        )
        yield (
            name,
            *(cell for ours, agma in both for cell in (f"{ours:.0f}", f"{agma:.0f}", f"{ours / agma:.1f}")),
        )


def width() -> Table:
    """The hertz model's deflection over the elastic one's, for other widths that bend."""
    depths, ratios = (0.5, 1, 1.5, 2, 3), []
    for name in SETS:
        teeth = prepare(bevelsim.load(name)).teeth
        for flanks in teeth.pairs.values():
            for torque in (5, 20, 80, 160):
                elastic = transmit_elastically(teeth, flanks, Misalignment(), torque, 32)
                path = transmit(flanks, Misalignment(), torque, reach=0.1).path
                mesh, contacts = (each.view(np.recarray) for each in (np.array([path.mesh]), path.contacts))
                ratios.append([])
                for depth in depths:  # called from Python, the kernel reads the patched constant
                    with mock.patch.object(sharing, "DEPTHS_BESIDE_THE_CONTACT", depth):
                        leads = [
                            sharing.share_load(mesh[0], contacts, k, 32, 1e3 * torque) for k in range(32)
                        ]
                    free = elastic.free_leads.mean()
                    ratios[-1].append((free - np.mean(leads)) / (free - elastic.leads.mean()))
    yield "Tooth depths beside the ellipse", *depths
    yield (
        "Deflection, `hertz` over `elastic`",
        *(f"{c.min():.2f} to {c.max():.2f}" for c in np.transpose(ratios)),
    )


PARTS = {part.__name__: part for part in (models, roots, width, convergence)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        for index, row in enumerate(PARTS[part]()):
            print(
                f"| {' | '.join(map(str, row))} |" + ("" if index else "\n" + "|---" * len(row) + "|"),
                flush=True,
            )
        print()
