"""A cover that comes off past its ultimate strain, where its own law would hold on for ever."""

from functools import cached_property

import numpy as np

from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.curves import Envelope
from fe_confined.materials.concrete.points import Points, table_envelope
from fe_confined.materials.concrete.softening import sample
from fe_confined.materials.law import Law

_USUAL_SPALLING = 0.004
_FALL = 0.0025  # ours: the usual 0.0035 then ends at 0.006
_GENTLER = 1.2  # than the modulus, at the least
_FAR = 0.3  # the largest ultimate strain


class Spalling(Concrete):
    """`intact` up to its ultimate strain, and then straight down to no stress."""

    name, source, valid_for = Points.name, Points.source, Points.valid_for  # it shares that kernel

    intact: Concrete

    def _complete(self) -> None:
        self.__dict__.update({key: getattr(self.intact, key) for key in Concrete.model_fields})

    @property
    def initial_modulus(self) -> float:
        return self.intact.initial_modulus

    @property
    def cracking_strain(self) -> float:
        return self.intact.cracking_strain

    def _compression(self) -> Envelope:
        return self._envelope

    @cached_property
    def _envelope(self) -> Envelope:
        whole, last = self.intact.compression_envelope, self.ultimate_strain
        strains = np.unique(np.append(np.linspace(0, last, 1401), whole.peak_strain).round(12))
        stresses = sample(whole, strains)[0]
        bends = abs(np.diff(np.diff(stresses) / np.diff(strains))) > 1e-6 * self.E
        kept = np.concatenate([[True], bends, [True]])
        end = last + max(_FALL, _GENTLER * stresses[-1] / self.initial_modulus)
        return table_envelope(np.append(strains[kept], end), np.append(stresses[kept], 0.0))

    def _tension(self) -> Envelope:
        return self.intact.tension_envelope

    def crack_slope(self, length: float | None) -> float:
        return self.intact.crack_slope(length)

    def _squeeze(self, length: float | None) -> float:
        return 1.0  # the core spreads the strain, so the fall does not gather in one element

    @property
    def longest_elements(self) -> dict[str, float]:
        return {key: x for key, x in self.intact.longest_elements.items() if key == "tension"}


def as_cover(law: Law, kept_share: float = 0.5) -> Law:
    """The law round a core, which keeps the run going past the cover's ultimate strain.

    A law that falls to `kept_share` of its peak by itself stays as it is.
    """
    if not isinstance(law, Concrete):
        return law
    envelope = law.compression_envelope
    last = envelope.curve(envelope.constants, _FAR)[0] / envelope.peak_stress
    return Spalling(intact=law) if last > kept_share + 0.001 else law


def past_its_limit(law: Law) -> Law:
    """The inmost concrete, in a run that goes on. A confined one may keep more, on its own fall."""
    return as_cover(law, 0.9 if getattr(law, "confinement", None) else 0.5)


def covers_among(laws: list[Law]) -> tuple[int, ...]:
    """In a mesh, any concrete that another outlasts counts as a cover."""
    ends = {i: x.ultimate_strain for i, x in enumerate(laws) if isinstance(x, AnyConcrete)}
    return tuple(i for i, end in ends.items() if end < max(ends.values()))


def spalling_strain(law: AnyConcrete) -> float:
    """The shortening at which a cover is marked as spalling."""
    return min(law.ultimate_strain, _USUAL_SPALLING) + law.shrinkage
