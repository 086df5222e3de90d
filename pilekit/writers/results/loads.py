"""Reactions and load cases as JSON."""

from pilekit.loads.reactions import Extremes, Reactions
from pilekit.loads.rules import LoadRules
from pilekit.loads.selection import Loads
from pilekit.writers.jsonfile import Json

FORCE_KEYS = ("axial_kn", "shear_x_kn", "shear_y_kn", "moment_x_knm", "moment_y_knm", "torsion_knm")


def reactions_json(reactions: Reactions, rules: LoadRules) -> Json:
    """The rows as loads on the piles, and the limit states that each case's name matches."""
    return {
        **_source(reactions),
        "summary": {"supports": len(reactions.supports), **extremes_json(reactions.extremes)},
        "cases": [
            {"name": case, "limit_states": rules.limit_states(case)} for case in reactions.cases
        ],
        "rows": [
            {"support": row.support, "case": row.case, "step": row.step or None, "kind": row.kind}
            | dict(zip(FORCE_KEYS, row.forces, strict=True))
            for row in reactions.rows
        ],
    }


def loads_json(loads: Loads) -> Json:
    """The cases that a design uses, at ground level, and where they came from."""
    return {
        "sources": [_source(each) | {"level_m": loads.level(each)} for each in loads.reactions],
        "preliminary": loads.preliminary,
        "strong_direction": loads.named_direction,
        "unused": loads.unused,
        "moved": [{"name": case.name, "height_m": case.height} for case in loads.moved],
        "cases": [
            {
                "support": case.support,
                "name": case.name,
                "limit_state": case.limit_state,
                "axial_kn": case.axial,
                "shear_kn": case.shear,
                "moment_knm": case.moment,
                "shear_weak_kn": case.shear_weak,
                "moment_weak_knm": case.moment_weak,
                "opposed": case.opposed,
                "opposed_weak": case.opposed_weak,
            }
            for case in loads.cases
        ],
    }


def extremes_json(largest: Extremes) -> Json:
    return {
        "compression_kn": largest.compression,
        "uplift_kn": largest.uplift,
        "shear_kn": largest.shear,
        "moment_knm": largest.moment,
    }


def _source(reactions: Reactions) -> Json:
    return {
        "source": reactions.source,
        "program": reactions.program,
        "units": reactions.units,
        "vertical": reactions.vertical,
        "sign": reactions.sign,
        "preliminary": reactions.preliminary,
    }
