"""The 3D kernel of `plastic_damage`: plasticity, cracks in series, and damage past the peak.

Within a step the history is scalar but for the plastic strain, so the stress is an isotropic
function of the strain less the old plastic strain. It is worked out along its principal axes.
"""

from functools import cache
from typing import Any, NamedTuple

from fe_confined.kernels.batch import BLOCK, SIGNATURE, TRUE_TANGENT, layout, reader
from fe_confined.kernels.contact import add_contact, mark_reversal, shortening_along
from fe_confined.kernels.cracking import (
    CRACKS_SIZE,
    SLOPES_OF_T,
    Crack,
    jacobian,
    largest,
    open_cracks,
    opening_slopes,
)
from fe_confined.kernels.crushing import (
    ANSWER_SIZE,
    DECAY,
    DECAY_SLOPES,
    FLOW,
    HARDENING,
    SLOPES,
    STRESS,
    Material,
    UnderPressure,
    axial_shares,
)
from fe_confined.kernels.interlock import INTERLOCK_NAMES, LIMIT, add_interlock, interlock_limit
from fe_confined.kernels.jit import callback, inline, task
from fe_confined.kernels.principal_frame import (
    AXES_FLOW,
    AXES_ROWS,
    AXES_SHEAR,
    AXES_SLOPES,
    AXES_STRAIN,
    AXES_STRESS,
    BASIS_SIZE,
    compose,
    find_axes,
    longest_axis,
)
from fe_confined.kernels.simd import (
    LANES,
    Mask,
    Pack,
    Pointer,
    anywhere,
    exp,
    greater,
    lesser,
    load,
    pointer,
    splat,
    stack,
    store,
    where,
)
from fe_confined.kernels.tensors import (
    COMPONENTS,
    Square,
    Vector,
    either,
    inverted,
    load_square,
    load_vector,
    mix,
    product,
    row_times,
    shifted,
    store_square,
    store_vector,
)
from fe_confined.kernels.wear import Peak, compliance_gain, felt_crack, felt_crushing

STATE_NAMES = (
    "residual_strain",
    *(f"residual_strain_{component}" for component in COMPONENTS[1:]),
    "hardening",  # 1 from the peak on
    "crushing",  # minus the logarithm of the strength that is left
    "largest_tension_strain",
)
WEAR_NAMES = (
    *(f"{name}_tensor_{component}" for name in ("crushing", "crack") for component in COMPONENTS),
    "felt_tension_strain",
    *INTERLOCK_NAMES,
)
PRESSURE_NAMES = ("largest_pressure",)  # over fc
_HARDENING, _CRUSHING, _WIDEST, _DIRECTED = 6 * BLOCK, 7 * BLOCK, 8 * BLOCK, 9 * BLOCK
_CRACKS, _FELT_CRACK, _INTERLOCK = 15 * BLOCK, 21 * BLOCK, 22 * BLOCK
_EFFECTIVE, _OPENING, _SCRATCH = AXES_ROWS, AXES_ROWS + 3, (AXES_ROWS + 4) * LANES
_LEAST_STRENGTH = 1e-4  # of crushed concrete, so that its matrix never vanishes


class Constants(NamedTuple):
    fc: float
    ft: float
    plastic_peak_strain: float
    fracture_energy: float
    crushing_energy: float
    cracking_length: float
    crushing_length: float
    shrinkage: float


_CONSTANTS = len(Constants._fields)
_read = reader(layout(Constants(*[0.0] * len(Constants._fields))))
_read_kind = reader(layout(UnderPressure()))
_USUAL_KIND = UnderPressure()


@inline
def _weakening(least: float, opens: Mask, z: Vector) -> tuple[Pack, Vector]:
    """The share of its stress that concrete keeps beside an open crack (Vecchio and Collins 1986),
    and the slopes of minus its logarithm by the three z.
    """
    top = largest(z)
    share = where(opens, 1 / greater(0.8 + 170 * top, 1.0), 1.0)
    slope = where((share < 1.0) & (share > least), 170 * share, 0.0)
    first, second = z[0] == top, (z[1] == top) & (z[0] < top)
    by = where(first, slope, 0.0), where(second, slope, 0.0), where(first | second, 0.0, slope)
    return greater(share, least), by


@inline
def _through_cracks(
    opens: Mask, t_slopes: Square, modulus: float, weakening: Vector, answer: Pointer
) -> None:
    """Turn slopes by the strain between the cracks into slopes by the whole strain."""
    slopes, decay = load_square(answer, SLOPES), load_vector(answer, DECAY_SLOPES)
    z_slopes = product(inverted(jacobian(slopes, t_slopes, modulus, splat(1e-12)))[0], slopes)
    lost = row_times(row_times(decay, opening_slopes(t_slopes, modulus)), z_slopes)
    lost = mix(splat(1.0), lost, splat(-1.0), row_times(weakening, z_slopes))
    for i in range(3):
        row = row_times(t_slopes[i], z_slopes)
        store_vector(answer, SLOPES + 3 * i, either(opens, row, slopes[i]))
        store(answer, (DECAY_SLOPES + i) * LANES, where(opens, decay[i] - lost[i], decay[i]))


@inline
def _stiffened(m: Square, floor: float) -> Square:
    """Raise the diagonal until the symmetric part has no eigenvalue below the floor."""
    a, b, c = m[0][0] - floor, m[1][1] - floor, m[2][2] - floor
    d, e, f = 0.5 * (m[0][1] + m[1][0]), 0.5 * (m[1][2] + m[2][1]), 0.5 * (m[0][2] + m[2][0])
    second = a * b + b * c + c * a - d * d - e * e - f * f
    third = a * (b * c - e * e) - d * (d * c - e * f) + f * (d * e - b * f)
    soft = ~((a + b + c > 0.0) & (second > 0.0) & (third > 0.0))
    if not anywhere(soft):
        return m
    # Newton's method on the characteristic polynomial, from below its least root.
    shift = abs(d) + abs(e) + abs(f) - lesser(a, lesser(b, c)) + 1e-3 * floor
    for _ in range(8):
        value = ((shift + a + b + c) * shift + second) * shift + third
        shift -= value / ((3 * shift + 2 * (a + b + c)) * shift + second)
    return shifted(splat(1.0), m, where(soft, shift, 0.0))


@task
def _principal_response(
    law: Constants,
    least_cracked: float,
    material: Material,
    modulus: float,
    floor: float,
    felt: Pack,
    old: Pointer,
    new: Pointer,
    work: Pointer,
) -> None:
    strain, answer, cracks = load_vector(work, AXES_STRAIN), stack(ANSWER_SIZE), stack(CRACKS_SIZE)
    onset = law.ft / modulus
    # The whole area under the curve, times the length, is the fracture energy.
    fading = law.fracture_energy / (law.ft * law.cracking_length) - onset / 2
    crack = Crack(modulus / law.fc, onset, fading, greater(felt, onset))
    opens = open_cracks(material, crack, load(old, _HARDENING), strain, answer, cracks) > 0.0
    beside_crack, opening = splat(1.0), splat(0.0)
    if anywhere(opens):
        beside_crack, weakening = _weakening(least_cracked, opens, load_vector(cracks, 0))
        opening = where(opens, greater(largest(load_vector(cracks, 0)), 0.0), 0.0)
        for k in range(9 if floor > TRUE_TANGENT else 0):
            row = (SLOPES_OF_T + k) * LANES
            least = greater(load(cracks, row), floor / law.fc)
            store(cracks, row, least if k % 4 == 0 else splat(0.0))
        _through_cracks(opens, load_square(cracks, SLOPES_OF_T), crack.modulus, weakening, answer)
    crushed = load(old, _CRUSHING) + load(answer, DECAY * LANES)
    store(new, _HARDENING, load(answer, HARDENING * LANES))
    store(new, _CRUSHING, crushed)
    store(new, _WIDEST, greater(opening, load(old, _WIDEST)))
    store(work, _OPENING * LANES, opening)
    left = exp(-crushed) if anywhere(crushed > 0.0) else splat(1.0)
    scale = law.fc * beside_crack * greater(left, _LEAST_STRENGTH)
    stress = load_vector(answer, STRESS)
    slopes = shifted(scale, load_square(answer, SLOPES), splat(0.0))
    if floor > TRUE_TANGENT:
        store_square(work, AXES_SLOPES, _stiffened(slopes, floor))
    else:
        decay, weakens = (
            load_vector(answer, DECAY_SLOPES),
            where(left < _LEAST_STRENGTH, 0.0, scale),
        )
        for i in range(3):
            row_of_slopes = mix(splat(1.0), slopes[i], -weakens * stress[i], decay)
            store_vector(work, AXES_SLOPES + 3 * i, row_of_slopes)
    slopes = load_square(work, AXES_SLOPES)
    close = 1e-7 * (abs(strain[0]) + abs(strain[1]) + abs(strain[2])) + 1e-15
    for i in range(3):
        j = (i + 1) % 3
        apart, secant = strain[i] - strain[j], scale * (stress[i] - stress[j])
        even = 0.5 * (slopes[i][i] + slopes[j][j] - slopes[i][j] - slopes[j][i])
        shear = where(abs(apart) > close, secant / apart, even)
        store(work, (AXES_SHEAR + i) * LANES, 2 * greater(floor, shear))
        store(work, (AXES_STRESS + i) * LANES, scale * stress[i])
    store_vector(work, AXES_FLOW, load_vector(answer, FLOW))
    store_vector(work, _EFFECTIVE, stress)


@inline
def _wear_of(law: Constants, material: Material, modulus: float, state: Pointer) -> Pack:
    dilatancy = material.kind.dilatancy
    per_crushing = axial_shares(dilatancy)[1] / material.decay
    peak = Peak(law.fc / modulus, law.plastic_peak_strain, per_crushing, dilatancy)
    return compliance_gain(peak, load(state, _HARDENING), load(state, _CRUSHING))


@inline
def _worn(law: Constants, material: Material, modulus: float, state: Pointer) -> Material:
    gain = _wear_of(law, material, modulus, state)
    shear, bulk, peak_shear_strain, decay, kind, pressed = material
    return Material(shear / gain, bulk / gain, peak_shear_strain, decay, kind, pressed)


@inline
def _as_new(law: Constants, material: Material, modulus: float, state: Pointer) -> Material:
    return material


@inline
def _wear(
    law: Constants,
    material: Material,
    modulus: float,
    basis: Pointer,
    old: Pointer,
    new: Pointer,
    work: Pointer,
) -> None:
    """Set the damage for the next step. Flow and elastic strain trade, so no stress rises by it."""
    stress, crushed = load_vector(work, _EFFECTIVE), load(new, _CRUSHING)
    tensors = pointer(old, _DIRECTED), pointer(new, _DIRECTED)
    felt = felt_crushing(stress, basis, load(old, _CRUSHING), crushed, tensors[0], tensors[1])
    store(new, _CRUSHING, felt)
    gain = _wear_of(law, material, modulus, new) * exp(lesser(felt - crushed, 0.0))
    gain -= _wear_of(law, material, modulus, old)
    mean = (stress[0] + stress[1] + stress[2]) * (1 / 3)
    for i in range(3):
        elastic = (stress[i] - mean) * (0.5 / material.shear) + mean * (1 / (3 * material.bulk))
        store(work, (AXES_FLOW + i) * LANES, load(work, (AXES_FLOW + i) * LANES) - gain * elastic)


@task
def _mark_cracks(law: Constants, basis: Pointer, old: Pointer, new: Pointer, work: Pointer) -> None:
    """Set the crack that the next step feels, and the plane and the limit of its interlock."""
    opening, widest = load(work, _OPENING * LANES), load(new, _WIDEST)
    plane, tensors = pointer(new, _INTERLOCK), (pointer(old, _CRACKS), pointer(new, _CRACKS))
    for k in range(6):
        store(plane, k * BLOCK, longest_axis(work, basis, k, 1.0))
    felt = lesser(felt_crack(opening, plane, tensors[0], tensors[1]), widest)
    # A point that nothing pulls on could open any way, so it expects its weakest.
    pulls = (largest(load_vector(work, _EFFECTIVE)) > 1e-9) | (opening > 0.0)
    store(new, _FELT_CRACK, where(pulls, felt, widest))
    limit = interlock_limit(law.fc, law.cracking_length, felt, opening)
    store(plane, LIMIT, limit * exp(-load(new, _CRUSHING)))


@inline
def _mark_pressed(
    basis: Pointer, work: Pointer, kept: Pack, strain: Pointer, old: Pointer, new: Pointer
) -> None:
    for k in range(6):
        store(new, k * BLOCK, longest_axis(work, basis, k, -1.0))
    a, b, c = load_vector(work, AXES_STRESS)
    mark_reversal(-lesser(a, lesser(b, c)), kept, strain, old, new)


@cache
def plastic_damage_kernel(
    weakens: bool = False, wears: bool = False, own_kind: bool = False, rough: bool = False
) -> Any:
    """If open cracks weaken it, one more constant follows: the least share that they leave.

    If it `wears`, its state goes on with `WEAR_NAMES`. With its `own_kind`, the constants go on
    with an `UnderPressure`, and the state with `PRESSURE_NAMES`. With `rough` cracks, they end
    with the share that those bear, and with `CONTACT_NAMES`.
    """
    material_at = _worn if wears else _as_new
    pressure_row = (len(STATE_NAMES) + wears * len(WEAR_NAMES)) * BLOCK
    contact_row = pressure_row + own_kind * len(PRESSURE_NAMES) * BLOCK
    contact_share = 3 + _CONSTANTS + weakens + own_kind * len(_USUAL_KIND)

    def _plastic_damage(
        constants: Pointer,
        inner: int,
        count: int,
        block: int,
        floor: float,
        strain: Pointer,
        old: Pointer,
        stress: Pointer,
        tangent: Pointer,
        new: Pointer,
    ) -> None:
        poisson, modulus, law = constants[0], constants[1], _read(pointer(constants, 3), 1)
        kind = _USUAL_KIND
        if own_kind:
            kind = _read_kind(pointer(constants, 3 + _CONSTANTS + int(weakens)), 1)
        to_peak, after_peak = axial_shares(kind.dilatancy)
        shear = modulus / (2 * (1 + poisson) * law.fc)
        bulk = modulus / (3 * (1 - 2 * poisson) * law.fc)
        decay = after_peak * law.fc * law.crushing_length / law.crushing_energy
        least_cracked = constants[3 + _CONSTANTS] if weakens else 1.0
        work, basis = stack(_SCRATCH), stack(BASIS_SIZE)
        for i in range(0, count, LANES):
            before, after = pointer(old, i), pointer(new, i)
            find_axes(law.shrinkage, pointer(strain, i), before, work, basis)
            pressed = load(before, pressure_row) if own_kind else splat(0.0)
            material = Material(
                shear, bulk, law.plastic_peak_strain / to_peak, decay, kind, pressed
            )
            now = material_at(law, material, modulus, before)
            felt = load(before, _FELT_CRACK if wears else _WIDEST)
            _principal_response(law, least_cracked, now, modulus, floor, felt, before, after, work)
            if own_kind:
                a, b, c = load_vector(work, _EFFECTIVE)
                store(after, pressure_row, greater(pressed, (a + b + c) * (-1 / 3)))
            crushed = load(after, _CRUSHING) - load(before, _CRUSHING)  # before wear turns it
            if wears:
                _wear(law, material, modulus, basis, before, after, work)
            point = pointer(strain, i), pointer(stress, i), pointer(tangent, i)
            compose(work, basis, before, point[1], point[2], after)
            if wears:
                locks = pointer(before, _INTERLOCK), pointer(after, _INTERLOCK)
                add_interlock(modulus, *(point + locks))
                _mark_cracks(law, basis, before, after, work)
            if rough:
                faces = pointer(before, contact_row), pointer(after, contact_row)
                shut = shortening_along(faces[0], before) + law.shrinkage
                add_contact(constants[contact_share], modulus, floor, shut, *(point + faces))
                _mark_pressed(basis, work, exp(-crushed), point[0], faces[0], faces[1])

    return callback(_plastic_damage, SIGNATURE)
