"""PSPLIB ``.sm`` and Patterson ``.rcp`` files. Resources are ignored; the first mode is used."""

import tempfile
from pathlib import Path

from robustfast.io.formats._plan import Plan, Task, Wait
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source


def read_psplib(source: Source, request: Request) -> Plan:
    import psplib

    text = source.text(request.table.encoding)
    with tempfile.TemporaryDirectory() as folder:  # psplib reads only paths, and only clean text
        copy = Path(folder, "instance")
        copy.write_text(text, "ascii", "replace")
        try:
            activities = psplib.parse(
                copy, "patterson" if source.suffix == ".rcp" else "psplib"
            ).activities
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
    return Plan(source.name, tasks, titled=False)
