// The alarm banner, the list of standing alarms and the journal.

import { card, html, table } from "./dom.js";
import { moment } from "./format.js";
import { repeat, request } from "./server.js";

const MARKS = { critical: "✖", high: "▲", medium: "◆", low: "●" };
const JOURNAL_ROWS = 200;

export const badge = (priority, isPast = false) =>
  html("span", { class: `priority ${priority} ${isPast ? "past" : ""}` }, `${MARKS[priority]} ${priority}`);

export function worstBadge(alarms, owner) {
  const own = alarms.filter((alarm) => alarm.state !== "returned" && alarm.tag.startsWith(`${owner}.`));
  const worst = Object.keys(MARKS).find((priority) => own.some((alarm) => alarm.priority === priority));
  return worst ? [badge(worst)] : [];
}

function place(tag, site) {
  const [key, unitKey, signal] = tag.split(".");
  const station = unitKey && site.stations.find((candidate) => candidate.key === key);
  const unit = signal && station?.units.find((candidate) => candidate.key === unitKey);
  if (unit) return html("a", { class: "nowrap", href: `#/unit/${key}/${unitKey}` }, `${station.name}, ${unit.name}`);
  return station ? station.name : tag;
}

function acknowledgeButton(alarm) {
  const onclick = async ({ currentTarget: button }) => {
    button.disabled = true;
    try {
      await request(`api/v1/alarms/${alarm.id}/acknowledge`, [], { method: "POST" });
    } catch (error) {
      Object.assign(button, { disabled: false, textContent: "Failed: try again", title: error.message });
    }
  };
  return alarm.state !== "acknowledged" && html("button", { onclick }, "Acknowledge");
}

export function banner(alarms, site) {
  const [first] = alarms;
  if (!first) return [html("span", { class: "quiet" }, "No alarms")];
  return [
    badge(first.priority, first.state === "returned"),
    html("strong", {}, place(first.tag, site)),
    html("span", {}, first.message),
    first.state !== "unacknowledged" && html("span", { class: "quiet" }, first.state),
    acknowledgeButton(first),
    alarms.length > 1 && html("a", { href: "#/alarms" }, `${alarms.length - 1} more`),
  ].filter(Boolean);
}

const row = (attributes, time, site, ...cells) =>
  html("tr", attributes, html("td", { class: "nowrap" }, moment(time, site)), cells.map((cell) => html("td", {}, cell)));

const emptyRow = (text) => html("tr", {}, html("td", { colspan: 6, class: "quiet" }, text));

export function alarmsPage(site, signal) {
  const [standing, journal] = [html("tbody", { id: "standing" }), html("tbody", { id: "journal" })];

  async function showJournal() {
    const entries = (await request("api/v1/alarms/journal", [], { signal })).slice(-JOURNAL_ROWS).reverse();
    const rows = entries.map((e) => row({}, e.time, site, badge(e.priority, true), place(e.tag, site), e.message, e.event));
    journal.replaceChildren(...(rows.length ? rows : [emptyRow("Nothing in the last seven days.")]));
  }
  repeat(showJournal, 3000, signal);

  return {
    title: "Alarms",
    patterns: [],
    elements: [
      card(html("h1", {}, "Standing alarms"), table(["Raised", "Priority", "Where", "Message", "State", ""], standing)),
      card(
        html("h2", {}, "Journal ", html("small", {}, `the last ${JOURNAL_ROWS} events of seven days`)),
        table(["Time", "Priority", "Where", "Message", "Event"], journal),
      ),
    ],
    showAlarms(alarms) {
      const rows = alarms.map((a) =>
        row({ class: a.state }, a.raised_at, site, badge(a.priority, a.state === "returned"),
          place(a.tag, site), a.message, a.state, acknowledgeButton(a)));
      standing.replaceChildren(...(rows.length ? rows : [emptyRow("None.")]));
    },
  };
}
