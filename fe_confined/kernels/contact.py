"""Rough cracks for `plastic_damage`: friction along the direction that was pressed most.

The faces of a crack no longer fit, so they bear before it has shut, and crushed concrete lets go of
its stress before its strain turns back. Both are one slider, at slope E between two limits. These
vanish at the widest opening and at the reversal strain, so a rising load feels nothing.
"""

from fe_confined.kernels.batch import BLOCK, TRUE_TANGENT
from fe_confined.kernels.jit import inline, task
from fe_confined.kernels.simd import Pack, Pointer, greater, lesser, load, splat, store, where
from fe_confined.kernels.tensors import COMPONENTS

CONTACT_NAMES = (
    *(f"pressed_axis_tensor_{component}" for component in COMPONENTS),
    "reversal_stress",  # this and the rest are along that axis, and positive in compression
    "reversal_strain",
    "least_shortening",
    "last_shortening",
    "contact_stress",
)
_TOP, _REVERSAL, _LEAST, _LAST, _CONTACT = (x * BLOCK for x in range(6, 11))


@inline
def shortening_along(axis: Pointer, strain: Pointer) -> Pack:
    along = splat(0.0)
    for k in range(6):
        along -= load(axis, k * BLOCK) * load(strain, k * BLOCK)
    return along


@inline
def _tent(x: Pack, first: Pack, middle: Pack, last: Pack, height: Pack) -> tuple[Pack, Pack]:
    """A value and its slope: 0 outside `first` to `last`, and `height` at `middle`."""
    rises = x < middle
    slope = height / where(rises, greater(middle - first, 1e-12), lesser(middle - last, -1e-12))
    value = slope * (x - where(rises, first, last))
    return greater(value, 0.0), where(value > 0.0, slope, 0.0)


@task
def add_contact(
    share: float,
    modulus: float,
    floor: float,
    unstressed: Pack,
    strain: Pointer,
    stress: Pointer,
    tangent: Pointer,
    old: Pointer,
    new: Pointer,
) -> None:
    """Add to the stress and the tangent. `unstressed` is the shortening at which a crack shuts.

    `old` and `new` point at this part of the state.
    """
    top, reversal, least = load(old, _TOP), load(old, _REVERSAL), load(old, _LEAST)
    now, elastic = shortening_along(old, strain), top * (1 / modulus) + 1e-12
    shut = lesser(unstressed, reversal - elastic)
    width = greater(shut - least, 0.0)
    most = _tent(now, least, shut, reversal, share * top * width / (width + elastic))
    worn = 1 - elastic / (reversal - shut)
    relief = _tent(now, shut, 0.5 * (shut + reversal), reversal, share * top * worn)
    trial = load(old, _CONTACT) + modulus * (now - load(old, _LAST))
    contact = lesser(greater(trial, -relief[0]), most[0])
    slope = where(trial >= most[0], most[1], where(trial <= -relief[0], -relief[1], modulus))
    if floor > TRUE_TANGENT:
        slope = greater(slope, 0.0)
    store(new, _LAST, now)
    store(new, _CONTACT, contact)
    for row in range(6):
        part = load(old, row * BLOCK)
        store(stress, row * BLOCK, load(stress, row * BLOCK) - contact * part)
        for k in range(6):
            entry = slope * part * load(old, k * BLOCK)
            store(tangent, (6 * row + k) * BLOCK, load(tangent, (6 * row + k) * BLOCK) + entry)


@task
def mark_reversal(pressure: Pack, kept: Pack, strain: Pointer, old: Pointer, new: Pointer) -> None:
    """`new` has the axis of this step's largest `pressure`. It replaces the old one if that was
    pressed less hard or less far. `kept` is the share of the strength that the step has left.
    """
    top, now, anew = kept * load(old, _TOP), load(new, _LAST), shortening_along(new, strain)
    goes_on = (pressure > top) | (now >= load(old, _REVERSAL))
    for k in range(6):
        store(new, k * BLOCK, where(goes_on, load(new, k * BLOCK), load(old, k * BLOCK)))
    store(new, _TOP, where(goes_on, greater(pressure, 0.0), top))
    store(new, _REVERSAL, where(goes_on, anew, load(old, _REVERSAL)))
    store(new, _LEAST, where(goes_on, anew, lesser(now, load(old, _LEAST))))
    store(new, _LAST, where(goes_on, anew, now))
    store(new, _CONTACT, where(goes_on, 0.0, load(new, _CONTACT)))
