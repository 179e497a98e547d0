"""What every command checks before it starts: repeated options, and the paths it will write."""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from fmsm_ref.formats.files import check_ending, check_output, check_output_folder
from fmsm_ref.model.errors import InputError, UndecidedError

_ENDINGS = {
    "--certificate": (".json", ".jsonl"),
    "--export": (".jsonl", ".json"),
    "--report": (".html", ".htm"),
}
"""The outputs that have only one format."""
_ONCE = ("--cap-by", "--file", "--part", "--records")
"""Each names a constraint or what is checked. Someone who gives two may well mean both."""


class Command(TyperCommand):
    """Of a repeated option that is no list the last value counts, except for those in `_ONCE`.

    An option whose metavar starts with `OUT` names a file to write, and `DIR` a folder.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for option in self.params:
            if (flag := option.opts[0]) in _ONCE and len(values := _values(flag, args)) > 1:
                raise InputError(flag, f"it takes one value, but is given {len(values)}")
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        self._check_outputs(ctx.params)
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError, SystemExit) as error:
            # Typer would turn these into the status of a verdict.
            raise UndecidedError(f"the work was cut short by {error!r}") from None

    def _check_outputs(self, given: Mapping[str, Any]) -> None:
        outputs = {
            option: path
            for option in self.params
            if (path := given.get(option.name or "")) is not None
            and ((option.metavar or "").startswith(("OUT", "DIR")) or option.name == "journal")
            and (option.name, path) != ("export", "-")
        }
        for option, path in outputs.items():
            flag, folder = option.opts[0], Path(path).parent
            if flag in _ENDINGS:
                check_ending(path, flag, _ENDINGS[flag])
            if option.metavar == "DIR":
                check_output_folder(path, flag)
            elif os.path.exists(folder) or folder != Path(given.get("certificates") or ""):
                # A word that names no file, such as an example's name, is no input to protect.
                words = _paths([value for name, value in given.items() if name != option.name])
                inputs = [word for word in words if word == "-" or os.path.exists(word)]
                check_output(path, flag, [*inputs, *(outputs[o] for o in outputs if o != option)])


def _values(flag: str, args: list[str]) -> set[str]:
    """The different values that a command line gives to an option."""
    joined = {word.removeprefix(f"{flag}=") for word in args if word.startswith(f"{flag}=")}
    return joined | {value for word, value in pairwise(args) if word == flag}


def _paths(values: list[object]) -> Iterator[str]:
    """Whatever may name a file: a value, `@FILE`, a word of a command, a solver's module."""
    for value in values:
        if isinstance(value, str):
            yield from (value, value.removeprefix("@"))
            yield from (word for word in re.split(r"""[\s'"]+""", value) if word != "-")
            if module := value.rpartition(":")[0]:
                yield from (module, module.replace(".", "/") + ".py")
