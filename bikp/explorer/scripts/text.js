// Elements and numbers. Users' text reaches the page only as text nodes, never as HTML.

const $ = (id) => document.getElementById(id);
const range = (count) => Array.from({ length: count }, (_, k) => k);

function element(tag, children = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const cell = (content, className = "", tag = "td") => element(tag, [content].flat(), { className });
const tableRow = (cells, tag = "td") => element("tr", cells.map((own) => (own instanceof HTMLTableCellElement ? own : cell(own, "", tag))));

const clean = (value) => (Number.isInteger(value) ? value : Number(value.toPrecision(15)));
const formats = new Map();

// With so many decimals, or without `places` as many as it has.
function number(value, places = null) {
  const digits = places === null ? { maximumSignificantDigits: 17 } : { minimumFractionDigits: places, maximumFractionDigits: places };
  if (!formats.has(places)) formats.set(places, new Intl.NumberFormat("en", digits));
  return formats.get(places).format(clean(value)).replace(/^-(?=[0.]+$)/, "");
}

// A difference has no more digits than the numbers that it comes from.
function difference(a, b) {
  const places = Math.max(...[a, b].map((value) => (number(value).split(".")[1] ?? "").length));
  return Number((a - b).toFixed(Math.min(places, 100)));
}

const brief = (value) => value.toLocaleString("en", { notation: Math.abs(value) < 1e6 ? "standard" : "compact", maximumSignificantDigits: 6 });
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// From "4,000", "€ 12.50" or "1.2M" to a plain decimal, as text so that no digit changes. Null if it is no number.
function decimalOf(typed) {
  const plain = typed.replace(/[\s$£€¥]/g, "").replace("−", "-");
  const parts = /^(?:\+|(-))?([1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.(\d*))?([kKM]?)$/.exec(plain);
  if (!parts || !/\d/.test(plain) || plain.length > 50) return null;
  const [, sign = "", whole, fraction = "", suffix] = parts;
  const shift = { k: 3, K: 3, M: 6 }[suffix] ?? 0, decimals = fraction.padEnd(shift, "0");
  const before = (whole.replaceAll(",", "") + decimals.slice(0, shift)).replace(/^0+/, "") || "0";
  const after = decimals.slice(shift).replace(/0+$/, "");
  return sign + before + (after && `.${after}`);
}
