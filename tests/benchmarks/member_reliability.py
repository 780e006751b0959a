"""`reliability-index` and `ecov --audit` on the column example, against an earlier commit."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import best, show

EARLIER = "946aad8"
ROOT = Path(__file__).parents[2]
COLUMN = ROOT / "plugins/tiebar_en1992/examples/column.toml"


def run(source, arguments, value, repeats):
    """The time of a whole `tiebar check` in a new process, and a value of its bending."""
    parts = [source / "framework", source / "plugins"]
    for part in parts:  # as an install does
        compileall.compile_dir(part, quiet=1)
    paths = os.pathsep.join(map(str, parts))
    command = [sys.executable, "-m", "tiebar", "check", COLUMN, "--json", *arguments]
    outputs = []

    def check():
        keys = {"env": os.environ | {"PYTHONPATH": paths}, "capture_output": True}
        outputs.append(subprocess.run(command, check=False, **keys).stdout)

    time = best(check, repeats)
    return time, json.loads(outputs[0])["results"][0]["checks"]["bending"]["values"][value]


with tempfile.TemporaryDirectory() as folder:
    archive = subprocess.run(["git", "archive", EARLIER], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    for arguments, value in (
        (["--format", "reliability-index"], "beta"),
        (["--format", "ecov", "--audit"], "beta_true"),
    ):
        ours, beta = run(ROOT, arguments, value, 3)
        earlier, before = run(Path(folder), arguments, value, 1)
        show(" ".join(arguments[1:]), ours, earlier, 10)
        print(f"  {value} {beta:.3f}, and {before:.3f} at {EARLIER}")
