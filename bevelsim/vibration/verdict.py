"""What a sweep means, in words."""

import numpy as np

from bevelsim.vibration.result import Sweep

_MAIN_RESONANCE = (0.75, 1.25)  # of the resonance speed, as ISO 10300 bounds it
_MARGIN = 1.02  # on the rating's factor


def stretches(speeds: np.ndarray, is_inside: np.ndarray) -> list[tuple[float, float]]:
    """The first and the last speed of each run."""
    edges = np.flatnonzero(np.diff(np.pad(is_inside.astype(int), 1))).reshape(-1, 2)
    return [(float(speeds[first]), float(speeds[end - 1])) for first, end in edges]


def describe_speeds(runs: list[tuple[float, float]]) -> str:
    parts = [f"{first:,.0f}" if first == last else f"{first:,.0f} to {last:,.0f}" for first, last in runs]
    return f"{' and '.join(parts[:4])} rpm" + ", and elsewhere" * (len(parts) > 4)


def faults_at_duty(
    ways: list[Sweep], factor: float, rated: float | None, share_of_resonance: float
) -> list[str]:
    """`ways` are the sweeps that end at the duty's speed."""
    faults = []
    if any(way.share_apart[-1] for way in ways):
        faults.append("the teeth part")
    if not all(way.repeats[-1] for way in ways):
        faults.append("the response never repeats")
    if _MAIN_RESONANCE[0] < share_of_resonance < _MAIN_RESONANCE[1]:
        faults.append("it lies in the main resonance")
    if rated and factor > _MARGIN * rated:
        faults.append(f"the dynamic factor is {factor:.2f}, and the rating allows for only {rated:.2f}")
    elif factor >= 2 and not faults:
        faults.append(f"the dynamic factor is {factor:.2f}")
    return faults


def describe_duty(
    speed: float, is_assumed: bool, factor: float, rated: float | None, faults: list[str]
) -> str:
    subject = f"The duty's speed{', assumed to be' if is_assumed else ' of'} {speed:,g} rpm{',' * is_assumed}"
    if faults:
        text = (
            f"{subject} is not safe: {'; '.join(faults)}. "
            "Run at another speed, or lower the transmission error with `optimize --minimize te`."
        )
    else:
        within = f", and the rating allows for {rated:.2f}" if rated else ""
        text = f"{subject} is safe: the teeth stay in contact, the dynamic factor is {factor:.2f}{within}."
    return text + " Give the true one as speed_rpm in [rating]." * is_assumed
