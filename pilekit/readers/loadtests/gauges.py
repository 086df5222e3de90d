"""One displacement from several gauges."""

import numpy as np

from pilekit.arrays import FloatArray
from pilekit.notices import Notice
from pilekit.text import Text

JAMMED = 0.5  # of the travel of the gauge that went farthest
# A gauge has run out of travel if it repeats its greatest reading while that one moves on [m].
STUCK_READINGS, STUCK_WHILE = 3, 0.0005
SET_BACK = 0.001  # m, by which a gauge goes back while that one goes on


def gauge_mean(
    readings: FloatArray, zero: FloatArray, test: str, warnings: list[Notice]
) -> FloatArray:
    """The mean of each gauge's travel [m], whichever way it counts. NaN where one was not read.

    A gauge that stands still or jams while others move is no reading, and would halve the mean.
    """
    travel = np.abs(readings - zero)
    farthest = np.nanmax(travel, axis=0, initial=0.0)
    follows = farthest >= JAMMED * farthest.max()
    for gauge, at_end in enumerate((travel == farthest).T):
        meanwhile = travel[at_end, farthest.argmax()]
        if at_end.sum() >= STUCK_READINGS and np.ptp(meanwhile) > STUCK_WHILE:
            follows[gauge] = False
    steps = np.diff(travel, axis=0)
    follows &= ~(steps[steps[:, farthest.argmax()] > 0] < -SET_BACK).any(axis=0)
    if not follows.all():
        text = Text(
            "{test}: a gauge sticks, goes back or moves less than half as far as another, so it is "
            "left out of the mean. Check it, and whether the head tilted.",
            test=test,
        )
        warnings.append(Notice("gauge-still", text))
    return np.where(np.isnan(travel).any(axis=1), np.nan, travel[:, follows].mean(axis=1))
