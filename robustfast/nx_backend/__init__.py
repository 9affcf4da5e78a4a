"""The NetworkX backend. This module loads on every ``import networkx``, so it imports nothing."""

_SNAPSHOT = "Does not notice a graph that changes during iteration."
_WEIGHTS = "Declines weight functions, and weights that float64 cannot add exactly."
_FUNCTIONS = {
    "Shares its conversion with the other functions.": "ancestors descendants has_path "
    "is_directed_acyclic_graph transitive_closure_dag transitive_reduction",
    _SNAPSHOT: "lexicographical_topological_sort topological_generations topological_sort",
    _WEIGHTS: "bidirectional_dijkstra dag_longest_path dag_longest_path_length dijkstra_path "
    "dijkstra_path_length single_source_dijkstra single_source_dijkstra_path "
    "single_source_dijkstra_path_length",
    f"{_WEIGHTS} Declines Bellman-Ford.": "shortest_path shortest_path_length",
    f"{_WEIGHTS} {_SNAPSHOT}": "all_pairs_dijkstra all_pairs_dijkstra_path "
    "all_pairs_dijkstra_path_length shortest_simple_paths",
}


def get_info() -> dict[str, object]:
    """What NetworkX adds to its documentation."""
    notes = {name: note for note, names in _FUNCTIONS.items() for name in names.split()}
    return {
        "backend_name": "robustfast",
        "project": "robustfast",
        "package": "robustfast",
        "short_summary": "Compiled kernels for directed acyclic graphs and shortest paths.",
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }
