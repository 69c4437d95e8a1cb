// Fills the charts of charts.py, and answers clicks on them.

const MAX_LINES = 600;
const charts = [];

const part = (name) => charts.map((chart) => chart.get_model_by_name(name)).find(Boolean);
const height = (k, row) => (levels[k].length > 1 ? (100 * (totals[k][row] - levels[k][0])) / (levels[k].at(-1) - levels[k][0]) : 100);
const placed = (some) => ({ x: some.map((row) => totals[state.x][row]), y: some.map((row) => totals[state.y][row]) });
const threaded = (some) => ({ x: some.map(() => everyCriterion), y: some.map((row) => everyCriterion.map((k) => height(k, row))) });
const shortName = (k) => (criteria[k]?.name ?? "").replace(/^(.{13}).{2,}/u, "$1…");

function fill(name, values) {
  if (part(name)) part(name).data = values;
}

function drawView() {
  const inView = new Set(view), stride = Math.ceil(view.length / MAX_LINES);
  fill("shown", { ...placed(view), size: view.map(() => (rows.length < 300 ? 8 : 4)) });
  fill("hidden", placed(rows.filter((row) => !inView.has(row))));
  fill("shown lines", threaded(view.filter((_, j) => j % stride === 0)));
  const ends = (k) => [levels[k][0], levels[k].at(-1)].map((value) => brief(value ?? 0));
  fill("ends", { x: everyCriterion.flatMap((k) => [k, k]), y: everyCriterion.flatMap(() => [-6, 106]), text: everyCriterion.flatMap(ends) });
  $("sample").textContent = criteria.length > 2 && stride > 1 ? `One line in ${stride} is drawn.` : "";
  for (const axis of ["x", "y"]) {
    const k = ($(axis).value = state[axis]);
    // Bokeh would typeset what stands between $$, \[ or \( as mathematics.
    const label = `${criteria[k].name.replace(/[$\\]/g, "$&\u200b")} (${signs[k] > 0 ? "more" : "less"} is better)`;
    if (charts.length) part(`${axis} axis`).axis_label = label;
  }
}

function drawMarkers() {
  for (const name of ["chosen", "pinned"]) {
    const some = state[name] === null ? [] : [state[name]];
    fill(name, placed(some));
    fill(`${name} lines`, threaded(some));
  }
}

function resetZoom() {
  for (const chart of Object.values(Bokeh.index)) chart.reset?.();
}

function tapPoint(x, y) {
  const { x_range, y_range, inner_width, inner_height } = part("points");
  const across = inner_width / (x_range.end - x_range.start), up = inner_height / (y_range.end - y_range.start);
  choose(least(view, (row) => Math.hypot((totals[state.x][row] - x) * across, (totals[state.y][row] - y) * up)));
}

function tapLine(x, y) {
  const k = Math.min(Math.max(Math.floor(x), 0), criteria.length - 2), along = Math.min(Math.max(x - k, 0), 1);
  choose(least(view, (row) => Math.abs((1 - along) * height(k, row) + along * height(k + 1, row) - y)));
}

async function embedCharts() {
  for (const item of data.charts.slice(0, criteria.length - 1)) {
    await Bokeh.embed.embed_item(item);
    charts.push(Bokeh.documents.at(-1));
  }
  drawView();
  drawMarkers();
}
