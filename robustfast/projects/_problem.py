"""The problem: a project whose durations are intervals."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

import robustfast as rf
from robustfast._core.dispatch import Problem, as_kind
from robustfast._core.faults import Faults, show
from robustfast._core.frozen import lazy
from robustfast._core.inputs import (
    Frame,
    as_tuple,
    column,
    demand_kind,
    finite_floats,
    intervals,
    not_negative,
    optional_text,
    positions_by_name,
    renamed,
    same_length,
)
from robustfast._core.links import Link, PlainLinks, Predecessors, checked_links
from robustfast._core.options import option
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast.paths import Sampler, longest_path
from robustfast.projects._events import Durations, Events
from robustfast.projects._outline import (
    Outline,
    Relation,
    Relations,
    Summary,
    links_of_leaves,
    move_to_activities,
)
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray

_PAUSE = (
    "An FF or SF link can delay the finish of {} without moving the start, on which other "
    "activities depend. A scheduler that forbids pauses may give later dates."
)


class Project(Problem):
    """Activities whose durations are known only as ranges, and the links between them.

    No activity starts before 0, and the project ends with the last finish.

    Parameters
    ----------
    activities : iterable
        The name of each activity.
    predecessors : iterable
        For each activity, a list of what it waits for. An entry is a name, a name with a link type
        and a lag, such as ``"B SS+2"``, or a `Link`.
    lower, upper : array_like
        The least and the most that each activity can last.
    titles : iterable of str, optional
        Longer names, to show beside the activities.
    likely : array_like, optional
        The most likely durations. The default, and what an entry of None stands for, is the middle
        of the range. The attribute ``likely_given`` tells which were given.
    pauses : bool
        Whether an FF or SF link may delay an activity's finish without moving its start. MS
        Project, Primavera and GanttProject allow no such pause.
    summaries : mapping, optional
        Groups of activities, as a `Summary` for each name. Links may refer to those names.
    start_floor, finish_floor : array_like, optional
        For each activity, a time before which it cannot start, or cannot finish.
    unit : str, optional
        The unit of all these times, for summaries of results.
    timeline : Timeline, optional
        With it, times are working days, and results give dates too.
    notes : iterable of str
        Remarks on the project, which each result repeats.

    Notes
    -----
    Building takes time linear in the activities and links. The parameters are kept as read-only
    attributes.

    Examples
    --------
    >>> Project(["A", "B", "C"], [[], ["A"], ["A", "B SS+2"]], lower=[1, 2, 3], upper=[2, 5, 4])
    Project(activities=3, links=3)
    """

    activities: tuple[Any, ...]
    lower: FloatArray
    upper: FloatArray
    titles: tuple[str, ...] | None
    likely: FloatArray
    likely_given: BoolArray
    pauses: bool
    start_floor: FloatArray
    finish_floor: FloatArray
    unit: str | None
    timeline: Timeline | None
    notes: tuple[str, ...]
    _summaries: dict[Any, Summary]
    _links: Relations
    _events: Events
    _likely_fault: str | None

    def __init__(
        self,
        activities: Iterable[Hashable],
        predecessors: Iterable[Predecessors],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        titles: Iterable[str] | None = None,
        likely: ArrayLike | None = None,
        pauses: bool = True,
        summaries: Mapping[Any, Summary] | None = None,
        start_floor: ArrayLike | None = None,
        finish_floor: ArrayLike | None = None,
        unit: str | None = None,
        timeline: Timeline | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        own, is_plain = as_tuple(activities, "activities"), isinstance(predecessors, PlainLinks)
        lists = own if is_plain else column(predecessors, "predecessors").tolist()
        lower, upper = column(lower, "lower"), column(upper, "upper")
        same_length(activities=own, predecessors=lists, lower=lower, upper=upper)
        if not own:
            raise InputError("The project is empty: it needs at least one activity.")
        groups = {k: demand_kind(v, Summary, "a Summary") for k, v in (summaries or {}).items()}
        names, count = [*own, *groups], len(own)
        faults = Faults(lambda k: f"{'activity' if k < count else 'summary'} {show(names[k])}")
        durations = _durations(lower, upper, start_floor, finish_floor, faults)
        middle, given = _likely(likely, durations, faults)
        if timeline is not None:
            demand_kind(timeline, Timeline, "a Timeline")
        if isinstance(predecessors, PlainLinks):  # from a reader, which has checked the names
            faults.check()
            outline, assumptions = Outline(names, count, []), list[str]()
            relations: Sequence[Relation] = Relations.of_plain(names, predecessors)
            self._set(_summaries={}, _links=relations)
        else:
            outline, given_links = self._link(names, lists, groups, faults)
            relations, assumptions = move_to_activities(
                outline,
                given_links,
                ((durations.start_floor > 0) | (durations.finish_floor > 0)).tolist(),
                lambda plain: Events(outline, plain, durations, pauses).earliest_times(middle),
            )
            self._set(_links=Relations.of(names, given_links))
        self._set(activities=own, **durations._asdict())
        self._set(titles=optional_text(titles, "titles", own), likely=middle, pauses=bool(pauses))
        self._set(unit=unit or (timeline and "working days"), timeline=timeline)
        self._set(notes=(*map(str, notes), *assumptions), likely_given=given, _likely_fault=None)
        self._set(_events=Events(outline, relations, durations, self.pauses))

    def _link(
        self, names: list[Any], lists: Sequence[Any], groups: dict[Any, Summary], faults: Faults
    ) -> tuple[Outline, list[Relation]]:
        positions, count = positions_by_name(names, "activity", faults), len(lists)
        known = {str(name): name for name in positions} | {name: name for name in positions}
        links = [
            checked_links(spelt, known, partial(faults.add, k, "predecessors"))
            for k, spelt in enumerate([*lists, *(group.predecessors for group in groups.values())])
        ]
        members = [
            _members(group, positions, k, faults) for k, group in enumerate(groups.values(), count)
        ]
        faults.check()
        outline = Outline(names, count, members)
        relations = [
            Relation(positions[link.activity], k, link)
            for k, listed in enumerate(links)
            for link in listed
        ]
        outline.demand_apart(relations if groups else ())
        checked = (tuple(names[row] for row in rows) for rows in members)
        self._set(_summaries=dict(zip(groups, map(Summary, checked, links[count:]), strict=True)))
        return outline, relations

    @lazy
    def predecessors(self) -> tuple[tuple[Link, ...], ...]:
        """Each activity's links, as they were given."""
        lists = [list[Link]() for _ in self._events.outline.names]
        for relation in self._links:
            lists[relation.later].append(relation.link)
        return tuple(map(tuple, lists[: len(self.activities)]))

    @classmethod
    def from_frame(
        cls,
        frame: Frame,
        activity: str = "activity",
        predecessors: str = "predecessors",
        lower: str = "lower",
        upper: str = "upper",
    ) -> Self:
        """Build it from a DataFrame, by the rules that `read_project` has for a file.

        Parameters
        ----------
        frame : DataFrame or mapping of columns
            A row for each activity. Its predecessors are a list, or a text as in a file.
        activity, predecessors, lower, upper : str
            The headers, where they are not among those that are recognised.

        Returns
        -------
        Project
        """
        columns = renamed(activity=activity, predecessors=predecessors, lower=lower, upper=upper)
        return as_kind(cls, rf.read_project(frame, columns=columns))

    @property
    def summaries(self) -> Mapping[Any, Summary]:
        """The groups of activities, by name."""
        return MappingProxyType(self._summaries)

    @lazy
    def _sampler(self) -> Sampler:
        widths = self.upper - self.lower
        peaks = (self.likely - self.lower) / np.where(widths > 0, widths, 1)
        items = self._events.items(np.where(self.likely_given, peaks, np.nan))
        return Sampler(self._events.routes, items)

    def __repr__(self) -> str:
        return f"Project(activities={len(self.activities)}, links={len(self._events.relations)})"


def project_events(project: Project) -> Events:
    return demand_kind(project, Project, "a Project")._events  # noqa: SLF001


def project_sampler(project: Project) -> Sampler:
    return project._sampler  # noqa: SLF001


def project_notes(project: Project) -> list[str]:
    """What every result says of the project."""
    pausing = [project.activities[position] for position in project_events(project).pausing]
    return [*project.notes, *([_PAUSE.format(", ".join(map(show, pausing)))] if pausing else [])]


def project_labels(project: Project) -> dict[str, Any]:
    """The fields that results with an entry for each activity share."""
    return {
        "activities": list(project.activities),
        "titles": None if project.titles is None else list(project.titles),
        "unit": project.unit,
        "notes": project_notes(project),
    }


def activity_links(project: Project) -> list[list[Link]]:
    """Each activity's predecessors, with a summary's links passed to the activities in it."""
    events, links = project_events(project), [list[Link]() for _ in project.activities]
    for earlier, later, link in links_of_leaves(events.outline, events.relations):
        links[later].append(link._replace(activity=project.activities[earlier]))
    return links


def length_at(project: Project, durations: FloatArray) -> float:
    """The project's length at one duration for each activity, whatever their ranges."""
    events = project_events(project)
    return longest_path(events.graph, events.weights(durations)).length


def with_notes(project: Project, notes: Iterable[str], likely_fault: str | None = None) -> Project:
    """A copy with these notes before its own, for a reader that has checked it against its file.

    ``likely_fault`` says why the file's likely durations could not be used.
    """
    copy = as_kind(Project, project)
    vars(copy).update(notes=(*notes, *project.notes), _likely_fault=likely_fault)
    return copy


def demand_likely(project: Project) -> None:
    """A fault in the likely durations stops only what depends on them."""
    if (fault := project._likely_fault) is not None:  # noqa: SLF001
        raise InputError(
            f"{fault}\nCorrect the likely durations, or set their column aside with "
            f"{option('ignore')}."
        )


def _durations(lower: Any, upper: Any, start: Any, finish: Any, faults: Faults) -> Durations:
    lower, upper = intervals(lower, upper, faults)
    not_negative(lower, "lower", faults)
    floors = [
        np.zeros(len(lower)) if given is None else np.maximum(_each(given, name, lower, faults), 0)
        for name, given in (("start_floor", start), ("finish_floor", finish))
    ]
    return Durations(lower, upper, *floors)


def _each(given: Any, field: str, lower: FloatArray, faults: Faults) -> FloatArray:
    values = column(given, field)
    same_length(lower=lower, **{field: values})
    return finite_floats(values, field, faults)


def _likely(given: Any, durations: Durations, faults: Faults) -> tuple[FloatArray, BoolArray]:
    """The likely durations, and which of them were given."""
    lower, upper = durations.lower, durations.upper
    middle = (lower + upper) / 2
    if given is None:
        return middle, np.zeros(len(lower), np.bool_)
    values = column(given, "likely")
    same_length(lower=lower, likely=values)
    known = np.ones(len(values), np.bool_)
    if values.dtype == object:
        known = np.array([value is not None for value in values.tolist()])
    likely = np.where(known, finite_floats(np.where(known, values, 0), "likely", faults), middle)
    faults.add_where(
        ((likely < lower) | (likely > upper)) & (lower <= upper),
        "likely",
        lambda k: f"likely is {show(likely[k])}, outside {show(lower[k])} to {show(upper[k])}.",
    )
    return likely, known


def _members(
    summary: Summary, positions: dict[Hashable, int], row: int, faults: Faults
) -> list[int]:
    names = column(summary.members, "members").tolist()
    rows = [positions.get(name, -1) if isinstance(name, Hashable) else -1 for name in names]
    if -1 in rows:
        unknown = show(names[rows.index(-1)])
        faults.add(row, "members", f"the member {unknown} is no known activity or summary.")
    return rows
