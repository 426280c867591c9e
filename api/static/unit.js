// One unit: its curves with the live point, its values with their reasons, and its trends.

import { worstBadge } from "./alarms.js";
import { curveChart } from "./curves.js";
import { card, html } from "./dom.js";
import { number, signalName, unitName } from "./format.js";
import { repeat, request } from "./server.js";
import { trendsCard } from "./trends.js";
import { value } from "./values.js";

const TRENDS = ["delivery", "head", "input_power", "pump_efficiency", "cavitation_margin", "specific_energy"];

const signalOf = (tag) => tag.tag.split(".").at(-1);

function readingsTable(tags) {
  const rows = tags.map((tag) => html("tr", {},
    html("td", {}, signalName(signalOf(tag)), html("small", { "data-reason": tag.tag })),
    html("td", { class: "number" }, value(tag.tag)),
    html("td", { class: "quiet" }, unitName(tag.unit))));
  return html("table", { class: "readings" }, rows);
}

// Each reason is written out once, at the first value that has it.
function showReasons(root, tags) {
  const said = new Set();
  for (const element of root.querySelectorAll("[data-reason]")) {
    const { reason } = tags[element.dataset.reason];
    element.textContent = said.has(reason) ? "" : reason;
    said.add(reason);
  }
}

export function unitPage(site, station, unit, signal) {
  const path = `${station.key}.${unit.key}`;
  const [drawing, setting, mark] = [html("div"), html("small"), html("span")];
  const [layout, below] = [html("div", { class: "unit" }), html("div")];
  let chart, readings, isAlarmed;

  function draw() {
    if (chart === null) drawing.textContent = "No curve: the unit has no pump model, or its blade angle is off the curves.";
    if (!chart || !readings) return;
    const blades = chart.blade_angle === null ? "" : `, blades at ${number(chart.blade_angle, "deg")}°`;
    setting.textContent = `at ${number(chart.speed, "rpm")} rpm${blades}`;
    drawing.replaceChildren(curveChart(chart, readings, isAlarmed));
  }

  function build(tags) {
    const ofUnit = tags.filter((tag) => tag.tag.startsWith(`${path}.`));
    const ofStation = tags.filter((tag) => !ofUnit.includes(tag));
    const isDerived = (tag, signals) => signals.includes(signalOf(tag));
    layout.append(
      card(html("h2", {}, "Operating point ", setting), drawing),
      card(html("h2", {}, "Computed"), readingsTable(ofUnit.filter((t) => isDerived(t, site.derived.unit) && signalOf(t) !== "operating"))),
      card(
        html("h2", {}, "Measured"), readingsTable(ofUnit.filter((t) => !isDerived(t, site.derived.unit))),
        html("br"), html("h2", {}, "At the station"),
        readingsTable(ofStation.filter((t) => !isDerived(t, site.derived.station) || signalOf(t) === "static_lift"))));
    below.append(trendsCard(TRENDS.map((name) => readings[name]), site, signal));
  }

  repeat(async () => {
    chart = await request("ui/chart", { station: station.key, unit: unit.key }, { signal });
    draw();
  }, 2000, signal);

  return {
    title: `${station.name}, ${unit.name}`,
    patterns: [`${path}.*`, `${station.key}.*`],
    elements: [
      html("div", { class: "heading" },
        html("h1", {}, `${station.name}, ${unit.name}`), html("small", {}, unit.model), value(`${path}.operating`), mark,
        html("span", { class: "end" }),
        station.units.filter((other) => other !== unit).map((other) => html("a", { href: `#/unit/${station.key}/${other.key}` }, other.name))),
      layout,
      below,
    ],
    showTags(tags) {
      const all = Object.values(tags);
      readings = Object.fromEntries(all.filter((t) => t.tag.startsWith(`${path}.`)).map((t) => [signalOf(t), t]));
      if (!layout.hasChildNodes()) build(all);
      showReasons(layout, tags);
      draw();
    },
    showAlarms(alarms) {
      mark.replaceChildren(...worstBadge(alarms, path));
      isAlarmed = alarms.some((a) => a.tag === `${path}.cavitation_margin` && a.state !== "returned");
    },
  };
}
