import shutil

import pytest

from fourpin.rig.operator import Operator
from support import SAMPLES


def test_a_survey_and_plan_stored_in_format_1_resume(start_meter, tmp_path):
    """The sample's plan is Wenner with a = 1, 2, 4 and 8 m, switched off after two readings."""
    shutil.unpack_archive(SAMPLES / "format-1-survey.tar.gz", tmp_path, filter="data")
    meter = start_meter(flash=tmp_path / "meter.img")
    operator = Operator(meter)
    assert operator.step == 3
    assert meter.bench.placement.layout.ab2_m == pytest.approx(6)
    operator.read_step()
    assert meter.bench.placement.layout.ab2_m == pytest.approx(12)
