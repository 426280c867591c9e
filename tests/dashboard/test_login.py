"""The login in Chromium."""

from playwright.sync_api import expect

from tests.accounts.conftest import cheap_hashes, service
from tests.accounts.site import PASSWORD
from tests.dashboard.browser import PHONE, axe, visit

__all__ = ["cheap_hashes", "service"]  # fixtures

# Notes, across reloads, whether the page ever said that the connection was lost.
WATCH_FOR_OUTAGES = """new MutationObserver(() => {
  if (document.body?.classList.contains("lost")) sessionStorage.lost = "yes";
}).observe(document, { attributes: true, subtree: true });"""


def log_in(page, name, password=PASSWORD):
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def test_logging_in_changing_the_password_and_logging_out(service, page):
    page.set_viewport_size(PHONE)
    page.goto(f"{service.url}/#/unit/ps1/p1")
    log_in(page, service.add("on-duty", "dispatcher"), "not the password")
    expect(page.locator(".problem")).to_have_text("Wrong name or password.")
    assert axe(page) == []
    log_in(page, "on-duty")
    expect(page.locator("#user")).to_have_text("on-duty")
    expect(page.locator("h1")).to_contain_text("p1")
    assert page.evaluate("[document.cookie, document.documentElement.scrollWidth]") == ["", 390]

    page.get_by_role("button", name="on-duty").click()
    expect(page.locator("dialog")).to_contain_text("Dispatcher")
    page.get_by_role("button", name="Change the password").click()
    for label, typed in {
        "Current": PASSWORD,
        "New": "a newer passphrase",
        "Once": "a slip",
    }.items():
        page.get_by_label(label).fill(typed)
    page.keyboard.press("Enter")
    expect(page.locator(".problem")).to_contain_text("differ")
    page.get_by_label("Once").fill("a newer passphrase")
    with page.expect_event("load"):
        page.keyboard.press("Enter")
    page.get_by_role("button", name="on-duty").click()
    page.get_by_role("button", name="Log out").click()
    expect(page.locator("h1")).to_have_text("Log in")
    assert service.log_in("on-duty", "a newer passphrase").status_code == 200


def test_an_open_page_follows_its_account_with_no_false_outage(service, page):
    page.add_init_script(WATCH_FOR_OUTAGES)
    page.goto(service.url)
    log_in(page, service.add("screen"))
    expect(page.locator("#clock")).not_to_be_empty()
    expect(page.locator("main")).to_contain_text("Yonder lift")
    expect(page.locator("main .value.good").first).to_be_attached()  # its stream is open
    service.accounts.change("screen", stations=frozenset(["ps1"]))
    expect(page.locator("main")).not_to_contain_text("Yonder lift")
    expect(page.locator("main")).to_contain_text("First lift")
    expect(page.locator("#clock")).not_to_be_empty()

    page.context.clear_cookies()  # the open stream goes on, and the next one is refused
    page.get_by_role("link", name="System").click()
    log_in(page, "screen")
    expect(page.locator("#clock")).not_to_be_empty()
    service.accounts.change("screen", disabled=True)
    expect(page.locator("h1")).to_have_text("Log in")
    assert page.evaluate("sessionStorage.lost") is None


def test_a_page_follows_a_change_that_came_while_it_had_no_stream(service, page):
    page.route("**/ui/stream?*", lambda route: route.abort())
    page.goto(service.url)
    log_in(page, service.add("cut-off"))
    expect(page.locator("main")).to_contain_text("Yonder lift")
    service.accounts.change("cut-off", stations=frozenset(["ps1"]))
    page.unroute("**/ui/stream?*")
    expect(page.locator("main")).not_to_contain_text("Yonder lift")
    expect(page.locator("main .value.good").first).to_be_attached()


def test_each_role_is_offered_what_it_may_do(service, page):
    def enter(role, stations=None):
        name = service.add(f"page-{role}", role, stations)
        page.goto("about:blank")  # or it would reload as its login ends
        page.request.post(f"{service.url}/api/v1/login", data={"name": name, "password": PASSWORD})
        visit(page, service, "#/system/storage")

    enter("viewer")
    expect(page.locator(".tabs a")).to_have_text(["Status"])
    expect(page.locator(".notice")).to_contain_text("engineer")
    page.locator("#banner a").first.click()
    expect(page.locator("#history")).to_contain_text("Raised")
    expect(page.locator("#alarm button, #banner button:visible:not(#horn)")).to_have_count(0)

    enter("engineer", ["ps1"])
    expect(page.locator(".tabs a")).to_have_text(["Status", "Links"])
    expect(page.locator(".notice")).to_contain_text("limited by station")
