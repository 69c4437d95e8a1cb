// Bounds on the criteria and marks on items, and the solutions that they leave in view.

let view = rows;

const meets = (k, total) => state.bounds[k] === null || signs[k] * (total - Number(state.bounds[k])) >= 0;
const boundInWords = (k) => `${criteria[k].name} at ${signs[k] > 0 ? "least" : "most"}`;
const grouped = (decimal) => decimal.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

function passing(marks) {
  return rows.filter((row) => everyCriterion.every((k) => meets(k, totals[k][row])) && marks.every(([item, must]) => takes(row, item) === must));
}

function addBound(k) {
  const box = element("input", [], { type: "text", id: `number-${k}`, placeholder: "any", autocomplete: "off" });
  const slider = element("input", [], { type: "range", id: `bound-${k}`, min: 0, max: Math.max(levels[k].length - 1, 0), autocomplete: "off" });
  slider.ariaLabel = boundInWords(k);
  function set(bound, control) {
    state.bounds[k] = bound;
    showAll(control);
    remember(control);
  }
  slider.oninput = () => set(slider.valueAsNumber ? data.thresholds[k][slider.valueAsNumber] : null, slider);
  box.oninput = () => set(decimalOf(box.value), box);
  slider.onchange = box.onchange = () => {
    changing = null;
    finishGesture();
  };
  const note = element("span", [], { id: `note-${k}`, className: "warning", role: "status" });
  $("bounds").append(element("div", [element("label", [boundInWords(k)], { htmlFor: box.id }), box, slider, note]));
}

// The control that is `inUse` stays as the reader has it.
function showBound(k, inUse) {
  const box = $(`number-${k}`), slider = $(`bound-${k}`), bound = state.bounds[k];
  const first = levels[k].findIndex((total) => meets(k, total));
  if (box !== inUse) box.value = bound === null ? "" : grouped(criteria[k].places === 2 ? bound.replace(/\.\d$/, "$&0") : bound);
  if (slider !== inUse) slider.value = first < 0 ? slider.max : first;
  slider.ariaValueText = bound ?? "any";
  const isUnread = bound === null && box.value.trim() !== "";
  box.ariaInvalid = isUnread;
  let note = "";
  if (isUnread) note = "That is not a number, so it filters nothing. Write it like 4,000 or 12.5.";
  else if (first < 0 && rows.length) note = `No listed solution reaches that; the best has ${number(levels[k].at(-1), criteria[k].places)}.`;
  $(`note-${k}`).textContent = note;
}

// What the view would be without this mark, against what it is.
function effectOf(item) {
  const without = passing([...state.marks].filter(([other]) => other !== item));
  if (without.length === view.length) return "hides no further listed solution";
  if (!view.length) return `hides the last ${counted(without.length, "listed solution")}`;
  const losses = everyCriterion.flatMap((k) => {
    const [before, after] = [without, view].map((some) => number(totals[k][best(k, some)], criteria[k].places));
    return before === after ? [] : [`the best listed ${criteria[k].name} goes from ${before} to ${after}`];
  });
  return [`hides ${counted(without.length - view.length, "listed solution")}`, ...losses].join("; ");
}

function showMarks() {
  const lines = [...state.marks].sort(([a], [b]) => a - b).map(([item, must]) => {
    const remove = element("button", ["Remove"], { ariaLabel: `Remove the mark on ${items[item]}`, onclick: () => mark(item, null, $("marks")) });
    return element("li", [element("strong", [`${must ? "Must" : "Must not"} have ${items[item]}`]), `: ${effectOf(item)}. `, remove]);
  });
  $("marks").replaceChildren(...lines);
  // The command stands by the numbers that it would correct.
  $("unlisted").hidden = $("below").hidden = !lines.length;
  const place = $(lines.length ? "unlisted" : "hiding");
  if (place.nextElementSibling !== $("solve")) place.after($("solve"));
}

// What lies above `anchor` changes in height, so the page scrolls to keep it where it was.
function mark(item, must, anchor) {
  const top = anchor.getBoundingClientRect().top;
  if (must === null) state.marks.delete(item);
  else state.marks.set(item, must);
  showAll($("shares"), `mark-${item}`);
  scrollBy(0, anchor.getBoundingClientRect().top - top);
  remember();
}

function showFilters(inUse) {
  for (const k of everyCriterion) showBound(k, inUse);
  const withMarks = state.marks.size ? `, with ${counted(state.marks.size, "item")} marked` : "";
  $("count").textContent = $("result").textContent = `${number(view.length)} of ${counted(rows.length, "solution")} in view${withMarks}.`;
  showMarks();
}

function clearFilters() {
  state.bounds.fill(null);
  state.marks.clear();
  showAll();
  remember();
}
