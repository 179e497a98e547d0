"""Instances on which the two relaxations end close to their bounds, whatever the tie-break."""

from fractions import Fraction

from fmsm_ref import Coverage, Cut, Fairness, Instance, PartitionMatroid, Table


def herd(k: int) -> tuple[Instance, Fraction]:
    """Each of k blocks covers one of k items, which are the colours; and the optimum.

    The optimum covers every item. With k steps, continuous greedy sends all the blocks to the same
    item, a new one each time, and ends at exactly 1 − (1 − 1/k)^k of the optimum.
    """
    weights = [1000 + item for item in range(k)]
    item = [*range(k)] * k
    blocks = PartitionMatroid([e // k for e in range(k * k)], [1] * k)
    f = Coverage([[i] for i in item], weights)
    return Instance(f, blocks, Fairness(item, [0] * k, [k] * k)), Fraction(sum(weights))


def ring(k: int) -> Instance:
    """Block i holds o_i = i and z_i = k + i, and f is a directed cut that is worth 300 a block.

    The arcs are o_i → z_i, z_i → o_i and z_i → z_(i + 1). From 0 the gradient always just favours
    the z_i, and Frank–Wolfe ends near 1/3 of the value of the o_i.
    """
    arcs = []
    for o, z in enumerate(range(k, 2 * k)):
        arcs += [(o, z, 300), (z, o, 101), (z, k + (o + 1) % k, 200)]
    return Instance(Cut(2 * k, arcs, directed=True), PartitionMatroid([*range(k)] * 2, [1] * k))


def spoiler() -> Instance:
    """Three blocks {o_i, z_i} and a free element w, on which Frank–Wolfe ends near 7/24.

    Each o_i is worth 300 unless w is there, and 100 less beside any z_i. The z_i share one item
    worth 300. A bonus of 1 keeps the gradient on the side of the z_i and w.

    From 0 no family comes near 1/4. At time t the point y is 1 − e^(−t) times a point of P_F, so
    the best vertex s also gives F' = ∇F·(s − y) ≥ e^(−t)·∇F·s ≥ e^(−t)·(e^(−t)·OPT − F). As the
    step tends to 0, that ends at 3/2 − 2/√e = 0.2869… of OPT or more, and 7/24 is 0.2916….
    """

    def value(S: int) -> int:
        o, z, w = (S & 0b111).bit_count(), (S >> 3 & 0b111).bit_count(), S >> 6
        return 300 * o * (1 - w) + 100 * min(z, 1) * (3 - o) + z + w

    return Instance(Table(map(value, range(128))), PartitionMatroid([0, 1, 2, 0, 1, 2, 3], [1] * 4))
