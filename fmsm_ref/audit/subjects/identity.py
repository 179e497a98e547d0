"""What a journal has to know of a solver, so that it notices a change.

Run as a script with a target `MODULE:FUNCTION`, this prints that function's fingerprint.
"""

import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

from fmsm_ref.audit.subjects.processes import IMPORT_SECONDS
from fmsm_ref.campaign.fingerprint import fingerprint
from fmsm_ref.model.errors import InputError, UndecidedError
from fmsm_ref.solver.functions import describe
from fmsm_ref.solver.loading import Program, Solver, load

_SCRIPTS = (".py", ".sh", ".r", ".jl", ".js", ".rb", ".pl", ".m")


def identity(solver: Solver, time_left: float) -> str:
    """A digest of a function and what it reads, or of the files that a command names."""
    if not isinstance(solver, Program):
        return fingerprint(solver)
    if solver.function is not None:
        return _in_a_process(solver.function, min(time_left, IMPORT_SECONDS))
    words = [shutil.which(solver.arguments[0]) or "", *solver.arguments[1:]]
    words += [word.partition("=")[2] for word in words]
    scripts = [Path(word) for word in words if word.lower().endswith(_SCRIPTS)]
    # A script may load those beside it.
    beside = [sorted(script.parent.glob(f"*{script.suffix}")) for script in scripts]
    return fingerprint((words, beside))


def _in_a_process(target: str, seconds: float) -> str:
    command = [sys.executable, "-P", "-m", __name__, target]
    try:
        run = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        if seconds < IMPORT_SECONDS:
            raise UndecidedError(f"the time ran out while {target} was imported") from None
        raise InputError("python", f"cannot use {target}: its import takes too long") from None
    if run.returncode:
        cause = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError("journal", f"cannot use {target}: {cause}")
    return run.stdout.decode(errors="replace").split()[-1]


def _main(target: str) -> None:
    try:
        with redirect_stdout(sys.stderr):
            digest = fingerprint(load(target))
    except Exception as error:
        sys.exit(error.cause if isinstance(error, InputError) else describe(error))
    print(digest)


if __name__ == "__main__":
    _main(sys.argv[1])
