"""PSPLIB ``.sm`` and Patterson ``.rcp`` files. The first mode is used, and no capacity."""

import tempfile
from pathlib import Path

from robustfast.io.formats._plan import Plan, Task, Wait, add_crew
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source


def read_psplib(source: Source, request: Request) -> Plan:
    import psplib

    text = source.text(request.table.encoding)
    with tempfile.TemporaryDirectory() as folder:  # psplib reads only paths, and only clean text
        copy = Path(folder, "instance")
        copy.write_text(text, "ascii", "replace")
        try:
            instance = psplib.parse(copy, "patterson" if source.suffix == ".rcp" else "psplib")
            activities = instance.activities
            tasks = [
                Task(str(k), "", float(a.modes[0].duration)) for k, a in enumerate(activities, 1)
            ]
        except Exception as error:
            cause = str(error) or "it ends too soon"
            raise ValueError(f"this is no whole {source.suffix} file ({cause}).") from None
    for earlier, activity in enumerate(activities):
        for later in activity.successors:
            if not 0 <= later < len(tasks):
                raise ValueError(f"activity {earlier + 1} has the unknown successor {later + 1}.")
            tasks[later].waits.append(Wait(earlier))
    plan = Plan(source.name, tasks, titled=False)
    if request.crews:
        renewable = [k for k, resource in enumerate(instance.resources) if resource.renewable]
        plan.trades = [f"R{k + 1}" for k in renewable]
        for task, activity in zip(tasks, activities, strict=True):
            demands = activity.modes[0].demands
            if len(demands) < len(instance.resources) or min(demands, default=0) < 0:
                raise ValueError(
                    f"activity {task.name} needs a demand, 0 or more, of each resource."
                )
            for trade, place in zip(plan.trades, renewable, strict=True):
                add_crew(task, trade, demands[place])
    return plan
