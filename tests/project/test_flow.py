"""A reading flows one way, and nothing imports from a later stage."""

import ast

import pytest

from support import ROOT

FIRMWARE = ROOT / "firmware"
HOST = ROOT / "host_tools"

STAGES = {
    "meter": "flags remedies drivers boards survey measure logbook station link ui app",
    "fourpin": "errors shipped ground sounding rig files device interpret report cli",
}
BOARD_MODULES = {
    "array",
    "binascii",
    "collections",
    "errno",
    "framebuf",
    "gc",
    "hashlib",
    "json",
    "math",
    "meter",
}
BOARD_MODULES |= {"micropython", "os", "select", "struct", "sys", "time"}
PURE = (
    "survey/*.py",
    "measure/estimator.py",
    "measure/hum.py",
    "measure/leastsquares.py",
    "measure/pulse.py",
)


def imports(node):
    """Dotted names imported at run time, inside functions too."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imports(child)


def imports_of(path):
    return set(imports(ast.parse(path.read_text(encoding="utf-8"))))


@pytest.mark.parametrize(
    "package", [FIRMWARE / "meter", HOST / "fourpin"], ids=lambda path: path.name
)
def test_nothing_imports_from_a_later_stage(package):
    stages = STAGES[package.name].split()
    backward = []
    for path in package.rglob("*.py"):
        stage = path.relative_to(package).parts[0].removesuffix(".py")
        if stage.startswith("__"):
            continue
        later = {f"{package.name}.{name}" for name in stages[stages.index(stage) + 1 :]}
        backward += [
            (path.name, name)
            for name in imports_of(path)
            if ".".join(name.split(".")[:2]) in later
        ]
    assert backward == []


def test_the_firmware_uses_only_what_a_board_has_and_only_boards_touch_the_machine():
    for path in FIRMWARE.rglob("*.py"):
        allowed = BOARD_MODULES | (
            {"machine", "rp2", "esp32"} if path.parent.name == "boards" else set()
        )
        assert {name.split(".")[0] for name in imports_of(path)} <= allowed, path


def test_the_maths_has_no_pins_clock_or_files():
    paths = [path for pattern in PURE for path in (FIRMWARE / "meter").glob(pattern)]
    assert len(paths) > 10
    for path in paths:
        for name in imports_of(path):
            assert not name.startswith(("time", "os", "meter.boards", "meter.drivers")), path
