"""The replay of each refuted claim's counterexample. A function is named after its claim."""

from . import probabilities, streaming, structures

_CHECKS = (
    probabilities.chernoff_simplification,
    probabilities.union_bound,
    probabilities.constant_probability,
    probabilities.monotone_concentration,
    structures.matroid_axioms,
    structures.partition_classes,
    structures.extendable_classes,
    structures.multi_objective,
    structures.gap_color_count,
    structures.matching_min_norm,
    structures.proportional_bounds,
    structures.quarter_ratio_cases,
    streaming.two_pass_value,
    streaming.summary_lower_bounds,
    streaming.streaming_constant,
    streaming.streaming_memory,
)
REFUTATIONS = {check.__name__.replace("_", "-"): check for check in _CHECKS}
