"""Rafts and liquefaction as JSON."""

from typing import Any

from pilekit.ground.liquefaction import Liquefaction
from pilekit.rafts.design import RaftDesign


def raft_json(design: RaftDesign) -> dict[str, Any]:
    bearing, sliding, limit = design.bearing, design.sliding, design.raft.settlement_limit
    used = design.utilisations
    return {
        "name": design.raft.name,
        "passed": design.passed,
        "bearing": {
            "vertical": bearing.vertical,
            "layer": bearing.layer,
            "undrained": bearing.undrained,
            "ultimate_kpa": bearing.ultimate,
            "ed_kn": bearing.ed,
            "rd_kn": bearing.rd,
            "utilisation": used["bearing"],
        },
        "sliding": {
            "vertical": sliding.vertical,
            "ed_kn": sliding.ed,
            "rd_kn": sliding.rd,
            "utilisation": used["sliding"],
        },
        "flotation": {"uplift_kn": design.uplift, "utilisation": used.get("flotation")},
        "settlement": {
            "vertical": design.settlement.vertical,
            "settlement_mm": 1000 * design.settlement.ed,
            "limit_mm": limit and 1000 * limit,
            "utilisation": used.get("settlement"),
        },
    }


def liquefaction_json(found: Liquefaction, by_depth: bool) -> dict[str, Any]:
    body: dict[str, Any] = {
        "name": found.profile.name,
        "status": found.status,
        "lpi": found.lpi,
        "least_safety": found.least_safety,
        "liquefiable": [{"top_m": top, "bottom_m": base} for top, base in found.ranges],
    }
    if by_depth and found.working and found.profile.readings:
        body["depth_m"] = found.profile.readings.depth.tolist()
        body |= {key: values.tolist() for key, values in found.working._asdict().items()}
    return body
