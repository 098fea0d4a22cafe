"""Following a member through its first cracks, where its load can have a sharp peak."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.fibres.events import events_of
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member

_SHORT_STEPS = np.geomspace(1.02, 2, 24)  # times the move up to the crack


def follow_through_cracks(
    member: Member, control: Floats, targets: Floats, limits: list[Limit]
) -> str:
    """It lands on the first crack of each concrete, and then takes short steps. Targets rise."""
    if not member.composite.may_crack:
        return member.follow(control, targets, limits)
    start, cracks = control @ member.state, [x for x in events_of(member) if x.reason == "cracking"]
    while True:
        cracks = [x for x in cracks if (x.rows @ member.state).max() < x.value - 1e-10]
        stop = member.follow(control, targets, cracks + limits)
        if stop != "cracking":
            return stop
        now = control @ member.state
        targets = np.union1d(targets[targets > now], start + (now - start) * _SHORT_STEPS)
