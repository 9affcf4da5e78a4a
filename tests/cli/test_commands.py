import csv
import json
import os
import pty
import signal
import subprocess
import sys
import typing

import pytest
from python_calamine import CalamineWorkbook

import robustfast as rf
from robustfast.cli._main import cli
from robustfast.io import _write
from tests.conftest import EXAMPLES, run

HOUSE, MAINTENANCE = EXAMPLES / "house.csv", EXAMPLES / "maintenance.csv"
CASTER = EXAMPLES / "caster-orders.csv", EXAMPLES / "caster-pairs.csv"
COMMAND = [sys.executable, "-m", "robustfast"]
NAMES = ["=1+1", "+A", "-B", "@C", "[red]x[/red]", "$a^$", "\x1b[31mred"]
AWKWARD = "job,work,release,due\n" + "".join(f"{name},1,1,3\n" for name in NAMES)


@pytest.mark.parametrize(
    ("arguments", "solve", "line"),
    [
        (
            ["path", HOUSE],
            lambda: rf.robust_critical_path(rf.read_project(HOUSE)),
            "Chain to watch: A -> ",
        ),
        (
            ["path", EXAMPLES / "routes.csv", "--sense", "min"],
            lambda: rf.minmax_regret_path(rf.read_graph(EXAMPLES / "routes.csv"), "min"),
            "Robust shortest path: Depot -> ",
        ),
        (
            ["disassemble", EXAMPLES / "ball-bearing.toml"],
            lambda: rf.plan_disassembly(rf.read_product(EXAMPLES / "ball-bearing.toml")),
            "Recovered: ",
        ),
        (
            ["consolidate", *CASTER, "--batch-size", 250, "--seed", 2],
            lambda: rf.consolidate_orders(rf.read_orders(*CASTER, 250), seed=2),
            "Full batches of 250 t: 21 (proved optimal",
        ),
        (
            ["level", MAINTENANCE, "--method", "lfj"],
            lambda: rf.level_workforce(rf.read_jobs(MAINTENANCE), "lfj"),
            "Jobs that force it",
        ),
    ],
)
def test_each_command_prints_writes_and_draws_the_librarys_answer(tmp_path, arguments, solve, line):
    expected = solve()
    assert (
        line in run(*arguments, "--output", tmp_path / "a.csv", "--plot", tmp_path / "a.png").stdout
    )
    assert (
        json.loads(run(*arguments, "--json", "--output", tmp_path / "a.json").stdout)
        == expected.to_dict()
    )
    assert json.loads((tmp_path / "a.json").read_text()) == expected.to_dict()
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + len(expected.to_frame())
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_commands_offer_every_method():
    solvers = {
        "path": rf.minmax_regret_path,
        "disassemble": rf.plan_disassembly,
        "consolidate": rf.consolidate_orders,
        "level": rf.level_workforce,
    }
    for name, solve in solvers.items():
        offered = next(p for p in cli.commands[name].params if p.name == "method").type.choices
        assert offered == typing.get_args(typing.get_type_hints(solve)["method"])


def test_generated_instances_solve_as_in_python(tmp_path):
    graph = run("generate", "graph", "--layers", 6, "--width", 3, "--seed", 4).stdout
    regret = rf.minmax_regret_path(rf.generate.layered_graph(6, 3, seed=4)).regret
    assert json.loads(run("path", "-", "--json", input=graph).stdout)["regret"] == regret
    jobs = run("generate", "jobs", "--count", 8).stdout
    assert (
        json.loads(run("level", "-", "--json", input=jobs).stdout)["peak"]
        == rf.level_workforce(rf.generate.jobs(8, 20)).peak
    )
    files = tmp_path / "orders.xlsx", tmp_path / "pairs.csv"
    run("generate", "orders", "--output", files[0], "--pairs", files[1])
    count = rf.consolidate_orders(rf.generate.order_book(100, 100, 0.25)).count
    assert (
        json.loads(run("consolidate", *files, "--batch-size", 100, "--json").stdout)["count"]
        == count
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["path", "absent.csv"], "absent.csv: No such file"),
        (["path", EXAMPLES / "routes.csv"], "routes.csv: A longest path"),
        (["path", HOUSE, "--source", "A"], "this is a project"),
        (["path", HOUSE, "--sense", "min"], "this is a project"),
        (["path", MAINTENANCE], "The headers in row 1"),
        (["path", HOUSE, "--time-limit", "nan"], "--time-limit is nan"),
        (["path", HOUSE, "--output", "plan.doc"], "must end in"),
        (["path", HOUSE, "--output", "absent/plan.csv"], "folder does not exist"),
        (["path", HOUSE, MAINTENANCE, "--output", "plan.csv"], "a name for each input"),
        (["path", HOUSE, "--column", "lower"], "FIELD=HEADER"),
        (["consolidate", *CASTER, "--batch-size", 0], "--batch-size is 0"),
        (["consolidate", CASTER[0], "--batch-size", 1], "PAIRS"),
        (["generate", "graph", "--layers", 1], "--layers is 1"),
    ],
)
def test_bad_input_exits_2_with_a_message(arguments, message):
    result = run(*arguments, status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_an_input_is_never_overwritten_even_through_a_link(write, tmp_path):
    path = write(AWKWARD)
    (tmp_path / "link.csv").symlink_to(path)
    assert "is an input" in run("level", path, "--output", tmp_path / "link.csv", status=2).stderr
    assert path.read_text() == AWKWARD


def test_a_failed_write_leaves_the_old_file_and_no_draft(write, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    old = write("old")
    monkeypatch.setattr(_write, "as_csv", disk_full)
    result = run("path", HOUSE, "--output", old, status=2)
    assert "Chain to watch" in result.stdout
    assert "No space left" in result.stderr
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


def test_a_closed_pipe_does_not_cost_the_output_file(tmp_path):
    command = [*COMMAND, "path", HOUSE, "--output", tmp_path / "a.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert (tmp_path / "a.csv").read_text().startswith("step,activity")


def test_names_stay_text_everywhere(write, tmp_path):
    path = write(AWKWARD)
    shown = run("level", path, "--output", tmp_path / "a.csv", "--plot", tmp_path / "a.svg").stdout
    assert all(name.replace("\x1b", "\\x1b") in shown for name in NAMES)
    with (tmp_path / "a.csv").open() as file:
        assert [row["job"] for row in csv.DictReader(file)] == [
            f"'{name}" for name in NAMES[:4]
        ] + NAMES[4:]
    run("level", path, "--output", tmp_path / "a.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows[1:7]] == NAMES[:6]


def test_dates_in_give_dates_out(tmp_path):
    options = (
        "--workdays",
        "Mon-Fri",
        "--holidays",
        "2027-03-26,2027-03-29",
        "--output",
        tmp_path / "a.xlsx",
    )
    assert "Welders: " in run("level", EXAMPLES / "shutdown-trades.csv", *options).stdout
    header, *rows = (
        CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
    )
    assert all(row[header.index(end)].weekday() < 5 for row in rows for end in ("start", "end"))


def test_one_bad_file_among_several_loses_no_other(write, tmp_path):
    files = HOUSE, write("nonsense", "bad.csv"), write(HOUSE.read_text(), "copy.csv")
    result = run(
        "path", *files, "--jobs", 2, "--json", "--output", tmp_path / "plan-{}.csv", status=2
    )
    answers = json.loads(result.stdout)
    assert [("error" in answer) for answer in answers.values()] == [False, True, False]
    assert list(answers) == list(map(str, files))
    assert sorted(path.name for path in tmp_path.glob("plan-*")) == [
        "plan-copy.csv",
        "plan-house.csv",
    ]


def test_json_is_alone_on_stdout_and_a_pipe_gets_no_progress_bar():
    done = subprocess.run(
        [*COMMAND, "level", MAINTENANCE, "--method", "milp", "--time-limit", "1", "--json"],
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["method"] == "milp"
    assert b"\x1b" not in done.stderr


def test_the_first_compilation_is_announced_once(tmp_path):
    command = [*COMMAND, "level", MAINTENANCE, "--method", "lfj"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [subprocess.run(command, env=environment, capture_output=True) for _ in range(2)]
    assert [done.stderr.count(b"Compiling kernels") for done in runs] == [1, 0]


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_prints_the_best_so_far(write):
    path = write(run("generate", "jobs", "--count", 300).stdout)
    screen, terminal = pty.openpty()
    command = [*COMMAND, "level", path, "--time-limit", "200", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        while b"bound" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, answer["interrupted"]) == (130, True)
    assert (
        answer["lower_bound"] < answer["peak"] < rf.level_workforce(rf.read_jobs(path), "lfj").peak
    )
