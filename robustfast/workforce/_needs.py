"""What each job needs of each trade, and the durations that its crews then allow."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._core.faults import Faults, show, some
from robustfast._core.inputs import (
    LARGEST,
    column,
    finite_floats,
    is_missing,
    not_negative,
    real_number,
    same_length,
)
from robustfast._core.options import option
from robustfast.errors import InputError
from robustfast.workforce._days import each_job, whole_days
from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.workforce.linked import NEARLY_ONE, Needs

ByTrade: TypeAlias = ArrayLike | Mapping[str, ArrayLike]

UNLIMITED = 2.0**52


class Given(NamedTuple):
    """The arguments of `Jobs` that say what is needed."""

    work: Any
    crew: Any
    min_crew: Any
    max_crew: Any
    trades: tuple[str, ...] | None
    whole: bool


class Limited(NamedTuple):
    """Needs, with their least and most people. NaN is no limit, or work still to be derived."""

    needs: Needs
    least: FloatArray
    most: FloatArray


def count_jobs(work: Any, crew: Any) -> NDArray[Any]:
    """One of the arrays that has an entry for each job."""
    field, given = ("crew", crew) if work is None else ("work", work)
    if given is None or (isinstance(given, Mapping) and not given):
        raise InputError("Jobs need their work, or a crew and a duration.")
    return column(next(iter(given.values())) if isinstance(given, Mapping) else given, field)


def trade_names(given: Given) -> tuple[str, ...] | None:
    mappings = [each for each in (given.work, given.crew) if isinstance(each, Mapping)]
    if not mappings:
        return (given.trades and tuple(dict.fromkeys(given.trades))) or None
    if given.trades is not None or not all(isinstance(each, Mapping | None) for each in given[:2]):
        raise InputError(
            "With a mapping by trade, work and crew must be mappings, and trades not given."
        )
    names = tuple(dict.fromkeys(name for each in mappings for name in each))
    for name in (name for name in names if not (isinstance(name, str) and name)):
        raise InputError(f"A trade is called {show(name)}, but needs a text as its name.")
    return names


def gather_needs(
    given: Given, names: tuple[str, ...] | None, count: int, faults: Faults
) -> Limited:
    """A job has one need, unless the work is given by trade. Then it has those that are not 0."""
    by_trade = isinstance(given.work, Mapping) or isinstance(given.crew, Mapping)
    for field in ("min_crew", "max_crew"):
        limits = getattr(given, field)
        for trade in limits.keys() - {*(names or ())} if isinstance(limits, Mapping) else ():
            raise InputError(f"{field} names the trade {show(trade)}, which no job has.")
    numbers = {name: number for number, name in enumerate(names or ())}
    own = (
        np.array([numbers[trade] for trade in given.trades], np.int64)
        if given.trades
        else np.zeros(count, np.int64)
    )
    parts = []
    for number, name in (
        enumerate(names or [""]) if by_trade or _limits_by_trade(given) else [(-1, "")]
    ):
        work, crew, least, most = (
            _amounts(
                values.get(name) if isinstance(values, Mapping) else values,
                field,
                name * by_trade,
                count,
                faults,
                given.crew is not None or field != "work",
            )
            for field, values in zip(Given._fields, given[:4], strict=False)
        )
        crew = np.where(crew > 0, np.ceil(crew * NEARLY_ONE) if given.whole else crew, np.nan)
        jobs = np.flatnonzero(
            (work > 0) | (crew > 0) if by_trade else (own == number) | (number < 0)
        )
        work = np.where(np.isnan(work) & np.isnan(crew), 0.0, work)
        busy = (work > 0) | (crew > 0)
        least, most = (
            np.where(busy, pick(limit, crew), np.nan)
            for pick, limit in ((np.fmax, least), (np.fmin, most))
        )
        trades = np.full(len(jobs), number) if by_trade else own[jobs]
        parts.append((jobs, trades, work[jobs], least[jobs], most[jobs]))
    joined = [np.concatenate(each) for each in zip(*parts, strict=True)]
    order = np.argsort(joined[0], kind="stable")
    jobs, trades, work, least, most = (each[order] for each in joined)
    if given.whole:
        least, most = np.ceil(least * NEARLY_ONE), np.floor(most / NEARLY_ONE)
    for need in np.flatnonzero((least > most) | (most == 0))[:50].tolist():
        cause = (
            f"no crew is at least {show(np.nan_to_num(least[need]))}, at most {show(most[need])} "
            "and above 0."
        )
        faults.add(int(jobs[need]), "max_crew", cause)
    return Limited(Needs(jobs, trades, work), least, most)


def _limits_by_trade(given: Given) -> bool:
    return isinstance(given.min_crew, Mapping) or isinstance(given.max_crew, Mapping)


def _amounts(
    given: Any, field: str, trade: str, count: int, faults: Faults, may_lack: bool
) -> FloatArray:
    if given is None:
        return np.full(count, np.nan)
    values, name = each_job(given, count, field), f"{field} of {trade}" if trade else field
    same_length(jobs=range(count), **{name: values})
    missing = np.zeros(count, np.bool_)
    if may_lack and values.dtype.kind not in "iu":
        missing = (
            np.isnan(values)
            if values.dtype.kind == "f"
            else np.array([*map(is_missing, values.tolist())], np.bool_)
        )
    amounts = finite_floats(np.where(missing, 0, values) if missing.any() else values, name, faults)
    not_negative(amounts, name, faults)
    return np.where(missing, np.nan, amounts)


def duration_limits(
    least: Any, most: Any, is_idle: NDArray[Any], period: str, faults: Faults
) -> tuple[FloatArray, FloatArray]:
    """As floats, so that NaN can mark a fault. A job that needs no one may last no time at all."""

    def limits(given: Any, field: str, default: float) -> FloatArray:
        values = each_job(default if given is None else given, len(is_idle), field)
        same_length(work=is_idle, **{field: values})
        if values.dtype.kind == "f":
            values = np.where(np.isnan(values), default, values.astype(np.float64))
        elif values.dtype.kind not in "iu":
            missing = np.array([is_missing(value) for value in values.tolist()], np.bool_)
            values = np.where(missing, default, values.astype(object))
        return whole_days(values, field, faults, period)

    shortest, longest = limits(least, "min_duration", 1), limits(most, "max_duration", 2**52)
    milestones = is_idle & (shortest == 0) & (longest == 0)

    def positive(days: FloatArray, field: str) -> FloatArray:
        bad = (days < 1) & ~milestones
        faults.add_where(
            bad, field, lambda k: f"{field} is {show(days[k])}, but must be 1 or more."
        )
        return np.where(bad, np.nan, days)

    shortest, longest = positive(shortest, "min_duration"), positive(longest, "max_duration")
    faults.add_where(
        shortest > longest,
        "min_duration",
        lambda k: (
            f"min_duration is {show(shortest[k])} {period}s, but max_duration is "
            f"{show(longest[k])}."
        ),
    )
    return np.where(shortest > longest, np.nan, shortest), longest


def fit_crews(
    limited: Limited,
    shortest: FloatArray,
    longest: FloatArray,
    whole: bool,
    period: str,
    faults: Faults,
) -> Needs:
    """Narrow the durations, in place, to those at which every crew is within its limits.

    Where the work is too little for the least crew, that crew still comes, and its time is the
    work.
    """
    (jobs, trades, work), least, most = limited.needs, limited.least, limited.most
    for need in np.flatnonzero(np.isnan(work) & (shortest < longest)[jobs])[:50].tolist():
        faults.add(
            int(jobs[need]), "crew", "without its work, a job needs its crew and one duration."
        )
    work = np.where(np.isnan(work), least * shortest[jobs], work)
    with np.errstate(all="ignore"):
        quickest = np.ceil(work / most * NEARLY_ONE)
        slowest = (
            np.ceil(work / (least - 1) * NEARLY_ONE) - 1
            if whole
            else np.floor(work / least / NEARLY_ONE)
        )
    for need in np.flatnonzero(quickest > longest[jobs])[:50].tolist():
        faults.add(
            int(jobs[need]),
            "max_crew",
            f"a crew of {show(most[need])} cannot do {show(work[need])} man-{period}s in "
            f"{show(longest[jobs[need]])} {period}s.",
        )
    has_most, has_least = np.isfinite(quickest), np.isfinite(slowest) & (least > 0)
    np.maximum.at(shortest, jobs[has_most], np.minimum(quickest, longest[jobs])[has_most])
    np.minimum.at(longest, jobs[has_least], np.maximum(slowest, shortest[jobs])[has_least])
    return Needs(
        jobs, trades, np.where(has_least & (slowest < shortest[jobs]), least * shortest[jobs], work)
    )


def checked_costs(given: Mapping[str, float] | None, trades: tuple[str, ...] | None) -> FloatArray:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{option('trade_costs')} must map trades to their costs.")
    for trade in (given or {}).keys() - {*(trades or ())}:
        known = f"The trades are {some(trades, 30)}." if trades else "The jobs have no trades."
        raise InputError(f"{option('trade_costs')} names the unknown trade {show(trade)}. {known}")
    costs = ((given or {}).get(trade, 1) for trade in trades or [""])
    return np.array([real_number(cost, "A trade's cost", 0, LARGEST) for cost in costs])


def crews_at(work: FloatArray, durations: IntArray, whole: bool) -> FloatArray:
    crews = work / np.maximum(durations, 1)
    return np.ceil(crews * NEARLY_ONE) if whole else crews
