import subprocess

import mpy_cross
import pytest

from support import ROOT


@pytest.mark.parametrize("architecture", ["armv6m", "xtensawin"])
def test_every_file_compiles(architecture, tmp_path):
    paths = sorted((ROOT / "firmware").rglob("*.py"))
    assert len(paths) > 30
    for path in paths:
        arguments = (f"-march={architecture}", "-o", str(tmp_path / "out.mpy"), str(path))
        compiler = mpy_cross.run(*arguments, stderr=subprocess.PIPE)
        assert (compiler.communicate()[1], compiler.returncode) == (b"", 0), path
