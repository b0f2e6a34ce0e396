"""The house rules, checked on every import: those inside functions and for types too."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src" / "evencut"
# From the bottom up. A module may import from its own folder and from the layers below it.
LAYERS = [
    ["_kernel"],
    ["text", "messages", "typing", "subnormals"],
    ["errors"],
    ["inputs", "options"],
    ["result"],
    ["engine"],
    ["sticks", "seats", "cake", "reference"],
    ["elections", "amounts"],
    ["reading", "reports"],
    ["jobs"],
    ["web"],
    ["cli"],
    ["__main__"],
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
HOOK = ("evencut.result", "evencut.reports.report")


def name_of(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


TREES = {name_of(f): ast.parse(f.read_text(encoding="utf-8")) for f in PACKAGE.rglob("*.py")}
MODULES = sorted(set(TREES) - {"evencut"})


def nodes(module, *kinds):
    return [node for node in ast.walk(TREES[module]) if isinstance(node, kinds)]


def imports(module):
    found = {alias.name for node in nodes(module, ast.Import) for alias in node.names}
    for node in nodes(module, ast.ImportFrom):
        assert not node.level, f"{module} has a relative import"
        for alias in node.names:
            inner = f"{node.module}.{alias.name}"
            found.add(inner if inner in TREES else node.module)
    return {name for name in found if name.startswith("evencut.") and (module, name) != HOOK}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


@pytest.mark.parametrize("module", MODULES)
def test_imports_run_one_way(module):
    own = module.split(".")[1]
    for part in {name.split(".")[1] for name in imports(module)} - {own}:
        assert HEIGHT[part] < HEIGHT[own], f"{module} imports from {part}"


def test_only_the_command_imports_the_package_itself():
    for module in MODULES:
        for node in nodes(module, ast.ImportFrom):
            names = {alias.name for alias in node.names}
            assert node.module != "evencut" or names <= {"__version__", "_kernel"}, module


def test_there_is_no_circle():
    order = graphlib.TopologicalSorter({module: imports(module) for module in MODULES})
    assert set(order.static_order()) >= set(MODULES)


@pytest.mark.parametrize("module", MODULES)
def test_no_module_uses_the_private_names_of_another(module):
    imported = {alias.name for node in nodes(module, ast.ImportFrom) for alias in node.names}
    assert not set(filter(is_private, imported)) - {"_kernel"}
    attributes = nodes(module, ast.Attribute)
    own = {node.name for node in nodes(module, ast.FunctionDef)}
    own |= {node.id for node in nodes(module, ast.Name) if isinstance(node.ctx, ast.Store)}
    own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    own |= {"_replace", "_make", "_fields", "_asdict"}  # a named tuple's public methods
    used = {node.attr for node in attributes if ast.unparse(node.value) != "self"}
    assert not set(filter(is_private, used)) - own


@pytest.mark.parametrize("module", [m for m in MODULES if not m.startswith("evencut.cli")])
def test_only_the_command_line_words_an_option_as_a_flag(module):
    docstrings = {id(node.value) for node in nodes(module, ast.Expr)}
    texts = [n.value for n in nodes(module, ast.Constant) if id(n) not in docstrings]
    assert not [text for text in texts if isinstance(text, str) and re.search(r"--[a-z]", text)]


def test_no_two_classes_share_a_name():
    names = Counter(node.name for module in MODULES for node in nodes(module, ast.ClassDef))
    assert not [name for name, count in names.items() if count > 1 and not is_private(name)]


@pytest.mark.parametrize(
    "folder", sorted({file.parent for file in PACKAGE.rglob("*.py")} - {PACKAGE}), ids=name_of
)
def test_every_folder_is_on_the_map(folder):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert f"`{folder.relative_to(PACKAGE).as_posix()}/`" in page
