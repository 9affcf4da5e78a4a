"""The NetworkX backend. This module loads on every ``import networkx``, so it imports nothing."""

_FUNCTIONS = {
    "dag_longest_path": "Declines weights that float64 cannot add exactly, such as Fractions.",
    "dag_longest_path_length": "Declines the same weights as ``dag_longest_path``.",
    "is_directed_acyclic_graph": "Shares its conversion with the other functions.",
    "topological_generations": "Does not notice a graph that changes during iteration.",
    "topological_sort": "Does not notice a graph that changes during iteration.",
}


def get_info() -> dict[str, object]:
    """What NetworkX adds to its documentation."""
    return {
        "backend_name": "robustfast",
        "project": "robustfast",
        "package": "robustfast",
        "short_summary": "Compiled kernels for directed acyclic graphs.",
        "functions": {name: {"additional_docs": note} for name, note in _FUNCTIONS.items()},
    }
