"""Whether a pile held the load that its curve shows. The sheets' formulas repeat these rules.

A load that was lost again, or under which the creep did not slow down, is no resistance.
"""

from typing import Literal, NamedTuple

import numpy as np

from pilekit.loadtests.curve import DRIFT, SHORTEST_HOLD, SLACK, UNLOADED, Curve, Hold, Resistance
from pilekit.text import Text

COLLAPSED = 0.8  # of the load at the failure displacement: the next reading, if it has been lost
RUNS_ON = 0.1  # of the limit on creep: more movement under a falling load is no mere unloading
FOLLOWED = 2 / 3  # of the greatest load: a gauge must still move beyond it
FLICKER = 5.5e-5  # m, which a gauge at rest may show
MISSED = 0.001  # m: so much movement that is due, and does not come, shows a gauge at its stop
# Creep between just two readings is put down to slowing if the pile then carried this much more.
MORE_CARRIED = 1.1
MOST_EXCUSED = 0.25  # of the failure displacement: no slowing excuses more creep than this
_CREEP_LOAD = 0.7  # of a load that ran, if a logger ramped to it with no hold on the way
_SLOWING = 0.9  # the last rate of creep over the earlier


class Unheld(NamedTuple):
    """The last load [kN] that was held steadily, and why no more counts.

    Attributes:
        gave_way: The pile was seen to fail. If not, the record just ends too soon to tell.
    """

    load: float
    cause: Literal["lost", "creep", "unfinished"]
    reason: Text
    gave_way: bool


def unheld(
    curve: Curve, found: Resistance, failure: float, creep: float, minutes: float
) -> Unheld | None:
    """None if the resistance that was `found` stands.

    Args:
        failure: The failure displacement [m].
        creep, minutes: A pile that creeps no faster than so much [m] in so long is steady.
    """
    measured = found.basis == "measured"
    cap = _lost(curve, found, failure, creep) or (None if measured else _unfinished(curve))
    # With no times, a plateau on which the pile fails cannot be told from creep.
    for hold in () if measured and curve.time is None else reversed(curve.holds):
        if hold.load <= 0 or curve.displacement[hold.first] >= failure - SLACK:
            continue
        credited = cap.load if cap else min(found.load, curve.greatest_load)
        course = _course(curve, hold, creep, minutes)
        slight = hold.creep <= MOST_EXCUSED * failure
        carried_more = course == "unknown" and credited > MORE_CARRIED * hold.load
        if course == "steady" or (slight and (course == "slowing" or carried_more)):
            continue
        if (load := _held_before(curve, hold.load)) < credited:
            ran = course == "running" or curve.displacement[hold.last] >= failure - SLACK
            reason = Text(
                "it crept {creep:mm} under {load:force}, and was not seen to come to rest",
                creep=hold.creep,
                load=hold.load,
            )
            cap = Unheld(load, "creep", reason, bool(ran or (cap and cap.gave_way)))
    return cap


def gauge_stopped(curve: Curve) -> float | None:
    """The load [kN] from which the displacement stood still, while the load rose much further,
    or rose and came off again."""
    loads, moved = curve.backbone
    followed = float(loads[: int(np.argmax(moved >= moved[-1] - FLICKER)) + 1].max())
    frozen = curve.residual is not None and curve.residual >= moved[-1] - FLICKER
    # A pile gets softer, so it would have moved at least in proportion.
    missed = moved[-1] * (curve.greatest_load - followed) > MISSED * followed
    share = 1 - DRIFT if frozen or missed else FOLLOWED
    return followed if followed < share * curve.greatest_load - SLACK else None


def gauge_went_back(curve: Curve, failure: float, creep: float) -> float | None:
    """The load [kN] at which, with no unloading, the displacement fell by more than `creep` [m].

    A pile does not come back under its greatest load, nor as it is loaded again: the gauge
    slipped, or was set to nil.
    """
    farthest = np.maximum.accumulate(curve.displacement)
    loaded = curve.load >= (1 - DRIFT) * np.maximum.accumulate(curve.load)
    rising = (1 - DRIFT) * curve.load > np.append(0.0, curve.load[:-1])
    least = np.where(loaded, farthest, rising * np.append(0.0, curve.displacement[:-1]))
    back = (least - curve.displacement > creep + SLACK) & (farthest < failure - SLACK)
    return float(curve.load[back][0]) if back.any() else None


def _held_before(curve: Curve, load: float) -> float:
    """The step before. The readings on a logger's ramp are no steps."""
    if not curve.is_logged:
        return _load_before(curve, load)
    lower = (hold.load for hold in curve.holds if UNLOADED * load < hold.load < (1 - DRIFT) * load)
    return max(lower, default=_CREEP_LOAD * load)


def _load_before(curve: Curve, load: float) -> float:
    highest = np.maximum.accumulate(curve.backbone[0])
    return float(highest[highest < load * (1 - DRIFT)].max(initial=0.0))


def _lost(curve: Curve, found: Resistance, failure: float, creep: float) -> Unheld | None:
    end = int(np.searchsorted(curve.backbone[1], failure - SLACK)) + 1
    loads, moved = (each[:end] for each in curve.backbone)
    peak, kept = float(loads.max()), float(loads[-1])
    if found.basis == "measured":
        lost = kept < COLLAPSED * found.load
    else:
        lost = kept < peak * (1 - DRIFT) and moved[-1] - moved[loads == peak][-1] > RUNS_ON * creep
    if not lost:
        return None
    load = min(_load_before(curve, peak), kept if kept > UNLOADED * peak else peak, found.load)
    reason = Text("the load fell from {peak:force} to {kept:force}", peak=peak, kept=kept)
    return Unheld(load, "lost", reason, True)


def _unfinished(curve: Curve) -> Unheld | None:
    """A timed record that ends as its greatest load arrives does not show that it was held."""
    at_top = curve.load >= (1 - DRIFT) * curve.greatest_load
    if curve.time is None or not at_top[-1]:
        return None
    if curve.time[-1] - curve.time[at_top][0] >= SHORTEST_HOLD - SLACK:
        return None
    reason = Text("the record ends before {load:force} was held", load=curve.greatest_load)
    return Unheld(_held_before(curve, curve.greatest_load), "unfinished", reason, False)


def _course(
    curve: Curve, hold: Hold, creep: float, minutes: float
) -> Literal["steady", "slowing", "running", "unknown"]:
    """Creep is compared over up to four equal parts of the hold. Two readings show no trend."""
    allowed = creep * min((hold.duration or minutes) / minutes, 1.0)
    if hold.creep <= allowed + SLACK:
        return "steady"
    # One last reading that repeats the one before may be just that.
    repeated = curve.displacement[hold.last] == curve.displacement[hold.last - 1]
    own = slice(hold.first, hold.last + (not repeated))
    moved = curve.displacement[own]
    time = curve.time[own] if curve.time is not None and hold.duration else np.arange(len(moved))
    if (parts := min(len(np.unique(time)) - 1, 4)) < 2:
        return "unknown"
    *earlier, last = np.diff(np.interp(np.linspace(time[0], time[-1], parts + 1), time, moved))
    slowed = last < min(_SLOWING * np.mean(earlier), 2 * min(earlier))
    return "steady" if last * parts <= allowed else "slowing" if slowed else "running"
