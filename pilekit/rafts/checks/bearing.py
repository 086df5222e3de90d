"""The bearing capacity of a raft, and its punching into a deeper layer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pilekit.ground.profile import Layer, Profile
from pilekit.ground.profile import Term as Analysis
from pilekit.notices import Notice
from pilekit.rafts.checks.check import RaftCheck, RaftResult
from pilekit.rafts.formulas import Base, Term, drained_terms, undrained_terms
from pilekit.rafts.raft import GAMMA_BEARING, NEGLIGIBLE, BaseLoad, Raft, base_loads
from pilekit.text import Text


@dataclass(frozen=True, kw_only=True)
class RaftBearing(RaftResult):
    """In one layer, numbered from 1. `margin` is the m of a blend's other strength."""

    layer: int
    undrained: bool
    base_load: BaseLoad
    sides: tuple[float, float]
    terms: Sequence[Term]
    margin: float
    ultimate: float


def verify(raft: Raft, profile: Profile) -> Iterator[RaftBearing]:
    first, last = profile.layer_index([raft.depth + 1e-9, raft.reach - 1e-9]).tolist()
    for load in base_loads(raft, profile):
        for index in range(first, last + 1):
            yield from _within_reach(raft, profile, load, index)
        for index in range(last + 1, len(profile.layers)):
            yield from _punching(raft, profile, load, index)


def _strengths(layer: Layer, terms: Sequence[Analysis]) -> Iterator[tuple[Layer, bool, float]]:
    """The layer in each analysis, whether it is undrained, and the m of a blend."""
    for term in terms:
        yield layer, layer.undrained(term), 1.0
        if margin := layer.margin(term):
            yield layer.other(term), layer.other(term).undrained(term), margin


def _within_reach(
    raft: Raft, profile: Profile, load: BaseLoad, index: int
) -> Iterator[RaftBearing]:
    """As if the layer filled all the depth B under the base."""
    base = Base(*load.sides(raft), raft.depth, load.vertical, load.shear)
    surcharge = float(profile.effective_stress(raft.depth))
    for layer, undrained, margin in _strengths(profile.layers[index], profile.terms):
        terms: list[Term] = []
        if base.width and undrained and layer.su:
            terms = undrained_terms(raft.method, base, layer.su, surcharge)
        elif base.width and layer.phi:
            below = float(profile.effective_stress(raft.depth + base.width))
            weight = (below - surcharge) / base.width
            terms = drained_terms(raft.method, base, layer.cohesion, layer.phi, surcharge, weight)
        yield _result(raft, profile, index, load, base, terms, undrained, margin)


def _punching(raft: Raft, profile: Profile, load: BaseLoad, index: int) -> Iterator[RaftBearing]:
    """The load is spread at 2:1 onto a deeper layer, which bears it beside its overburden."""
    (width, length), top = load.sides(raft), float(profile.boundaries[index])
    if not width:
        return
    layer, below = profile.layers[index], top - raft.depth
    base = Base(width + below, length + below, 0.0, load.vertical, 0.0)
    overburden = float(profile.effective_stress(top))
    if layer.su:
        yield _result(raft, profile, index, load, base, undrained_terms("ec7", base, layer.su, 0.0))
    if layer.phi:
        cohesion, surcharge, _ = drained_terms(
            "ec7", base, layer.cohesion, layer.phi, overburden, 0.0
        )
        terms = [cohesion, surcharge._replace(n=surcharge.n - 1)]
        yield _result(raft, profile, index, load, base, terms, undrained=False)
    felt = load.vertical / (base.width * base.length) > NEGLIGIBLE * overburden
    if felt and not (layer.su or layer.phi):
        yield _result(raft, profile, index, load, base, ())


def _result(
    raft: Raft,
    profile: Profile,
    index: int,
    load: BaseLoad,
    base: Base,
    terms: Sequence[Term],
    undrained: bool = True,
    margin: float = 1.0,
) -> RaftBearing:
    ultimate, sides = margin * max(sum(x.value for x in terms), 0.0), (base.width, base.length)
    text = Text(
        "{raft} has no bearing resistance in {name}: layer {layer:d} has no known strength, or "
        "the raft floats, overturns or slides.",
        raft=raft.name,
        name=profile.name,
        layer=index + 1,
    )
    return RaftBearing(
        vertical=profile.name,
        ed=load.vertical,
        rd=ultimate * math.prod(sides) / GAMMA_BEARING,
        layer=index + 1,
        undrained=undrained,
        base_load=load,
        sides=sides,
        terms=terms,
        margin=margin,
        ultimate=ultimate,
        failure=None if terms else text,
        warnings=() if terms else (Notice("raft-no-bearing", text),),
    )


CHECK = RaftCheck(Text("Bearing capacity"), verify)
