"""The manual is run: each page's files are written, and its commands and Python examples must succeed."""

import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from samples import ROOT, shorten_search
from typer.testing import CliRunner

import bevelsim
from bevelsim import elements
from bevelsim.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = typer.main.get_command(app).commands
SETTING_UP = ("python3 -m venv ", "source ", "pip ", "pytest ")  # whoever runs these tests has just run those


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    assert "@@" not in text, "a placeholder was left unfilled"
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    shorten_search(monkeypatch)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for language, name, code in re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", text, re.S | re.M):
        if name:
            Path(name).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, {})
        for part in re.split(r"\n| && ", code.strip()) if language == "sh" else ():
            program, *arguments = shlex.split(part, comments=True)
            if program == "bevelsim":
                done = CliRunner().invoke(app, arguments, catch_exceptions=False)
                assert done.exit_code == 0, f"{part}\n{done.output}"
            elif not part.startswith(SETTING_UP):
                subprocess.run([program, *arguments], check=True)

    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", text)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
            ]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_a_function_and_an_example_that_parses(name):
    assert callable(getattr(bevelsim, name))
    shown = CliRunner().invoke(app, [name, "--help"]).output
    COMMANDS[name].make_context(name, shlex.split(re.search(rf"Example:\s+bevelsim {name} (.*)", shown)[1]))


def test_the_help_lists_each_command_once():
    listed = re.findall(r"^  (\w+)  ", CliRunner().invoke(app, ["--help"]).output, re.M)
    assert sorted(listed) == sorted(COMMANDS)


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in readme] == []


def test_the_python_page_names_every_public_function():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    functions = [name for name in bevelsim.__all__ if name.islower() and not name.startswith("_")]
    assert [name for name in functions if f"`{name}(" not in text] == []


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_shows_a_figure_and_nothing_of_the_machine_that_ran_it(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    shown = [output.get("data", output) for cell in cells for output in cell.get("outputs", ())]
    assert any("image/png" in output for output in shown)
    texts = json.dumps([value for output in shown for kind, value in output.items() if kind != "image/png"])
    assert not re.search(r"/tmp/|/home/|/Users/|site-packages|compiling", texts)
    assert not any("execution" in cell["metadata"] for cell in cells)  # it holds timestamps


def test_the_listed_elements_exist():
    rows = re.findall(
        r"^\| `(\w+)` \| (.*) \|$", (ROOT / "docs" / "elements.md").read_text(encoding="utf-8"), re.M
    )
    assert len(rows) > 10
    for module, names in rows:
        found = vars(importlib.import_module(f"{elements.__name__}.{module}"))
        assert set(re.findall(r"\w+", names)) == {
            k
            for k, v in found.items()
            if getattr(v, "__module__", "").endswith(module) and hasattr(v, "__wrapped__") and k[0] != "_"
        }
