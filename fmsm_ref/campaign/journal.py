"""The results of finished shards, kept in a file so that an interrupted campaign resumes."""

import json
import os
import re
import zlib
from typing import Any

from fmsm_ref import __version__
from fmsm_ref.campaign.fingerprint import own_code
from fmsm_ref.formats.files import Source, decode, read_bytes, write_whole
from fmsm_ref.model.errors import InputError, warn

_FORMAT = "fmsm-journal/1"


class Journal:
    """One JSON value for each shard key, appended a line at a time.

    `campaign` is a JSON value that names everything the results depend on; a journal of another
    campaign is refused. One of another release is copied aside, and all its shards run again.
    A last line that a crash cut short is dropped, and its shard runs again.
    Each line ends in a checksum, because a result that lost a key could read as a pass.
    """

    def __init__(self, path: Source, campaign: object) -> None:
        self._path = os.path.abspath(path)
        self._name = os.fspath(path)
        self._results: dict[str, Any] = {}
        ours = {"format": _FORMAT, "campaign": campaign, "code": own_code()}
        header = _line(ours | {"release": __version__})
        content = read_bytes(self._path) if os.path.exists(self._path) else b""
        lines = decode(content).splitlines(keepends=True)
        if lines and not header.startswith("".join(lines)):
            match _parsed(lines[0]):
                case dict(found) if _same_run(found, ours):
                    for number, line in enumerate(lines[1:], 2):
                        self._read(line, number)
                case {"format": str(form), "campaign": dict()} as found if (
                    form.startswith("fmsm-journal/") and found.get("code") != own_code()
                ):
                    self._set_aside(content, _release(found))
                case _:
                    raise self._refusal(
                        "it is not a journal of a run with this subject and options"
                    )
        # Appending needs a file in the form that was written, however it has been saved since.
        plain = header + "".join(_entry(*pair) for pair in self._results.items())
        if plain.encode() != content:
            write_whole(self._path, plain)

    def __contains__(self, key: object) -> bool:
        return key in self._results

    def __getitem__(self, key: str) -> Any:
        return self._results[key]

    def __len__(self) -> int:
        return len(self._results)

    def record(self, key: str, result: object) -> None:
        """Keep a shard's result, which must be plain JSON data."""
        line = _entry(key, result)
        try:
            with open(self._path, "ab") as stream:
                stream.write(line.encode())
        except OSError as error:
            raise self._refusal(f"cannot write it: {error.strerror}") from None
        self._read(line, len(self) + 2)

    def _read(self, line: str, number: int) -> None:
        match entry := _parsed(line):
            case [str(key), result, _] if _line(entry) == _entry(key, result):
                self._results[key] = result
            case _ if line.strip() and line.endswith(("\n", "\r")):
                raise self._refusal(f"line {number} is damaged")

    def _set_aside(self, content: bytes, release: str) -> None:
        ending = f".{release}"
        while os.path.lexists(self._path + ending):
            ending += "~"
        write_whole(self._path + ending, content)
        cause = f"release {release} wrote it with other code, so its work is done again"
        warn(self._name, f"{cause}; the old journal is kept as {self._name}{ending}")

    def _refusal(self, cause: str) -> InputError:
        return InputError(self._name, f"{cause}; name another file to start afresh")


def _same_run(found: dict[str, Any], ours: dict[str, Any]) -> bool:
    """Before 1.2.0 a header had no `code`, and its `campaign` stood for that as well."""
    found = {"code": ours["code"]} | found
    return all(_line(found.get(key)) == _line(ours[key]) for key in ours)


def _release(header: dict[str, Any]) -> str:
    """The release that wrote a journal. The first two kept it in the campaign, if at all."""
    campaign = header["campaign"]
    stated = header.get("release") or campaign.get("version") or campaign.get("versions", "1.1.0")
    found = re.search(r"[0-9][0-9a-z.]{0,20}", str(stated))
    return found[0] if found else "unknown"


def _line(value: object) -> str:
    return json.dumps(value, sort_keys=True) + "\n"


def _entry(key: str, result: object) -> str:
    return _line([key, result, zlib.crc32(_line([key, result]).encode())])


def _parsed(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
