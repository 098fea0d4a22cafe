"""Keys that ask for something which this load and this model do not have.

They are not refused, so that one case file can serve several loads and models.
"""

from collections.abc import Iterator, Mapping

from fe_confined.specimen.settings import Analysis, Column
from fe_confined.specimen.specimen import Specimen


def of_idle_keys(case: Specimen) -> Iterator[str]:
    usual = Analysis.model_fields["stop_at_load_ratio"].default
    if case.load.runs_to_its_end and case.analysis.stop_at_load_ratio != usual:
        yield "analysis.stop_at_load_ratio has no effect, since this load runs to its own end."
    yield from () if case.mesh else _of_brittle_ties(case)
    if case.column:
        yield from _of_mechanisms(case, case.column)
    if case.column and case.load.sideways and case.analysis.model == "brick":
        yield from _of_a_push_in_bricks(case, case.column)


def _of_brittle_ties(case: Specimen) -> Iterator[str]:
    parts = [part.section for part in case.section.parts]
    bars = {group.material for part in parts for group in part.bars}
    for ties in filter(None, (part.ties for part in parts)):
        table = case.typed["materials"][ties.material]
        is_typed = isinstance(table, Mapping) and "ultimate_strain" in table
        if is_typed and ties.material not in bars and "rupture_strain" not in ties.model_fields_set:
            yield (
                f"materials.{ties.material}.ultimate_strain does not break the ties. Give that"
                " strain as their rupture_strain."
            )


def _of_mechanisms(case: Specimen, column: Column) -> Iterator[str]:
    is_pushed, model = case.load.sideways, case.analysis.model
    is_hinge = is_pushed and model == "beam"
    is_slender_curve = case.load.kind == "interaction" and case.analysis.second_order
    has_beams = model == "beam" or is_slender_curve
    has_core = any(getattr(x, "confinement", None) for x in case.materials.values())
    has_layers = model == "brick" and (is_pushed or case.explicit_ties)
    spalls = has_layers and any(x.feels_pressure for x in case.materials.values())
    is_pressed = model == "brick" and not is_pushed
    pushes = "under a pushover or cyclic load"
    for key, is_asked, acts, where in (
        ("shear_failure", column.shear_failure, is_pushed, pushes),
        ("flexural_failure", column.flexural_failure, is_pushed, pushes),
        ("hinge_length", column.hinge_length, has_beams, "in a beam"),
        ("critical_height", column.critical_height, is_hinge, "in a pushed beam"),
        ("cap", column.cap == "bonded", is_pressed, "on pressed bricks"),
        ("locked_cap", column.locked_cap, is_pressed, "on pressed bricks"),
        (
            "spalling_length",
            column.spalling_length,
            spalls,
            "on bricks of plastic_damage that are pushed or have explicit ties",
        ),
        (
            "crushing_share",
            column.crushing_share,
            is_hinge and column.flexural_failure and has_core,
            "on the core of a pushed beam with flexural_failure",
        ),
    ):
        if is_asked and not acts:
            yield f"column.{key} acts only {where}, so it has no effect here."


def _of_a_push_in_bricks(case: Specimen, column: Column) -> Iterator[str]:
    is_set = {
        "shear_flexibility": not column.shear_flexibility,
        "shear_retention": column.shear_retention not in (None, 1, case.defaults.shear_retention),
        "critical_height": column.critical_height is not None,
    }
    yield from (f"column.{key} has no effect in bricks." for key in is_set if is_set[key])
    if case.analysis.linear:
        return
    if column.shear_failure is False:
        yield "column.shear_failure = false has no effect, since bricks fail in shear unaided."
    if column.stop_at_collapse is False:
        yield "column.stop_at_collapse = false has no effect, since bricks cannot go on from there."
