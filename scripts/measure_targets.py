"""Measure robustfast's own speed, memory and quality, as the tables in docs/benchmarks.md."""

from measuring import around, hard_graphs, linked, orders, paths, products, risk, workforce
from measuring.tools import main

SECTIONS = {
    "paths-paper": paths.against_the_paper,
    "paths-scale": paths.at_scale,
    "paths-milp": paths.against_the_milp,
    "roads": paths.on_roads,
    "cities": hard_graphs.on_cities,
    "hard-graphs": hard_graphs.on_hard_graphs,
    "trips": hard_graphs.short_trips,
    "risk": risk.against_numpy,
    "risk-dagprop": risk.against_dagprop,
    "risk-growth": risk.growth,
    "floats": risk.floats,
    "states": products.on_states,
    "precedence": products.by_precedence,
    "orders-small": orders.small_books,
    "orders-classes": orders.paper_classes,
    "orders-rules": orders.under_rules,
    "orders-three": orders.three_a_batch,
    "orders-sparse": orders.sparse_books,
    "myung": orders.myung_speed,
    "jobs-quality": workforce.quality,
    "jobs-speed": workforce.speed,
    "linked": linked.against_cp_sat,
    "linked-scale": linked.at_scale,
    "time-limits": paths.under_a_time_limit,
    "reading": around.reading,
    "schedules": around.reading_schedules,
    "solve-many": around.many_problems,
    "start-up": around.start_up,
    "machine-code": around.vector_instructions,
}

if __name__ == "__main__":
    main(__doc__, SECTIONS)
