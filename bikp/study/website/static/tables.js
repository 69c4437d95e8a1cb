// Puts each table in a frame that scrolls, and pins its row labels. CSS alone cannot: their widths vary.
const LONG_LABEL = 14, PROSE = 36; // characters
const MAX_PINNED = 0.55; // of the frame's width

// Each cell with its first column, which cells that span rows push to the right.
function placed(table) {
  const freeFromRow = [], cells = [];
  [...table.rows].forEach((row, number) => {
    let column = 0;
    for (const cell of row.cells) {
      while (freeFromRow[column] > number) column++;
      cells.push({ cell, column });
      for (let span = 0; span < cell.colSpan; span++) freeFromRow[column++] = number + cell.rowSpan;
    }
  });
  return cells;
}

function pinLabels(frame) {
  const table = frame.firstElementChild, cells = placed(table);
  const first = [...table.rows].find((row) => row.querySelector("td"));
  if (!first || !frame.clientWidth) return;
  frame.classList.remove("tight", "pinned");
  for (const { cell } of cells) cell.classList.remove("row-label");
  if (frame.scrollWidth <= frame.clientWidth) return;

  frame.classList.add("tight");
  // In a list of claims, the claim is the label, even if its source stands before it.
  const claim = [...table.rows[0].cells].findIndex((cell) => cell.textContent === "claim");
  const labels = [...first.cells].slice(0, Math.max(1, claim + 1, first.querySelectorAll("th").length));
  const columns = labels.map((_, index) =>
    cells.filter(({ cell, column }) => column === index && cell.colSpan === 1).map(({ cell }) => cell));
  for (const cell of columns.flat()) {
    cell.classList.add("row-label");
    cell.classList.toggle("long", cell.textContent.length > LONG_LABEL);
  }
  // If the labels leave too little room, the outer ones scroll away, since the inner ones tell the rows apart.
  // If the last one alone does, nothing is pinned.
  const widths = labels.map((label) => label.getBoundingClientRect().width);
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  let outer = 0;
  while (outer < labels.length && sum(widths.slice(outer)) > MAX_PINNED * frame.clientWidth) outer++;
  frame.classList.toggle("pinned", outer < labels.length);
  columns.forEach((column, index) => {
    for (const cell of column) cell.style.left = `${sum(widths.slice(0, index)) - sum(widths.slice(0, outer))}px`;
  });
}

document.addEventListener("DOMContentLoaded", () => {
  // A frame's width also changes when a fold around it opens.
  const widths = new ResizeObserver((changes) => changes.forEach(({ target }) => requestAnimationFrame(() => pinLabels(target))));
  for (const table of document.querySelectorAll(".bd-article table")) {
    for (const cell of table.querySelectorAll("td:not(:first-child)")) {
      cell.classList.toggle("prose", cell.textContent.length > PROSE);
    }
    // A name like random_start_gap may wrap, as words do.
    for (const cell of table.querySelectorAll("th")) {
      if (cell.children.length || !cell.textContent.includes("_")) continue;
      cell.replaceChildren(...cell.textContent.split(/(?<=_)/).flatMap((part) => [part, document.createElement("wbr")]));
    }
    const frame = Object.assign(document.createElement("div"), { className: "table-frame", tabIndex: 0 });
    table.replaceWith(frame);
    frame.append(table);
    widths.observe(frame);
  }
});

// Fitting the tables moves whatever follows them, after the browser has chosen where a link lands.
window.addEventListener("load", () => {
  const target = document.querySelector(":target");
  if (!target || performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
  document.querySelectorAll(".table-frame").forEach(pinLabels);
  target.scrollIntoView({ behavior: "instant" });
});
