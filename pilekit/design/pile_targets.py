"""The test targets of a verified pile."""

import math
from dataclasses import replace

import numpy as np

from pilekit.design.checks.axial import AxialResult
from pilekit.design.checks.lateral import AXES, LateralResult
from pilekit.design.targets import HIGHEST_LINE, Target, Targets, basis_of, target
from pilekit.design.trial import Trial


def pile_targets(
    trial: Trial, uplift: AxialResult, compression: AxialResult, lateral: LateralResult
) -> Targets:
    basis = basis_of(trial.settings, int(trial.investigation.count[0]))
    verticals = trial.verticals(trial.limit_states[0].strength)
    up, down = (
        max(float(each.passing_friction(pulled)[0]) for each in verticals)
        for pulled in (True, False)
    )
    return replace(
        basis,
        pull_out=target("pull_out", *uplift.to_test, basis, trial.settings, up),
        compression=target("compression", *compression.to_test, basis, trial.settings, down),
        lateral=_lateral_target(trial, lateral, basis) if lateral.axes else None,
    )


def _lateral_target(trial: Trial, check: LateralResult, basis: Targets) -> Target | None:
    """A test loads one axis, so it takes the force that uses the pile as both axes together do."""
    axis, rig = check.main_axis, trial.settings.tests.rig_on(trial.pile)
    height = axis.moment / axis.shear if axis.shear else math.inf
    if math.isfinite(used := check.calculated.utilisation):
        ed = used * axis.rd
        at_rig = used * _rd_at(trial, check, rig)
    else:  # ground with no resistance gives no equivalence; the same moment is asked for
        ed = axis.ed
        at_rig = max(axis.shear, axis.moment / rig) if rig else axis.shear
    customary = axis.shear + axis.moment / trial.embedment
    customary *= ed / axis.ed
    if height > HIGHEST_LINE:
        ed, height = at_rig, rig
    found = target("lateral", ed, check.factors.on_test("lateral"), basis, trial.settings)
    if found is None:
        return None
    if trial.pile.head == "fixed":
        return replace(found, height=trial.pile.free_length or 0.0, axis=axis.axis)
    return replace(
        found,
        height=height,
        axis=axis.axis,
        rig_height=rig,
        rig_ratio=at_rig / ed,
        ground_ratio=customary / ed,
    )


def _rd_at(trial: Trial, check: LateralResult, height: float) -> float:
    """The design resistance to a force at this height above ground, on the check's main axis."""
    axis, factors = AXES.index(check.main_axis.axis), check.factors
    verticals = trial.verticals(check.limit_state.strength)
    ultimate = np.array([each.load_factor(axis, 1.0, height) for each in verticals])
    rk = trial.investigation.characteristic(ultimate, factors.model).rk
    return float(rk[0]) / factors.lateral
