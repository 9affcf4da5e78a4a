"""What is particular to projects, graphs, orders, jobs and products."""

import datetime
import json
import tomllib

import numpy as np
import pytest

import robustfast as rf
from robustfast.io.tables import _grids, _spans
from tests.conftest import EXAMPLES
from tests.io.test_tables import xlsx

HEADER = "activity,predecessors,optimistic,pessimistic\n"


@pytest.mark.parametrize("links", ["1", "Dig, then fill"])
def test_links_resolve_by_id_or_by_name_and_results_show_both(write, links):
    path = write(f'ID,Task,Predecessors,Min,Max\n1,"Dig, then fill",,1,2\n2,Pour,"{links}",1,2\n')
    chain = rf.robust_critical_path(rf.read_project(path))
    assert (chain.activities, chain.titles) == (["1", "2"], ["Dig, then fill", "Pour"])


def test_a_link_to_a_name_that_two_activities_share_is_refused(write):
    with pytest.raises(rf.InputError, match='more than one activity has the name "Dig"'):
        rf.read_project(write("id,name,depends on,min,max\n1,Dig,,1,2\n2,Dig,,1,2\n3,Pour,Dig,1,2"))


def test_successors(write):
    project = rf.read_project(write("task,successors,min,max\nA,B;C SS+1,1,2\nB,,1,2\nC,,1,2"))
    assert project.predecessors == ((), (("A", "FS", 0),), (("A", "SS", 1),))


@pytest.mark.parametrize(
    ("rows", "lower", "lag"),
    [
        ("A,,2 days,1 week\nB,A SS+1 wk,3d?,4d", [2, 3], 5),
        ("A,,4h,1 day\nB,A FS-1 day,1d,2d", [4, 8], -8),
        ('A,,0,1 day\nB,"A SS+1,5 days",1d,2d', [0, 1], 1.5),
    ],
)
def test_units_are_converted_by_the_stated_rule(write, caplog, rows, lower, lag):
    project = rf.read_project(write(HEADER + rows))
    assert (project.lower.tolist(), project.predecessors[1][0].lag) == (lower, lag)
    assert ("8 hours a day" in caplog.text) == (lag != 1.5)


def test_units_in_headers_are_converted_too(write):
    project = rf.read_project(write("task,pred,optimistic (min),pessimistic (hours)\nA,,30,2"))
    assert (project.lower[0], project.upper[0]) == (30, 120)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,,2,1 week", "has no unit, but others are in weeks"),
        ("A,,2 days,3 shifts", '"shifts" cannot be converted'),
        ("A,,1d,2d\nB,A FS+2 edays,1d,2d", '"edays" cannot be converted'),
        ("A,,1,2\nB,A FS+50%,1,2", "share of a duration"),
        ("A,,1,2\nB,A FS+1d;A SS+2h,1,2", "durations have no unit"),
        ("Alpha,,1,2\nB,Alpah,1,2", 'Did you mean "Alpha"'),
        ("A,B,1,2\nB,A,1,2", "table.csv: .*cycle"),
    ],
)
def test_what_cannot_be_converted_or_resolved_is_refused(write, rows, message):
    with pytest.raises(rf.InputError, match=message):
        rf.read_project(write(HEADER + rows))


def test_a_comma_in_a_lag_is_read_by_the_files_decimal_mark(write):
    rows = "1;;1;{}\n5;;1;2\n6;1SS+2,5;1;2"
    header = HEADER.replace(",", ";")
    assert len(rf.read_project(write(header + rows.format("1.5"))).predecessors[2]) == 2
    with pytest.raises(rf.InputError, match="one lag, or a lag and another activity"):
        rf.read_project(write(header + rows.format("1,5")))


def test_an_activity_with_no_duration_at_all_is_a_milestone_with_a_note(write, caplog):
    assert rf.read_project(write(HEADER + "A,,1,2\nEnd,A,,")).upper.tolist() == [2, 0]
    assert '"End"' in caplog.text


PATTERSON = "3 1\n\n5\n\n0 0 1 2\n10 2 1 3\n0 0 0\n"
PSPLIB = """RESOURCES
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 1 2
2 1 1 3
3 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration R 1
----
1 1 0 0
2 1 10 2
3 1 0 0
****
RESOURCEAVAILABILITIES:
R 1
5
****
"""


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("id,depends on,duration\n1,,0\n2,1,10\n3,2,0", "a.csv"),
        (PATTERSON, "a.rcp"),
        (PSPLIB, "a.sm"),
    ],
)
def test_one_duration_needs_a_spread(write, content, name):
    path = write(content, name)
    with pytest.raises(rf.InputError, match="spread="):
        rf.read_project(path)
    for spread, ends in ("-20%,+50%", (8, 15)), ((-0.2, 0.5), (8, 15)), ("10%", (9, 11)):
        chain = rf.robust_critical_path(rf.read_project(path, spread=spread))
        assert (chain.activities, chain.duration_range) == (["1", "2", "3"], ends)
    for spread in ("20", "20%,50%", "-150%,0%", "1%,2%,3%"):
        with pytest.raises(rf.InputError, match="must read like"):
            rf.read_project(path, spread=spread)
    if name != "a.csv":
        with pytest.raises(rf.InputError, match="no whole"):
            rf.read_project(write(content[:20], name), spread="10%")


def test_arcs_keep_their_ids_as_text_and_look_alikes_are_noted(write, caplog):
    graph = rf.read_graph(write("From,To,Min,Max\n7,007,1,2\n007,Bay,1,2\n7,bay,1,2"), 7, "Bay")
    assert rf.longest_path(graph).nodes == ["7", "007", "Bay"]
    assert '"Bay" and "bay"' in caplog.text


NET = """<NUMBER OF LINKS> 4
<FIRST THRU NODE> 4
~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
1 2 9 9 1 0.15 4 0 0 1 ;
2 3 9 9 1 0.15 4 0 0 1 ;
1 4 9 9 5 0.15 4 0 0 1 ;
4 3 9 9 6 0.15 4 0 0 1 ;
"""


def test_roads_run_from_free_flow_to_congested_and_never_through_a_zone(write):
    net = write(NET, "Town_net.tntp")
    with pytest.raises(rf.InputError, match=r"Town_flow.*spread="):
        rf.read_graph(net, 1, 3)
    assert rf.read_graph(net, 1, 3, spread="0%,100%").upper.tolist() == [2, 2, 10, 12]
    flow = write("From To Volume Cost\n4 3 0 9\n1 2 0 2\n2 3 0 3\n1 4 0 7\n", "Town_flow.tntp")
    for path in (net, flow):
        route = rf.minmax_regret_path(rf.read_graph(path, 1, 3), "min")
        assert (route.nodes, route.length_range) == (["1", "4", "3"], (11, 16))
    with pytest.raises(rf.InputError, match="line 5"):
        rf.read_graph(write(NET.replace("2 3 9 9", "2 x 9 9"), "Town_net.tntp"), 1, 3)


def large_table():
    random = np.random.default_rng(0)
    lower = random.uniform(-1, 1, 3000) * 10.0 ** random.integers(-7, 19, 3000)
    forms = "{!r}", "{:.2f}", "{:.17g}", "{:.25f}", "{:.0f}"
    cells = [forms[k % 5].format(value) for k, value in enumerate(lower.tolist())]
    rows = (f"node número {k // 3},n{k % 50},x y,{cell},1e20" for k, cell in enumerate(cells))
    return "Arcs\ntail,head,note,lower,upper\n" + "\n".join(rows)


LARGE = large_table()


@pytest.mark.parametrize(
    "content",
    [
        LARGE,
        "\ufeff" + LARGE.replace("\n", "\r\n") + "\r\n\r\n",
        LARGE.replace(",", ";").replace(".", ","),
        LARGE.replace("x y", '"x,\ny"').replace(",n7,", ', "n7" ,'),
        LARGE.replace("1e20", "1e20 ", 1),
        LARGE + "\n a,b\xa0,,1,2,,\n,,\n\nc  d,e\u0301,,1,2",
        LARGE + '\n"a ""b""",b"c,,1,2',
        LARGE + '\na,b,,"1,000",2e3',
        LARGE.replace("lower,upper", "lower (s),upper (h)"),
    ],
    ids=range(9),
)
def test_a_large_file_gives_the_graph_that_a_small_one_would(write, monkeypatch, content):
    slow = rf.read_graph(path := write(content))
    monkeypatch.setattr(_spans, "LEAST_BYTES", 0)
    monkeypatch.setattr(_grids, "_transposed", None)
    graph = rf.read_graph(path)
    for field in ("nodes", "tails", "heads", "lower", "upper"):
        assert list(getattr(graph, field)) == list(getattr(slow, field))


@pytest.mark.parametrize(
    "row",
    [
        "a,b,,3,2",
        "a,,,1,2",
        "a,b,,1",
        "a,b,,1,2,3",
        "a,b,,1e,2",
        "a,b,,-,2",
        'a,"b',
        "Total,,,1,2",
    ],
)
def test_a_bad_row_in_a_large_file_is_still_named(write, monkeypatch, row):
    monkeypatch.setattr(_spans, "LEAST_BYTES", 0)
    with pytest.raises(rf.InputError, match="row 3003"):
        rf.read_graph(write(f"{LARGE}\n{row}"))


ORDERS = "Order ID,Name,Qty (t)\n2,Beam,0.7\n1,Coil,0.1\n3,Slab,5\n"


@pytest.mark.parametrize(
    ("pairs", "name"),
    [
        ("order_a,order_b\n1,2", "p.csv"),
        ("A;B\nCoil;Beam", "p.csv"),
        ("c pairs\np edge 3 2 9\ne 1 2\ne 2 1", "p.col"),
    ],
)
def test_pairs_by_id_by_name_and_from_dimacs(write, pairs, name):
    book = rf.read_orders(write(ORDERS), write(pairs, name), 0.8)
    assert (book.pairs.tolist(), rf.consolidate_orders(book).count) == ([[0, 1]], 7)


@pytest.mark.parametrize(
    ("orders", "pairs", "name", "message"),
    [
        (ORDERS, "a,b\n1,2\n1,9", "p.csv", r'p\.csv, row 3, column "b": there is no order "9"'),
        (ORDERS.replace("5", "-5"), "a,b", "p.csv", r'row 4, column "Qty \(t\)" \(order "3"\)'),
        (ORDERS.replace("5", "5 kg"), "a,b", "p.csv", '"kg" cannot be converted to "t"'),
        (ORDERS, "p edge 4 0", "p.col", "4 vertices, but there are 3 orders"),
        (ORDERS, "p edge 3 1\ne 1 4", "p.col", "line 2"),
    ],
)
def test_bad_books_are_named(write, orders, pairs, name, message):
    with pytest.raises(rf.InputError, match=message):
        rf.read_orders(write(orders), write(pairs, name), 1)


def test_one_workbook_can_hold_both_tables(tmp_path):
    path = xlsx(
        tmp_path / "a.xlsx",
        Orders=[["order", "quantity"], [1, 6], [2, 4]],
        Pairs=[["order a", "order b"], [1, 2]],
    )
    assert rf.read_orders(path, path, 10).pairs.tolist() == [[0, 1]]


def test_rules_give_the_examples_pairs():
    orders = EXAMPLES / "caster-orders.csv"
    by_rule = rf.read_orders(orders, None, 250, equal=["grade"], within={"width": 100})
    assert (
        by_rule.pairs.tolist()
        == rf.read_orders(orders, EXAMPLES / "caster-pairs.csv", 250).pairs.tolist()
    )


@pytest.mark.parametrize(
    "window",
    [
        "2027-03-04;2027-03-25",
        "04/03/2027;25/03/2027",
        "Thu 3/4/27;Thu 3/25/27 5:00 PM",
        "4.3.2027;25.3.2027",
        "4 Mar 2027;March 25th, 2027",
        "2027년 3월 4일;2027. 3. 25.",
        "20270304;20270325",
        "2027-03-04T08:00:00;25-Mar-27",
    ],
)
def test_dates(write, window):
    schedule = rf.level_workforce(rf.read_jobs(write(f"job;work;release;due\nFan;22;{window}")))
    assert [*schedule.start_date, *schedule.end_date] == [
        datetime.date(2027, 3, day) for day in (4, 25)
    ]


def test_an_ambiguous_date_names_the_option_that_settles_it(write):
    path = write("job,work,release,due\nFan,1,03/04/2026,03/05/2026")
    with pytest.raises(rf.InputError, match=r"4 March 2026 or 3 April 2026.*date_order='dmy'"):
        rf.read_jobs(path)
    assert [len(rf.read_jobs(path, date_order=order).days) for order in ("dmy", "mdy")] == [31, 2]


def test_workdays_holidays_and_a_base_load(write):
    path = write("Task,Man-hours,Earliest Start,Deadline\nFan,48,2027-03-25,2027-03-31")
    base = write("date,crew\n2027-03-30,1\n2027-03-30,2", "base.csv")
    for holidays in (
        "2027-03-26, 2027-03-29",
        write("Day\n26/03/2027,Easter\n29/03/2027\n", "off.txt"),
    ):
        jobs = rf.read_jobs(path, workdays="Mon-Fri", holidays=holidays, base_load=base)
        assert (jobs.work.tolist(), jobs.base_load.tolist()) == ([6], [0, 3, 0])
    with pytest.raises(rf.InputError, match="need dates"):
        rf.read_jobs(EXAMPLES / "maintenance.csv", workdays="Mon-Fri")


def test_job_errors_name_the_row_and_blank_limits_are_open(write):
    header = "job,work,release,due,min_duration,max_duration,trade\n"
    jobs = rf.read_jobs(write(header + "Fan,1,1,4,,,Fitter\nPump,1,1,4,2,3,fitter"))
    assert (jobs.max_duration.tolist(), jobs.trades) == ([4, 3], ("Fitter", "Fitter"))
    with pytest.raises(
        rf.InputError, match=r'row 2, column "min_duration" \(job "Pump 3"\): .* 3\.\.6 has only 4'
    ):
        rf.read_jobs(write(header + "Pump 3,8,3,6,5,5,"))


def test_a_product_reads_the_same_from_toml_and_json(write):
    path = EXAMPLES / "cordless-drill.toml"
    as_json = write(json.dumps(tomllib.loads(path.read_text())), "drill.json")
    assert rf.plan_disassembly(rf.read_product(path)) == rf.plan_disassembly(
        rf.read_product(as_json)
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rules =", "rule =", 'unknown key "rule"'),
        ("format = 1", "format = 2", "format is 2"),
        ('"cage", "balls"]', '"cage"]', "two parts and a cost"),
        (", cost = [0.6, 1.6]", "", 'joint "rivets" needs the key "cost"'),
        ("[parts]", "[parts", "no valid TOML.*line"),
        ("balls = [0.5, 1.5]", 'balls = "some"', 'part "balls"'),
    ],
)
def test_bad_products_are_named(write, old, new, message):
    with pytest.raises(rf.InputError, match=f"a.toml: .*{message}"):
        rf.read_product(
            write((EXAMPLES / "ball-bearing.toml").read_text().replace(old, new), "a.toml")
        )
