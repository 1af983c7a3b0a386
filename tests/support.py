"""Helpers that tests in every folder use."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "tests" / "samples"


def shared(relative_path):
    """A file or folder of outside data. The test skips where there is none."""
    path = ROOT.parent / "shared" / relative_path
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative_path}")
    return path


def run_fourpin(*arguments, **options):
    """The command as a user runs it. No failure may show a traceback."""
    command = [sys.executable, "-m", "fourpin", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def fourpin_json(*arguments, **options):
    done = run_fourpin(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
