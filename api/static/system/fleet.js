// A centre's nodes, the worst first.

import { html } from "../lib/dom.js";
import { NOTHING, numeral } from "../lib/format.js";
import { say, sayAs, sayCount } from "../lib/language.js";
import { get } from "../lib/server.js";
import { durationText } from "../lib/time.js";
import { card } from "../parts/layout.js";
import { liveTable } from "./live-table.js";
import { agoText, keptFresh, stationsText, verdict } from "./words.js";

const [NAMED_STATIONS, CLOCK_TOLERANCE] = [3, 5];

/** @param {any} node */
function stateOf({ cut_off, last_heard, fault }) {
  if (cut_off) return verdict(false, sayAs("node", "Cut off"));
  if (fault) return [verdict(false), html("span", { class: "note" }, fault)];
  return last_heard ? verdict(true, say("Answers")) : sayAs("node", "Awaited");
}

/** @param {number | null} lead */
function clockText(lead) {
  if (lead === null) return NOTHING;
  if (Math.abs(lead) < CLOCK_TOLERANCE) return say("In order");
  const time = durationText(Math.abs(lead));
  const text = lead > 0 ? say("Fast by {time}", { time }) : say("Slow by {time}", { time });
  return html("span", { class: "warn-text" }, text);
}

/** @param {string[]} keys */
function someStations(keys) {
  const more = keys.length - NAMED_STATIONS;
  const others = more > 0 && ` ${sayCount("and {count} more", "and {count} more", more)}`;
  return keys.length ? [stationsText(keys.slice(0, NAMED_STATIONS)), others] : NOTHING;
}

/** @type {import("../parts/table.js").Column<any>[]} */
const COLUMNS = [
  {
    heading: sayAs("node", "Node"),
    class: "system-wraps",
    cell: ({ node }) => html("strong", {}, node),
  },
  {
    heading: say("Stations"),
    class: "system-wraps",
    cell: ({ stations }) => someStations(stations),
  },
  { heading: say("State"), cell: stateOf },
  {
    heading: say("Last heard"),
    number: true,
    // The centre forgets this when it restarts, so it cannot say "never".
    cell: ({ last_heard }) => (last_heard ? agoText(last_heard) : NOTHING),
  },
  { heading: sayAs("node", "Clock"), number: true, cell: (one) => clockText(one.clock_ahead_s) },
  { heading: say("Scans still to come"), number: true, cell: (one) => numeral(one.owed_scans) },
  {
    heading: say("Actions it is yet to hear of"),
    number: true,
    cell: (one) => numeral(one.waiting_orders),
  },
];

/** @param {any} node The worse, the higher. */
const rank = ({ cut_off, fault, last_heard, clock_ahead_s }) =>
  [Math.abs(clock_ahead_s) >= CLOCK_TOLERANCE, !last_heard, Boolean(fault), cut_off].lastIndexOf(
    true,
  );

/** @type {(visit: Visit) => Promise<Child[]>} */
export async function fleet(visit) {
  const title = sayAs("node", "Nodes");
  const list = liveTable(
    title,
    COLUMNS,
    (row) => row.node,
    (row) => `${row.node} ${row.stations} ${stationsText(row.stations)}`,
    visit,
  );
  async function refresh() {
    /** @type {any[]} */
    const nodes = await get("api/v1/nodes", {}, visit.signal);
    list.show(nodes.sort((a, b) => rank(b) - rank(a)));
  }
  const note = [say("The links to devices are on each node's own dashboard."), " ", list.note];
  return [
    await keptFresh(refresh, 3000, visit.signal),
    card({ title, id: "nodes", note, actions: list.search }, list.element),
  ];
}
