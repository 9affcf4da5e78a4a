"""Whatever a release offered stays. Each file in ``released/`` records one release's surface."""

import dataclasses
import functools
import inspect
import json
import shlex
import typing

import pytest

import robustfast as rf
from robustfast.cli._main import cli
from tests.conftest import ROOT, run

FOLDER = ROOT / "tests" / "released"
RELEASES = [json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))]


def released(part):
    return [pytest.param(*entry, id=entry[0]) for each in RELEASES for entry in each[part].items()]


def public(name):
    return functools.reduce(getattr, name.split("."), rf)


@pytest.mark.parametrize(("name", "spelt"), released("calls"))
def test_a_released_call_still_binds(name, spelt):
    """A parameter reads ``name`` or ``name=default``, after a star if it is only a keyword."""
    parameters = dict(inspect.signature(public(name)).parameters)
    parameters.pop("self", None)
    for place, entry in enumerate(spelt.split()):
        keyword, _, default = entry.lstrip("*").partition("=")
        now = parameters[keyword]
        assert now.kind != now.POSITIONAL_ONLY
        if not entry.startswith("*"):
            assert (now.kind, list(parameters).index(keyword)) == (now.POSITIONAL_OR_KEYWORD, place)
        if default:
            assert now.default is not now.empty
            assert default in ("?", repr(now.default).replace(" ", ""))
    needed = {key for key, now in parameters.items() if now.default is now.empty}
    assert needed <= {entry.lstrip("*") for entry in spelt.split()}


@pytest.mark.parametrize(("name", "members"), released("members"))
def test_a_released_class_keeps_its_members(name, members):
    kind = public(name)
    annotated = {key for base in kind.__mro__ for key in inspect.get_annotations(base)}
    assert set(members.split()) <= {*dir(kind), *annotated}


@pytest.mark.parametrize(("name", "flags"), released("flags"))
def test_a_released_command_keeps_its_flags(name, flags):
    command = functools.reduce(lambda group, word: group.commands[word], name.split(), cli)
    assert set(flags.split()) <= {flag for each in command.params for flag in each.opts}


def within(old, new):
    """``new`` without the keys that were added since ``old``."""
    if isinstance(old, dict):
        return {key: within(value, new[key]) for key, value in old.items()}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(old, new, strict=True)]
    return pytest.approx(new) if isinstance(old, float) else new


@pytest.mark.parametrize(("command", "result"), released("results"))
def test_a_released_example_gives_its_result(command, result, monkeypatch):
    monkeypatch.chdir(FOLDER / "examples")
    command += " --unknowns per-arc" * command.startswith("disassemble")  # the default was wrong
    assert result == within(result, json.loads(run(*shlex.split(command), "--json").stdout))


def public_functions():
    names = [*rf.__all__, *(f"generate.{name}" for name in rf.generate.__all__)]
    for name in names:
        if inspect.isfunction(own := public(name)):
            yield name
        elif inspect.isclass(own):
            members = inspect.getmembers(
                own, lambda m: inspect.isfunction(m) or inspect.ismethod(m)
            )
            yield from (f"{name}.{key}" for key, _ in members if key == "__init__" or key[0] != "_")


@pytest.mark.parametrize("name", list(public_functions()))
def test_public_signatures_have_real_types_and_keywords(name):
    owner = public(name.removesuffix(".__init__"))
    is_record = inspect.isclass(owner) and dataclasses.is_dataclass(owner)
    hints = typing.get_type_hints(owner if is_record else public(name))
    parameters = inspect.signature(public(name)).parameters
    assert parameters.keys() - {"self"} <= hints.keys()
    assert [key for key, hint in hints.items() if hint is typing.Any and key[0] != "_"] == []
    assert all(each.kind != each.VAR_KEYWORD for each in parameters.values())
    for key in hints.keys() & {"method", "sense", "policy"} if not is_record else ():
        assert "Literal" in str(hints[key])
