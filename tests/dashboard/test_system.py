"""The system's pages in Chromium, by role."""

import re
import time

import pytest
from playwright.sync_api import expect

from historian.backups import back_up
from tests.accounts.conftest import cheap_hashes
from tests.accounts.site import PASSWORD, Guarded, accounts_in
from tests.dashboard.browser import MARKUP, PHONE, axe, overflow, visit
from tests.dashboard.test_login import log_in
from tests.fleet.test_processes import LIMIT, alarm_of, fleet
from tests.outputs.receivers import Webhook
from tests.support.programs import free_port, wait_for
from tests.support.sites import site_document, write_site

__all__ = ["cheap_hashes", "fleet"]  # fixtures


def submit(page, **typed):
    for name, text in typed.items():
        page.locator(f"dialog [name={name}]").fill(text)
    page.locator("dialog button.primary").click()


@pytest.fixture
def service(tmp_path):
    """With a dead device, a dead InfluxDB, an hour-old backup, a webhook and no account."""
    dead = {"host": "127.0.0.1", "port": free_port()}
    accounts = accounts_in(tmp_path / "data")
    back_up(accounts.path, tmp_path / "copies", time.time() - 3600)
    with Webhook() as hook:
        document = site_document(
            station={"name": MARKUP},
            devices={"plc": {"modbus": dead, "points": {"ps1.gate": {"address": 7}}}},
            manual={"ps1.lower_level": {"unit": "m"}},
            backups={"folder": "copies"},
            notifications={"duty": {"url": hook.url, "priority": "critical"}},
            influxdb={"url": f"http://127.0.0.1:{free_port()}", "bucket": "b"},
        )
        with Guarded(write_site(tmp_path, document), accounts) as running:
            running.hook = hook
            yield running


def test_a_device_shows_what_it_sent_beside_the_value(demo, page):
    visit(page, demo, "?pressure=kgf/cm2#/system/links")
    page.locator("#links").get_by_role("link", name="ps1_plc").click()
    row = page.locator("#points tr", has_text="ps1.p1.discharge_pressure")
    expect(row).to_contain_text("holding 1, int16")

    def agrees():
        """The register counts thousandths of kgf/cm2."""
        _, _, word, value, _ = row.evaluate("(row) => [...row.cells].map((c) => c.innerText)")
        if "—" in word + value:
            return False
        return abs(int(word, 16) / 1000 - float(value.split()[0])) < 0.0051

    wait_for(agrees)
    assert axe(page) == []


def test_an_admin_looks_after_the_service_and_its_accounts(service, page):
    def open_tab(name):
        page.locator(".tabs").get_by_role("link", name=name).click()

    visit(page, service, "#/system")
    expect(page.locator("main")).to_contain_text("connection refused")
    expect(page.locator("#parts div", has_text="Results for PLCs").last).to_contain_text("Not set")
    service.http.post("/api/v1/readings", json={"tag": "ps1.lower_level", "value": 99})

    open_tab("Notifications")
    page.get_by_role("button", name="Send a test").click()
    expect(page.locator(".toast")).to_contain_text("A test message has gone to duty.")
    assert "a test of notifications" in service.hook.text

    open_tab("Storage")
    expect(page.locator("#backups tbody tr")).to_have_count(1)
    page.get_by_role("button", name="Back up now").click()
    expect(page.locator("#backups tbody tr")).to_have_count(2)
    page.get_by_role("button", name="Back up now").click()
    expect(page.locator(".toast.bad")).to_contain_text("less than ten minutes old")
    expect(page.locator("#influxdb")).to_contain_text("Unsent since")
    assert axe(page) == []

    open_tab("Accounts")
    page.get_by_role("button", name="Make the first account").click()
    submit(page, name="chief", new="short", again="short")
    expect(page.locator("dialog .problem")).to_contain_text("12 to 256 characters")
    submit(page, new=PASSWORD, again=PASSWORD)
    expect(page.locator("h1")).to_have_text("Log in")
    log_in(page, "chief")

    page.get_by_role("button", name="Add an account").click()
    page.get_by_label("All stations").uncheck()
    page.get_by_label(MARKUP).check()
    page.get_by_label("No password").check()
    assert axe(page) == []
    submit(page, name="robot")
    robot = page.locator("#accounts tr", has_text="robot")
    expect(robot).to_contain_text(f"Dispatcher{MARKUP}Tokens only")
    page.get_by_role("button", name="Make a token").click()
    page.locator("dialog select").select_option("robot")
    submit(page, label=MARKUP)
    bearer = {"Authorization": f"Bearer {page.locator('[name=token]').input_value()}"}
    page.keyboard.press("Escape")
    expect(page.locator("#tokens")).to_contain_text(MARKUP)

    robot.get_by_role("button", name="Rights…").click()
    page.get_by_label("Engineer").check()
    submit(page)
    expect(robot).to_contain_text("Engineer")
    rights = {"name": "robot", "role": "engineer", "stations": ["ps1"]}
    assert service.ask("GET", "/api/v1/me", bearer).json() == rights
    page.get_by_role("button", name="Revoke…").click()
    submit(page)
    expect(page.get_by_text("There are no tokens.")).to_be_visible()
    assert service.status(bearer) == 401
    page.locator("#accounts tr", has_text="chief").get_by_role("button", name="Remove…").click()
    submit(page)
    expect(page.locator("dialog .problem")).to_contain_text("last admin")

    page.set_viewport_size(PHONE)
    visit(page, service, "?lang=ru#/system/audit?search=robot")
    deeds = ["Отозван токен", "robot: инженер", "Создан токен", "robot: диспетчер"]
    expect(page.locator("#audit tbody tr")).to_have_text([re.compile(one) for one in deeds])
    assert (overflow(page) <= 0, axe(page)) == (True, [])


def test_a_centre_shows_its_nodes_and_answers_their_alarms(fleet, page):
    node, centre = map(fleet.start, ("ps1", "centre"))
    fleet.devices["ps1"].count += LIMIT
    hot = alarm_of(centre, "rule.above", "ps1")
    visit(page, centre, f"#/alarms?id={hot['id']}")
    page.locator("#alarm").get_by_role("button", name="Acknowledge").click()
    expect(page.locator("#history")).to_contain_text("Acknowledged")
    wait_for(lambda: node.get("alarms", state="acknowledged"))

    page.get_by_role("link", name="System").click()
    page.get_by_role("link", name="Nodes").click()
    expect(page.locator(".tabs")).not_to_contain_text("Links")
    expect(page.locator("#nodes tbody tr")).to_contain_text("Answers")
    fleet.cut()
    expect(page.locator("#nodes tbody tr")).to_contain_text("Cut off")
