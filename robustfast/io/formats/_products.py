"""Reading a product from TOML or JSON, or from a table."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from robustfast._core.faults import show, some
from robustfast._core.inputs import LARGEST
from robustfast._core.notes import note
from robustfast.disassembly import Product
from robustfast.errors import InputError
from robustfast.io.formats._parts import PARTS, product_from_table
from robustfast.io.formats._ranges import widen
from robustfast.io.formats._request import Spread
from robustfast.io.tables import Source, TableOptions, Tabular, open_table, read_table

FORMAT = 1

_OPENING = re.compile(rb"(?:\s*+#[^\n]*+)*+\s*+(?:[{\[]|(?!sep=)[\w.\"' -]++=)")
_LISTS = {
    "rules": ("first", "then"),
    "subassemblies": ("parts", "value"),
    "operation_costs": ("joints", "cost"),
    "sequence_costs": ("first", "then", "cost"),
}


def read_product(
    path: Tabular,
    *,
    encoding: str | None = None,
    max_states: int = 200_000,
    spread: Spread = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    ignore: Iterable[str] = (),
) -> Product:
    """Read a product from a TOML or JSON file, or from a table of parts.

    Parameters
    ----------
    path : path, open file or DataFrame
        ``"-"`` is standard input. The manual gives the formats.
    max_states : int
        As for `Product`.
    spread : str or tuple of float, optional
        Makes a range out of each value and each cost that is a single number.
    sheet, encoding, columns, decimal, ignore : optional
        As for `read_project`.

    Returns
    -------
    Product
    """
    source, options = open_table(path), TableOptions(sheet, encoding, columns, decimal, ignore)
    if not _is_product_file(source):
        return product_from_table(read_table(source, [PARTS], options), spread)
    text = source.text(encoding)
    is_json = text.lstrip().startswith("{")
    try:
        data = json.loads(text, object_pairs_hook=_no_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise source.error(f"this is no valid {'JSON' if is_json else 'TOML'}: {error}.") from None
    if "nodes" in data:
        return _from_nodes(source, data, options, spread)
    with source.blamed():
        return _product(data, max_states, spread)


def _is_product_file(source: Source) -> bool:
    """By its name or else, as on standard input, by its first line that is no comment."""
    if source.suffix in (".toml", ".json") or not source.data:
        return bool(source.data)
    opening = source.data[:65536].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(_OPENING.match(opening))


def _from_nodes(
    source: Source, data: dict[str, Any], options: TableOptions, spread: Spread
) -> Product:
    """A graph of parts, as public collections have it. Its nodes are read like a table's rows."""
    nodes, edges, needs = data["nodes"], data.get("edges"), dict[Any, list[Any]]()
    if not (isinstance(nodes, list) and all(isinstance(node, dict) for node in nodes)):
        raise source.error("nodes must be a list of objects, one for each part.")
    if not (isinstance(edges, list) and all(_is_pair(edge) for edge in edges)):
        raise source.error("edges must be a list of pairs: a part, and then one that needs it out.")
    for first, then in edges:
        needs.setdefault(then, []).append(first)
    if unused := [key for key in data if key not in ("nodes", "edges", "targets")]:
        note(source.name, f"keys not used: {some(unused)}.")
    frame = {
        key: [node.get(key) for node in nodes] for key in {k: 0 for node in nodes for k in node}
    }
    table = read_table(open_table(frame)._replace(name=source.name), [PARTS], options)
    targets = data.get("targets", [])
    return product_from_table(
        table, spread, needs, targets if isinstance(targets, list) else [targets]
    )


def _is_pair(edge: Any) -> bool:
    return (
        isinstance(edge, list)
        and len(edge) == 2
        and all(isinstance(end, str | int) for end in edge)
    )


def _widened(amounts: Any, spread: Spread) -> Any:
    """One amount, or a table of them. What is no single number is left for `Product` to check."""
    if isinstance(amounts, dict):
        return {
            name: own if isinstance(own, dict) else _widened(own, spread)
            for name, own in amounts.items()
        }
    if spread is None or type(amounts) not in (int, float) or abs(amounts) > LARGEST:
        return amounts
    return [float(end[0]) for end in widen(np.array([amounts], np.float64), spread)]


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: set[str] = set()
    for key, _ in pairs:
        if key in keys:
            raise ValueError(f"the key {show(key)} is repeated")
        keys.add(key)
    return dict(pairs)


def _product(data: dict[str, Any], max_states: int, spread: Spread) -> Product:
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"its format is {show(data['format'])}, and this robustfast reads format {FORMAT}."
        )
    if "needs" in data:
        parts, needs = _values(
            data, "the file", ("parts", "needs"), ("format", "name", "required", "costs")
        )
        costs, required = _widened(data.get("costs"), spread), data.get("required", ())
        return Product.from_precedence(
            _widened(parts, spread), needs, costs=costs, required=required
        )
    parts, joints = _values(
        data, "the file", ("parts", "joints"), ("format", "name", "required", *_LISTS)
    )
    if not isinstance(joints, dict):
        raise InputError("joints must be a table with an entry for each joint.")
    ends = {}
    for name, joint in joints.items():
        between, cost = _values(joint, f"joint {show(name)}", ("parts", "cost"))
        ends[name] = (
            *(between if isinstance(between, list) else [between]),
            _widened(cost, spread),
        )
    return Product(
        _widened(parts, spread),
        ends,
        [(first, then) for first, then in _entries(data, "rules")],
        subassemblies=_widened(_keyed(data, "subassemblies"), spread),
        operation_costs=_widened(_keyed(data, "operation_costs"), spread),
        sequence_costs=_widened(_keyed(data, "sequence_costs"), spread),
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
