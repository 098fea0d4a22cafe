"""Where a member first cracks, yields and spalls."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.spalling import spalling_strain
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.prestrained import prestrain_of


def events_of(member: Member) -> list[Limit]:
    composite, outer, events = member.composite, member.composite.outer, []
    own = [i for i, law in enumerate(composite.laws) if isinstance(law, AnyConcrete)]
    if isinstance(outer, AnyConcrete):
        surface = member.outermost(np.vstack([composite.region_corners(i) for i in own]))
        if outer.ft > 0:
            events.append(Limit("cracking", -surface, outer.cracking_strain - outer.shrinkage))
        if set(own) - set(composite.lasting):
            events.append(Limit("spalling", surface, spalling_strain(outer)))
    steel = [(bar.law, np.array(bar[:2])) for bar in composite.bars]
    steel += [
        (law, at)
        for i, law in composite.breaking
        for at in composite.region_corners(i)
        if i not in own
    ]
    if yielding := [
        (law, at) for law, at in steel if isinstance(law, Steel) and law.yield_strain < np.inf
    ]:
        rows = member.shortening_at(np.array([at for _, at in yielding]))
        strains = [
            law.yield_strain + sign * prestrain_of(law) for sign in (1, -1) for law, _ in yielding
        ]
        events.append(Limit("first_yield", np.vstack([rows, -rows]), np.array(strains)))
    return events


def first_steps(member: Member, states: Floats) -> dict[str, int]:
    """For each event that these states reach, the first that does, counted from 1."""
    found: dict[str, int] = {}
    hinge = states[:, : member.width]
    for reason, rows, value in events_of(member):
        passed = np.flatnonzero(hinge @ rows[:, : member.width].T >= value)
        found |= {reason: int(passed[0]) // len(rows) + 1} if len(passed) else {}
    return dict(sorted(found.items(), key=lambda item: item[1]))
