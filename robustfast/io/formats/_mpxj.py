"""Schedule formats that only MPXJ reads, such as ``.mpp``. It turns them into MS Project XML."""

import importlib
import threading

from robustfast._core.faults import show, some
from robustfast._core.options import option
from robustfast.io.formats._ms_project import read_ms_project
from robustfast.io.formats._plan import Plan
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source

_starting = threading.Lock()


def read_through_mpxj(source: Source, request: Request) -> Plan:
    try:
        importlib.import_module("mpxj")  # it puts its classes on Java's path
        jpype = importlib.import_module("jpype")
        with _starting:
            if not jpype.isJVMStarted():
                jpype.startJVM(
                    "-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory"
                )
    except (ImportError, OSError, ValueError):
        raise ValueError(
            "this format needs Java and the mpxj extra (pip install mpxj jpype1). Without them, "
            'export it: in MS Project use File, Save As, "XML Format", and in Primavera use File, '
            "Export, XER."
        ) from None
    java, written = jpype.JClass, jpype.JClass("java.io.ByteArrayOutputStream")()
    try:
        stream = java("java.io.ByteArrayInputStream")(source.data)
        projects = list(java("org.mpxj.reader.UniversalProjectReader")().readAll(stream))
        names = [str(project.getProjectProperties().getName() or "") for project in projects]
        if not projects:
            raise ValueError("this is an unknown format, or the file is damaged.")
        if request.project is not None and request.project not in names:
            raise ValueError(
                f"there is no project {show(request.project)}. Found: {some(names, 40)}."
            )
        chosen = 0 if request.project is None else names.index(request.project)
        java("org.mpxj.mspdi.MSPDIWriter")().write(projects[chosen], written)
    except jpype.JException as error:
        raise ValueError(f"MPXJ cannot read it ({error}).") from None
    as_xml = Source(source.name, bytes(written.toByteArray()))
    plan = read_ms_project(as_xml, request._replace(table=request.table._replace(encoding=None)))
    if len(projects) > 1 and request.project is None:
        plan.notes.append(
            f"The file has the projects {some(names, 40)}, and this is the first. Choose another "
            f"with {option('project')}."
        )
    return plan
