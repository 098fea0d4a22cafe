"""Every fitted default, in numbered recipes. docs/recipe.md gives the basis of each.

A released recipe never changes, so that a case which names its number keeps its result.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from fe_confined.materials.concrete.kent_park import plain_half_strain
from fe_confined.specimen.load import Load


@dataclass(frozen=True)
class Failures:
    """Of a column that is pushed sideways. Slips are drifts."""

    # The shear strength, as multiples of published ones before any ductility and after all of it
    first_shear: float = 1.0
    last_shear: float = 1.05
    round_shear: float = 1.13  # a further factor, for a spiral or round hoops
    crushing: float = 1.3
    last_crushing: float = 0.87
    crushing_per_pressure: float = 2.0
    strut_share: float = math.inf  # of fc: the most shear stress that a cycled web keeps
    first_ductility: float = 1.5
    last_ductility: float = 6.5
    endless_fading: float = 0.0  # of the last strength, over each further span of those ductilities
    fading_per_pressure: float = 0.0  # over fc: how much the ties lengthen that span
    # The diagonal cracks
    peak_slip: float = 0.003
    cohesion: float = 0.16
    friction: float = 0.25
    sticking: float = 6.0
    pinching: float = 1.25
    halving_slip: float = 0.045
    halving_per_tie: float = 3.0
    round_halving: float = 1.35
    grinding: float = 0.0  # per axial ratio above `grinds_from`
    grinds_from: float = 0.2
    repetition: float = 0.1
    # The hinge
    release: float = 2.0  # times the core's ultimate strain
    core_kept: float = 0.6
    crushing_share: float | None = None  # of the hinge, in which the core's crushing gathers
    core_residual: float = 0.0  # with no pressure from the ties
    core_friction: float = 0.0  # and its growth with the root of that pressure in MPa
    buckling_share: float = 1.0  # of a bar's slenderness, where its strain is the hinge's mean
    breaking_range: float = 0.07
    breaking_power: float = 0.5
    breaking_per_axial: float = 2.7
    slenderness_power: float = 0.0
    span_power: float = 0.0
    cover_release: float | None = None  # the strain from which the cover falls off
    cover_kept: float = 0.3
    counts_the_rest: bool = False  # of a history that a collapse ends, as carrying no load
    heeds_axes: bool = False  # a push askew gains no shear strength over those along the axes
    splices_wear: bool = False  # as the hinge is damaged, and their slips add up over the cycles
    # Ties and laps go by where the bars lie and how thick they are, however the section is typed.
    heeds_faces: bool = False
    loss_by_trials: bool = False  # in two directions, where the loops hardly show it
    bar_breaking: float = 0.2  # assumed for the bar itself, whose own strain bricks give

    def residual_under(self, pressure: float) -> float:
        """A crushed core holds on by friction, under the pressure of its ties."""
        return min(self.core_residual + self.core_friction * math.sqrt(pressure), 0.9)

    def breaking_strain(self, pressure: float, axial_ratio: float, bar_ratio: float) -> float:
        """The plastic shortening that breaks a bar in one cycle. Ties hold it in with `pressure`
        in MPa, and a core that swells under the axial load pushes it out.
        """
        held = ((pressure + 0.7) / 2.45) ** self.breaking_power * (bar_ratio / 0.02) ** 0.4
        pushed = math.exp(self.breaking_per_axial * (min(max(axial_ratio, 0.0), 0.6) - 0.2))
        return float(self.breaking_range * held / pushed)

    def breaking_factor(self, slenderness: float, span_in_depths: float) -> float:
        """A slender bar kinks sharply as it buckles, and so breaks at a smaller mean strain."""
        of_bar = (15 / max(slenderness, 5.0)) ** self.slenderness_power
        return float(of_bar * (3.5 / min(max(span_in_depths, 1.0), 10.0)) ** self.span_power)


@dataclass(frozen=True)
class Scatter:
    """Measured over predicted: the bounds that hold `share` of the tests left out of the fit."""

    share: float = 0.75
    flexural_peak: tuple[float, float] = 0.9, 1.1
    shear_peak: tuple[float, float] = 0.85, 1.15
    loss_drift: tuple[float, float] = 0.6, 1.5

    def peak(self, mode: str | None) -> tuple[float, float]:
        return self.flexural_peak if mode == "flexure" else self.shear_peak


@dataclass(frozen=True)
class BrickPush:
    """How bricks follow a push. Steps are drifts."""

    in_place: float = 0.85  # ACI 318
    uneven_strain: float = 1.0  # the share of it that the points of a brick of concrete feel
    crack_spreading: float = 0.0  # the power of the bricks' size in a tied concrete's energy
    untied_crack_spreading: float = 0.0  # the same where the web has bars, and no ties
    bent_hoops: bool = False  # they bear on the core round their bends
    tolerance: float = 1e-3
    largest_imbalance: float = 60.0  # in tolerances, that a slow step may be closed at
    least_step: float = 5e-4
    step_divisor: int = 6  # of the displacement so far
    largest_step: float = 2e-3
    stops_from: float = 0.0  # before it, a drop may be the dip at cracking


@dataclass(frozen=True)
class Recipe:
    # Concrete
    residual: float = 0.3
    fall_strain: float = 0.0015  # above `brittle_from`, where Kent and Park's own is a sheer drop
    brittle_from: float = 30.0
    weak_below: float = 0.0  # where that law's fall is kept, since it grows without bound
    crack_contact: float = 0.15
    contact_per_axial_ratio: float = 0.6
    contact_range: tuple[float, float] = 0.02, 0.35
    # Steel
    strength_ratio: float = 1.4
    cR1: float = 0.9
    bar_ultimate_strain: float = 0.09
    knows_strand: bool = False  # prestressed steel is less ductile, and hardens less
    strand_compression: float | None = None  # in MPa; its thin wires buckle
    fibres_end_at_yield: bool = False  # net of any prestress, and never at the rupture of FRP
    mirrored_fibres: bool = False  # a polygon's grid keeps its symmetry
    merges_steels: bool = False  # bars of equal laws are one group, whatever their names
    pairs_regions: bool = False  # two of one law can be each other's mirror image
    softening_strain: float = 0.04
    cyclic_softening_strain: float | None = None
    fatigue_strain: float = 0.45
    # A column under a push
    shear_retention: float = 0.5
    retention_per_axial_ratio: float = 0.0
    steel_stays_whole: bool = False  # a steel column has no cracks to lose stiffness by
    critical_share: float = 0.14  # of the shear span
    critical_by_width: bool = False
    hinge_share: float = 0.5  # of the depth, with no axial load
    reinforced_hinge_share: float = 0.5  # the same, for concrete with steel bars alone
    bar_size_power: float = 0.0
    spreading_power: float = 0.0
    slip_factor: float = 0.153
    steel_by_lever: bool = False  # steel near the middle sets neither hinge, slip nor yield drift
    webs_by_energy: bool = False  # the shear area of an outline that is not convex
    net_peak_strains: bool = False  # those of a repeated load leave out the shrinkage
    mean_concrete: bool = False  # sets the hinge and the slip, and not the first one
    graded_stations: bool = False  # under cycles, whose many steps need few stations
    even_strips: bool = False  # those of a hinge are merged alike on both sides
    both_ends: bool = False  # of a fixed column are modelled, unless they are alike
    fails: bool = False
    failures: Failures = Failures()
    scatter: Scatter = Scatter()
    # A column under an axial load
    bow_share: float | None = None  # of the buckling length
    worst_bow: bool = False  # it may lie about the weak axis, whatever the eccentricity
    # Bricks
    interlock_in_a_push: bool = False
    pushover_bricks: int = 1  # the fewest in the depth of a rectangle
    round_pushover_bricks: int = 1  # and in that of a circle or an octagon
    brick_pushover: BrickPush = BrickPush()
    path_leads_bricks: bool = False  # it sets their footing and their slip, and not load.angle
    bars_sway_together: bool = False
    sways_lead: bool = False  # by the elastic move of a push's step
    keeps_column_defaults: bool = False  # flexural_failure and the bow, beside a spalling length
    rough_cracks_in_bricks: bool = False  # under cycles, they bear as a beam's do
    tension_in_bricks: bool = False
    cyclic_damage: bool = False
    tied_cores: bool = False
    tie_bearing_share: float = 0.0  # of the least size: the height that ties bear on
    hoops_round_holes: bool = True  # even if the ties have only two legs each way
    tie_bend_radius: float = 0.0  # of a hoop's centre line, in its diameters
    size_effect: bool = False
    thin_layers: bool = False  # under a push, they keep the element size whatever the outline
    spalls_in_a_band: bool = False  # under a push, so the spalling length goes with the bricks
    tubes_pull: bool = False  # under a push, a slender wall buckles in compression alone
    pressed_tubes_pull: bool = False  # and under an axial load
    most_bricks: float = math.inf  # about, at the default size of a pinned column
    press_shortfall: float = 1.0  # of its expected load, that a step of a stamp or a cap may have
    rings_of_bricks: bool = False  # under a push, a hollow circle has those and not triangles
    light_tension: bool = False  # under a push, a density lowers the default ft
    tube_strain: float = 0.01  # where a stub test counts as ended (Tao, Wang and Uy 2013)
    spalling_share: float | None = None  # of the section's least size
    bent_spalling_share: float = 1.0  # with a `tie_bend_radius`, hoops split the cover off less

    def concrete(self, fc: float, peak_strain: float | None, core: bool) -> dict[str, Any]:
        by_aci, by_noguchi = 4700 * math.sqrt(fc), 1486 * 2.4**2 * fc ** (1 / 3)
        peak_strain = peak_strain or max(0.002, 0.0007 * fc**0.31)  # EN 1992-1-1, table 3.1
        modulus = min(by_aci, max(by_noguchi, 1.1 * fc / peak_strain))
        law = {"law": "mander" if core else "kent_park", "E": modulus, "peak_strain": peak_strain}
        if not core and fc > self.brittle_from:
            law["fall_strain"] = self.fall_strain
        if not core and fc < self.weak_below:
            law["fall_strain"] = plain_half_strain(self.weak_below) - 0.002
        return law | {"residual": self.residual}

    def brick_push(self, load: Load) -> BrickPush:
        """Cycles keep the first settings, with which they were checked."""
        return self.brick_pushover if load.sideways and not load.unloads else BrickPush()

    def pushed_in_bricks(self, fc: float, load: Load, area: float) -> dict[str, Any]:
        """Of a member that has shrunk against its bars, and so cracks sooner than a cylinder."""
        law = {
            "law": "plastic_damage",
            "in_place": self.brick_push(load).in_place,
            "ft": min(0.33 * math.sqrt(fc), 0.14 * fc),  # Vecchio and Collins 1986
            "fracture_energy": 0.03 * (fc / 10) ** 0.7,  # Model Code 1990
            "cracked_share": 0.4,
        }
        if self.rough_cracks_in_bricks and load.cycled_axial_load is not None:
            law["crack_contact"] = self.unloading(load, area * fc)["crack_contact"]
        return law

    def share_in_tube(self, diameter: float) -> float:
        """Large plain cylinders are weaker: Blanks and McNamara 1935, in Sakino et al. 2004."""
        return min(max(1.67 * math.pow(diameter, -0.112), 0.85), 1.0)

    def beside_other_materials(self, fc: float, falls_off: bool) -> dict[str, Any]:
        """For concrete round a steel shape or FRP bars. A cover outside FRP bars `falls_off`."""
        return {"in_place": min(1.0, (25 / fc) ** 0.12)} | ({"residual": 0.0} if falls_off else {})

    def unloading(self, load: Load, squash_load: float) -> dict[str, Any]:
        """`steep` was fitted to hinges under a push, and is too stiff for bricks."""
        contact, (least, most) = self.crack_contact, self.contact_range
        if (axial := load.cycled_axial_load) is not None:
            # An axial load keeps cracks narrow, so their rough faces bear for more of each cycle.
            contact = min(max(self.contact_per_axial_ratio * axial / squash_load, least), most)
        return {"rule": "steep" if load.sideways else "kokusho", "crack_contact": contact}

    def steel(self, fy: float, fu: float | None) -> dict[str, Any]:
        gain, cyclic = (fu or self.strength_ratio * fy) - fy, self.cyclic_softening_strain
        return {
            "law": "menegotto_pinto",
            "hardening": gain / (200_000 * 0.1),  # fu at a plastic strain of 0.1
            "cR1": self.cR1,
            "ultimate_strain": self.bar_ultimate_strain,
            "softening_strain": self.softening_strain,
            "fatigue_strain": self.fatigue_strain,
        } | ({"cyclic_softening_strain": cyclic} if cyclic else {})

    def strand(self, fy: float, fu: float | None) -> dict[str, Any]:
        """ASTM A416 asks for a strain of 0.035, and EN 1992-1-1, 3.3.6, has fy at 0.9 of fu."""
        hardening = ((fu or fy / 0.9) - fy) / (200_000 * 0.035 - fy)
        cap = {"compression_limit": self.strand_compression} if self.strand_compression else {}
        return self.steel(fy, fu) | {"hardening": hardening, "ultimate_strain": 0.035} | cap

    def plate_strength(self, fy: float) -> float:
        """The usual fu of a tube or a rolled shape (Tao, Wang and Uy 2013)."""
        return fy * max(min(1.6 - 2e-3 * (fy - 200), 1.6), 1.2 - 3.75e-4 * (fy - 400), 1.05)

    def retention(self, axial_ratio: float) -> float:
        """Of the elastic stiffness in shear. An axial load leaves less of the section cracked."""
        return min(self.shear_retention + self.retention_per_axial_ratio * max(axial_ratio, 0), 1.0)

    def critical_height(self, shear_span: float, depth: float, width: float) -> float:
        """A footing confines the concrete next to it, and so moves the critical section up.

        That restraint dies out over the smaller side, so a narrow section gains less.
        """
        share = min(width / depth, 1.0) if self.critical_by_width else 1.0
        return share * min(self.critical_share * shear_span, depth)

    def hinge_length(self, span: float, depth: float, axial_ratio: float, bar: float) -> float:
        """`bar` is the diameter of the thickest, or 0 unless steel bars alone reinforce it.

        A thick bar has less bond for its force, so it yields over a greater length.
        """
        share = self.hinge_share
        if bar:
            thickness = min(max(bar / depth, 0.025), 0.085) / 0.05  # within that of the tests
            share = self.reinforced_hinge_share * thickness**self.bar_size_power
        return min(share * (1 + axial_ratio) * depth, span / 2)

    def spreading(self, steel_share: float) -> float:
        """Of the hinge. Bars that harden spread it, and concrete that softens gathers it.

        `steel_share` is the bars' yield force over fc times the area.
        """
        return float((min(max(steel_share, 0.07), 0.7) / 0.25) ** self.spreading_power)

    def strain_penetration(self, diameter_times_fy: float, fc: float, axial_ratio: float) -> float:
        """Bars slip out of a footing by their yield force over their bond, which goes with √fc."""
        return self.slip_factor * diameter_times_fy / math.sqrt(fc) * (1 - axial_ratio)


RECIPES = {
    1: Recipe(),
    2: Recipe(tension_in_bricks=True, spalling_share=0.5, bow_share=1 / 4000, fails=True),
}
RECIPES[3] = replace(
    RECIPES[2],
    cyclic_damage=True,
    tied_cores=True,
    size_effect=True,
    thin_layers=True,
    spalls_in_a_band=True,
    scatter=Scatter(loss_drift=(0.6, 1.7)),
    failures=Failures(
        strut_share=0.08,
        breaking_range=0.076,
        slenderness_power=0.4,
        span_power=0.5,
        cover_release=0.008,
    ),
)
RECIPES[4] = replace(
    RECIPES[3], graded_stations=True, worst_bow=True, interlock_in_a_push=True, pushover_bricks=12
)
RECIPES[5] = replace(RECIPES[4], tie_bearing_share=1 / 6)
RECIPES[6] = replace(
    RECIPES[5],
    softening_strain=0.034,
    critical_share=0.153,
    critical_by_width=True,
    reinforced_hinge_share=0.63,
    spreading_power=0.4,
    slip_factor=0.144,
    round_pushover_bricks=12,
    failures=Failures(
        first_shear=0.986,
        last_shear=1.08,
        round_shear=1.18,
        crushing=1.25,
        last_crushing=0.88,
        crushing_per_pressure=2.66,
        strut_share=0.0786,
        last_ductility=6.9,
        endless_fading=0.049,
        peak_slip=0.0029,
        cohesion=0.164,
        friction=0.227,
        pinching=1.29,
        halving_slip=0.05,
        halving_per_tie=3.37,
        repetition=0.159,
        release=3.0,
        crushing_share=0.31,
        core_residual=0.466,
        core_friction=0.229,
        buckling_share=0.8,
        breaking_range=0.079,
        breaking_power=0.42,
        breaking_per_axial=2.41,
        slenderness_power=0.38,
        span_power=0.33,
        cover_release=0.0054,
        cover_kept=0.145,
        counts_the_rest=True,
    ),
)
RECIPES[7] = replace(
    RECIPES[6],
    contact_range=(0.02, 0.5),
    shear_retention=0.4,
    retention_per_axial_ratio=0.6,
    brick_pushover=BrickPush(
        in_place=1.0,
        uneven_strain=0.5,
        crack_spreading=0.5,
        tolerance=2e-4,
        largest_imbalance=300.0,
        least_step=2e-4,
        step_divisor=24,
        largest_step=1e-3,
    ),
)
RECIPES[8] = replace(
    RECIPES[7],
    contact_per_axial_ratio=0.63,
    softening_strain=0.037,
    cyclic_softening_strain=0.54,
    retention_per_axial_ratio=0.7,
    reinforced_hinge_share=0.765,
    bar_size_power=0.54,
    spreading_power=0.47,
    slip_factor=0.118,
    tie_bend_radius=2.5,  # round the least mandrel of EN 1992-1-1, table 8.1N
    brick_pushover=replace(
        RECIPES[7].brick_pushover, crack_spreading=0.6, untied_crack_spreading=0.6, bent_hoops=True
    ),
    failures=replace(
        RECIPES[7].failures,
        first_shear=0.973,
        last_shear=1.1,
        round_shear=1.2,
        crushing=1.27,
        last_crushing=0.945,
        crushing_per_pressure=2.4,
        strut_share=0.08,
        last_ductility=5.35,
        endless_fading=0.055,
        fading_per_pressure=10.0,
        cohesion=0.17,
        friction=0.16,
        halving_slip=0.0425,
        halving_per_tie=3.75,
        round_halving=1.43,
        grinding=8.0,
        repetition=0.11,
        crushing_share=0.22,
        core_residual=0.505,
        core_friction=0.18,
        buckling_share=0.78,
        breaking_range=0.0766,
        breaking_power=0.5,
        breaking_per_axial=2.54,
        slenderness_power=0.275,
        span_power=0.18,
        cover_release=0.0052,
        cover_kept=0.12,
    ),
)
RECIPES[9] = replace(RECIPES[8], bars_sway_together=True, rough_cracks_in_bricks=True)
RECIPES[10] = replace(RECIPES[9], keeps_column_defaults=True)
RECIPES[11] = replace(
    RECIPES[10],
    steel_by_lever=True,
    mean_concrete=True,
    webs_by_energy=True,
    net_peak_strains=True,
    sways_lead=True,
    failures=replace(RECIPES[10].failures, heeds_axes=True),
)
RECIPES[12] = replace(
    RECIPES[11],
    weak_below=15.0,
    knows_strand=True,
    both_ends=True,
    tubes_pull=True,
    rings_of_bricks=True,
    light_tension=True,
    failures=replace(RECIPES[11].failures, splices_wear=True),
)
RECIPES[13] = replace(
    RECIPES[12],
    pressed_tubes_pull=True,
    most_bricks=1e5,
    press_shortfall=0.01,
    merges_steels=True,
    brick_pushover=replace(RECIPES[12].brick_pushover, untied_crack_spreading=1.0),
)
RECIPES[14] = replace(
    RECIPES[13],
    hoops_round_holes=False,
    pairs_regions=True,
    even_strips=True,
    failures=replace(RECIPES[13].failures, heeds_faces=True),
)
RECIPES[15] = replace(
    RECIPES[14],
    strand_compression=400.0,
    mirrored_fibres=True,
    brick_pushover=replace(RECIPES[14].brick_pushover, stops_from=0.005),
    failures=replace(RECIPES[14].failures, loss_by_trials=True),
)
RECIPES[16] = replace(
    RECIPES[15], fibres_end_at_yield=True, steel_stays_whole=True, path_leads_bricks=True
)
NEWEST = max(RECIPES)
