"""The paths along which a valuable set moves toward a fair one."""

from hypothesis import given
from hypothesis import strategies as st

from fmsm_ref import Fairness
from fmsm_ref.algorithms.mahabadi_sarkar_tarnawski import exchange_paths
from fmsm_ref.model.subsets import elements, full


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 2, st.booleans()), min_size=6, max_size=14))
def test_any_choice_of_exchange_paths_stays_between_the_two_sets(rows):
    color, block, held = zip(*rows, strict=True)
    colors, blocks = (Fairness(labels, [0] * 4, [14] * 4) for labels in (color, block))
    valuable = sum(bit << e for e, bit in enumerate(held))
    fair = full(len(rows)) ^ valuable
    paths = exchange_paths(block, colors, valuable, fair)
    for choice in range(1 << len(paths)):
        moved = valuable ^ sum(paths[i] for i in elements(choice))
        for side in (colors, blocks):
            for count, *ends in zip(*map(side.counts, (moved, valuable, fair)), strict=True):
                assert min(ends) <= count <= max(ends)
    assert all(map(int.__ge__, colors.counts(moved), colors.counts(fair)))
