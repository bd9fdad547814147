"""KiCad itself, through the `pcbnew` module of the system's Python."""

import json
import os
import subprocess
from pathlib import Path


def run_in_kicad(program, jobs, folder):
    """Do all of `jobs` in one `kicad_worker`, under the Python that is beside the `kicad` program."""
    asked, answered = folder / "jobs.json", folder / "results.json"
    asked.write_text(json.dumps(list(jobs.values()), default=str))
    words = [Path(program).with_name("python3"), Path(__file__).with_name("kicad_worker.py"), asked, answered]
    environment = {"PATH": os.defpath, "HOME": str(folder), "LANG": "C.UTF-8"}
    done = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return dict(zip(jobs, json.loads(answered.read_text()), strict=True))


def errors(result):
    return [(kind, text) for severity, kind, text in result["findings"] if severity == "error"]
