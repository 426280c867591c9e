import pytest

from tests.support.processes import Running


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """The demo, with a forebay that falls until the first station cavitates."""
    data = tmp_path_factory.mktemp("demo")
    with Running("demo", "--scenario", "low-forebay", "--data", data) as running:
        running.data = data
        running.tag("ps2.p1.head", "estimated")
        yield running
