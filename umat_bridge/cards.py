"""The *USER MATERIAL card. docs/hosts.md describes its format, which users store."""

import math
import textwrap
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_confined.errors import InputError
from fe_confined.inputs.unit_systems import SYSTEMS
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.law import Law, Solid
from fe_confined.materials.registry import LAWS
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.menegotto_pinto import MenegottoPinto
from fe_confined.materials.unloading.registry import rule_from
from umat_bridge.prestress import PRESTRESS_STATES
from umat_bridge.reduced import Reduced
from umat_bridge.scaling import Scaling, scaling_of

# The size of each system's length in mm, and of its stress in MPa.
UNITS = {
    "mm-MPa": (1.0, 1.0),
    "m-Pa": (1e3, 1e-6),
    "in-ksi": (SYSTEMS["US"].length.size, SYSTEMS["US"].stress.size),
    "in-psi": (SYSTEMS["US"].length.size, SYSTEMS["US-psi"].stress.size),
}
MOST_CONSTANTS = 4000
CALCULIX_LIBRARY = "CONFINED"
_UNLIMITED = 1e30
_UNIT_NAMES = "the model's unit of length, in mm", "its unit of stress, in MPa"


def law_label(law: Law) -> str:
    """All that decides which code a law runs. Its checksum is the law's number on a card."""
    parts = [law.name]
    if type(law) is not LAWS.get(law.name):
        parts.append(f"class {type(law).__name__}")
    if isinstance(law, Concrete):
        rule = rule_from(law.unloading)
        parts += [rule.name, "cracks" if law.ft > 0 else "no tension"]
        parts += ["contact"] * bool(rule.crack_contact)
    if isinstance(law, MenegottoPinto) and law.wears:
        parts += ["wear"] + ["cyclic softening"] * bool(law.cyclic_softening_strain)
    if isinstance(law, Steel) and law.is_von_mises:
        parts.append("von Mises")
    if getattr(law, "cracked_share", None):
        parts.append("weakened by cracks")
    if getattr(law, "cyclic_damage", False):
        parts.append("cyclic damage")
    if getattr(law, "has_own_kind", False):
        parts.append("tied or porous")
    if getattr(law, "crack_contact", None):
        parts.append("rough cracks")
    if text := getattr(law, "stress", ""):
        parts.append(" ".join(text.split()))
    return ", ".join(parts)


def number_of(text: str) -> int:
    return zlib.crc32(text.encode())


def figure(value: float) -> str:
    """As many digits as fit the 20 characters that Abaqus and CalculiX read."""
    value = max(-_UNLIMITED, min(value, _UNLIMITED))
    texts = (
        repr(float(value)).removesuffix(".0"),
        *(f"{value:.{digits}g}" for digits in range(16, 12, -1)),
    )
    return next(text for text in texts if len(text) <= 20)


def plain_text(text: str) -> str:
    """One line in ASCII, whatever the user's names hold."""
    return " ".join(text.split()).encode("ascii", "backslashreplace").decode()


def comment(text: str) -> str:
    return "\n".join(f"** {line}" for line in textwrap.wrap(plain_text(text), 120))


def _names(record: Any, prefix: str = "") -> Iterator[str]:
    for name, item in zip(getattr(record, "_fields", [""] * len(record)), record, strict=True):
        if isinstance(item, np.ndarray):
            yield from (f"{prefix}{name}({i + 1})" for i in range(len(item)))
        elif isinstance(item, tuple):
            yield from _names(item, prefix)
        else:
            yield prefix + name


@dataclass(frozen=True)
class Card:
    """A solid's `length` goes on the card, and then stands in for the host's CELENT."""

    name: str
    solid: Solid
    bar: int = 0  # 1 or -1: it acts along the first axis alone, with this sign
    floor: float = 0.0
    units: str | None = None  # of the host's model; naming them makes a card of format 2

    @property
    def constants(self) -> list[tuple[str, str]]:
        """The name and the text of each."""
        law = self.solid.law
        own = law.constants_for(None)
        if len(own) > MOST_CONSTANTS:
            raise InputError(f"has over {MOST_CONSTANTS} constants; use fewer points", self.name)
        record = law.compiled_from(None).constants
        names = list(_names(record))
        if isinstance(law, Concrete) and len(record) == 4:
            prefixes = "", "unloading ", "tension ", "compression "
            names = [x for part in zip(record, prefixes, strict=True) for x in _names(*part)]
        named = [
            ("format version", 2 if self.units else 1),
            *zip(_UNIT_NAMES, UNITS[self.units] if self.units else (), strict=False),
            (f"law number: {law_label(law)}", number_of(law_label(law))),
            ("element length in mm; 0 takes CELENT", self.solid.length or 0),
            ("0, or 1 for a bar along axis 1, or -1 for the concrete that it displaces", self.bar),
            ("the least stiffness to report, as a share of E; 0 for the true tangent", self.floor),
            ("how many of the law's own constants follow E", len(own)),
            *zip(Scaling._fields, scaling_of(law), strict=True),
            ("poisson", self.solid.poisson),
            ("E", law.initial_modulus),
            *zip(names, own, strict=True),
        ]
        # CalculiX would take a line after a full one for the temperature.
        named += [("not used", 0)] * (len(named) % 8 == 0)
        return [(name, figure(0 if math.isnan(value) else value)) for name, value in named]

    @property
    def number(self) -> int:
        """What a library knows this very material by, when it holds the constants itself."""
        return number_of(",".join(text for _, text in self.constants))

    def host_name(self, calculix: bool) -> str:
        plain = "".join(x for x in self.name.upper() if x.isascii() and (x.isalnum() or x == "_"))
        if plain != self.name.upper() or not plain[:1].isalpha() or len(plain) > 40:
            plain = f"M{plain[:30]}{number_of(self.name):08X}"
        # The library's name ends at the second @, and an underscore would start a function's.
        return f"@ABAQUS_{CALCULIX_LIBRARY}@{plain.replace('_', '-')}" if calculix else plain

    @property
    def shear_modulus(self) -> float:
        """In the model's units."""
        stress = UNITS[self.units or "mm-MPa"][1]
        return self.solid.law.initial_modulus / (2 + 2 * self.solid.poisson) / stress

    def hourglass_lines(self, shell: bool = False) -> list[str]:
        """Abaqus's own defaults, which it cannot work out for a user's material."""
        bending = f", , {0.00375 * self.shear_modulus:.6g}" * shell
        return ["*HOURGLASS STIFFNESS", f"{0.005 * self.shear_modulus:.6g}{bending}"]

    def _section_lines(self) -> list[str]:
        shear = f"{5 / 6 * self.shear_modulus:.6g}"
        needs = {
            "C3D8R, CPS4R, CPE4R or CAX4R": self.hourglass_lines(),
            "S4R, with t its thickness": [
                *self.hourglass_lines(shell=True),
                "*TRANSVERSE SHEAR STIFFNESS",
                f"{shear} t, {shear} t, 0",
            ],
            "B21, B31 or B32, with A its area": [
                "*TRANSVERSE SHEAR STIFFNESS",
                f"{shear} A, {shear} A",
            ],
        }
        return [
            comment(line)
            for element, own in needs.items()
            for line in (f"Add below the section of {element}:", *own)
        ]

    def text(self, calculix: bool = False) -> str:
        constants = self.constants
        units = f"For a model in {(self.units or 'mm-MPa').replace('-', ' and ')}"
        lines = [comment(f"{self.name}: {law_label(self.solid.law)}. {units}.")]
        if calculix:
            lines.append(
                comment("CalculiX holds at most 21 constants, so these are in the library:")
            )
            lines += [comment(f"{name} = {text}") for name, text in constants]
            constants = [constants[0], ("which material of the library", str(self.number))]
        lines.append(
            comment("Constants. They depend on each other, so export again to change one.")
        )
        lines += [comment(f"PROPS({i + 1}) {name}") for i, (name, _) in enumerate(constants)]
        states = *Reduced(self.solid).state_names, *PRESTRESS_STATES
        lines.append(comment("State variables, all zero in new material."))
        lines += [comment(f"STATEV({i + 1}) {name}") for i, name in enumerate(states)]
        if self.solid.kernel.inner:
            lines.append(
                comment(f"A truss uses the first: {', '.join(self.solid.law.state_names)}")
            )
            lines.append(comment("It keeps its mark and initial strain in the next two."))
        lines += [] if calculix or self.bar else self._section_lines()
        unsymmetric = ", UNSYMM" if self.solid.law.feels_pressure and not calculix else ""
        lines.append(f"*MATERIAL, NAME={self.host_name(calculix)}")
        lines.append(f"*USER MATERIAL, CONSTANTS={len(constants)}{unsymmetric}")
        values = [text for _, text in constants]
        lines += [", ".join(values[i : i + 8]) for i in range(0, len(values), 8)]
        return "\n".join([*lines, "*DEPVAR", str(len(states)), ""])
