// The command, or for a problem without a file the Python, that solves again with the filters as rules.

const bounded = () => everyCriterion.filter((k) => state.bounds[k] !== null);
const marked = () => [...state.marks].sort(([a], [b]) => a - b);

function commandWords() {
  const { before, after, totals: names, marks } = data.command;
  // A fourth decimal keeps 1.234 from being read as a thousand.
  const amount = (text) => text.replace(/\.\d{3}$/, "$&0");
  const rules = [
    ...bounded().map((k) => `${names[k]} ${signs[k] > 0 ? ">=" : "<="} ${amount(state.bounds[k])}`),
    ...marked().map(([item, must]) => marks[item][must ? 0 : 1]),
  ];
  return [...before, ...rules.flatMap((rule) => (rule.startsWith("-") ? [`--rule=${rule}`] : ["--rule", rule])), ...after];
}

function program() {
  // A bound is on the whole total, and a rule on the items alone.
  const limit = (k) => (data.program.hasConstants ? `Fraction("${state.bounds[k]}") - constants[${k}]` : state.bounds[k]);
  const rules = [
    "*p.rules",
    ...bounded().map((k) => `bikp.Rule(profits[${k}], at_${signs[k] > 0 ? "least" : "most"}=${limit(k)})`),
    ...marked().map(([item, must]) => `bikp.Rule({${item}: 1}, ${must ? "at_least=1" : "at_most=0"})`),
  ];
  return [...data.program.before, `rules = [${rules.join(", ")}]`, ...data.program.after].join("\n");
}

function showCommand() {
  const lines = data.command && commandLines(commandWords());
  $("shells").hidden = !lines || new Set(Object.values(lines)).size === 1;
  $("command").textContent = lines ? lines[$("shell").value] : program();
  $("copy").textContent = "Copy";
  $("empty").hidden = view.length > 0;
}

async function copyCommand() {
  getSelection().selectAllChildren($("command"));
  try {
    await navigator.clipboard.writeText($("command").textContent);
    $("copy").textContent = "Copied";
  } catch {
    $("copy").textContent = "Selected; press Ctrl-C";
  }
}
