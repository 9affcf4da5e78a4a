"""Each column and row of a table is used, named in a note, or refused."""

import datetime
import io

import pandas as pd
import pytest

import robustfast as rf
from robustfast.io.tables import _words
from robustfast.io.tables._vocabulary import meaning, word
from tests.conftest import EXAMPLES, run

BODY = "A,,1,2\nB,A,3,5\n"


def length(text, **options):
    return rf.robust_critical_path(rf.read_project(io.StringIO(text), **options)).project_range


def test_no_spelling_has_two_meanings():
    for idea, spellings in _words.HEADERS.items():
        for spelling in spellings.split(", "):
            said = meaning(spelling)
            assert said.ideas == set(idea.split()) or said.unit, spelling
    for idea, spellings in _words.CELLS.items():
        assert {word(spelling) for spelling in spellings.split(", ")} == {idea}


@pytest.mark.parametrize(
    "header",
    [
        "Vorgang,Vorgänger,Optimistisch,Pessimistisch",
        "Tâche,Prédécesseurs,Durée optimiste,Durée pessimiste",
        "Actividad,Predecesoras,Optimista,Pesimista",
        "Atividade,Predecessoras,Otimista,Pessimista",
        "Attività,Predecessori,Ottimistica,Pessimistica",
        "작업,선행 작업,낙관치,비관치",
        "任务,前置任务,乐观时间,悲观时间",
    ],
)
def test_headers_in_other_languages(header):
    assert length(f"{header}\n{BODY}") == (4, 7)


def test_unused_columns_are_named_in_one_note(caplog):
    length("ID,After,Min,Max,Owner,Colour\nA,,1,2,x,y\n")
    assert [record.message for record in caplog.records] == [
        'input: columns not used: "Owner", "Colour".'
    ]


def test_a_column_that_may_change_the_answer_is_refused_until_it_is_set_aside(write):
    path = write("ID,After,Min,Max,Lag if raining\nA,,1,2,\nB,A,3,5,2\n")
    assert "--ignore 'Lag if raining'" in run("path", path, status=2).stderr.replace('"', "'")
    with pytest.raises(rf.InputError, match=r"ignore=\['Lag if raining'\]"):
        rf.read_project(path)
    assert "4 to 7" in run("path", path, "--ignore", "Lag if raining").stdout


def test_of_two_columns_for_one_field_its_own_name_wins_or_both_are_named():
    jobs = rf.read_jobs(io.StringIO("Effort,Work,Release,Due\n9,4,1,2\n"))
    assert jobs.work.tolist() == [4]
    with pytest.raises(rf.InputError, match=r'"Effort".*"Man-days"'):
        rf.read_jobs(io.StringIO("Effort,Man-days,Release,Due\n9,4,1,2\n"))


@pytest.mark.parametrize(
    "table",
    [
        "Job,Work,Release,Due\na,16 h,1,2\n",
        "Job,Work (hours),Release,Due\na,16,1,2\n",
        "Job,WorkHrs,Release,Due\na,16,1,2\n",
        "Job,Work,Unit,Release,Due\na,16,h,1,2\n",
        "Job,Work,Release,Due\n,hours,,\na,16,1,2\n",
    ],
)
def test_a_unit_counts_wherever_it_stands(table):
    assert rf.read_jobs(io.StringIO(table)).work.tolist() == [2]


def test_a_row_of_totals_is_left_out_only_if_it_is_their_sum(caplog):
    assert length(f"ID,After,Min,Max\n{BODY}Total,,4,7\nC,,0,0\n") == (4, 7)
    assert '"Total"' in caplog.text
    with pytest.raises(rf.InputError, match="Total"):
        length(f"ID,After,Min,Max\n{BODY}Total,,40,70\n")


def test_a_first_row_of_pairs_is_not_lost(caplog):
    orders = io.StringIO("Order,Qty\nA,6\nB,4\nC,1\n")
    assert len(rf.read_orders(orders, io.StringIO("A,B\nB,C\n"), 10).pairs) == 2
    assert "header" in caplog.text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["基础开挖", "浇筑混凝土", "安装设备"]),
        ("shift_jis", ["基礎工事", "コンクリート打設", "機器の据付"]),
        ("cp1251", ["Фундамент", "Заливка бетона", "Монтаж"]),
    ],
)
def test_old_code_pages_are_read_right_or_refused(encoding, names):
    data = ("Task,After,Min,Max\n" + "".join(f"{name},,1,2\n" for name in names)).encode(encoding)
    with pytest.raises(rf.InputError, match="set encoding"):
        rf.read_project(io.BytesIO(data))
    assert list(rf.read_project(io.BytesIO(data), encoding=encoding).activities) == names


def test_chinese_headers_show_the_code_page():
    data = "任务,前置任务,乐观时间,悲观时间\n开挖,,1,2\n".encode("gbk")
    assert rf.read_project(io.BytesIO(data)).activities == ("开挖",)


@pytest.mark.parametrize("content", [b"%PDF-1.7\n\0\1\2", b"<svg><g/></svg>", b'{"a": [1, 2]}'])
def test_an_unknown_format_is_called_that(write, content):
    message = run("path", write(content, "plan.dat"), status=2).stderr
    assert ("unknown format" in message, "--column" in message, "--encoding" in message) == (
        True,
        False,
        False,
    )


def test_a_two_digit_year_comes_first_if_the_order_says_so():
    jobs = rf.read_jobs(io.StringIO("Work,Start,End\n1,27-Mar-05,27-Mar-05\n"), date_order="ymd")
    assert rf.level_workforce(jobs).start_date[0] == datetime.date(2027, 3, 5)


def test_frames_and_files_agree(write):
    path = write("name,work,release,due,duration\na,3,1,3,1\n")
    jobs = rf.Jobs.from_frame(pd.read_csv(path))
    assert rf.level_workforce(jobs) == rf.level_workforce(rf.read_jobs(path))
    assert (rf.level_workforce(jobs).peak, jobs.names) == (3, ("a",))

    orders, pairs = EXAMPLES / "caster-orders.csv", EXAMPLES / "caster-pairs.csv"
    house, routes = EXAMPLES / "house.csv", EXAMPLES / "routes.csv"
    files = [rf.read_orders(orders, pairs, 250), rf.read_project(house), rf.read_graph(routes)]
    frames = [
        rf.OrderBook.from_frame(pd.read_csv(orders), pd.read_csv(pairs), 250),
        rf.Project.from_frame(pd.read_csv(house)),
        rf.IntervalGraph.from_frame(pd.read_csv(routes)),
    ]
    assert rf.solve_many(frames, sense="min") == rf.solve_many(files, sense="min")


def test_rare_korean_names_still_open():
    data = "Task,After,Min,Max\n렷습꾹 둣방,,1,2\n".encode("cp949")
    assert rf.read_project(io.BytesIO(data)).activities == ("렷습꾹 둣방",)


def test_an_outline_level_may_be_written_as_any_whole_number():
    assert length("ID,Outline Level,After,Min,Max\nA,1.0,,9,9\nB,2.0,,1,2\nC,1e0,A,1,1\n") == (2, 3)
