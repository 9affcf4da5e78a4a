"""A risk report: the finish and its drivers, above the Gantt chart with floats."""

from matplotlib.figure import Figure

from robustfast.plotting._floats import draw_gantt
from robustfast.plotting._simulation import draw_drivers, draw_finish
from robustfast.projects import Project, RiskReport


def draw(figure: Figure, project: Project, report: RiskReport) -> None:
    figure.set_size_inches(11, 10)
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=[1, 1.6])[:, 0]
    left, right = top.subplots(1, 2, width_ratios=[1.35, 1])
    given = {"plan": report.planned, "deadline": report.deadline}
    marks = {name: finish.length for name, finish in given.items() if finish is not None}
    draw_finish(left, report.simulation, project.timeline, marks)
    draw_drivers(right, report.simulation)
    draw_gantt(bottom.subplots(), project, report.schedule, report.floats)
