// A unit's head, efficiency and NPSH against flow, with the system curve and the live point.

import { svg } from "./dom.js";

const [WIDTH, LEFT, RIGHT, GAP] = [560, 40, 14, 30];
const PANELS = [
  { name: "Head, m", curve: "head", live: "head", height: 215 },
  { name: "Pump efficiency, %", curve: "efficiency", live: "pump_efficiency", height: 100 },
  { name: "NPSH, m", curve: "npsh_required", live: "npsh_available", height: 100 },
];
const QUALITIES = ["good", "estimated", "stale"];

function axis(values, count, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / step);
  const last = Math.max(Math.ceil(most / step - 1e-9), first + 1);
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => +((first + n) * step).toPrecision(10));
  return { ticks, at: (v) => from + ((v / step - first) / (last - first)) * (to - from) };
}

const known = (xs, ys) => xs.map((x, n) => [x, ys[n]]).filter(([, y]) => y !== null);
const text = (x, y, anchor, content, style = "") => svg("text", { x, y, "text-anchor": anchor, class: style }, content);

function panel({ name, curve, live, height }, top, x, chart, readings, isAlarmed) {
  const pump = known(chart.flow, chart[curve]);
  const [flow, reading] = [readings.delivery, readings[live]];
  const hasPoint = flow.value !== null && reading.value !== null;
  const isHead = curve === "head";
  const system = isHead ? known(chart.system_flow, chart.system_head) : [];
  const values = [...pump.map(([, y]) => y), ...system.slice(0, 1).map(([, y]) => y), ...(hasPoint ? [reading.value] : [])];
  const title = text(LEFT, top - 8, "start", name, "name");
  if (!values.length) return [title, text(WIDTH / 2, top + height / 2, "middle", "The model has no such curve.")];

  const y = axis(values, height / 38, top + height, top);
  const line = (points, style) =>
    svg("polyline", { class: style, points: points.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ") });
  const label = ([a, b], anchor, content, shift) => text(x.at(a) + (anchor === "start" ? 4 : -4), y.at(b) + shift, anchor, content, "label");
  const [from, to] = (chart.working_range ?? [0, 0]).map(x.at);
  const quality = QUALITIES.findLast((q) => q === flow.quality || q === reading.quality);
  const isNpsh = curve === "npsh_required";
  return [
    title,
    svg("rect", { class: "range", x: from, width: to - from, y: top, height }),
    isHead && chart.working_range && text((from + to) / 2, top - 8, "middle", "working range"),
    ...x.ticks.map((t) => svg("line", { class: "grid", x1: x.at(t), x2: x.at(t), y1: top, y2: top + height })),
    ...y.ticks.flatMap((t) => [
      svg("line", { class: "grid", x1: LEFT, x2: WIDTH - RIGHT, y1: y.at(t), y2: y.at(t) }),
      text(LEFT - 6, y.at(t) + 4, "end", String(t)),
    ]),
    line(system.filter(([, head]) => head <= y.ticks.at(-1)), "system"),
    line(pump, "pump"),
    system.length > 0 && label(system[0], "start", "system", -7),
    pump.length > 0 && isHead && label(pump[Math.floor(pump.length / 4)], "start", "pump", -7),
    pump.length > 0 && isNpsh && label(pump[0], x.at(pump[0][0]) > LEFT + 60 ? "end" : "start", "required", -3),
    hasPoint && isNpsh && label([flow.value, reading.value], "start", "\u2002available", isAlarmed ? 12 : -4),
    hasPoint && svg("circle", {
      class: `point ${quality} ${isNpsh && isAlarmed ? "alarmed" : ""}`,
      "data-signal": live, cx: x.at(flow.value), cy: y.at(reading.value), r: 6,
    }),
  ];
}

// `readings` holds the unit's tags by signal.
export function curveChart(chart, readings, isAlarmed) {
  const x = axis([0, chart.flow.at(-1), readings.delivery.value ?? 0], 8, LEFT, WIDTH - RIGHT);
  let top = 22;
  const parts = PANELS.flatMap((description) => {
    const drawn = panel(description, top, x, chart, readings, isAlarmed);
    top += description.height + GAP;
    return drawn;
  });
  return svg("svg", { class: "curves", viewBox: `0 0 ${WIDTH} ${top + 6}`, role: "img", "aria-label": "Pump curves and the operating point" },
    parts,
    x.ticks.map((t) => text(x.at(t), top - GAP + 16, "middle", String(t))),
    text(WIDTH - RIGHT, top + 2, "end", "Flow, m³/s", "name"));
}
