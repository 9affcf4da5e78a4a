import dataclasses
import doctest
import inspect
import re
import shlex
import shutil

import pytest
from numpydoc.docscrape import NumpyDocString

import robustfast as rf
from tests.conftest import EXAMPLES, ROOT, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("docs/algorithms/*.md")])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore:Note. conversions to backend")
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    blocks = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(blocks, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
    for command, shown in re.findall(
        r"^\$ robustfast (.*)\n((?:[^$`\n].*\n|\n)*)", text, re.MULTILINE
    ):
        result = run(*shlex.split(command))
        printed = "\n".join(line.rstrip() for line in result.stdout.splitlines())
        assert not shown or doctest.OutputChecker().check_output(
            shown.strip(), printed, doctest.ELLIPSIS
        ), printed
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()


PUBLIC = [getattr(module, name) for module in (rf, rf.generate) for name in module.__all__]


@pytest.mark.parametrize(
    "public", list(filter(callable, PUBLIC)), ids=lambda public: public.__name__
)
def test_each_docstring_names_its_parameters_or_fields(public):
    """The API reference is made from them."""
    sections = NumpyDocString(inspect.getdoc(public))
    entries = sections["Parameters"] + sections["Attributes"]
    named = {name for entry in entries for name in entry.name.split(", ")}
    assert sections["Summary"]
    if dataclasses.is_dataclass(public):
        assert named == {name for name in inspect.get_annotations(public) if name[0] != "_"}
    elif inspect.isfunction(public) or "__init__" in vars(public):
        assert named == set(inspect.signature(public).parameters)
    if inspect.isfunction(public) and public is not rf.verify:
        assert sections["Returns"]
