"""The names that columns go by, and finding them in a row."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from robustfast.io._source import folded


class Schema(NamedTuple):
    """A kind of table. Each field lists its headers, best first; earlier fields choose first."""

    kind: str
    fields: dict[str, list[str]]
    needs: tuple[tuple[str, ...], ...]  # one field out of each of these
    renames: dict[str, str]  # other words for the fields, in --column


def _headers(names: str, *patterns: str) -> list[str]:
    return [
        folded(pattern.format(name)) for name in names.split(",") for pattern in patterns or ["{}"]
    ]


def _identity(field: str, things: str) -> dict[str, list[str]]:
    ids = _headers("id") + _headers(things, "{} id", "{} no", "{} number", "{} code", "{} #")
    names = _headers(things, "{} name") + _headers("name")
    last_resort = _headers("code,no,nr,number,#,key,wbs")
    return {
        field: ids + _headers(things) + last_resort + names,
        "name": names + _headers(things) + _headers("title,description"),
    }


_MEASURES = (
    "{}",
    "{} duration",
    "duration {}",
    "{} time",
    "{} estimate",
    "{} bound",
    "{} weight",
    "{} cost",
)
_RANGE = {
    "lower": _headers("lower,optimistic,best case,best,min,minimum,low,shortest", *_MEASURES)
    + _headers("o,l,lo,lb,opt"),
    "upper": _headers("upper,pessimistic,worst case,worst,max,maximum,high,longest", *_MEASURES)
    + _headers("p,u,hi,ub,pess"),
}
_RANGE_RENAMES = {"optimistic": "lower", "pessimistic": "upper"}

ARCS = Schema(
    "arcs",
    {
        "tail": _headers("tail,from,source,origin,start,init,src", "{}", "{} node", "{} id"),
        "head": _headers("head,to,target,destination,end,term,dst", "{}", "{} node", "{} id"),
        **_RANGE,
        "weight": _headers("weight,length,duration,time,travel time,cost,distance"),
    },
    (("tail",), ("head",), ("lower", "weight"), ("upper", "weight")),
    _RANGE_RENAMES | {"duration": "weight"},
)
ACTIVITIES = Schema(
    "activities",
    {
        **_identity("activity", "activity,task"),
        "predecessors": _headers(
            "predecessor,immediate predecessor,pred,prerequisite", "{}s", "{}", "{} ids", "{} id"
        )
        + _headers("depends on,dependencies,dependency,depends,preceded by,blocked by,after"),
        "successors": _headers("successor,immediate successor,succ", "{}s", "{}", "{} ids")
        + _headers("followed by,blocks"),
        **_RANGE,
        "duration": _headers("duration")
        + _headers("most likely,likely,expected,estimated,planned", "{}", "{} duration", "{} time")
        + _headers("estimate,time,days,hours,weeks,m"),
    },
    (("activity",), ("predecessors", "successors"), ("lower", "duration"), ("upper", "duration")),
    _RANGE_RENAMES | {"id": "activity"},
)
ORDERS = Schema(
    "orders",
    {
        **_identity("order", "order,item"),
        "quantity": _headers(
            "quantity,qty,amount,tonnes,tons,tonnage,weight,volume,demand,size", "{}", "order {}"
        ),
    },
    (("order",), ("quantity",)),
    {"id": "order"},
)
PAIRS = Schema(
    "pairs",
    {
        "order_a": _headers("a,1", "order {}", "order {} id", "order id {}", "id {}", "item {}")
        + _headers("a,first,first order,from,source,left,order,order id"),
        "order_b": _headers("b,2", "order {}", "order {} id", "order id {}", "id {}", "item {}")
        + _headers("b,second,second order,to,target,right,compatible with,partner"),
    },
    (("order_a",), ("order_b",)),
    {},
)
_DAY = "{}", "{} day", "{} date"
_LIMIT = "{} duration", "duration {}", "{} days", "{} dur", "{} length", "{}"
JOBS = Schema(
    "jobs",
    {
        **_identity("job", "job,task,activity,work order"),
        "work": _headers(
            "work,man days,person days,effort,workload,labour,labor,man hours,person hours"
        ),
        "release": _headers(
            "release,earliest start,earliest,ready,not before,window start,first,from,start", *_DAY
        ),
        "due": _headers(
            "due,deadline,latest finish,latest end,latest,window end,last,to,finish,end", *_DAY
        ),
        "min_duration": _headers("min,minimum,shortest", *_LIMIT),
        "max_duration": _headers("max,maximum,longest", *_LIMIT),
        "duration": _headers("duration,fixed duration"),
        "trade": _headers("trade,craft,discipline,skill"),
    },
    (("work",), ("release",), ("due",)),
    {"id": "job"},
)
BASE_LOAD = Schema(
    "base load",
    {"day": _headers("day,date"), "crew": _headers("crew,base load,load,people,committed")},
    (("day",), ("crew",)),
    {},
)

_BRACKETS = re.compile(r"[(\[{（]\s*(?:in )?([^)\]}）]*)[)\]}）]")
_TRAILING_UNIT = re.compile(
    r"(?:[ _/,]+in)?[ _/,]+(minutes|hours|hrs|h|days|d|weeks|months|kg|t|tonnes|tons)$",
    re.IGNORECASE,
)


def split_unit(header: str) -> tuple[str, str]:
    """``Work (days)`` and ``work_days`` are both ``work`` and ``days``."""
    found = _BRACKETS.search(header) or _TRAILING_UNIT.search(header)
    if found is None:
        return header, ""
    return header[: found.start()] + header[found.end() :], found[1].strip()


def match_headers(
    row: Sequence[str], schema: Schema, mapped: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each field found, the columns with its best header. There should be only one."""
    whole = [folded(cell[:200]) for cell in row]
    bare = [folded(split_unit(cell[:200].strip())[0]) for cell in row]
    found: dict[str, list[int]] = {}
    for field, header in mapped.items():
        exact = [k for k, cell in enumerate(row) if cell.strip() == header.strip() != ""]
        alike = [k for k in range(len(row)) if folded(header) in (whole[k], bare[k]) and whole[k]]
        if exact or alike:
            found[field] = exact or alike
    for field, headers in schema.fields.items():
        taken = {column for columns in found.values() for column in columns}
        for header in () if field in mapped else headers:
            if header in whole or header in bare:
                columns = [
                    k for k in range(len(row)) if header in (whole[k], bare[k]) and k not in taken
                ]
                if columns:
                    found[field] = columns
                    break
    return found
