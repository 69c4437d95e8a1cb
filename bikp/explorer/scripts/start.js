// Connects the controls, and shows the state.

// `inUse` is the control that caused this, if it must stay as it is. `filter` names the filter that changed.
function showAll(inUse = null, filter = inUse) {
  view = passing([...state.marks]);
  keepChosen(filter);
  showFilters(inUse);
  showCommand();
  showItems(inUse === $("shares"));
  drawView();
  showChosen();
}

function followAddress() {
  const found = stateIn(location.hash), { x, y } = state;
  forgetGesture();
  forgetEarlier();
  Object.assign(state, found ?? untouched());
  $("notice").hidden = found !== null;
  if (x !== state.x || y !== state.y) resetZoom();
  showAll();
}

// Left and right work anywhere. The keys that scroll the page are taken only on the charts.
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.target.closest("input, select")) return;
  const page = Math.ceil(view.length / 20);
  const onCharts = $("canvases").contains(event.target) && { ArrowDown: -1, ArrowUp: 1, PageDown: -page, PageUp: page, Home: -Infinity, End: Infinity };
  const by = { ArrowLeft: -1, ArrowRight: 1, ...onCharts }[event.key];
  if (!by) return;
  event.preventDefault();
  step(by);
}

function showHeader() {
  document.title = $("heading").textContent = data.heading;
  [$("status").textContent, $("meaning").textContent] = data.status;
  $("description").textContent = `${counted(items.length, "item")}: ${data.description.join(", ")}.`;
  $("rules").hidden = !data.rules.length;
  for (const words of data.rules) $("rules").lastElementChild.append(element("li", [words]));
  $("again").textContent = data.command
    ? "This command solves again with the filters as rules. Run it in the same folder as before."
    : "This Python solves again with the filters as rules.";
}

function addControls() {
  everyCriterion.forEach(addBound);
  addHighlights();
  for (const axis of ["x", "y"]) {
    $(axis).append(...criteria.map(({ name }, k) => element("option", [name], { value: k })));
    $(axis).onchange = () => {
      state[axis] = Number($(axis).value);
      resetZoom();
      showAll();
      remember();
    };
  }
  $("axes").hidden = $("lines").hidden = criteria.length < 3;
  $("canvases").hidden = $("legend").hidden = criteria.length < 2;
  $("shell").value = navigator.userAgent.includes("Windows") ? "PowerShell" : "sh";
  $("shell").onchange = showCommand;
  $("copy").onclick = copyCommand;
  $("previous").onclick = () => step(-1);
  $("next").onclick = () => step(1);
  $("pin").onclick = togglePin;
  $("clear").onclick = clearFilters;
  $("download").onclick = download;
  if (data.ownColumnsLeftOut) $("download").append(`, without the input's last ${counted(data.ownColumnsLeftOut, "column")}`);
  $("search").oninput = $("group").onchange = listItems;
  document.addEventListener("keydown", onKey);
  addEventListener("beforeprint", () => showChosen(Infinity));
  addEventListener("afterprint", () => showChosen());
  addEventListener("hashchange", followAddress);
}

addEventListener("DOMContentLoaded", async () => {
  showHeader();
  addControls();
  followAddress();
  await embedCharts();
  document.body.dataset.ready = true;
});

// For the charts' callbacks, and for tests.
window.explorer = { tapPoint, tapLine, brief, criterion: shortName, commandLines };
