"""Order consolidation: quality against the optimum and the bound, and `myung`'s speed."""

import argparse
import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import robustfast as rf
from measuring import highs
from measuring.tools import (
    Answer,
    duration,
    fastest,
    jitted,
    peak_bytes,
    shown,
    table,
    timed,
    times,
)
from robustfast.consolidation._problem import book_arrays
from testbed import instances
from testbed.papers import myung_paper

_AIMS = {"Fill": rf.consolidate_orders, "Cover": rf.cover_orders}
_paper_myung = jitted(myung_paper.myung)


def papers_code(book: rf.OrderBook) -> Any:
    return partial(_paper_myung, *book_arrays(book))


def small_books(options: argparse.Namespace) -> None:
    classes = list(itertools.product((10, 20, 30), (35, 50, 100, 200), (2, 4, 8)))
    books = [
        instances.sparse_book(*each, seed)
        for each in classes
        for seed in range(1 if options.quick else 20)
    ]
    rf.solve_many(books[::20])  # loads the kernels
    runs = [timed(partial(rf.consolidate_orders, book)) for book in books]
    pairs = [(plan, highs.solve(book, 1)) for (_, plan), book in zip(runs, books, strict=True)]
    row = [
        len(books),
        f"{np.mean([auto.optimal for auto, _ in pairs]):.1%}",
        f"{np.mean([milp.bound == auto.count for auto, milp in pairs]):.1%}",
        sum(milp.value > auto.count for auto, milp in pairs),
        duration(sum(seconds for seconds, _ in runs)),
    ]
    headers = (
        "Books | Optimum found and proved | Confirmed by HiGHS's bound in 1 s | "
        "Beaten by HiGHS | All take"
    )
    table("Books of 10 to 30 orders, mean 35 to 200, degree 2 to 8", headers, [row])


def paper_classes(options: argparse.Namespace) -> None:
    def rows() -> Iterator[list[Any]]:
        for mean in (50, 100, 200):
            ratios = np.array(
                [
                    [
                        plan.count / plan.upper_bound
                        for plan in rf.solve_many(
                            rf.generate.order_book(orders, mean, density, seed=seed)
                            for seed in range(2 if options.quick else 30)
                        )
                    ]
                    for orders, density in itertools.product((50, 100, 150, 200), (0.25, 0.5, 0.75))
                ]
            )
            worst = ratios.mean(axis=1).min()
            yield [
                mean,
                ratios.size,
                f"{np.mean(ratios == 1):.1%}",
                f"{ratios.mean():.2%}",
                f"{worst:.2%}",
            ]

    headers = "Mean quantity | Books | Bound met | Count over bound | In the worst class"
    table("The classes of Park et al.", headers, rows())


def under_rules(options: argparse.Namespace) -> None:
    large = 10**5 if options.quick else 10**6

    def share_of_total(solve: Any, mean: int, most: int, orders: int) -> float:
        book = instances.ruled_book(orders, mean, most)
        return float(solve(book).count * book.batch_size / book.quantities.sum())

    def rows() -> Iterator[list[Any]]:
        for (mean, most), (aim, solve) in itertools.product([(100, 2), (35, 3)], _AIMS.items()):
            whole = partial(share_of_total, solve, mean, most)
            tenth, (seconds, share) = (
                fastest(partial(whole, large // 10))[0],
                timed(partial(whole, large)),
            )
            cost = duration(seconds), times(seconds / tenth)
            memory = f"{peak_bytes(partial(whole, large)) / 1e6:.0f} MB"
            yield [aim, mean, most, f"{share:.2%}", *cost, memory]

    headers = "Aim | Mean | Orders a batch | Of the total | Time | Over a tenth as many | Memory"
    table(f"{large:,} orders in 8 grades, with a width tolerance", headers, rows())


def three_a_batch(options: argparse.Namespace) -> None:
    seeds = range(2 if options.quick else 10)
    books = [rf.generate.order_book(200, 35, 0.25, seed=seed, max_orders=3) for seed in seeds]

    def row(aim: str, solve: Any) -> list[Any]:
        shares = [100 * solve(book).count / book.quantities.sum() for book in books]
        return [aim, len(books), *(f"{of(shares):.1%}" for of in (np.min, np.mean, np.max))]

    headers = "Aim | Books | Least share of the total | Mean | Most"
    rows = itertools.starmap(row, _AIMS.items())
    table("200 orders of mean 35, density 25%, three a batch", headers, rows)


def sparse_books(options: argparse.Namespace) -> None:
    seeds = range(1 if options.quick else 3)
    books = {
        f"1,000 orders, degree 4, seed {k}": instances.sparse_book(1000, 100, 4, k) for k in seeds
    }
    if options.graph:
        lines = [line.split() for line in Path(options.graph).read_text().splitlines()]
        pairs = np.array([own[1:] for own in lines if own[:1] == ["e"]], np.int64) - 1
        for k in seeds:
            quantities = np.random.default_rng(k).integers(1, 200, pairs.max() + 1)
            books[f"{Path(options.graph).stem}, seed {k}"] = rf.OrderBook(quantities, pairs, 100)

    def row(name: str, book: rf.OrderBook) -> list[str]:
        seconds, plan = timed(partial(rf.consolidate_orders, book, time_limit=2))
        ours = Answer(plan.count, plan.upper_bound, plan.optimal, seconds)
        return [
            name,
            shown(ours),
            f"{plan.gap:.2%}",
            shown(highs.solve(book, 2 if options.quick else 20)),
        ]

    headers = "Book | `auto`, 2 s | Gap | HiGHS, 20 s"
    table("Sparse books of mean 100", headers, itertools.starmap(row, books.items()))


def myung_speed(options: argparse.Namespace) -> None:
    def myung(book: rf.OrderBook) -> Any:
        return partial(rf.consolidate_orders, book, "myung")

    book, large = instances.sparse_book(20_000, 100, 10), 10**5 if options.quick else 10**6
    ours, paper = fastest(myung(book), papers_code(book))
    books = [instances.sparse_book(orders, 100, 10) for orders in (large // 10, large)]
    books += [instances.star(large), instances.chain(large)]
    small, big, star, chain = fastest(*map(myung, books), seconds=3)
    vast = rf.OrderBook(books[0].quantities + 10**11, books[0].pairs, 100)
    memory = [peak_bytes(myung(each)) / len(each) for each in (*books[:2], vast)]
    rows = [
        [
            "20,000 orders, against the paper's code",
            f"{duration(ours)} against {duration(paper)}: {times(paper / ours)}",
        ],
        [
            f"{large // 10:,} to {large:,} orders",
            f"{duration(small)} to {duration(big)}: {times(big / small)}",
        ],
        [f"A star and a path of {large:,} orders", f"{duration(star)} and {duration(chain)}"],
        [
            "Bytes an order at both sizes, and with 10⁹ batches in each order",
            ", ".join(f"{each:.0f}" for each in memory),
        ],
    ]
    table("`myung`, with five pairs an order", "What | Measured", rows)
