"""A law's envelope as a few straight lines, for hosts that take only points."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.driving import response, ultimate_strain
from fe_confined.materials.law import Law, shrinkage_of

_TOLERANCE = 0.002  # of the peak stress
_FAR = 0.1  # a strain


def unshrunk(law: Law) -> Law:
    return law.replaced(shrinkage=0) if shrinkage_of(law) else law


def _end_of_tension(law: Law, least: float) -> float:
    """A host keeps the last stress for ever, so the points go on until a crack has let go."""
    strain = np.geomspace(1e-6, max(_FAR, least), 4000)
    stress = response(law, strain)[0]
    bearing = np.flatnonzero(stress[:-1] > _TOLERANCE * stress.max())
    return max(least, float(strain[bearing.max(initial=0) + 1]))


def polyline(
    law: Law, sign: int, most: int, furthest: float | None = None
) -> tuple[Floats, Floats, float]:
    """Strain and stress magnitudes from the origin, in tension (+1) or in compression (-1).

    Also returns the largest gap to the law, as a share of its peak. Shrinkage is left out.
    """
    law = unshrunk(law)
    end = ultimate_strain(law) if hasattr(law, "ultimate_strain") else _FAR
    end = max(end, furthest or 0.0)
    if sign > 0 and isinstance(law, AnyConcrete):
        end = _end_of_tension(law, end)
    strain = np.unique([np.geomspace(1e-6, end, 4000), np.linspace(0, end, 4000)])
    stress = sign * response(law, sign * strain)[0]
    peak = max(stress.max(), 1e-300)
    # The first line has the law's own modulus, since hosts take theirs from it.
    straight = abs(stress - stress[1] / strain[1] * strain) <= 1e-3 * stress
    kept = {0, int(np.append(straight, False).argmin()) - 1, int(stress.argmax()), len(strain) - 1}
    while True:  # Douglas and Peucker: add the point that is furthest off
        chosen = sorted(kept)
        gaps = abs(np.interp(strain, strain[chosen], stress[chosen]) - stress) / peak
        if gaps.max() <= _TOLERANCE or len(kept) > most:
            return strain[chosen], stress[chosen], float(gaps.max())
        kept.add(int(gaps.argmax()))


def losses(law: Law, gap: float) -> list[str]:
    """What no table of points can carry."""
    lost = [f"The lines lie within {gap:.1%} of the peak from the law's own curve."]
    if hasattr(law, "ultimate_strain"):
        sense, end = " in compression" * isinstance(law, AnyConcrete), ultimate_strain(law)
        lost.append(f"They end{sense} at the ultimate strain, {end:.4g}; stop there.")
    return lost + common_losses(law)


def common_losses(law: Law) -> list[str]:
    lost = []
    if law.longest_elements:
        length = getattr(law, "gauge_length", 0)
        lost.append(
            f"Softening is not scaled to the element. It suits a length of {length:.0f} mm."
        )
    if getattr(law, "confinement", None):
        lost.append("The ties are in the curve already. Do not confine it again in the host.")
    if law.feels_pressure:
        lost.append("This is the curve in uniaxial stress: the gain from pressure is lost.")
    if shrinkage_of(law):
        lost.append("Shrinkage is left out.")
    return lost
