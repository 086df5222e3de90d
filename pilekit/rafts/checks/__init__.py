"""The table of a raft's checks. The verdict, the terminal, the JSON and the report go by it."""

from pilekit.rafts.checks import bearing, flotation, settlement, sliding
from pilekit.rafts.checks.check import RaftCheck

RAFT_CHECKS: dict[str, RaftCheck] = {
    "bearing": bearing.CHECK,
    "sliding": sliding.CHECK,
    "flotation": flotation.CHECK,
    "settlement": settlement.CHECK,
}
