// Elements, icons and numbers. A string child always becomes a text node, so names stay text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  return refill(element, children);
}

// Children may be nested lists. Empty ones are left out, so that `condition && child` works.
function refill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const ICONS = {
  search: "M14 14l5 5M15.5 9.5a6 6 0 1 1-12 0 6 6 0 0 1 12 0",
  map: "M11 7a4 4 0 1 1-8 0 4 4 0 0 1 8 0M20 9a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0M14 16.5a3 3 0 1 1-6 0 3 3 0 0 1 6 0",
  path: "M3 17l5-9 6 7 5-10M3 17h.1M8 8h.1M14 15h.1M19 5h.1",
  undo: "M7 4L3 8l4 4M3 8h10a5 5 0 0 1 0 10H8",
  style: "M3 6h16M3 16h16M8 3v6M14 13v6",
  download: "M11 3v11M6 10l5 5 5-5M4 19h14",
  plus: "M11 5v12M5 11h12",
  minus: "M5 11h12",
  fit: "M3 8V3h5M14 3h5v5M19 14v5h-5M8 19H3v-5",
  tidy: "M18 11a7 7 0 1 1-2.5-5.4M16 2v4h-4",
  lasso: "M7 14c-3-1-4-3-4-5 0-3 4-5 8-5s8 2 8 5-4 6-9 5c-4-1-5 3-2 3 2 0 2 2 0 3",
  close: "M6 6l10 10M16 6L6 16",
  dashes: "M2 11h4M9 11h4M16 11h4",
  star: "M11 3l2.4 5.2 5.6.7-4.1 3.9 1 5.6-4.9-2.7-4.9 2.7 1-5.6L3 8.9l5.6-.7z",
};
const icon = (name) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 22 22", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );

function button(label, onclick, { symbol, ...attributes } = {}) {
  const words = html("span", {}, label);
  return html("button", { type: "button", onclick, ...attributes }, symbol && icon(symbol), words);
}

const iconButton = (label, symbol, onclick) =>
  html(
    "button",
    { type: "button", class: "plain", title: label, "aria-label": label, onclick },
    icon(symbol),
  );

const whole = (count) => count.toLocaleString("en-US");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const figures = (value, digits = 4) => {
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(digits));
  return rounded && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
};
const clipped = (text, most) =>
  [...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const pairKey = (a, b) => (a < b ? `${a},${b}` : `${b},${a}`);

const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}
