// Words as a line for sh, for cmd and for PowerShell. Where they can, all three get the same line.

const isBare = (word) => /^(--)?[\w./][\w./:-]*$/.test(word);

// For the C runtime of Windows, where backslashes are special only before a quote.
const forRuntime = (word, quote) => `"${word.replace(/(\\*)("|$)/g, (_, slashes, end) => slashes + slashes + (end && quote))}"`;

const forSh = (word) => `'${word.replaceAll("'", "'\\''")}'`;

// No quote stops cmd from expanding %NAME%. A caret after the sign does, but only counts outside quotes, so those get one too.
const forCmd = (word) => forRuntime(word, '\\"').replace(/[()<>&|^"!]|(?<=%)./gu, "^$&");

// Versions of PowerShell differ in how they pass these on. In the old way, which all have, a word in quotes of its own goes as it is.
const needsOldWay = (word) => /"|\\$/.test(word);
const forPowerShell = (word) => `'${(needsOldWay(word) ? forRuntime(word, '""') : word).replace(/['‘’‚‛]/g, "$&$&")}'`;

function commandLines(words) {
  // `special` is what double quotes do not protect in that shell.
  const line = (special, escaped) => words.map((word) => (isBare(word) ? word : special.test(word) ? escaped(word) : `"${word}"`)).join(" ");
  const powerShell = line(/["“”„$`]|\\$/, forPowerShell);
  const mayNameVariable = /%.*%/.test(words.join(" "));
  return {
    sh: line(/["$`!]|\\(\\|$)/, forSh),
    cmd: line(mayNameVariable ? /["%]|\\$/ : /"|\\$/, forCmd),
    PowerShell: words.some(needsOldWay) ? `& { $PSNativeCommandArgumentPassing = 'Legacy'; ${powerShell} }` : powerShell,
  };
}
