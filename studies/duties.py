"""Take seeded duties through `design`: `python studies/duties.py [COUNT]` prints a Markdown table."""

import math
import sys
import time
from typing import Any

import numpy as np

import bevelsim

MOST_EDGE_OVER_FLANK = 1.1


def duty(seed: int) -> dict[str, Any]:
    """A ratio of 1 to 6, 10 to 10,000 N·m, and a tolerance that grows with the size. Some are cut in other ways."""
    rng = np.random.default_rng([5, seed])
    ratio = round(rng.uniform(1, 6), 2)
    torque = float(f"{math.exp(rng.uniform(math.log(10), math.log(10_000))):.2g}")
    ways = {
        5: {"method": "face hobbing"},
        6: {"formate": ratio > 2.5, "completing": True},
        7: {"shaft_angle": round(rng.uniform(60, 100))},
    }
    return {
        "ratio": ratio,
        "torque": torque,
        "speed": float(f"{rng.uniform(0.3, 1.5) * 8000 / torque ** (1 / 3):.2g}"),
        "tolerance": round(rng.uniform(0.004, 0.009) * torque ** (1 / 3), 3),
        **ways.get(seed % 8, {}),
    }


def main(count: int) -> None:
    print("| Ratio | N·m | rpm | ± mm | Set | Passes | MPa before, after | Edge over flank | Warnings | s |")
    print("|---" * 10 + "|")
    passing = 0
    sound = 0
    for seed in range(count):
        given = duty(seed)
        start = time.perf_counter()
        result = bevelsim.design(**given)
        seconds = time.perf_counter() - start
        gears = result.gears
        best = result.optimum
        passes = bevelsim.rate(gears, given["torque"], given["speed"]).passes
        warnings = bevelsim.analyze(gears, given["torque"]).warnings
        edge = best.elastic.edge_over_flank if best.elastic else math.inf
        passing += passes
        sound += edge <= MOST_EDGE_OVER_FLANK and not warnings
        cells = [f"{given[key]:g}" for key in ("ratio", "torque", "speed", "tolerance")]
        cells += [
            f"{gears.title}, module {gears.pair.module:g}",
            "yes" if passes else "no",
            f"{best.before.stress_mpa:.0f}, {best.after.stress_mpa:.0f}",
            f"{edge:.2f}",
            " ".join(warnings) or "none",
            f"{seconds:.0f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    print(f"\nOf {count} sets, {passing} pass the rating, and {sound} have no edge peak and no warning.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
