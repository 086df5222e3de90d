"""Test targets for a pile whose loads are known and whose ground is not."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pilekit.design.limit_states import cases_on, limit_state_loads
from pilekit.design.settings import Settings
from pilekit.design.targets import HIGHEST_LINE, Target, Targets, TestKind, basis_of, target
from pilekit.errors import InputError
from pilekit.loads.case import LoadCase
from pilekit.loadtests.calculated import covering_ratio
from pilekit.loadtests.programme import TestedPile
from pilekit.piles.pile import Pile


def typed_subject(
    pile: Pile, cases: Sequence[LoadCase], settings: Settings, soundings: int | None
) -> TestedPile:
    """Laterally, the greatest shear and the greatest moment are taken to act together."""
    own, basis = cases_on(pile, cases), basis_of(settings, soundings)
    loads = limit_state_loads(pile, own, settings)

    def greatest(kind: TestKind, sizes: Iterable[float]) -> Target | None:
        pairs = zip(sizes, (demand.factors.on_test(kind) for demand in loads), strict=True)
        return target(kind, *max(pairs, key=math.prod), basis, settings)

    # As [demand][load (shear, moment)], each the resultant of both axes.
    sideways = [((d.on_ground**2).sum(axis=1) ** 0.5).max(axis=0).tolist() for d in loads]
    rig = settings.tests.rig_on(pile)
    height = max(
        moment / shear if shear else math.inf if moment else 0.0 for shear, moment in sideways
    )
    if height > HIGHEST_LINE:
        height = rig
        if not rig:
            raise InputError(
                "rig-height-nil",
                "The lateral load is a moment, which no force at ground level reproduces.",
                "Give rig_height under [tests].",
                place=f"pile {pile.name}",
            )
    lateral = greatest("lateral", (max(v, m / height if height else 0.0) for v, m in sideways))
    if lateral and pile.head == "free":
        ratio = covering_ratio(height, rig, pile.embedment)
        lateral = replace(lateral, rig_height=rig, rig_ratio=ratio)
    elif lateral:
        height = pile.free_length or 0.0
    weak = any(d.on_ground[:, 1].any() for d in loads) and not pile.section.is_round
    strong = any(d.on_ground[:, 0].any() for d in loads)
    targets: Targets = replace(
        basis,
        pull_out=greatest("pull_out", (float(-d.axial.min()) for d in loads)),
        compression=greatest("compression", (float(d.axial.max()) for d in loads)),
        lateral=lateral
        and replace(lateral, height=height, axis="weak" if weak and not strong else "strong"),
    )
    return TestedPile(pile, None, pile.embedment, pile.count, targets, own, settings)
