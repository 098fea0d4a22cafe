"""Numbers and units as people type them: "27,6 GPa", "1 200 mm", "360 kgf/cm2".

The spellings are ours, since pint has no Russian and would read "mpa" as millipascals. Sizes and
dimensions are pint's. It loads only when a unit has to be converted.
"""

import re
from functools import cache, lru_cache
from typing import Any

from fe_confined.errors import InputError
from fe_confined.inputs.spelling import folded


def _by_spelling(units: dict[str, str]) -> dict[str, str]:
    return {folded(name): unit for unit, names in units.items() for name in names.split()}


_LENGTHS = _by_spelling(
    {
        "micrometer": "µm um мкм",
        "millimeter": "mm millimetre millimetres millimeter millimeters",
        "centimeter": "cm centimetre centimetres centimeter centimeters",
        "decimeter": "dm дм",
        "meter": "m metre metres meter meters",
        "inch": "in inch inches",
        "foot": "ft foot feet",
    }
)
# Nothing here is a mass, so kg and t can only be the forces that engineers mean by them.
_FORCES = _by_spelling(
    {
        "newton": "N Н newton newtons",
        "kilonewton": "kN кН kilonewton kilonewtons",
        "meganewton": "MN МН",
        "force_kilogram": "kgf kg кгс кг kilogram kilograms",
        "force_metric_ton": "tf t тс tonne tonnes",
        "force_pound": "lbf lb lbs pound pounds",
        "kip": "kip kips",
    }
)
_ANGLES = _by_spelling({"degree": "° deg degree degrees град", "radian": "rad рад"})
_OTHERS = _by_spelling(
    {
        "pascal": "Pa Па",
        "kilopascal": "kPa кПа",
        "megapascal": "MPa МПа",
        "gigapascal": "GPa ГПа",
        "psi": "psi",
        "ksi": "ksi",
        "percent": "% percent",
        "permille": "‰ permille promille промилле",
        "ppm": "micro microstrain µε µe uε ue µstrain ustrain",
    }
)
_NAMES = {name: (unit,) for name, unit in (_LENGTHS | _FORCES | _ANGLES | _OTHERS).items()} | {
    force + length: (_FORCES[force], _LENGTHS[length])
    for force in _FORCES
    for length in ("mm", "cm", "m", "in", "ft")
}
# A lone k may mean a thousand, so it is a kip only beside a length.
_SHORT_KIP = re.compile(r"^k(?=[\s*·.-]?(ft|in)$)|(?<=^(?:ft|in)[\s*·.-])k$")
_SPACES = " \u00a0\u2009\u202f'\u2019"
_QUANTITY = re.compile(
    rf"([+-]?(?:\d{{1,3}}(?:[{_SPACES}]\d{{3}})+(?!\d)[\d.,]*|[.,]?\d[\d.,]*))"
    r"(?:[eEеЕ]([+-]?\d{1,3}))?(.*)",
    re.ASCII | re.DOTALL,
)
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_LONGEST = 100

Powers = tuple[tuple[str, int], ...]


def quantity(text: str, unit: str) -> float:
    """The value of text such as "20 cm" in this unit. A bare number is in that unit already."""
    found = _split(text)
    if not found:
        example = f', or text such as "20 {unit}"' if _powers(unit) else ""
        raise InputError(f"got {text!r:.60}; give a plain number{example}")
    digits, exponent, typed = found
    if is_ambiguous(digits) and "," in digits and not exponent:
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.').rstrip('0').rstrip('.')}"
        raise InputError(f'"{text}" is ambiguous; write {either}')
    plain = _plain_digits(digits)
    if plain is None:
        raise InputError(f'"{text}" has misplaced separators; write a number such as 1234.5')
    number = float(plain + exponent)
    # Rounding makes "27,6 GPa" the very same number as 27600.
    return float(f"{number * unit_size(typed, unit):.15g}") if typed else number


def plain_number(text: str) -> str | None:
    """A bare number with a decimal point and no grouping, or None. A lone comma is decimal."""
    digits, exponent, rest = _split(text) or ("", "", "none")
    plain = None if rest else _plain_digits(digits)
    return plain and plain + exponent


def is_ambiguous(number: str) -> bool:
    """Whether its one comma or point could also stand between thousands."""
    return bool(re.fullmatch(r"[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}", number))


def is_unit(text: str) -> bool:
    return _powers(text) is not None


def _split(text: str) -> tuple[str, str, str] | None:
    found = len(text) <= _LONGEST and _QUANTITY.fullmatch(text.translate(_MINUS_SIGNS).strip())
    return (found[1], f"e{found[2]}" if found[2] else "", found[3].strip()) if found else None


def _plain_digits(digits: str) -> str | None:
    digits = re.sub(f"[{_SPACES}]", "", digits)
    if digits.count(",") + digits.count(".") <= 1:
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d*)?", digits):
            return digits.replace(group, "").replace(point, ".")
    return None


@lru_cache(256)
def unit_size(typed: str, unit: str) -> float:
    """The size of the typed unit in ours. Ours is a pure number if it names no unit."""
    given, wanted = _powers(typed), _powers(unit) or ()
    mend = f"give {unit}" + ", or a unit of that kind" * bool(wanted) if unit else "remove it"
    if given is None:
        raise InputError(f'"{typed:.30}" is no unit that is known here; {mend}')
    if given == wanted:
        return 1.0
    ratio = _registry().Quantity(1.0)
    for sign, powers in ((1, given), (-1, wanted)):
        for name, power in powers:
            ratio = ratio * _registry().Unit(name) ** (sign * power)
    ratio = ratio.to_root_units()
    if dict(ratio.unit_items()):  # unlike `dimensionless`, this tells an angle from a share
        raise InputError(f'"{typed}" is the wrong kind of unit; {mend}')
    return float(f"{ratio.magnitude:.15g}")


def _powers(unit: str) -> Powers | None:
    """Units by pint's names, with their powers. All that follows a slash divides."""
    text = folded(unit).translate(_MINUS_SIGNS).replace("**", "^").replace("per ", "per")
    above, slash, below = _SHORT_KIP.sub("kip", text).partition("/")
    powers: list[tuple[str, int]] = []
    for sign, part in ((1, above), (-1, below)):
        words = [word for word in re.split(r"[\s*·⋅∙×.]+|-(?!\d)", part) if word]
        if sign > 0 and slash and words == ["1"]:
            continue
        if (not words and (sign > 0 or slash)) or len(words) > 2:
            return None
        for word in words:
            found = re.fullmatch(r"([^\d^-]+)(?:\^?(-?[1-4]))?", word)
            if not (found and found[1] in _NAMES):
                return None
            *first, last = _NAMES[found[1]]
            powers += [*((name, sign) for name in first), (last, sign * int(found[2] or 1))]
    # A share or an angle stands alone: "5 % mm" is a slip, not a twentieth of a millimetre.
    alone = {"percent", "permille", "ppm", *_ANGLES.values()}
    return None if len(powers) > 1 and alone & dict(powers).keys() else tuple(powers)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
