"""A meshed specimen as an input deck for Abaqus or CalculiX."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Protocol

import numpy as np

from fe_confined.arrays import Flags, Floats, Integers
from fe_confined.errors import InputError
from fe_confined.inputs.spec import adjusted
from fe_confined.materials.law import Law, Solid, shrinkage_of
from fe_confined.materials.steel.buckled_wall import BuckledWall, weakened
from fe_confined.materials.steel.prestrained import prestrain_of
from umat_bridge.cards import Card, comment, figure

_Piece = tuple[str, int, list[str]]  # the type of element, its node count, and the lines for these
_INCREMENTS = 40
_FLOOR = 0.01  # of E. The true tangent of cracked or flat concrete would make the matrix singular.
_LOAD_CELL = 1e4  # its stiffness over the specimen's


class Steel(Protocol):
    """Pieces of bar, each with the shape functions of its brick at both of its ends."""

    @property
    def law(self) -> Law: ...
    @property
    def brick(self) -> Integers: ...
    @property
    def ends(self) -> Floats: ...
    @property
    def area(self) -> Floats: ...
    @property
    def displaces(self) -> bool: ...


@dataclass(frozen=True)
class Deck:
    """The nodes in `top` move down together by `movement`, and may tilt about the `ball`."""

    title: str
    points: Floats
    bricks: Integers
    solids: list[tuple[Solid, Integers]]
    steel: Sequence[Steel]
    held: Flags
    top: Integers
    ball: tuple[float, float] | None
    movement: float
    copies: int
    calculix: bool
    reduced: bool = False  # whether the bricks are C3D8R
    object_name: str = "umat.o"

    @cached_property
    def _brick_cards(self) -> list[Card]:
        solids = (_on_a_card(solid) for solid, _ in self.solids)
        return [Card(f"{x.law.name}_{i + 1}", x, 0, _FLOOR) for i, x in enumerate(solids)]

    @cached_property
    def _displaced_cards(self) -> list[Card]:
        return [Card(f"less_{card.name}", card.solid, -1) for card in self._brick_cards]

    @cached_property
    def _bar_cards(self) -> dict[int, Card]:
        laws = {id(group.law): group.law for group in self.steel}
        if any(map(prestrain_of, laws.values())):
            raise InputError("cannot be exported in a deck; remove it", "section.bars.prestress")
        return {key: Card(f"bar_{i + 1}", _as_bar(x), 1) for i, (key, x) in enumerate(laws.items())}

    @cached_property
    def _solid_of(self) -> dict[int, int]:
        return {brick: i for i, (_, chosen) in enumerate(self.solids) for brick in chosen}

    @property
    def cards(self) -> list[Card]:
        displaced = self._displaced_cards * any(group.displaces for group in self.steel)
        return [*self._brick_cards, *self._bar_cards.values(), *displaced]

    @property
    def notes(self) -> list[str]:
        times = f"{self.copies} times " * (self.copies > 1)
        notes = [
            f"The load is {times}-RF3 of the node set PRESS, which moves {self.movement:.4g} mm.",
            "The host does not stop at the ultimate strain, and the analysis is in first order.",
        ]
        if any(getattr(solid.law, "ft", None) == 0 for solid, _ in self.solids):
            notes.append(
                "Concrete with no ft is likely to stall the host's iteration. Give it one."
            )
        if any(isinstance(solid.law, BuckledWall) for solid, _ in self.solids):
            notes.append("The slender wall yields at its buckling stress in tension too.")
        if self.steel and self.calculix:
            notes.append("Each piece of bar is drawn as a block along x, and its stress is SXX.")
        if self.calculix:
            return [
                *notes,
                "The stock ccx cannot load the library; docs/hosts.md says how to build one.",
            ]
        return [
            *notes,
            f"Run it with: abaqus job=specimen user={self.object_name}",
            "Abaqus itself is untested.",
        ]

    def text(self) -> str:
        return "\n".join(
            [*map(comment, [self.title, "N, mm, MPa.", *self.notes]), *self._lines(), ""]
        )

    def _lines(self) -> Iterator[str]:
        press, cap, tilts = len(self.points) + np.arange(1, 4)
        centre = *(self.ball or (0.0, 0.0)), self.points[self.top, 2].max()
        yield "*NODE"
        yield from _rows(enumerate([*self.points, np.add(centre, [0, 0, 1]), centre, centre], 1))
        for card, (_, chosen) in zip(self._brick_cards, self.solids, strict=True):
            group = f"ELSET={card.host_name(False)}"
            yield f"*ELEMENT, TYPE=C3D8{'R' * self.reduced}, {group}"
            yield from _rows(zip(chosen + 1, self.bricks[chosen] + 1, strict=True))
            yield f"*SOLID SECTION, {group}, MATERIAL={card.host_name(self.calculix)}"
            yield from [",", *card.hourglass_lines()] if self.reduced else ()
        fixed: list[str] = []
        yield from self._steel(int(tilts) + 1, len(self.bricks) + 2, fixed)
        yield from (card.text(self.calculix).rstrip() for card in self.cards)

        yield comment("A stiff spring presses the rigid cap, and reads the load.")
        modulus = max(solid.law.initial_modulus for solid, _ in self.solids)
        width, depth, height = np.ptp(self.points, axis=0)
        yield f"*ELEMENT, TYPE=SPRING2, ELSET=CELL\n{len(self.bricks) + 1}, {press}, {cap}"
        yield f"*SPRING, ELSET=CELL\n3, 3\n{_LOAD_CELL * modulus * width * depth / height:.6e}"
        yield f"*NSET, NSET=PRESS\n{press}\n*EQUATION"
        for node in self.top:
            arms = self.points[node, :2] - self.ball if self.ball else ()
            leaning = [(tilts, axis + 1, -arm) for axis, arm in enumerate(arms)]
            yield _equation([(node + 1, 3, 1.0), (cap, 3, -1.0), *leaning])
        held = self.held.copy()
        held[self.top, 2] = False
        fixed += [f"{node + 1}, {axis + 1}, {axis + 1}" for node, axis in np.argwhere(held)]
        yield from self._steps(
            fixed + [f"{press}, 1, 2", f"{cap}, 1, 2"] * self.calculix, int(tilts)
        )

    def _steps(self, fixed: list[str], tilts: int) -> Iterator[str]:
        unsymmetric = (
            any(card.solid.law.feels_pressure for card in self.cards) and not self.calculix
        )
        step = f"*STEP, INC=10000{', UNSYMM=YES' * unsymmetric}\n*STATIC\n{{0}}, 1.0, 1e-5, {{0}}"
        # With a floor, Newton converges steadily but not quadratically, so it needs patience.
        step += "\n*CONTROLS, PARAMETERS=TIME INCREMENTATION\n200, 200, 200, 200, 100, 50, , 8"
        if shrinkage := max(shrinkage_of(solid.law) for solid, _ in self.solids):
            yield comment("Shrinkage acts at once, so the nodes are led to where nothing cracks...")
            shrunk = -1.0001 * shrinkage * (self.points - [0, 0, self.points[:, 2].min()])
            led = ~self.held
            yield from (
                step.format(1.0),
                "*BOUNDARY",
                *fixed,
                *[f"{tilts}, 1, 2"] * bool(self.ball),
            )
            yield from (
                f"{n + 1}, {i + 1}, {i + 1}, {figure(shrunk[n, i])}" for n, i in np.argwhere(led)
            )
            yield f"PRESS, 3, 3, {figure(shrunk[self.top, 2].mean())}\n*END STEP"
            yield comment("...and then let go.")
            yield from (step.format(0.1), "*BOUNDARY, OP=NEW", *fixed, "*END STEP")
        yield from (step.format(1 / _INCREMENTS), "*BOUNDARY", *fixed)
        yield f"PRESS, 3, 3, {figure(-self.movement)}\n*NODE PRINT, NSET=PRESS\nU, RF"
        yield "*NODE FILE\nU\n*EL FILE\nS, E\n*END STEP"

    def _steel(self, node: int, element: int, fixed: list[str]) -> Iterator[str]:
        """Each piece has its own nodes, tied to its brick. Adds their supports to `fixed`."""
        for group in self.steel:
            for brick, ends, area in zip(group.brick, group.ends, group.area, strict=True):
                corners, cards = self.bricks[brick] + 1, [self._bar_cards[id(group.law)]]
                cards += [self._displaced_cards[self._solid_of[brick]]] if group.displaces else []
                places = ends @ self.points[self.bricks[brick]]
                make = _block if self.calculix else _truss
                kind, count, lines = make(node, corners, ends, places, area)
                yield from lines
                fixed += [f"{node + i}, {1 + i // 4}, 3" for i in range(8) if self.calculix]
                for card in cards:
                    yield f"*ELEMENT, TYPE={kind}, ELSET=BAR{element}"
                    yield from _rows([(element, range(node, node + count))])
                    material = card.host_name(self.calculix)
                    yield f"*SOLID SECTION, ELSET=BAR{element}, MATERIAL={material}"
                    yield from [] if self.calculix else [f"{area:.12e}"]
                    element += 1
                node += count


def _on_a_card(solid: Solid) -> Solid:
    """A card has no shifted yield surface."""
    if isinstance(law := solid.law, BuckledWall):
        return adjusted(solid, law=weakened(law.flat, law.strength))
    return solid


def _as_bar(law: Law) -> Solid:
    """A bar runs its uniaxial law alone, and hosts keep its state in the first axis's place."""
    return (adjusted(law, principal_axes=True) if hasattr(law, "principal_axes") else law).solid()


def _truss(node: int, corners: Integers, ends: Floats, places: Floats, _: float) -> _Piece:
    lines = ["*NODE", *_rows(enumerate(places, node)), "*EQUATION"]
    for end, axis in product((0, 1), (1, 2, 3)):
        terms = [(corner, axis, -w) for corner, w in zip(corners, ends[end], strict=True)]
        lines.append(_equation([(node + end, axis, 1.0), *terms]))
    return "T3D2", 2, lines


def _block(node: int, corners: Integers, ends: Floats, places: Floats, area: float) -> _Piece:
    """A block along x that stretches as the bar does, and cannot move in any other way.

    CalculiX's own truss is a brick inside, which turns singular when it yields.
    """
    length = float(np.linalg.norm(places[1] - places[0]))
    square = np.sqrt(area) * np.array([[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]])
    points = places[0] + np.vstack([square, square + np.array([length, 0, 0])])
    weights = np.outer(ends[1] - ends[0], (places[1] - places[0]) / length)
    terms = [(corners[a], axis + 1, -weights[a, axis]) for a, axis in np.ndindex(8, 3)]
    lines = ["*NODE", *_rows(enumerate(points, node))]
    lines += ["*EQUATION", *(_equation([(node + i, 1, 1.0), *terms]) for i in range(4, 8))]
    return "C3D8", 8, lines


def _rows(numbered: Iterable[tuple[Any, Any]]) -> Iterator[str]:
    return (", ".join([str(number), *map(figure, values)]) for number, values in numbered)


def _equation(terms: list[Any]) -> str:
    texts = [
        f"{node}, {axis}, {figure(weight)}" for node, axis, weight in terms if abs(weight) > 1e-12
    ]
    return "\n".join(
        [str(len(texts)), *(", ".join(texts[i : i + 4]) for i in range(0, len(texts), 4))]
    )
