"""The problem: a product to take apart."""

import graphlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

from robustfast._core.dispatch import Problem
from robustfast._core.faults import cycle_error, show
from robustfast._core.frozen import lazy
from robustfast._core.inputs import demand_kind, whole_number
from robustfast.disassembly._amounts import Amount, as_items, as_list, as_mapping, interval
from robustfast.disassembly._precedence import Precedence, checked_precedence
from robustfast.disassembly._shared import Unknowns
from robustfast.disassembly._states import Interval, Model, States, named
from robustfast.errors import InputError
from robustfast_kernels.disassembly.states import MOST_BITS

_MOST_STATES = 20_000_000
"""With their operations, more would pass the limit on a graph's arcs."""


class Product(Problem):
    """Parts held together by joints, whose values and costs are known only as ranges.

    An operation cuts one subassembly into two connected ones. Every value and cost is a number or a
    ``(lower, upper)`` pair.

    Parameters
    ----------
    parts : mapping
        Each part's value once it is free.
    joints : mapping
        For each joint, ``(part, part, cost)``. An operation costs the sum of the joints that it
        cuts.
    rules : iterable of tuple
        Pairs ``(first, then)`` of joints, where ``first`` is cut in an earlier operation than
        ``then``. If ``first`` is a list, any one of its joints will do.
    subassemblies : mapping, optional
        For a tuple of parts, its value if it is left whole. The default is 0.
    operation_costs : mapping, optional
        For a tuple of joints, the cost of cutting just those at once, in place of their sum.
    sequence_costs : mapping, optional
        For a pair ``(first, then)`` of joints, an extra cost when ``then`` is cut in the operation
        straight after the one that cuts ``first``.
    required : iterable
        The parts that must come out.
    max_states : int
        A product with more states than this is refused when it is planned.

    Notes
    -----
    The attributes ``parts`` and ``joints`` hold the names. There may be up to 62 of each. For a
    larger product, see `from_precedence`.

    Examples
    --------
    >>> Product({"lid": (1, 2), "jar": (3, 6)}, {"thread": ("lid", "jar", (1, 3))})
    Product(parts=2, joints=1)
    """

    parts: tuple[Any, ...]
    joints: tuple[Any, ...]
    _model: Model
    _precedence: Precedence | None

    def __init__(
        self,
        parts: Mapping[Any, Amount],
        joints: Mapping[Any, tuple[Hashable, Hashable, Amount]],
        rules: Iterable[tuple[Hashable | Sequence[Hashable], Hashable]] = (),
        *,
        subassemblies: Mapping[Any, Amount] | None = None,
        operation_costs: Mapping[Any, Amount] | None = None,
        sequence_costs: Mapping[Any, Amount] | None = None,
        required: Iterable[Hashable] = (),
        max_states: int = 200_000,
    ) -> None:
        self._set(parts=_names(parts, "parts", 2), joints=_names(joints, "joints", 0))
        ends, costs = [], []
        for name, joint in joints.items():
            place = f"joint {show(name)}"
            *pair, cost = as_items(joint, 3, place, "two parts and a cost")
            ends.append(self._parts_mask(pair, place))
            costs.append(interval(cost, f"{place}: the cost"))
            if ends[-1].bit_count() != 2:
                raise InputError(f"{place}: it must join two different parts.")
        self._demand_connected((1 << len(self.parts)) - 1, ends, "The product")
        model = Model(
            ends=ends,
            values=[interval(value, f"part {show(k)}: the value") for k, value in parts.items()],
            costs=costs,
            rules=self._rules(rules),
            subassemblies=self._subassemblies(as_mapping(subassemblies, "subassemblies"), ends),
            operations=self._operations(as_mapping(operation_costs, "operation_costs")),
            sequences=self._sequences(as_mapping(sequence_costs, "sequence_costs")),
            required=self._parts_mask(required, "required"),
            max_states=min(whole_number(max_states, "max_states", 1), _MOST_STATES),
        )
        self._set(_model=model, _precedence=None)

    @classmethod
    def from_precedence(
        cls,
        values: Mapping[Any, Amount],
        needs: Mapping[Any, Iterable[Hashable | Sequence[Hashable]]],
        *,
        costs: Mapping[Any, Amount] | None = None,
        required: Iterable[Hashable] = (),
    ) -> Self:
        """Build it from parts, and the parts that each needs out first.

        Parameters
        ----------
        values : mapping
            Each part's value once it is out, as a number or a ``(lower, upper)`` pair.
        needs : mapping
            For a part, a list of those that must be out first. A tuple inside the list means any
            one of its parts.
        costs : mapping, optional
            What it costs to take a part out. The default is 0.
        required : iterable
            The parts that must come out.

        Returns
        -------
        Product
            It has no joints and no states, and may have 100,000 parts.

        Examples
        --------
        >>> values = {"lid": 0, "left clip": 0, "right clip": 0, "board": (4, 9)}
        >>> Product.from_precedence(values, {"board": ["lid", ("left clip", "right clip")]})
        Product(parts=4, joints=0)
        """
        product, precedence = cls.__new__(cls), checked_precedence(values, needs, costs, required)
        vars(product).update(parts=tuple(values), joints=(), _precedence=precedence)
        return product

    def __repr__(self) -> str:
        return f"Product(parts={len(self.parts)}, joints={len(self.joints)})"

    @lazy
    def _states(self) -> States:
        return States(self._model, self.parts, self.joints)

    @lazy
    def _unknowns(self) -> Unknowns:
        return Unknowns(self._states)

    def _parts_mask(self, names: Any, place: str) -> int:
        return _mask(names, self.parts, "part", place)

    def _joints_mask(self, names: Any, place: str) -> int:
        return _mask(names, self.joints, "joint", place)

    def _demand_connected(self, parts: int, ends: list[int], subject: str) -> None:
        reached = parts & -parts
        for _ in self.parts:
            for pair in ends:
                reached |= pair if pair & reached and not pair & ~parts else 0
        if reached != parts:
            apart, first = named(parts & ~reached, self.parts), named(reached, self.parts)[0]
            raise InputError(
                f"{subject} is not connected: no joints lead from {show(first)} to "
                f"{', '.join(map(show, apart))}."
            )

    def _rules(self, rules: Iterable[Any]) -> list[tuple[int, int]]:
        masks, strict = [], graphlib.TopologicalSorter[Hashable]()
        for number, rule in enumerate(as_list(rules), 1):
            place = f"rule {number}"
            first, then = as_items(rule, 2, place, "the joint to cut first and the one that waits")
            masks.append((self._joints_mask(first, place), self._joints_mask([then], place)))
            if masks[-1][0].bit_count() == 1:
                strict.add(then, *as_list(first))
        try:
            strict.prepare()
        except graphlib.CycleError as error:
            message = "The rules cannot be met: the joints {} each wait for the one before."
            raise cycle_error(message, error.args[1][:-1]) from None
        return masks

    def _subassemblies(self, given: Mapping[Any, Amount], ends: list[int]) -> dict[int, Interval]:
        values = {}
        for names, value in given.items():
            place = f"The subassembly {' + '.join(map(show, as_list(names)))}"
            parts = self._parts_mask(names, place)
            if parts.bit_count() < 2 or parts in values:
                raise InputError(f"{place} must have two parts or more, and be given once.")
            self._demand_connected(parts, ends, place)
            values[parts] = interval(value, f"{place}: the value")
        return values

    def _operations(self, given: Mapping[Any, Amount]) -> dict[int, Interval]:
        costs = {}
        for names, cost in given.items():
            place = f"The operation {' + '.join(map(show, as_list(names)))}"
            if (joints := self._joints_mask(names, place)) in costs:
                raise InputError(f"{place} is given a cost twice. Keep one.")
            costs[joints] = interval(cost, f"{place}: the cost")
        return costs

    def _sequences(self, given: Mapping[Any, Amount]) -> list[tuple[int, int, Interval]]:
        costs = []
        for pair, cost in given.items():
            place = f"The sequence cost of {pair}"
            first, then = (
                self._joints_mask([k], place) for k in as_items(pair, 2, place, "2 joints")
            )
            costs.append((first, then, interval(cost, place)))
        return costs


def product_states(product: Product) -> States:
    return demand_kind(product, Product, "a Product")._states  # noqa: SLF001


def product_unknowns(product: Product) -> Unknowns:
    return product._unknowns  # noqa: SLF001


def precedence_of(product: Product) -> Precedence | None:
    return demand_kind(product, Product, "a Product")._precedence  # noqa: SLF001


def ties_of(product: Product) -> list[tuple[int, int, bool]]:
    """Each joint, or each part and one that it needs, and whether that is a choice."""
    if (own := precedence_of(product)) is None:
        joints = product._model.ends  # noqa: SLF001
        return [((ends & -ends).bit_length() - 1, ends.bit_length() - 1, False) for ends in joints]
    positions = {name: position for position, name in enumerate(product.parts)}
    at = [positions[name] for name in own.names]
    ties = [(at[part], at[first], False) for part, first in own.rules.arcs.tolist()]
    return ties + [(at[part], at[k], True) for part, choices in own.rules.any_of for k in choices]


def _names(given: Any, field: str, least: int) -> tuple[Any, ...]:
    names = tuple(as_mapping(given, field))
    if not least <= len(names) <= MOST_BITS:
        raise InputError(f"The product has {len(names)} {field}, but needs {least} to {MOST_BITS}.")
    return names


def _mask(names: Any, known: tuple[Any, ...], kind: str, place: str) -> int:
    for name in (names := as_list(names)):
        if name not in known:
            raise InputError(f"{place}: {show(name)} is no known {kind}.")
    return sum({1 << known.index(name) for name in names})
