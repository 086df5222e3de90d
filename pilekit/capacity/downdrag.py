"""Ground that settles round a pile: its friction is a load, so missing data must not lower it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pilekit.arrays import BoolArray, FloatArray
from pilekit.capacity.blend import blended_friction
from pilekit.capacity.methods import tomlinson
from pilekit.capacity.methods.form import Shaft
from pilekit.capacity.pile_in_ground import PileInGround
from pilekit.capacity.shaft import Friction
from pilekit.notices import Notice
from pilekit.text import Text


def _lacking(method: Shaft, ground: PileInGround) -> BoolArray:
    """The settling slices of which the method knows too little."""
    lacks = [
        layer.shaft_friction is None
        and (layer.soil == "unknown" or (method.needs == "grout" and layer.grout_friction is None))
        for layer in ground.profile.layers
    ]
    return np.asarray(ground.settling & np.array(lacks)[ground.layer])


def dragging_friction(method: Shaft, ground: PileInGround, embedment: FloatArray) -> Friction:
    """The method's friction; where it lacks data on settling ground, at least Tomlinson's."""
    own, lacking = blended_friction(method, ground, embedment), _lacking(method, ground)
    if not lacking.any():
        return own
    least = blended_friction(tomlinson.SHAFT, ground, embedment)
    return replace(
        own,
        compression=np.maximum(own.compression, least.compression * lacking),
        tension=np.maximum(own.tension, least.tension * lacking),
    )


def downdrag_warnings(method: Shaft, ground: PileInGround, embedment: float) -> Iterator[Notice]:
    reached = ground.depths[:-1] < embedment - 1e-9
    settling = np.flatnonzero(ground.settling & reached)
    if settling.size and ground.resisting[: settling[-1]].any():
        text = Text(
            "{name}: ground above a settling layer goes down with it, yet is counted as "
            "resistance. ¶ Mark it with downdrag too, or give downdrag_depth.",
            name=ground.profile.name,
        )
        yield Notice("downdrag-above", text)
    if (_lacking(method, ground) & reached).any() or any(
        (x.su, x.phi, x.shaft_friction) == (None, None, None)
        for x in (ground.profile.layers[i] for i in ground.layer[settling])
    ):
        text = Text(
            "{name}: the soil, strength or friction of some settling ground is not known. Its drag "
            "is at least Tomlinson's, and may be understated. ¶ Type that layer.",
            name=ground.profile.name,
        )
        yield Notice("downdrag-unknown", text)
