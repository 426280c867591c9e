"""Installed outside the checkout, the demo runs. These tests download the dependencies."""

import shutil
import subprocess
import sys

import pytest

from tests.support.processes import Running
from tests.support.programs import program
from tests.support.sites import ROOT

UV = [sys.executable, "-m", "uv", "--quiet"]


def from_a_wheel(source):
    subprocess.run([*UV, "build", source, "--out-dir", source / "dist"], check=True)
    (wheel,) = (source / "dist").glob("*.whl")
    return wheel


def from_git(source):
    git = [program("git"), "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
        subprocess.run([*git, *command], check=True)
    return f"git+{source.as_uri()}"


@pytest.mark.timeout(400)
@pytest.mark.parametrize("package", [from_a_wheel, from_git])
def test_the_installed_demo(package, tmp_path):
    source, environment = tmp_path / "source", tmp_path / "environment"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "data", "dist")
    )
    subprocess.run([*UV, "venv", "--python", sys.executable, environment], check=True)
    install = "pip", "install", "--python", environment, "-c", ROOT / "constraints.txt"
    subprocess.run([*UV, *install, package(source)], check=True)
    shutil.rmtree(source)
    with Running("demo", command=[environment / "bin/nasos"], cwd=tmp_path) as demo:
        assert demo.tag("ps1.static_lift", "good")["value"] > 60
        assert demo.tag("ps1.p1.head", "good")["value"] > 70
        for path in ("/", "/static/main.js", "/static/vendor/uPlot.LICENSE", "/docs"):
            assert demo.http.get(path).status_code == 200
