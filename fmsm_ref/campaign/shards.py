"""Shards of work, whose results come back in order whatever runs them."""

import hashlib
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing
from itertools import tee
from typing import Any, TypeVar

from fmsm_ref.campaign.journal import Journal

_S = TypeVar("_S")
_R = TypeVar("_R")

GLOBAL_RANDOM = threading.RLock()
"""Held by code that may seed or use the global random generators, which threads share.

A Dask worker runs several shards at once, each in a thread.
"""

_AHEAD = 64
"""Shards submitted before their turn: enough to keep workers busy past one slow shard."""


def shard_seed(seed: int, *labels: object) -> int:
    """A 63-bit seed that depends only on the campaign's seed and the shard's labels."""
    digest = hashlib.sha256(repr((seed, *labels)).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


def run_shards(
    work: Callable[[_S], _R], shards: Iterable[_S], executor: Executor | None = None
) -> Generator[_R, None, None]:
    """`work(shard)` for each shard in order: in this process, or on any standard executor.

    For other processes, `work`, the shards and the results must pickle. Closing the generator
    cancels the shards that have not started.
    """
    if executor is None:
        yield from map(work, shards)
        return
    pending: deque[Future[_R]] = deque()
    try:
        for shard in shards:
            pending.append(executor.submit(work, shard))
            if len(pending) >= _AHEAD:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def resumed(
    work: Callable[[_S], _R],
    shards: Iterable[_S],
    executor: Executor | None,
    journal: Journal | None,
    *,
    key: Callable[[_S], str | None],
    save: Callable[[_R], object],
    restore: Callable[[Any], _R],
) -> Generator[tuple[_S, _R], None, None]:
    """Each shard with its result, in order: from the journal if it is there, or else by `work`.

    `save` gives a result as JSON data. A shard is not kept if its `key` or that data is None.
    """
    ordered, ahead = tee(shards)
    missing = (shard for shard in ahead if journal is None or key(shard) not in journal)
    with closing(run_shards(work, missing, executor)) as results:
        for shard in ordered:
            if journal is None or (name := key(shard)) is None:
                yield shard, next(results)
            elif name in journal:
                yield shard, restore(journal[name])
            else:
                if (saved := save(result := next(results))) is not None:
                    journal.record(name, saved)
                yield shard, result
