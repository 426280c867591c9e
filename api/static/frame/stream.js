// The stream of live values and alarms. A connection can die without closing, so silence is a loss.

import { forgetTags } from "../lib/live.js";
import { get, Refusal, url } from "../lib/server.js";
import { site } from "../lib/site.js";
import { setNow } from "../lib/time.js";
import { startAgain } from "../login/login.js";
import { dropTags, takeChanges } from "./changes.js";
import { showContact, showLost } from "./connection.js";
import { shareWithOtherTabs, tellOtherTabs } from "./tabs.js";

const SILENCE_LIMIT = 3500;
const RETRY = 1000;

/** @type {EventSource | undefined} */
let source;
/** @type {string[]} */
let patterns = [];
let onRestart = () => {};
let isWanted = true;
let [watchdog, retry] = [0, 0];

/**
 * @param {string[]} tags names or patterns, in place of those that were followed
 * @param {() => void} restarted is called when the service has begun anew with the same stations
 */
export function follow(tags, restarted) {
  const isSame = source && !patterns.length && !tags.length;
  [patterns, onRestart, isWanted] = [tags, restarted, true];
  if (!watchdog) expectMore();
  if (!isSame) open();
}

/** Alarms go on coming, while the next page loads. */
export function unfollow() {
  isWanted = false;
  dropTags();
  forgetTags();
}

function expectMore() {
  clearTimeout(watchdog);
  watchdog = setTimeout(() => {
    showLost();
    // On a slow link, a new stream may need longer than the limit to begin.
    watchdog = setInterval(open, 2 * SILENCE_LIMIT);
    open();
  }, SILENCE_LIMIT);
}

function close() {
  clearTimeout(retry);
  source?.close();
}

function open() {
  close();
  source = new EventSource(url("ui/stream", { tag: patterns }));
  source.onmessage = ({ data }) => take(JSON.parse(data));
  source.onerror = askWhy;
  source.addEventListener("access", leave);
}

/** A stream does not tell why it has ended, but another request does. */
async function askWhy() {
  close();
  retry = setTimeout(open, RETRY);
  try {
    await get("api/v1/me");
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) leave();
    else showLost();
  }
}

function leave() {
  rest();
  startAgain();
}

/** The service has restarted, or has taken up another site file. */
async function compareSites() {
  const fresh = await get("ui/site").catch(() => null);
  if (fresh && JSON.stringify({ ...fresh, started: site.started }) === JSON.stringify(site)) {
    site.started = fresh.started;
    onRestart();
  } else if (fresh) leave();
  else retry = setTimeout(open, RETRY);
}

/** @param {import("./changes.js").Update} update */
function take(update) {
  if (update.rights && update.rights !== site.rights) return leave();
  expectMore();
  setNow(update.time);
  showContact(update.time, update.storage);
  takeChanges(update, isWanted);
  tellOtherTabs(Boolean(update.standing));
  if (update.started !== undefined && update.started !== site.started) compareSites();
}

function rest() {
  close();
  clearTimeout(watchdog);
}

function wake() {
  expectMore();
  open();
}

shareWithOtherTabs(() => watchdog !== 0, rest, wake);
