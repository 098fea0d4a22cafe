"""A law as an OpenSees uniaxialMaterial: a native one with the same envelope, or else points."""

import math
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.kent_park import KentPark
from fe_confined.materials.concrete.mander import Mander
from fe_confined.materials.driving import response
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.menegotto_pinto import MenegottoPinto
from fe_confined.materials.steel.prandtl import Prandtl
from umat_bridge.envelopes import common_losses, losses, polyline, unshrunk

_MOST_LINES = 40
_THEIR_LOOPS = "The envelope is exact. Unloading and reloading follow OpenSees's rule, not ours."


class Command(NamedTuple):
    kind: str
    arguments: list[str | float]
    lost: list[str]

    def tcl(self, tag: int) -> str:
        words = (x if isinstance(x, str) else f"{x + 0:.12g}" for x in self.arguments)
        return f"uniaxialMaterial {self.kind} {tag} {' '.join(words)}"

    def python(self, tag: int) -> str:
        words = (repr(x if isinstance(x, str) else float(f"{x + 0:.12g}")) for x in self.arguments)
        return f"ops.uniaxialMaterial({self.kind!r}, {tag}, {', '.join(words)})"


def opensees_command(law: Law, furthest: float | None = None) -> Command:
    """`furthest` is the strain to follow the law to, if that lies past its ultimate one."""
    if (native := _native(law)) and not (furthest and native.kind == "Concrete04"):
        return native._replace(lost=native.lost + common_losses(law))
    (back, push, gap), (forth, pull, other) = (
        polyline(law, sign, _MOST_LINES, furthest) for sign in (-1, 1)
    )
    lost = [x for x in losses(law, max(gap, other)) if not (furthest and x.startswith("They end"))]
    if isinstance(law, Steel):
        strain, stress = np.append(-back[:0:-1], forth), np.append(-push[:0:-1], pull)
        lost.append("It has no history, and unloads along its curve. Use it for rising loads only.")
        return Command("ElasticMultiLinear", [0.0, "-strain", *strain, "-stress", *stress], lost)
    if not pull.any():  # it needs some tension
        forth, pull = np.array([0, 1e-9, 1]), np.array([0, 1e-9, 1e-9]) * law.initial_modulus
    modulus = max(law.initial_modulus, pull[1] / forth[1], push[1] / back[1])
    (forth, pull), (back, push) = (
        _from_slope(modulus, forth, pull),
        _from_slope(modulus, back, push),
    )
    damages = (
        1 - pull[1:] / (modulus * forth[1:]),
        _damage(unshrunk(law), modulus, back[1:], push[1:]),
    )
    arguments: list[str | float] = [modulus]
    for sense, *tables in (("T", forth, pull, damages[0]), ("C", back, push, damages[1])):
        tables[2] = np.append(0.0, np.clip(tables[2], 0.0, 1.0))
        for key, table in zip("esd", tables, strict=True):
            arguments += [f"-{sense}{key}", *table]
    lost.append("It unloads straight to our residual strain, and needs OpenSees 3.7.1.")
    return Command("ASDConcrete1D", arguments, lost)


def _from_slope(modulus: float, strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
    """OpenSees moves the first point onto its one modulus, so a softer side gets a tiny one."""
    if math.isclose(stress[1], modulus * strain[1], rel_tol=1e-3):
        return strain, stress
    first = 1e-4 * stress[1]
    return np.insert(strain, 1, first / modulus), np.insert(stress, 1, first)


def _damage(law: Law, modulus: float, strain: Floats, stress: Floats) -> Floats:
    """The share of E that the chord from each point to its residual strain has lost."""
    path = np.linspace(1, 0, 2000)
    recovered = [x * (response(law, -x * path)[0] >= 0).argmax() / 1999 or x for x in strain]
    elastic = stress >= modulus * strain * (1 - 1e-9)
    lost: Floats = np.maximum.accumulate(~elastic * (1 - stress / (modulus * np.array(recovered))))
    return lost


def _native(law: Law) -> Command | None:
    if isinstance(law, Elastic):
        return Command("Elastic", [law.E], [])
    if isinstance(law, Steel) and law.compression_cap == math.inf:
        if type(law) is Prandtl:
            return Command("Steel01", [law.fy, law.E, law.hardening], [])
        if type(law) is MenegottoPinto:
            shape = law.hardening, law.R0, law.cR1, law.cR2
            worn = ["Softening and fatigue are lost."] * bool(law.wears)
            return Command("Steel02", [law.fy, law.E, *shape], [_THEIR_LOOPS, *worn])
    if not isinstance(law, Concrete) or law.ft > 0:
        return None
    stress, strain = law.peak_stress, law.strain_at_peak
    if type(law) is Mander and not law.residual:
        lost = [_THEIR_LOOPS, "The stress drops to zero at the ultimate strain."]
        return Command("Concrete04", [-stress, -strain, -law.ultimate_strain, law.E], lost)
    if isinstance(law, KentPark) and math.isclose(law.E, 2 * stress / strain):
        line = law.peak_and_line()
        end = strain + (stress - line.residual_stress) / line.fall
        return Command(
            "Concrete01", [-stress, -strain, -line.residual_stress, -end], [_THEIR_LOOPS]
        )
    return None
