"""One question to a subject: an instance and, for a part of a solver, a set or a point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from random import Random
from typing import Any, TypeAlias

from fmsm_ref.audit.protocol.contents import reindexed
from fmsm_ref.exact.polyhedra.linear_optimization import heaviest_feasible
from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.formats.instance_reader import instance_from_json
from fmsm_ref.formats.instance_writer import instance_to_json
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.numbers.rationals import Vector, probability, written
from fmsm_ref.model.numbers.reading import array
from fmsm_ref.model.subsets import Mask, Subset, braces, elements, full, mask_of, read_subset
from fmsm_ref.solver.answers import Part

Document: TypeAlias = dict[str, Any]

_GRID = 16
"""Coordinates are sixteenths, which JSON decimals and floats both hold exactly."""


@dataclass(frozen=True)
class Witness:
    """A feasible set that stands in for the optimum of a large instance."""

    mask: Mask
    optimal: bool = False
    recipe: object = None
    """What the instance was built from, so that it can be built smaller."""


@dataclass(frozen=True)
class Case:
    """An instance with whichever of `set`, `point` and `combination` the part is asked about."""

    instance: Instance
    set: Subset | None = None
    point: Vector | None = None
    combination: Combination | None = None
    witness: Witness | None = None
    """The subject is never told of it."""
    tells_initial: bool = False
    """The request lists `instance.initial` under a key of its own."""

    @classmethod
    def from_json(cls, request: Document, part: Part) -> Case:
        """Read a request of the line protocol."""
        document = _required(request, "instance")
        try:
            instance = instance_from_json(document)
        except InputError as error:
            raise error.within("instance") from None
        n = instance.n
        match part:
            case "solver":
                told = request.get("initial")
                if told is not None and read_subset(told, "initial", n) != instance.initial:
                    cause = "expected the elements of the colours whose lower bound is their size"
                    raise InputError("initial", f"{cause}, {braces(instance.initial)}")
                return cls(instance, tells_initial=told is not None)
            case "value" | "independence":
                return cls(instance, set=read_subset(_required(request, "set"), "set", n))
            case "multilinear":
                return cls(
                    instance, point=array(_required(request, "point"), "point", probability, n)
                )
        terms = array(_required(request, "combination"), "combination", _term)
        combination = Combination(n, terms)
        for members, _ in combination:
            if not instance.is_feasible(members):
                raise InputError("combination", f"{braces(members)} is not feasible")
        return cls(instance, point=combination.point, combination=combination)

    @cached_property
    def request(self) -> Document:
        """The request of the line protocol, without its seed. It must not be changed."""
        request: Document = {"instance": instance_to_json(self.instance)}
        if self.tells_initial:
            request["initial"] = list(self.instance.initial)
        if self.set is not None:
            request["set"] = list(self.set)
        if self.point is not None:
            request["point"] = [*map(_decimal, self.point)]
        if self.combination is not None:
            terms = [{"set": list(s), "weight": _decimal(w)} for s, w in self.combination]
            request["combination"] = terms
        return request

    @cached_property
    def text(self) -> str:
        """The request as JSON, which also identifies the case."""
        return dumps(self.request)

    def reindexed(self, order: Sequence[int]) -> Case:
        """The case whose element i copies `order[i]`: this deletes, clones and permutes."""

        def inside(members: Subset) -> Subset:
            mask = mask_of(members)
            return tuple(i for i, e in enumerate(order) if mask >> e & 1)

        terms = self.combination and [(inside(s), weight) for s, weight in self.combination]
        return Case(
            reindexed(self.instance, order),
            self.set and inside(self.set),
            self.point and tuple(self.point[e] for e in order),
            Combination(len(order), terms) if terms else None,
        )

    def line(self, seed: int) -> str:
        """The whole request."""
        return f'{self.text[:-1]}, "seed": {seed}}}\n'

    @property
    def arguments(self) -> tuple[object, ...]:
        """What a Python function is called with, ahead of the seed."""
        queries = (self.combination, self.point, self.set)
        return (self.instance, *[query for query in queries if query is not None][:1])


def _required(document: object, key: str, field: str = "") -> Any:
    if not isinstance(document, dict) or key not in document:
        raise InputError(key, "the key is missing").within(field)
    return document[key]


def _term(term: object, field: str) -> tuple[Any, Any]:
    return _required(term, "set", field), _required(term, "weight", field)


def _decimal(value: Fraction) -> float | int | str:
    return (
        float(value) if value.denominator > 1 and not _GRID % value.denominator else written(value)
    )


def random_query(instance: Instance, part: Part, rng: Random) -> Document:
    """The keys that a request for this part has beside a feasible instance."""
    n, density = instance.n, rng.choice([0.2, 0.5, 0.5, 0.8, 1])
    match part:
        case "solver":
            return {}
        case "value":
            return {"set": [e for e in range(n) if rng.random() < density]}
        case "independence":
            return {"set": list(elements(_borderline_set(instance.matroid, rng)))}
        case "multilinear":
            steps = (
                rng.choice([0, _GRID, _GRID // 2, *rng.sample(range(_GRID), 3)]) for _ in range(n)
            )
            return {"point": [step / _GRID for step in steps]}
    cuts = [0, *sorted(rng.sample(range(1, _GRID), rng.choice([0, 1, 1, 1, 2, 3]))), _GRID]
    terms = []
    for start, stop in pairwise(cuts):
        taste = [rng.randint(0 if density > 0.5 else -3, 9) for _ in range(n)]
        vertex = heaviest_feasible(instance.all_constraints, taste)
        terms.append({"set": list(elements(vertex)), "weight": (stop - start) / _GRID})
    return {"combination": terms}


def _borderline_set(matroid: Matroid, rng: Random) -> Mask:
    """An oracle errs where independence ends: at a base, at a circuit, and next to them."""
    base = matroid.greedy(rng.sample(range(matroid.n), matroid.n))
    circuits = [rest | 1 << e for e, rest in matroid.circuits(base, full(matroid.n)).items()]
    # Loops and parallel pairs are so common that they would crowd out the longer circuits.
    sizes = sorted({circuit.bit_count() for circuit in circuits})
    size = rng.choice(sizes) if sizes and rng.random() < 0.6 else None
    mask = rng.choice([circuit for circuit in circuits if circuit.bit_count() == size] or [base])
    return mask ^ 1 << rng.randrange(matroid.n) if matroid.n and rng.random() < 0.3 else mask
