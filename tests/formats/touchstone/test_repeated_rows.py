from pathlib import Path

import pytest


@pytest.mark.parametrize(("second", "status"), [(0.54, 0), (0.56, 2)])
def test_two_rows_of_one_frequency_may_differ_by_noise_only(run, second, status):
    Path("load.s1p").write_text(f"# GHz S RI R 50\n1 0.5 0\n1 {second} 0\n2 0.5 0\n")
    outcome = run("inspect", "load.s1p")
    assert outcome.status == status and "S differs by" in outcome.stdout + outcome.stderr
