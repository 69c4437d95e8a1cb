// The table of all items: their own columns, how often each is chosen, and their marks.

const MAX_ROWS = 300;
// A resource that is also a criterion is shown once.
const otherResources = resources.filter(({ name }) => !criteria.some((criterion) => criterion.name === name));
const amountColumns = [...criteria, ...otherResources];
const shownColumns = data.ownColumns.slice(0, 30); // The download has the others too.
const itemColumns = [...amountColumns, ...shownColumns];
let shares = [], listed = [], sorting = null, listedSorting;

const GROUPS = {
  all: () => true,
  sometimes: (item) => shares[item] > 0 && shares[item] < 1,
  always: (item) => view.length > 0 && shares[item] === 1,
  never: (item) => view.length > 0 && shares[item] === 0,
};

// The open items come first. This order goes by all solutions, so that no filter moves a row.
const usualOrder = (() => {
  const overall = items.map((_, item) => shareOf(item, rows) || 0);
  const rank = (item) => (overall[item] % 1 ? 1 + overall[item] : overall[item]);
  return range(items.length).sort((a, b) => rank(b) - rank(a));
})();

function valueCell(column, item, count = 1) {
  const value = column.values[item];
  return typeof value === "number" ? cell(number(count * value, column.places)) : cell(value, column.isText ? "text" : "");
}

function markControl(item) {
  const options = [["", "any"], ["true", "must"], ["false", "must not"]].map(([value, text]) => element("option", [text], { value }));
  const select = element("select", options, { id: `mark-${item}`, ariaLabel: `Filter on ${items[item]}` });
  select.setAttribute("autocomplete", "off"); // A browser would restore it by its position.
  select.onchange = () => mark(item, select.value ? select.value === "true" : null, select);
  return select;
}

function heading(column) {
  const isSorted = sorting?.column === column, first = column.isText ? 1 : -1;
  const button = element("button", [column.name + (isSorted ? (sorting.direction > 0 ? " ▲" : " ▼") : "")], { title: "Sort" });
  button.onclick = () => {
    sorting = { column, direction: isSorted ? -sorting.direction : first };
    listItems();
    $("table").querySelector("[aria-sort] button").focus({ preventScroll: true });
  };
  const made = cell(button, column.isText ? "text" : "", "th");
  if (isSorted) made.ariaSort = sorting.direction > 0 ? "ascending" : "descending";
  return made;
}

function sorted(some) {
  if (!sorting) return some;
  const { column: { values }, direction } = sorting;
  const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : String(a).localeCompare(b, "en", { numeric: true }));
  return some.sort((a, b) => direction * compare(values[a], values[b]));
}

const nameColumn = { name: "Item", values: items, isText: true };

function listItems() {
  const wanted = $("search").value.trim().toLowerCase();
  const searched = [nameColumn, ...shownColumns.filter((column) => column.isText)];
  const isWanted = (item) => searched.some(({ values }) => values[item].toLowerCase().includes(wanted));
  const found = sorted(usualOrder.filter((item) => GROUPS[$("group").value](item) && isWanted(item)));
  const some = found.slice(0, MAX_ROWS);
  const isSame = listedSorting === sorting && some.length === listed.length && some.every((item, j) => listed[j].item === item);
  if (!isSame) {
    listed = some.map((item) => ({ item, control: markControl(item), taken: cell(""), share: cell("", "share") }));
    listedSorting = sorting;
    const lines = listed.map(({ item, control, taken, share }) =>
      tableRow([items[item], control, taken, share, ...itemColumns.map((column) => valueCell(column, item))]),
    );
    const headings = [heading(nameColumn), "Mark", "In this solution", "Of those in view", ...itemColumns.map(heading)];
    $("table").replaceChildren(tableRow(headings, "th"), ...lines);
  }
  $("more").textContent = found.length > MAX_ROWS ? `… and ${number(found.length - MAX_ROWS)} more; find them by name.` : found.length ? "" : "No item matches.";
  fillRows();
}

function shareInWords(share) {
  if (share === 0 || share === 1) return share ? "always" : "never";
  return `${Math.min(Math.max(Math.round(100 * share), 1), 99)}%`;
}

function fillRows() {
  const counts = state.chosen === null ? [] : solution(state.chosen);
  for (const { item, control, taken, share } of listed) {
    control.value = String(state.marks.get(item) ?? "");
    control.closest("tr").className = state.marks.has(item) ? "marked" : "";
    taken.textContent = counts[item] > 1 ? `${number(counts[item])} ×` : counts[item] ? "✓" : "";
    share.textContent = view.length ? shareInWords(shares[item]) : "";
    share.style.backgroundSize = `${view.length ? 100 * shares[item] : 0}% 60%`;
  }
}

// After a mark the same rows stay, also one that has left its group.
function showItems(keepsRows) {
  shares = items.map((_, item) => shareOf(item, view));
  for (const option of $("group").options) option.textContent = `${option.dataset.name} (${number(range(items.length).filter(GROUPS[option.value]).length)})`;
  if (!keepsRows) listItems();
}
