"""The banner, its sound and the alarm pages in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser import MARKUP, PHONE, axe, overflow, visit
from tests.service.test_alarm_actions import doors_and_a_dead_gateway, open_the_doors
from tests.support.processes import Running
from tests.support.programs import wait_for
from tests.support.sites import write_site

# Notes the loops that play. A test's own scripts count as gestures, so the browser's block is
# made here: the sound stays suspended until the page itself asks again.
LISTEN = """window.loops = new Set();
const { start, stop } = AudioBufferSourceNode.prototype;
Object.assign(AudioBufferSourceNode.prototype, {
  start() { loops.add(this); start.call(this); },
  stop() { loops.delete(this); stop.call(this); },
});
window.AudioContext = class extends AudioContext { constructor() { super(); this.suspend(); } };"""
HEARD = """() => [...loops].filter((loop) => loop.context.state === "running" &&
  loop.buffer.getChannelData(0).some((sample) => sample > 0.2)).map((l) => l.buffer.duration)"""


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


@pytest.fixture
def doors(tmp_path):
    document = doors_and_a_dead_gateway()
    document["stations"]["ps1"]["name"] = MARKUP
    document["manual"]["ps1.p1.flow"] = {"unit": "m3/s"}
    document["alarms"].append({"tag": "ps1.p1.flow", "above": "0.5 m3/s", "when": "always"})
    with Running("run", write_site(tmp_path, document), "--data", tmp_path) as service:
        service.alarm("communication")
        yield service


def test_a_dispatchers_shift_from_a_fault_to_the_recovery(demo, page):
    banner, fault = page.locator("#banner"), page.locator("#fault")
    visit(page, demo, "#/")
    press(page, "Try a fault")
    page.locator("select[name=scenario]").select_option(label="Trip")
    page.locator("select[name=target]").select_option("ps1.p2")
    assert axe(page) == []
    try:
        press(page, "Switch it on")
        expect(banner).to_contain_text(re.compile("First lift, p2.*The unit has tripped."))
        expect(fault).to_contain_text(re.compile(r"Nasos raised an alarm after \d+ s: trip"))

        banner.get_by_role("link", name="tripped").click()
        expect(page.locator("h1")).to_have_text("Trip: First lift, p2")
        expect(page.locator(".alarm-action")).to_contain_text("start a standby unit")
        expect(page.locator(".alarm-causes li").first).to_contain_text("A protection has acted")
        # The trend shows the power as it was, and as it has fallen.
        power = page.locator('[data-trend="ps1.p2.input_power"] small')
        expect(power).to_have_text(re.compile(r"^0 … \d{3} kW$"))

        page.locator("#alarm").get_by_role("button", name="Comment…").focus()
        page.keyboard.press("Enter")
        page.keyboard.type("Electrician called")
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator(".alarm-now")).to_have_text("Acknowledged")
        assert demo.alarm("trip")["comment"] == "Electrician called"
        assert axe(page) == []
        press(fault, "Switch it off")
        expect(page.locator(".alarm-now")).to_have_text("Closed")
    finally:
        demo.http.delete("/ui/demo/fault")
    expect(fault).to_be_hidden()
    expect(banner).not_to_contain_text("tripped")
    story = ["Cleared", re.compile("Acknowledged.*Electrician called"), "Raised"]
    expect(page.locator("#history td:last-child")).to_have_text(story)
    assert demo.get("tags/ps1.p2.operating")["value"] == 1


def test_alarms_are_grouped_filtered_set_aside_and_found_in_the_journal(doors, page):
    rows, aside = page.locator("#standing tbody tr"), page.locator("#aside")
    open_the_doors(doors)
    visit(page, doors, "#/alarms")
    expect(rows).to_have_count(5)
    expect(page.locator(".alarm-consequences li")).to_have_count(2)
    expect(page.locator("#alarm-count")).to_have_text("5")
    expect(page.get_by_role("button", name="Try a fault")).to_have_count(0)

    door = rows.filter(has_text="Door0")
    expect(door).to_contain_text(re.compile(f"{re.escape(MARKUP)}.*Shut it."))
    press(door, "Shelve…")
    press(page, "Shelve")
    expect(page.locator("dialog")).to_contain_text("Write a few words first.")
    page.get_by_label("Reason").fill(f"=1+1 {MARKUP}")
    press(page, "Shelve")
    expect(aside).to_contain_text(re.compile(rf"Shelved until .*=1\+1 {re.escape(MARKUP)}"))
    expect(page.locator("#banner")).to_contain_text("1 set aside")
    assert axe(page) == []

    # What a filter hides is not acknowledged unseen.
    page.get_by_label("Search").fill("door")
    expect(page.locator("#standing")).to_contain_text("The filters hide 1 alarm.")
    page.reload()
    press(page, "Acknowledge all 3")
    expect(page.locator("#standing tr.acknowledged")).to_have_count(3)
    assert [a["kind"] for a in doors.get("alarms", state="unacknowledged")] == ["communication"]

    press(aside, "Unshelve")
    expect(aside).to_be_hidden()
    expect(door.get_by_role("link", name="Door0")).to_be_focused()
    page.keyboard.press("Enter")
    press(page, "Take out of service…")
    page.get_by_label("Reason").fill("no switch")
    press(page, "Take out of service")
    expect(page.locator(".alarm-now")).to_have_text("Out of service")
    press(page, "Put in service")
    expect(page.locator(".alarm-now")).to_have_text("Unacknowledged")

    page.set_viewport_size(PHONE)
    visit(page, doors, "?lang=uz&theme=dark#/alarms/journal?event=shelved")
    expect(page.locator("#journal tbody tr")).to_have_text([re.compile(re.escape(MARKUP))])
    assert (overflow(page) <= 0, axe(page)) == (True, [])
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    _, line = download.value.path().read_text(encoding="utf-8").splitlines()
    assert line.endswith(f",'=1+1 {MARKUP}")
    page.get_by_role("link", name="Statistika").click()
    calls = doors.get("reports/alarms")["calls"]
    expect(page.locator(".figures dd").first).to_have_text(str(calls))


def test_a_double_click_does_not_acknowledge_the_next_alarm_unseen(doors, page):
    banner, held = page.locator("#banner"), []
    open_the_doors(doors)
    page.clock.install()
    visit(page, doors, "#/nowhere")
    expect(page.locator("#alarm-count")).to_have_text("5")
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 2"))
    first = banner.get_by_role("link").first.get_attribute("href")
    page.route("**/acknowledge?*", lambda route: held.append((route, route.fetch())))
    answer = banner.get_by_role("button", name="Acknowledge")
    answer.dispatch_event("click")
    # The stream shows the next alarm before the answer has come, which waits for the disk.
    expect(banner.get_by_role("link").first).not_to_have_attribute("href", first)
    route, response = wait_for(lambda: page.evaluate("true") and held)[0]
    with page.expect_event("requestfinished", lambda asked: "acknowledge" in asked.url):
        route.fulfill(response=response)
    page.evaluate("fetch('health').then(() => {})")
    assert answer.get_attribute("aria-disabled") == "true"
    page.clock.resume()
    expect(answer).to_be_enabled()


def test_the_sound_tells_of_a_block_is_silenced_and_comes_back_for_a_new_alarm(doors, page):
    horn, banner = page.locator("#horn"), page.locator("#banner")

    def hear(*periods):
        wait_for(lambda: page.evaluate(HEARD) == list(periods))

    page.add_init_script(LISTEN)
    page.clock.install()
    visit(page, doors, "?lang=ru&flow=l/s#/alarms")
    expect(horn).to_contain_text("Браузер блокирует звук")
    hear()
    horn.click()
    hear(3)  # the tune of a high priority
    horn.click()
    hear()

    doors.http.post("/api/v1/readings", json={"tag": "ps1.p1.flow", "value": 0.62})
    hear(6)
    expect(page.locator("#standing")).to_contain_text(re.compile(r"Расход.*500\sл/с.*620\sл/с"))
    expect(banner.get_by_role("alert")).to_contain_text("620")
    for state in ("устройств", "620"):
        expect(banner.get_by_role("link").first).to_contain_text(re.compile(state))
        press(banner, "Квитировать")
    hear()
    expect(banner.get_by_role("button", name="Квитировать")).to_be_hidden()

    horn.click()
    page.get_by_label("Высокий приоритет и выше").check()
    page.keyboard.press("Enter")
    open_the_doors(doors)
    expect(page.locator("#alarm-count")).to_have_text("6")
    hear()

    doors.process.kill()
    doors.process.wait()
    expect(page.locator("#lost")).to_be_visible()
    page.clock.fast_forward(15_000)
    hear(6)
