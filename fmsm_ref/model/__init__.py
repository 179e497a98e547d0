"""The nouns, immutable and validated: objectives, matroids, fairness, instances, numbers."""

from collections.abc import Callable

NOTEBOOK_VIEWS: list[Callable[[object], str]] = []
"""Functions from an instance or a result to its HTML. The last one registered is used."""
