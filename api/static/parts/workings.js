// A value that opens, to show the readings and the formula behind it, or why it is unavailable.

import { address } from "../lib/address.js";
import { html, refill } from "../lib/dom.js";
import { capitalised, nameOf, reasonText, say, signalText } from "../lib/language.js";
import { get, repeat } from "../lib/server.js";
import { placeOf, signalOf, tagText } from "../lib/site.js";
import { momentText } from "../lib/time.js";
import { bandOf, bandText } from "./band.js";
import { button } from "./controls.js";
import { openDialog } from "./dialog.js";
import { empty, failure } from "./states.js";
import { showReading, value } from "./value.js";

/**
 * @typedef {Reading & { symbol: string, name?: string, opens: boolean }} Term
 * @typedef {{ method: string, formula: string, is_used: boolean, terms: Term[] }} Way
 * @typedef {Reading & { origin: string, time: string | null, ways: Way[] }} Workings
 */

const PERIOD = 2000;

/** @type {Record<string, string>} */
const ORIGINS = {
  measured: say("Read from an instrument."),
  recorded: say("Read by eye, or taken from a log."),
  fixed: say("Fixed in the site file."),
};

/** @type {(tag: string, withUnit?: boolean) => HTMLElement} A live value, as a button. */
export function opening(tag, withUnit = true) {
  const shown = value(tag, withUnit);
  const open = () => openWorkings(shown.dataset.tag ?? tag);
  return button(shown, open, { class: "opens", "aria-haspopup": "dialog" });
}

/** @param {string} formula With each `_index` set low, and a power set high. */
const typeset = (formula) =>
  formula.split(/(_\w+|\^\(.*?\))/).map((part) => {
    if (part.startsWith("^")) return html("sup", {}, part.slice(2, -1));
    return part.startsWith("_") ? html("sub", {}, part.slice(1)) : part;
  });

/** @param {Reading} reading */
function still(reading) {
  const element = html("span", { "data-unit": "" });
  showReading(element, reading);
  return element;
}

/** @type {(term: Term, owner: string) => string} */
function termName({ name, tag }, owner) {
  if (name) return capitalised(name);
  const { unit } = placeOf(tag);
  const own = signalText(signalOf(tag));
  return unit && !placeOf(owner).unit ? `${unit.name}: ${own}` : own;
}

/** @type {(way: Way, owner: string) => Child} */
function wayParts({ method, formula, terms }, owner) {
  const rows = terms.map((term) => {
    const name = termName(term, owner);
    const link = { class: "opens", "data-opens": term.tag };
    return html(
      "div",
      { class: "term" },
      html("var", {}, typeset(term.symbol)),
      html(
        "span",
        {},
        term.opens ? button(name, () => openWorkings(term.tag), link) : name,
        html("small", {}, reasonText(term.reason)),
      ),
      still(term),
    );
  });
  const hasFormula = formula.includes(" ");
  return [
    html("h3", {}, method),
    hasFormula && html("p", { class: "formula" }, typeset(formula)),
    rows,
  ];
}

/** @type {(found: Workings) => Child} */
function parts(found) {
  const { tag, ways, time } = found;
  const band = bandOf(tag);
  const isChoice = ways.length > 1 && found.value === null;
  const isPlain = found.origin !== "measured" && found.quality === "good";
  return [
    html(
      "p",
      { class: "result" },
      still(found),
      html("small", {}, !isPlain && nameOf("quality", found.quality)),
    ),
    found.reason && html("p", { class: "notice" }, capitalised(reasonText(found.reason) ?? "")),
    html("p", { class: "quiet" }, ORIGINS[found.origin]),
    html("p", { class: "quiet" }, band && bandText(band, found.unit)),
    isChoice && html("p", {}, say("Any of these would give it:")),
    ways.map((way) => wayParts(way, tag)),
    html("p", { class: "quiet" }, time && say("As of {time}", { time: momentText(time, true) })),
    html("a", { href: address(["trends"], { tag, span: 86400 }) }, say("Show its trend")),
  ];
}

/**
 * A term opens in a dialog above this one, so closing goes back.
 * @param {string} tag
 */
export function openWorkings(tag) {
  const holder = html("div", { class: "workings" }, empty(say("Loading…")));
  const { signal } = openDialog(tagText(tag), holder);
  async function refresh() {
    try {
      const found = await get("ui/workings", { tag }, signal);
      const focused = holder.querySelector(":focus")?.getAttribute("data-opens");
      refill(holder, parts(found));
      const buttons = [...holder.querySelectorAll("button")];
      if (focused) buttons.find((one) => one.dataset.opens === focused)?.focus();
    } catch (error) {
      refill(holder, failure(error));
    }
  }
  repeat(refresh, PERIOD, signal);
}
