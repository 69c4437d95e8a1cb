// The chosen solution: its totals, items and limits, and how it differs from the pinned one.

// What was chosen before the reader began to change one filter. It comes back whenever it passes:
// "4" on the way to "4000", or "must" on the way to "must not", is not what the reader means.
let earlier = null, changing = null;

function forgetEarlier() {
  earlier = changing = null;
}

function keepChosen(filter) {
  if (filter === null || filter !== changing) earlier = state.chosen ?? earlier;
  changing = filter;
  state.chosen = earlier === null ? balanced(view) : least(view, (row) => Math.abs(row - earlier));
}

function choose(row, gesture = null) {
  changing = null;
  state.chosen = row;
  showChosen();
  remember(gesture);
}

function step(by) {
  const across = totals[state.x], order = [...view].sort((a, b) => across[a] - across[b]);
  choose(order[Math.min(Math.max(order.indexOf(state.chosen) + by, 0), order.length - 1)] ?? null, "step");
}

function togglePin() {
  state.pinned = state.pinned === null ? state.chosen : null;
  choose(state.chosen);
}

function addHighlights() {
  const picks = everyCriterion.map((k) => [`Best ${criteria[k].name}`, () => best(k, view)]);
  if (criteria.length > 1) picks.splice(criteria.length === 2 ? 1 : criteria.length, 0, ["Balanced", () => balanced(view)]);
  for (const [title, pick] of picks) $("highlights").append(element("button", [title], { title: "Among those in view", onclick: () => choose(pick()) }));
}

function changeInWords(now, before, places, sign) {
  const change = difference(now, before);
  if (!change) return "the same";
  const verdict = sign ? `, ${change * sign > 0 ? "gained" : "lost"}` : "";
  return `${change > 0 ? "+" : "−"}${number(Math.abs(change), places)}${verdict}`;
}

function showTotals(compared) {
  const taken = compared.map(solution);
  const lines = amountColumns.map(({ name, values, places }, k) => {
    const amounts = compared.map((row, j) => totals[k]?.[row] ?? clean(totalOf(values, taken[j])));
    const change = compared.length > 1 ? [changeInWords(...amounts, places, signs[k])] : [];
    return tableRow([name, ...amounts.map((amount) => number(amount, places)), ...change]);
  });
  $("totals").replaceChildren(tableRow(["Total", "Chosen", ...(compared.length > 1 ? ["Pinned", "Change"] : [])], "th"), ...lines);
}

// The items with a positive count, and what so many of each add up to.
function showItemTable(id, title, counts, most) {
  const members = range(items.length).filter((item) => counts[item] > 0);
  const lines = members.slice(0, most).map((item) => {
    const name = counts[item] > 1 ? `${number(counts[item])} × ${items[item]}` : items[item];
    return tableRow([name, ...amountColumns.map((column) => valueCell(column, item, counts[item]))]);
  });
  if (members.length > most) lines.push(tableRow([`… and ${number(members.length - most)} more; the CSV and a printout have them all`]));
  const headings = tableRow([`${title} (${number(members.length)})`, ...amountColumns.map(({ name }) => name)], "th");
  $(id).replaceChildren(element("thead", [headings]), element("tbody", lines)); // A thead is printed on every sheet.
}

// A bar up to the amount, with a tick at each end of what is allowed.
function bar(amount, ends) {
  const low = Math.min(0, amount, ...ends), high = Math.max(0, amount, ...ends);
  const at = (value) => (100 * (value - low)) / (high - low || 1);
  const fill = element("span", [], { className: "fill", style: `left: ${at(Math.min(amount, 0))}%; right: ${100 - at(Math.max(amount, 0))}%` });
  const ticks = ends.map((end) => element("span", [], { className: "tick", style: `left: ${at(end)}%` }));
  return element("div", [fill, ...ticks], { className: "bar", ariaHidden: true });
}

// In the words of `Measure.in_words`.
function limitRow(limit, taken) {
  const divisor = limit.divisors ? totalOf(limit.divisors, taken, limit.items) : 1;
  if (!divisor) return tableRow([limit.name, cell(`nothing to measure, ${limit.allowed}`, "text"), ""]);
  const amount = totalOf(limit.values, taken, limit.items) / divisor;
  const shown = limit.divisors ? number(Number(amount.toFixed(limit.unit ? 1 : 2))) : number(amount, limit.places);
  return tableRow([limit.name, cell(`${shown}${limit.unit}${limit.subject}, ${limit.allowed}`, "text"), bar(amount, limit.ends)]);
}

function showLimits(taken) {
  const lines = data.limits.map((limit) => limitRow(limit, taken));
  if (data.limitsLeftOut) lines.push(tableRow([`… and ${number(data.limitsLeftOut)} more, which also hold`]));
  $("limits").replaceChildren(...(lines.length ? [tableRow(["Limit", cell("This solution has", "text", "th"), ""], "th"), ...lines] : []));
}

function showChosen(most = MAX_ROWS) {
  const { chosen, pinned } = state, compares = pinned !== null && pinned !== chosen;
  $("title").textContent = chosen === null ? "No listed solution passes the filters" : `Solution ${number(chosen + 1)} of ${number(rows.length)}`;
  $("details").hidden = $("used").hidden = chosen === null;
  $("changes").hidden = !compares;
  for (const button of [...$("highlights").children, $("previous"), $("next"), $("download")]) button.disabled = chosen === null;
  $("pin").textContent = pinned === null ? "Pin to compare" : `Unpin solution ${number(pinned + 1)}`;
  $("pin").ariaPressed = pinned !== null;
  drawMarkers();
  fillRows();
  if (chosen === null) return;
  const taken = solution(chosen);
  showTotals(compares ? [chosen, pinned] : [chosen]);
  if (compares) {
    const before = solution(pinned);
    showItemTable("in", "Goes in", taken.map((count, item) => count - before[item]), most);
    showItemTable("out", "Goes out", taken.map((count, item) => before[item] - count), most);
  }
  showItemTable("items", "Items", taken, most);
  showLimits(taken);
}

function download() {
  const columns = [...criteria, ...resources];
  const header = ["item", "quantity", ...columns.map(({ name }) => name)];
  for (let { name } of data.ownColumns) {
    while (header.includes(name)) name += "_";
    header.push(name);
  }
  const cellsOf = (item, count) => [items[item], count, ...columns.map(({ values }) => clean(count * values[item])), ...data.ownColumns.map(({ values }) => values[item])];
  const lines = solution(state.chosen).flatMap((count, item) => (count ? [cellsOf(item, count)] : []));
  // A spreadsheet would run some text as a formula.
  const field = (value) => (typeof value === "string" ? `"${value.replace(/(^|;)(?=[=+\-@])/g, "$1'").replaceAll('"', '""')}"` : value);
  const text = [header, ...lines].map((line) => line.map(field).join(",") + "\n");
  const href = URL.createObjectURL(new Blob(["\ufeff", ...text], { type: "text/csv" }));
  element("a", [], { href, download: `solution-${state.chosen + 1}.csv` }).click();
}
