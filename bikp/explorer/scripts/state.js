// What the reader has set, and the address that holds it.

const untouched = () => ({
  chosen: null,
  pinned: null,
  bounds: criteria.map(() => null), // decimals, as text
  marks: new Map(), // from an item to whether it must be taken
  x: 0,
  y: Math.min(1, criteria.length - 1),
});
const state = untouched();

function address() {
  const itemsWith = (wanted) => [...state.marks].flatMap(([item, must]) => (must === wanted ? [item + 1] : [])).join(",") || null;
  const fromOne = (position) => (position === null ? null : position + 1);
  const fields = [
    ["page", data.fingerprint],
    ["solution", fromOne(state.chosen)],
    ["pin", fromOne(state.pinned)],
    ...state.bounds.map((bound, k) => [`bound${k + 1}`, bound]),
    ["must", itemsWith(true)],
    ["not", itemsWith(false)],
    ...(criteria.length > 2 ? [["x", state.x + 1], ["y", state.y + 1]] : []),
  ];
  return `#${fields.flatMap(([name, value]) => (value === null ? [] : [`${name}=${value}`])).join("&")}`;
}

// Null if the address is damaged, or is that of another page. Half of it could mislead.
function stateIn(hash) {
  const fields = new URLSearchParams(hash.slice(1)), found = untouched();
  if (!hash) return found;
  let isSound = fields.get("page") === data.fingerprint;
  function position(text, count) {
    isSound &&= /^[1-9]\d*$/.test(text) && Number(text) <= count;
    return Number(text) - 1;
  }
  for (const [name, value] of fields) {
    if (name === "solution") found.chosen = position(value, rows.length);
    else if (name === "pin") found.pinned = position(value, rows.length);
    else if (name === "x" || name === "y") found[name] = position(value, criteria.length);
    else if (name === "must" || name === "not") for (const item of value.split(",")) found.marks.set(position(item, items.length), name === "must");
    else if (name.startsWith("bound") && decimalOf(value) === value) found.bounds[position(name.slice(5), criteria.length)] = value;
    else isSound &&= name === "page";
  }
  return isSound ? found : null;
}

// Browsers drop changes of the address that come faster than a few in a second.
const ADDRESS_PAUSE = 350;
let lastGesture = null, waiting = null;

function writeAddress(method, hash) {
  try {
    if (hash !== location.hash) history[method](null, "", hash);
  } catch {
    // A preview in a mail program may have no history. The page works without it.
  }
}

function finishGesture() {
  if (waiting) writeAddress("replaceState", waiting.hash);
  forgetGesture();
}

function forgetGesture() {
  clearTimeout(waiting?.timer);
  lastGesture = waiting = null;
}

// A gesture, such as dragging a slider or typing a number, is one step for Back.
function remember(gesture = null) {
  $("notice").hidden = true;
  if (gesture === null || gesture !== lastGesture) {
    finishGesture();
    lastGesture = gesture;
    return writeAddress("pushState", address());
  }
  waiting ??= { timer: setTimeout(() => (writeAddress("replaceState", waiting.hash), (waiting = null)), ADDRESS_PAUSE) };
  waiting.hash = address();
}
