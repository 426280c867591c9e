// The login page, and the user's corner of the top bar.

import { fill, html, useStyles } from "../lib/dom.js";
import { capitalised, nameOf, say, sayAs } from "../lib/language.js";
import { post, Refusal } from "../lib/server.js";
import { site } from "../lib/site.js";
import { button } from "../parts/controls.js";
import { formDialog, openDialog } from "../parts/dialog.js";
import { field, form, input } from "../parts/form.js";
import { icon } from "../parts/icons.js";
import { card, facts, toolbar } from "../parts/layout.js";

await useStyles("./login.css", import.meta.url);

const LEAST_LENGTH = 12;

/** @type {Promise<unknown>} */
let sending = Promise.resolve();

/** A reload would cut off an answer that brings a new cookie, so it waits for that. */
export const startAgain = () => sending.catch(() => {}).then(() => location.reload());

/** @type {(path: string, body?: object) => Promise<void>} */
async function sendAndStartAgain(path, body) {
  sending = post(`api/v1/${path}`, body);
  await sending;
  startAgain();
}

/** @type {(name: string, autocomplete: string) => HTMLInputElement} */
const secret = (name, autocomplete) =>
  input(name, { type: "password", autocomplete, required: true });

export const newPasswordFields = () => [
  field(
    say("New password"),
    secret("new", "new-password"),
    say("At least {count} characters.", { count: LEAST_LENGTH }),
  ),
  field(say("Once more"), secret("again", "new-password")),
];

/** @param {Record<string, string>} typed into those fields */
export function newPassword(typed) {
  if (typed.new !== typed.again) throw new Error(say("The two new passwords differ."));
  return typed.new;
}

/** @param {HTMLElement} holder */
export function showLogin(holder) {
  const title = sayAs("page", "Log in");
  const name = input("name", {
    autocomplete: "username",
    autocapitalize: "none",
    required: true,
    maxlength: 200,
  });
  const password = secret("password", "current-password");
  const fields = [
    html("h1", {}, title),
    html("p", { class: "quiet" }, say("This screen shows no values and no alarms until you do.")),
    field(say("User name"), name),
    field(say("Password"), password),
  ];
  /** @param {Record<string, string>} typed */
  function logIn(typed) {
    password.select();
    return sendAndStartAgain("login", typed);
  }
  document.title = `${title} · Nasos`;
  document.body.classList.add("logged-out");
  fill(holder, card(null, form(fields, say("Log in"), logIn)));
  name.focus();
}

function askForNewPassword() {
  const fields = [
    field(say("Current password"), secret("current", "current-password")),
    newPasswordFields(),
  ];
  formDialog(say("Change the password"), fields, say("Change"), (typed) =>
    sendAndStartAgain("me/password", { current: typed.current, new: newPassword(typed) }),
  );
}

async function logOut() {
  try {
    await sendAndStartAgain("logout");
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 401)) throw error;
    startAgain();
  }
}

function openAccount() {
  const names = site.stations.map((station) => station.name);
  const problem = html("p", { class: "problem", role: "alert" });
  const change = button(say("Change the password"), () => {
    dialog.close();
    askForNewPassword();
  });
  // A toast would lie behind the dialog, and whoever walks away must know that it failed.
  const leave = button(say("Log out"), () =>
    logOut().catch(() => fill(problem, say("You are still logged in. Try again."))),
  );
  const dialog = openDialog(
    say("Your account"),
    html(
      "div",
      { class: "form" },
      facts([
        [say("User name"), site.user],
        [say("Role"), capitalised(nameOf("role", site.role))],
        [say("Stations"), names.length > 6 ? names.length : names.join(", ")],
      ]),
      problem,
      toolbar(change, leave),
    ),
  );
}

/** @returns {Child} */
export const userCorner = () =>
  site.user &&
  button([icon("user"), html("span", {}, site.user)], openAccount, { title: say("Your account") });
