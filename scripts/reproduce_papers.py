"""Regenerate the five papers' tables: the published figure, ours for the same method, and auto's.

Every paper's method runs on the paper's full number of instances. So does auto, except on the
workforce table: there it takes the first --auto-each of each class, since all would take a day.
"""

import argparse
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from measuring import published
from measuring.tools import main, table
from measuring.workforce import MAX_WORKS, paper_jobs

import robustfast as rf


def _gaps(classes: Any, methods: tuple[str, str], each: int) -> Iterator[tuple[Any, list[float]]]:
    """By class: each method's mean gap and share optimal, re-solves, and auto's share proved."""
    for number, parameters in enumerate(classes):
        graphs = [
            rf.generate.layered_graph(*parameters, seed=1000 * number + k) for k in range(each)
        ]
        exact, figures = rf.solve_many(graphs), []
        for method in methods:
            results = rf.solve_many(graphs, method=method)
            gaps = np.array(
                [
                    r.regret / e.regret - 1 if e.regret else 0
                    for r, e in zip(results, exact, strict=True)
                ]
            )
            figures += [100 * gaps.mean(), 100 * np.mean(gaps < 1e-9)]
        resolves = np.mean([result.resolves for result in results])
        yield parameters, [*figures, resolves, 100 * np.mean([e.optimal for e in exact])]


def _beside(theirs: float, ours: float, digits: int) -> str:
    return f"{theirs:.{digits}f} / {ours:.{digits}f}"


def kang(options: argparse.Namespace) -> None:
    found = dict(_gaps(published.KANG, ("conde", "kang"), 3 if options.quick else 100))
    pairs = {" ".join(map(str, key)): (published.KANG[key], ours) for key, ours in found.items()}
    pairs["All"] = (
        np.mean(list(published.KANG.values()), axis=0),
        np.mean(list(found.values()), axis=0),
    )
    rows = (
        [name, *map(_beside, theirs, ours, (2, 0, 2, 0, 1)), f"{ours[-1]:.0f}"]
        for name, (theirs, ours) in pairs.items()
    )
    headers = (
        "Layers, width, c, d | Conde gap % | Conde optimal % | Kang gap % | Kang optimal % | "
        "Re-solves | `auto` proved %"
    )
    table("Kang (2009), table 2: published / ours", headers, rows)
    print(f"\n{published.KANG_NOTE}")


def kang_yoon(options: argparse.Namespace) -> None:
    classes = itertools.product((50, 100), (2, 4), (10, 20), (0.3, 0.9))
    found = dict(_gaps(classes, ("kang", "kang-yoon"), 3 if options.quick else 100))
    ours = {" ".join(map(str, key)): figures for key, figures in found.items()}
    ours["All"] = np.mean(list(found.values()), axis=0)
    rows = [
        [name, *(f"{f[k]:.{2 - 2 * (k % 2)}f}" for k in (0, 1, 2, 3, 5))]
        for name, f in ours.items()
    ]
    headers = (
        "Layers, width, c, d | Kang gap % | Kang optimal % | Kang and Yoon gap % | "
        "Kang and Yoon optimal % | `auto` proved %"
    )
    table(
        "Kang and Yoon (2011), table 1",
        headers,
        [*rows, ["Published, all", *published.KANG_YOON, ""]],
    )
    gain = 1 - ours["All"][2] / ours["All"][0]
    print(f"\nThe gap is {gain:.0%} smaller here. {published.KANG_YOON_NOTE}")


def _books(orders: int, mean: int, density: float, quick: bool) -> list[rf.OrderBook]:
    return [
        rf.generate.order_book(orders, mean, density, seed=k) for k in range(1 if quick else 30)
    ]


def _ratio(books: list[rf.OrderBook], **options: Any) -> float:
    return 100 * np.mean([plan.grouping_ratio for plan in rf.solve_many(books, **options)])


def park(options: argparse.Namespace) -> None:
    conditions = [_books(*each, options.quick) for each in published.PARK_CONDITIONS]
    rows = [
        [
            policy,
            *(
                _beside(t, _ratio(books, method="tree", policy=policy), 1)
                for t, books in zip(theirs, conditions, strict=True)
            ),
        ]
        for policy, theirs in published.PARK_POLICIES.items()
    ]
    rows.append(["`auto`", *(f"{_ratio(books):.1f}" for books in conditions)])
    table(
        "Park et al. (2008), table 1: grouping ratio %, published / ours",
        "Policy | A | B | C",
        rows,
    )

    def cell(orders: int, mean: int, density: float, theirs: float) -> str:
        books = _books(orders, mean, density, options.quick)
        return f"{_beside(theirs, _ratio(books, method='tree'), 1)} / {_ratio(books):.1f}"

    by_size = (
        [
            *key,
            *(cell(*key, density, t) for density, t in zip((0.25, 0.5, 0.75), theirs, strict=True)),
        ]
        for key, theirs in published.PARK_SIZES.items()
    )
    table("Table 3: published / ours / `auto`", "Orders | Mean | Density 25% | 50% | 75%", by_size)
    print(f"\n{published.PARK_NOTE}")


def myung(options: argparse.Namespace) -> None:
    star = rf.OrderBook([0.99] * 50, [(0, k) for k in range(1, 50)])
    counts = [
        rf.consolidate_orders(star, method).count for method in ("first-fit", "myung", "auto")
    ]
    books = [book for key in published.PARK_SIZES for book in _books(*key, 0.25, options.quick)]
    shares = [plan.count / plan.upper_bound for plan in rf.solve_many(books, method="myung")]
    rows = [
        ["Figure 1 with 50 orders: first fit", 1, counts[0], counts[2]],
        ["The same: Myung's method", "at least 17", counts[1], counts[2]],
        [
            "Least share of the bound, Park et al.'s sparsest books",
            "1/3 of the optimum",
            f"{min(shares):.2f}",
            "",
        ],
    ]
    table(
        "Myung: the paper has an example and a guarantee, and no table",
        "What | Published | Ours | `auto`",
        rows,
    )


def chang(options: argparse.Namespace) -> None:
    each, auto_each = (20, 1) if options.quick else (9000, options.auto_each)

    def cell(count: int, work: int, theirs: int) -> str:
        ratios = []
        for number in range(each):
            jobs = paper_jobs(count, work, number)
            schedule = rf.level_workforce(jobs, "lfj")
            tallest_wins = schedule.bottleneck.method == "tallest"
            interval = (
                rf.workforce_lower_bound(jobs).value if tallest_wins else schedule.bottleneck.value
            )
            ratios.append((schedule.peak / interval, schedule.peak / schedule.lower_bound))
        schedules = rf.solve_many(paper_jobs(count, work, number) for number in range(auto_each))
        plain, with_tallest = 100 * np.mean(ratios, axis=0)
        auto = 100 * np.mean([schedule.peak / schedule.lower_bound for schedule in schedules])
        return f"{theirs} / {plain:.0f} ({with_tallest:.0f}) / {auto:.1f}"

    counts = 10, 50, 100, 300, 500
    rows = (
        [work, *(cell(n, work, t) for n, t in zip(counts, published.CHANG[work], strict=True))]
        for work in MAX_WORKS
    )
    title = (
        "Chang et al., table 1: peak over bound %, published / ours (with the tallest job) / `auto`"
    )
    table(title, "Most work | " + " | ".join(f"{count} jobs" for count in counts), rows)
    print(
        f"\n{25 * each:,} instances; `auto` on {25 * auto_each:,}, against its own bound.",
        published.CHANG_NOTE,
    )


if __name__ == "__main__":
    main(
        __doc__,
        {"kang": kang, "kang-yoon": kang_yoon, "park": park, "myung": myung, "chang": chang},
        auto_each=10,
    )
