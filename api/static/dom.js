// Elements are built from nodes and text, never from markup, so users' text stays text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export const html = (name, attributes = {}, ...children) =>
  filled(document.createElement(name), attributes, children);

export const svg = (name, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

export const card = (...children) => html("section", { class: "card" }, ...children);

export function table(headings, body) {
  const head = html("thead", {}, html("tr", {}, headings.map((h) => (h.nodeType ? h : html("th", {}, h)))));
  return html("div", { class: "scroll" }, html("table", {}, head, body));
}
