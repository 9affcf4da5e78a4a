"""Reading a product from TOML or JSON."""

import json
import tomllib
from typing import Any

from robustfast._core.faults import show
from robustfast.disassembly import Product
from robustfast.errors import InputError
from robustfast.io.tables import Readable, open_source

FORMAT = 1

_LISTS = {
    "rules": ("first", "then"),
    "subassemblies": ("parts", "value"),
    "operation_costs": ("joints", "cost"),
    "sequence_costs": ("first", "then", "cost"),
}


def read_product(
    path: Readable, *, encoding: str | None = None, max_states: int = 200_000
) -> Product:
    """Read a product from a TOML or JSON file, in the format that the manual gives.

    Parameters
    ----------
    path : path or open file
        ``"-"`` is standard input.
    encoding : str, optional
        The text's encoding, if it is not found.
    max_states : int
        As for `Product`.

    Returns
    -------
    Product
    """
    source = open_source(path)
    text = source.text(encoding)
    is_json = text.lstrip().startswith("{")
    try:
        data = json.loads(text, object_pairs_hook=_no_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise source.error(f"this is no valid {'JSON' if is_json else 'TOML'}: {error}.") from None
    with source.blamed():
        return _product(data, max_states)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: set[str] = set()
    for key, _ in pairs:
        if key in keys:
            raise ValueError(f"the key {show(key)} is repeated")
        keys.add(key)
    return dict(pairs)


def _product(data: dict[str, Any], max_states: int) -> Product:
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"its format is {show(data['format'])}, and this robustfast reads format {FORMAT}."
        )
    parts, joints = _values(
        data, "the file", ("parts", "joints"), ("format", "name", "required", *_LISTS)
    )
    if not isinstance(joints, dict):
        raise InputError("joints must be a table with an entry for each joint.")
    ends = {}
    for name, joint in joints.items():
        between, cost = _values(joint, f"joint {show(name)}", ("parts", "cost"))
        ends[name] = (*(between if isinstance(between, list) else [between]), cost)
    return Product(
        parts,
        ends,
        [(first, then) for first, then in _entries(data, "rules")],
        subassemblies=_keyed(data, "subassemblies"),
        operation_costs=_keyed(data, "operation_costs"),
        sequence_costs=_keyed(data, "sequence_costs"),
        required=data.get("required", ()),
        max_states=max_states,
    )


def _values(
    entry: Any, place: str, keys: tuple[str, ...], optional: tuple[str, ...] = ()
) -> list[Any]:
    """A misspelt key is refused, or a rule might be dropped without a word."""
    if not isinstance(entry, dict):
        raise InputError(f"{place} must be a table with the keys {', '.join(keys)}.")
    for key in entry.keys() - {*keys, *optional}:
        raise InputError(
            f"{place} has the unknown key {show(key)}. Use: {', '.join(keys + optional)}."
        )
    for key in (key for key in keys if key not in entry):
        raise InputError(f"{place} needs the key {show(key)}.")
    return [entry[key] for key in keys]


def _entries(data: dict[str, Any], section: str) -> list[list[Any]]:
    if not isinstance(entries := data.get(section, []), list):
        raise InputError(f"{section} must be a list of tables.")
    return [
        _values(e, f"entry {k} of {section}", _LISTS[section]) for k, e in enumerate(entries, 1)
    ]


def _keyed(data: dict[str, Any], section: str) -> dict[Any, Any]:
    amounts = {}
    for number, (*key, amount) in enumerate(_entries(data, section), 1):
        names = key[0] if len(key) == 1 and isinstance(key[0], list) else key
        if not all(isinstance(name, str) for name in names) or tuple(names) in amounts:
            raise InputError(
                f"entry {number} of {section} must give names, and not repeat an entry."
            )
        amounts[tuple(names)] = amount
    return amounts
