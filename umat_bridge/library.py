"""The stand-alone library: the kernels that Python runs, linked with a front door in C."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np
from llvmlite import binding as llvm

from fe_confined.errors import InputError
from fe_confined.inputs.spec import quietly
from fe_confined.kernels.reduction import OWN_STATE, OWN_STATE_NAMES
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.formula import Formula
from fe_confined.materials.law import Law
from fe_confined.materials.registry import BUILT_IN, typical
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.unloading.registry import RULES
from umat_bridge import cards
from umat_bridge.concrete_switch import ConcreteSwitch
from umat_bridge.toolchain import Toolchain
from umat_bridge.turning import directed_parts
from umat_bridge.umat import FORMS, SMALLER_STEP, point_callback


def build(materials: list[cards.Card], tools: Toolchain, stem: str) -> dict[str, bytes]:
    """The shared library and the object file, for all built-in laws and those of these cards."""
    symbols = {point_callback(): "fe_confined_point"}
    rows = list(_rows([card.solid.law for card in materials], symbols))
    return tools.link(_module(symbols, tools.machine()), _tables(rows, symbols, materials), stem)


def _built_in() -> Iterator[Law]:
    yield typical("menegotto_pinto", fatigue_strain=0.5)
    yield typical("menegotto_pinto", cyclic_softening_strain=0.5)
    for name, kind in BUILT_IN.items():
        if not issubclass(kind, Concrete):
            yield typical(name)
        elif kind is not Formula:  # each formula is its own code, and comes with its case
            for rule, contact, ft in product(RULES.values(), (0.0, 0.1), (0.0, 2.5)):
                try:
                    yield typical(name, unloading=rule(crack_contact=contact), ft=ft)
                except InputError as error:  # fibre concrete always takes tension
                    if error.key != "ft":
                        raise


def _with_older_steels(laws: Iterable[Law]) -> Iterator[Law]:
    """A card whose steel does not say "von Mises" acts along its principal axes."""
    for law in laws:
        yield law
        if isinstance(law, Steel):
            yield law.replaced(principal_axes=True)


def _rows(own: list[Law], symbols: dict[Any, str]) -> Iterator[str]:
    """A C initialiser for each law. Adds the kernels that they name to `symbols`."""

    def symbol(code: Any) -> str:
        return symbols.setdefault(code, f"fe_confined_{len(symbols)}") if code else "0"

    with quietly():
        laws = {cards.law_label(law): law for law in _with_older_steels(_built_in())}
        own = list(_with_older_steels(own))
    concretes = ConcreteSwitch()
    choices = {
        label: concretes.add(law) for label, law in laws.items() if isinstance(law, Concrete)
    }
    recipes = concretes.recipes()
    for label, law in ({cards.law_label(law): law for law in own} | laws).items():
        key, choice = choices.get(label, (None, ()))
        solid, inner = law.solid_code(recipes[key] if key else law.compiled_from(None))
        has_table = any(
            isinstance(x, np.ndarray) for x in _leaves(law.compiled_from(None).constants)
        )
        count = 0 if has_table else len(law.constants_for(None))
        sizes = len(law.solid_state_names), len(law.state_names), count, len(choice)
        yield _braced(
            cards.number_of(label),
            symbol(solid),
            symbol(inner),
            *sizes,
            _braced(*choice),
            _braced(*directed_parts(law.solid_state_names + OWN_STATE_NAMES)),
        )


def _leaves(record: Any) -> Iterator[Any]:
    for item in record:
        yield from _leaves(item) if isinstance(item, tuple) else [item]


def _braced(*items: Any) -> str:
    return "{" + ", ".join(map(str, items or [0])) + "}"


def _tables(rows: list[str], symbols: dict[Any, str], materials: list[cards.Card]) -> str:
    forms = [_braced(*key, form.order, form.free) for key, form in FORMS.items()]
    held = [
        _braced(card.number, len(texts), "(const double[])" + _braced(*texts))
        for card in materials
        for texts in [[text for _, text in card.constants]]
    ]
    numbers = {
        "MOST_CONSTANTS": cards.MOST_CONSTANTS,
        "OWN_STATE": OWN_STATE,
        "SMALLER_STEP": SMALLER_STEP,
    }
    return "\n".join(
        [
            *(f"#define {name} {value}" for name, value in numbers.items()),
            *(f"void {name}(void);" for name in list(symbols.values())[1:]),
            f"static const struct law LAWS[] = {_braced(*rows)};",
            f"static const struct form FORMS[] = {_braced(*forms)};",
            f"static const struct held HELD[] = {_braced(*held)};\n",
        ]
    )


def _module(symbols: dict[Any, str], machine: Any) -> Any:
    """numba's code for this machine, with all but these symbols kept private."""
    module = llvm.parse_assembly("")
    for code, name in symbols.items():
        if code._library.has_dynamic_globals:
            raise InputError("a law refers to Python's memory; keep its kernel to plain numbers")
        part = llvm.parse_bitcode(code._library._get_module_for_linking().as_bitcode())
        for value in (*part.functions, *part.global_variables):
            if not value.is_declaration:
                value.linkage = "internal"
        entry = part.get_function(code.native_name)
        entry.name, entry.linkage, entry.visibility = name, "external", "hidden"
        for each in module, part:
            each.triple, each.data_layout = machine.triple, str(machine.target_data)
        module.link_in(part)
    # Optimising drops the branches that would report an exception to Python.
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    builder.getModulePassManager().run(module, builder)
    for function in module.functions:
        if function.is_declaration and function.name.startswith(("Py", "NRT", "numba")):
            raise InputError(f"a law needs {function.name}; its kernel must not allocate or raise")
    return module
