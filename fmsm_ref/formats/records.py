"""Checking parsed JSON against a record type, with errors that name the field."""

import re
from typing import Any, TypeVar

import msgspec

from fmsm_ref.model.errors import InputError, excerpt, suggestion
from fmsm_ref.model.kinds import refuse_misplaced

_T = TypeVar("_T")


def convert(document: object, record: type[_T]) -> _T:
    """The document as an instance of the msgspec type `record`."""
    try:
        return msgspec.convert(document, record)
    except msgspec.ValidationError as error:
        cause, separator, path = str(error).rpartition(" - at `$")
        field = path.strip(".`") if separator else ""
        raise _explained(field, cause if separator else path, record) from None
    except UnicodeError:
        raise InputError("JSON", "a key or a kind holds half of a surrogate pair") from None


def _explained(field: str, cause: str, record: type) -> InputError:
    if match := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        refuse_misplaced(match[1], field, "list it under `constraints`")
        keys = {key for part in _parts(record) for key in part.get("properties", ())} - {match[1]}
        hint = suggestion(match[1], sorted(keys))
        return InputError(field, f"unknown key {excerpt(match[1])}{hint}")
    if match := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return InputError(match[1], "the key is missing").within(field)
    if match := re.fullmatch(r"Invalid (?:enum )?value (.*)", cause, re.DOTALL):
        if not field.startswith("constraints"):
            refuse_misplaced(match[1], field, "list it under `constraints`")
        allowed = ", ".join(_allowed(field, record))
        return InputError(field, f"unknown value {match[1][:60]}; expected {allowed}")
    cause = cause.replace("`", "").replace("JsonDecimal", "number").replace("NoneType", "null")
    return InputError(field or "the document", cause[0].lower() + cause[1:])


def _parts(record: type) -> list[dict[str, Any]]:
    return list(msgspec.json.schema(record).get("$defs", {}).values())


def _allowed(field: str, record: type) -> list[str]:
    """The values that the schema lists for the last key of a path."""
    *_, parent, key = ["", *re.findall(r"[a-z_]+", field or "kind")]
    values: list[str] = []
    for part in _parts(record):
        properties = part.get("properties", {})
        if key == "kind":
            union = properties.get(parent, {})
            values += union.get("items", union).get("discriminator", {}).get("mapping", ())
        else:
            values += properties.get(key, {}).get("enum", ())
    return sorted(set(values))
