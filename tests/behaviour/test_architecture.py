"""The package's shape: imports run one way, and drawing computes nothing."""

import ast
import graphlib
import traceback

import pytest
from samples import ROOT

import bevelsim
from bevelsim.contact.flank_pair import FlankPair


def imports_by_module():
    """Every import statement counts: also those inside functions, and those for type checking."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "bevelsim").rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names} & set(paths)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                for name in (f"{node.module}.{alias.name}" for alias in node.names):
                    graph[module] |= {name if name in paths else node.module} & set(paths)
    return graph


def test_no_modules_import_each_other_in_a_circle():
    graph = imports_by_module()
    assert "bevelsim.output.report" in graph["bevelsim.api.presenting"]  # an import inside a function
    graphlib.TopologicalSorter(graph).prepare()


def test_no_module_has_the_name_of_a_public_function():
    assert {path.stem for path in (ROOT / "bevelsim").iterdir()} & set(bevelsim.__all__) == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    "show",
    [
        lambda folder: bevelsim.analyze("conveyor", 80).report(folder / "page.html"),
        lambda folder: bevelsim.chart("G35", folder / "page.html"),
        lambda folder: bevelsim.window("G35", 80, max_te=15, model="hertz").plot(folder / "figure.png"),
        lambda folder: bevelsim.plot(
            ROOT / "tests/data/format_1/results.h5", "pattern", folder / "figure.png"
        ),
        lambda folder: bevelsim.export("G35", folder / "gear.stl", "gear"),
    ],
    ids=["report", "chart", "window", "study", "export"],
)
def test_output_runs_no_case(show, tmp_path, monkeypatch):
    follow, callers = FlankPair.follow, set()

    def watched(*arguments):
        callers.update(frame.f_globals["__name__"] for frame, _ in traceback.walk_stack(None))
        return follow(*arguments)

    monkeypatch.setattr(FlankPair, "follow", watched)
    show(tmp_path)
    assert callers and not [name for name in callers if name.startswith("bevelsim.output")]
