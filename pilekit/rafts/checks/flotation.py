"""The flotation of a raft whose base is under water: the limit state UPL of NTC §6.2.4.2."""

from collections.abc import Iterator

from pilekit.ground.profile import Profile
from pilekit.rafts.checks.check import RaftCheck, RaftResult
from pilekit.rafts.raft import Raft, water_uplift
from pilekit.text import Text

GAMMA_LIFTING, GAMMA_HOLDING = 1.1, 0.9  # table 6.2.III


def verify(raft: Raft, profile: Profile) -> Iterator[RaftResult]:
    if uplift := water_uplift(raft, profile):
        ed, rd = GAMMA_LIFTING * uplift, GAMMA_HOLDING * raft.dead_load
        yield RaftResult(vertical=profile.name, ed=ed, rd=rd)


CHECK = RaftCheck(Text("Flotation"), verify)
