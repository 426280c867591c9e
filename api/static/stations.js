// The first page: every station, with its totals and its units.

import { worstBadge } from "./alarms.js";
import { html, table } from "./dom.js";
import { legend, value } from "./values.js";

const stationFigures = (money) => ({
  delivery: "Delivery, m³/s",
  static_lift: "Static lift, m",
  input_power: "Power, kW",
  specific_energy: "kWh/1000 m³",
  cost_rate: `Cost, ${money}`,
  waste_rate: `Waste, ${money}`,
});

const unitColumns = (money) => ({
  delivery: ["Delivery", "m³/s"],
  head: ["Head", "m"],
  input_power: ["Power", "kW"],
  pump_efficiency: ["Efficiency", "%"],
  bep_ratio: ["Of best flow", "%"],
  cavitation_margin: ["Cavitation", "margin, m"],
  waste_rate: ["Waste", money],
});

export function stationsPage(site) {
  const money = `${site.currency}/h`;
  const [figures, columns] = [stationFigures(money), unitColumns(money)];
  const marks = new Map();
  const mark = (owner) => marks.set(owner, html("span")).get(owner);

  const unitRow = (station, unit) => {
    const path = `${station.key}.${unit.key}`;
    return html("tr", {},
      html("td", {}, html("a", { href: `#/unit/${station.key}/${unit.key}` }, html("strong", {}, unit.name)), " ", mark(path)),
      html("td", {}, value(`${path}.operating`)),
      Object.keys(columns).map((signal) => html("td", { class: "number" }, value(`${path}.${signal}`))));
  };

  const stationCard = (station) => {
    const next = site.stations.find((other) => other.key === station.feeds);
    const report = `api/v1/reports/energy?${new URLSearchParams({ station: station.key, format: "csv" })}`;
    const headings = Object.values(columns).map(([name, unit]) => html("th", { class: "number" }, name, html("br"), unit));
    return html("section", { class: "card station" },
      html("div", {},
        html("div", { class: "heading" }, html("h2", {}, station.name), mark(station.key),
          next && html("small", {}, `feeds ${next.name}`)),
        html("dl", { class: "figures" }, Object.entries(figures).map(([signal, name]) =>
          html("div", {}, html("dt", {}, name), html("dd", {}, value(`${station.key}.${signal}`))))),
        html("a", { class: "quiet", href: report }, "Energy of the last seven days (CSV)")),
      table(["Unit", "State", ...headings], html("tbody", {}, station.units.map((unit) => unitRow(station, unit)))));
  };

  return {
    title: "Stations",
    patterns: [...Object.keys(figures).map((s) => `*.${s}`), ...["operating", ...Object.keys(columns)].map((s) => `*.*.${s}`)],
    elements: [...site.stations.map(stationCard), legend()],
    showAlarms(alarms) {
      for (const [owner, element] of marks) element.replaceChildren(...worstBadge(alarms, owner));
    },
  };
}
