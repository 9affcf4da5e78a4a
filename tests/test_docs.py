import doctest
import re
import shlex
import shutil

import pytest
from click.testing import CliRunner

import robustfast as rf
from robustfast.cli._main import cli
from tests.conftest import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
        result = CliRunner().invoke(cli, shlex.split(command))
        assert result.exit_code == 0, result.output
        printed = "\n".join(line.rstrip() for line in result.stdout.splitlines())
        assert not shown or doctest.OutputChecker().check_output(
            shown.strip(), printed, doctest.ELLIPSIS
        ), printed
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()


def test_the_reference_has_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text()
    assert [
        name for name in rf.__all__ if not getattr(rf, name) or f"{name}" not in reference
    ] == []
