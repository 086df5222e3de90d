"""The settlement under the centre of a raft."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pilekit.arrays import FloatArray
from pilekit.design.checks.check import in_millimetres
from pilekit.ground.profile import Profile
from pilekit.notices import Notice
from pilekit.rafts.checks.check import RaftCheck, RaftResult
from pilekit.rafts.formulas import centre_stress
from pilekit.rafts.raft import NEGLIGIBLE, Raft
from pilekit.text import Text

_SLICE = 0.02  # m


class Compressed(NamedTuple):
    """The part of a layer that counts, with its mean increase of stress."""

    layer: int
    top: float
    bottom: float
    stress: float
    modulus: float

    @property
    def settlement(self) -> float:
        return self.stress * (self.bottom - self.top) / self.modulus


@dataclass(frozen=True, kw_only=True)
class RaftSettlement(RaftResult):
    """`ed` is the settlement [m], NaN if a layer has no modulus, and `rd` its limit."""

    pressure: float
    layers: Sequence[Compressed]

    @property
    def shown(self) -> tuple[Text | None, Text | None]:
        return in_millimetres(self.ed), in_millimetres(self.rd)


def verify(raft: Raft, profile: Profile) -> Iterator[RaftSettlement]:
    """Under the whole characteristic load, with nothing taken off for the ground dug out."""
    pressure = (raft.dead_load + raft.variable) / raft.area
    layers = list(_compressed(raft, profile, pressure))
    total = sum(each.settlement for each in layers)
    text = Text(
        "{raft}: the settlement is not calculated, since a layer of {name} has no modulus.",
        raft=raft.name,
        name=profile.name,
    )
    yield RaftSettlement(
        vertical=profile.name,
        ed=total,
        rd=raft.settlement_limit,
        pressure=pressure,
        layers=layers,
        warnings=(Notice("raft-modulus-missing", text),) if math.isnan(total) else (),
    )


def _compressed(raft: Raft, profile: Profile, pressure: float) -> Iterator[Compressed]:
    edges: FloatArray = np.union1d(
        raft.depth + np.arange(0, 6 * raft.length, _SLICE), profile.boundaries
    )
    edges = edges[edges >= raft.depth]
    middle, thickness = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    stress = pressure * centre_stress(raft.width, raft.length, middle - raft.depth)
    felt = (stress > NEGLIGIBLE * profile.effective_stress(middle)) | (middle < raft.reach)
    index = profile.layer_index(middle)
    # Peat settles even under a small stress, so all the ground that is known counts too.
    counts = felt | ((middle < profile.depth) & np.isfinite(profile.values("modulus"))[index])
    for layer in np.unique(index[counts]).tolist():
        own = counts & (index == layer)
        mean = float(np.average(stress[own], weights=thickness[own]))
        top, bottom = float(edges[:-1][own][0]), float(edges[1:][own][-1])
        yield Compressed(layer + 1, top, bottom, mean, profile.layers[layer].modulus or math.nan)


CHECK = RaftCheck(Text("Settlement"), verify)
