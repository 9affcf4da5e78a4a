"""GraphML. Its edges are read as a table of arcs, with a column for each attribute."""

from robustfast.io.formats import _xml
from robustfast.io.formats._arcs import ARCS, graph_from_table
from robustfast.io.formats._request import Request
from robustfast.io.tables import Rows, Source, read_table
from robustfast.paths import IntervalGraph


def read_graphml(file: Source, request: Request) -> IntervalGraph:
    """Edge ``k`` is arc ``k``. After those, each undirected edge gives its reverse arc."""
    root = _xml.whole(file, request.table.encoding)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise file.error("it must hold one graph, with no nested graph and no hyperedge.")
    keys = [k for k in root.iterfind("{*}key") if k.get("for", "all") in ("edge", "all")]
    # A writer may declare one attribute twice, for whole numbers and for others.
    names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {names[key.get("id")]: key.findtext("{*}default", "") for key in keys}
    usual = "true" if graphs[0].get("edgedefault", "directed") == "directed" else "false"
    rows, turned = [], []
    for edge in graphs[0].iterfind("{*}edge"):
        data = edge.iterfind("{*}data")
        given = defaults | {
            names[d.get("key")]: d.text or "" for d in data if d.get("key") in names
        }
        ends = [edge.get("source", ""), edge.get("target", "")]
        rows.append([*ends, *given.values()])
        if edge.get("directed", usual) in ("false", "0"):
            turned.append([*ends[::-1], *given.values()])
    grid = Rows(file.name, [["tail", "head", *defaults], *rows, *turned], decimal_point=True)
    return graph_from_table(read_table(grid, [ARCS], request.table), request)
