"""`fmsm select` on the UCI Adult table: its time and memory, and its time on a tenth of the rows.

Run as `python -m tests.benchmarks.selection ADULT.csv`; the table needs its header.
"""

import json
import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from fmsm_ref.selection import select
from tests.benchmarks.oracle import PEAK
from tests.benchmarks.timing import best_seconds, process, report

OPTIONS = ["--size", "100", "--color", "race", "--cap-by", "education", "--json"]


def main():
    whole = Path(*sys.argv[1:2])
    if not whole.is_file():
        sys.exit("give the path of the UCI Adult table")
    header, *rows = whole.read_text().splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        tenth = Path(folder, "tenth.csv")
        tenth.write_text(header + "".join(random.Random(0).sample(rows, len(rows) // 10)))
        program = (sys.executable, "-m", "fmsm_ref", "select")
        call = partial(select, size=100, color="race", cap_by="education")
        full, part, inner_full, inner_part = best_seconds(
            *(process(*program, table, *OPTIONS) for table in (whole, tenth)),
            *(partial(call, table) for table in (whole, tenth)),
            repeats=2,
        )
    # Through a shell, so that the peak is not inherited from this process.
    command = ["sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-c", PEAK, "select", whole]
    run = subprocess.run([*command, *OPTIONS], capture_output=True, check=True)
    peak, result = int(run.stderr) * 1024 / 1e9, json.loads(run.stdout)
    report(f"select on {len(rows):,} rows, K = 100", f"{full:.1f} s", "< 30 s", full < 30)
    report("its peak memory", f"{peak:.2f} GB", "< 1 GB", peak < 1)
    for what, ratio in {"with": full / part, "without": inner_full / inner_part}.items():
        report(
            f"against a tenth of the rows, {what} start-up", f"{ratio:.1f}x", "<= 15x", ratio <= 15
        )
    print(
        f"value {result['value']:.4f}, at least {result['value'] / result['upper_bound']:.1%} "
        f"of optimal; {result['value_all_rows']:.4f} over all rows"
    )


if __name__ == "__main__":
    main()
