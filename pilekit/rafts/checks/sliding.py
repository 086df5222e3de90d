"""The sliding of a raft on its base."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pilekit.ground.profile import Profile
from pilekit.rafts.checks.check import RaftCheck, RaftResult
from pilekit.rafts.raft import GAMMA_SLIDING, BaseLoad, Raft, base_loads
from pilekit.text import Text

_CONTACT = 0.4  # of V: the most adhesion under a base that water or air can reach


@dataclass(frozen=True, kw_only=True)
class RaftSliding(RaftResult):
    """`strength` is su if it is undrained, and else delta."""

    undrained: bool
    base_load: BaseLoad
    strength: float


def verify(raft: Raft, profile: Profile) -> Iterator[RaftSliding]:
    _, load = base_loads(raft, profile)
    layer = profile.layers[int(profile.layer_index(raft.depth + 1e-9))]
    pressing = max(load.vertical, 0.0)
    for term in profile.terms:
        if su := layer.su if layer.undrained(term) else None:
            strength, ultimate = su, min(math.prod(load.sides(raft)) * su, _CONTACT * pressing)
        else:
            strength = raft.base_friction * (layer.phi or 0.0)
            ultimate = pressing * math.tan(math.radians(strength))
        yield RaftSliding(
            vertical=profile.name,
            ed=load.shear,
            rd=ultimate / GAMMA_SLIDING,
            undrained=bool(su),
            base_load=load,
            strength=strength,
        )


CHECK = RaftCheck(Text("Sliding"), verify)
