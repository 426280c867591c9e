// The strip above every page: the alarm that needs an answer first, the counts, and the sound.

import { address } from "../lib/address.js";
import { assign, byId, fill, html, refill, setText, useStyles } from "../lib/dom.js";
import { nameOf, say, sayCount } from "../lib/language.js";
import { live, on } from "../lib/live.js";
import { may } from "../lib/site.js";
import { button } from "../parts/controls.js";
import { alarmText, badge, isShown, PRIORITIES } from "../parts/priority.js";
import { acknowledge, awaitsAnswer } from "./actions.js";
import { calling, callOf, horn } from "./horn.js";
import { alarmAddress, whenText, whereText } from "./words.js";

await useStyles("./banner.css", import.meta.url);

const SETTLING = 700; // a press this soon after a change was meant for the alarm before
const WARNING_ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M8 0l8 16H0z" fill="#c01d1d"/><path d="M7 5h2v6H7zm0 7h2v2H7z" fill="#fff"/></svg>',
)}`;

/** @param {Alarm} alarm */
const headline = (alarm) =>
  html(
    "a",
    { href: alarmAddress(alarm.id), title: alarmText(alarm) },
    badge(alarm.priority, !alarm.active),
    html("time", {}, whenText(alarm.raised_at)),
    html("strong", {}, whereText(alarm)),
    html("span", { class: "banner-text" }, alarmText(alarm)),
    alarm.state !== "unacknowledged" && html("small", {}, nameOf("state", alarm.state)),
  );

/** @param {Alarm[]} shown */
function counts(shown) {
  const aside = live.alarms.filter(({ state }) => ["shelved", "out_of_service"].includes(state));
  const links = PRIORITIES.map((priority) => {
    const own = shown.filter((alarm) => alarm.priority === priority);
    const style = `priority ${priority}${own.some((alarm) => alarm.active) ? "" : " past"}`;
    const label = say("Priority {priority}: {count}", {
      priority: nameOf("priority", priority),
      count: own.length,
    });
    const href = address(["alarms"], { priority });
    const attributes = { class: style, href, title: label, "aria-label": label };
    return shown.length > 1 && own.length > 0 && html("a", attributes, own.length);
  });
  const asideText = sayCount("{count} set aside", "{count} set aside", aside.length);
  const href = address(["alarms"], { state: "aside" });
  return [links, aside.length > 0 && html("a", { class: "quiet", href }, asideText)];
}

/** @param {HTMLElement} herald Tells a screen reader of each new call, and marks the tab. */
function announceCalls(herald) {
  const tabIcon = /** @type {HTMLLinkElement} */ (document.querySelector("link[rel=icon]"));
  const usualIcon = tabIcon.href;
  let told = new Set();
  on("alarms", () => {
    const calls = calling();
    const news = calls.find((alarm) => !told.has(callOf(alarm)));
    told = new Set(calls.map(callOf));
    if (news || !calls.length)
      setText(herald, news ? `${whereText(news)}: ${alarmText(news)}` : "");
    assign(tabIcon, { href: calls.length ? WARNING_ICON : usualIcon });
  });
}

/** @param {HTMLElement} holder */
export function mountBanner(holder) {
  const [first, tally] = ["first", "counts"].map((name) =>
    html("div", { class: `banner-${name}` }),
  );
  const herald = html("div", { class: "unseen", role: "alert" });
  let [answered, settling] = [{ id: 0, call: "" }, 0];
  // A button is freed when its action ends, by which time the next alarm may have just come.
  const acknowledgeAndSettle = () =>
    acknowledge(answered.id).then(() => new Promise((done) => setTimeout(done, SETTLING)));
  const answer = button(say("Acknowledge"), acknowledgeAndSettle, { hidden: true });
  assign(holder, { role: "region", "aria-label": say("The most urgent alarm") });
  fill(holder, first, answer, tally, horn(), herald);
  announceCalls(herald);

  /** @param {Alarm} alarm */
  function aimAt(alarm) {
    if (answered.call === callOf(alarm)) return;
    if (!answer.hidden) {
      assign(answer, { "aria-disabled": true });
      clearTimeout(settling);
      settling = setTimeout(() => assign(answer, { "aria-disabled": null }), SETTLING);
    }
    answered = { id: alarm.id, call: callOf(alarm) };
  }

  on("alarms", () => {
    const shown = live.alarms.filter(isShown);
    const alarm = calling()[0] ?? shown.find((one) => one.active) ?? shown[0];
    refill(first, alarm ? headline(alarm) : html("span", { class: "quiet" }, say("No alarms")));
    refill(tally, counts(shown));
    assign(holder, { class: alarm?.active ? `${alarm.priority} ${alarm.state}` : null });
    if (alarm) aimAt(alarm);
    answer.hidden = !(alarm && awaitsAnswer(alarm) && may("dispatcher"));
    // On a phone the banner scrolls away, and this does not.
    assign(byId("alarm-count"), { class: calling()[0]?.priority ?? null });
    setText(byId("alarm-count"), shown.length ? String(shown.length) : "");
  });
}
