import json
import socket

import pytest
from pytest import approx

from tests.support.processes import nasos
from tests.support.sites import ROOT, site_document, write_site

EXAMPLE = ROOT / "examples/station.yaml"
DUTY = "duty", EXAMPLE, "--station", "ps1", "--units", "p1"


def test_check_says_what_a_unit_gets():
    result = nasos("check", EXAMPLE)
    assert (result.returncode, result.stderr) == (0, "")
    assert "estimated: delivery" in result.stdout
    assert "measuring flow replaces the estimate of delivery" in result.stdout


def test_duty_as_json_and_as_a_table():
    result = json.loads(
        nasos(*DUTY, "--lift", "70m", "--speed", "p1=1400rpm", "--format", "json").stdout
    )
    assert result["flow_m3s"] == approx(0.45, abs=0.001)
    assert {"flow_m3s", "head_m", "efficiency_percent", "shaft_power_kw"} <= set(
        result["units"]["p1"]
    )
    assert nasos(*DUTY).stdout.splitlines()[-1].split()[:5] == [
        "p1",
        "1,450",
        "505.6",
        "80.68",
        "87.8",
    ]


def test_a_wrong_site_file_starts_nothing(tmp_path):
    path = write_site(tmp_path, site_document({"p1": {"model": "14NDS"}}))
    result = nasos("run", path, "--data", tmp_path / "data")
    assert result.returncode == 1
    assert result.stderr.startswith(f"{path}:")
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize("command", [["demo"], ["run", EXAMPLE]])
def test_a_port_in_use(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = nasos(*command, "--data", tmp_path, "--port", port)
    assert result.returncode == 1
    assert result.stderr.startswith(
        f"nasos: cannot listen on 127.0.0.1:{port}: the port is in use."
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "absent.yaml"], "absent.yaml"),
        ([*DUTY, "--lift", "70"], '--lift: "70" needs a unit'),
        ([*DUTY, "--speed", "1390rpm"], "as unit=value"),
        (["run", EXAMPLE, "--data", EXAMPLE, "--host", "0.0.0.0"], "with no accounts"),
        (["run", EXAMPLE, "--data", EXAMPLE, "--port", "0"], "cannot use the data folder"),
        (["report", "energy", EXAMPLE, "--data", ROOT / "examples"], "holds no nasos.sqlite"),
    ],
)
def test_errors_go_to_standard_error(arguments, message):
    result = nasos(*arguments)
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr
