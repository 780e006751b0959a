import signal
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import stats

import tiebar
from support import REGISTRY

R_S = {
    "study": "reliability",
    "limit_state": "R - S",
    "variables": {
        "R": {"distribution": "normal", "mean": 7, "sd": 0.6},
        "S": {"distribution": "normal", "mean": 4, "sd": 0.8},
    },
}


def run(**keys):
    return tiebar.run({k: v for k, v in (R_S | keys).items() if v is not None}, registry=REGISTRY)


def test_form_gives_the_closed_form():
    values = run(method="form").values
    assert values["beta"] == pytest.approx(3)
    assert values["alpha"] == pytest.approx({"R": 0.6, "S": -0.8})
    assert values["design_point"] == pytest.approx({"R": 5.92, "S": 5.92})


def test_a_system_reports_its_parts():
    values = run(
        limit_state=None,
        limit_states={"a": "R - 5.5", "b": "6 - S"},
        system="series",
        method="form",
    ).values
    assert [part["beta"] for part in values["parts"].values()] == pytest.approx([2.5, 2.5])
    assert values["pf"] == pytest.approx(1 - stats.norm.cdf(2.5) ** 2, rel=0.01)


def test_a_yearly_maximum_is_converted():
    variables = {"S": {"distribution": "gumbel", "loc": 0, "scale": 1, "period": 1}}
    variables["R"] = {"distribution": "constant", "value": 10}
    found = run(variables=variables, reference_period=50, method="form")
    assert found.values["pf"] == pytest.approx(1 - stats.gumbel_r.cdf(10) ** 50, rel=1e-4)
    assert not any("not used" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"limit_state": "R - s"}, "limit_state: unknown name 's'"),
        ({"method": "from"}, "'form'"),
        ({"variables": {"R": {"distribution": "normal", "mean": 1}, "S": 4}}, "variables.R"),
        ({"correlations": [{"between": ["R", "T"], "rho": 0.5}]}, "correlations"),
        ({"system": "series"}, "limit_states"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(tiebar.InputError, match=words):
        run(**keys)


def test_the_example_and_its_report(cli):
    Path("s.toml").write_text(cli("example", "reliability")[1])
    status, out, _ = cli("run", "s.toml", "--report", "s.html")
    assert (status, "What was done" in out) == (0, True)
    assert Path("s.html").read_text("utf-8").count("<img") == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_cleanly_and_says_how_far_it_came(tmp_path):
    text = REGISTRY._examples()["reliability"].read_text()
    (tmp_path / "s.toml").write_text('method = "monte-carlo"\nsamples = 50_000_000_000\n' + text)
    with subprocess.Popen(
        [sys.executable, "-m", "tiebar", "run", tmp_path / "s.toml"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        progress = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert (progress[:8], process.returncode) == ("Running:", 130)
    assert "P_f between" in rest
    assert "Traceback" not in rest
