// The listed solutions. A "row" is one of them, and `k` is a criterion.

const data = JSON.parse($("data").textContent);
const { criteria, resources, signs, totals, items, owners, copies } = data;
const rows = range(totals[0].length), everyCriterion = range(criteria.length);
// Each criterion's distinct totals, from worst to best. A slider's position is an index into them.
const levels = totals.map((values, k) => [...new Set(values)].sort((a, b) => signs[k] * (a - b)));

const bits = atob(data.bits), width = (owners.length + 7) >> 3;
const has = (row, piece) => (bits.charCodeAt(row * width + (piece >> 3)) >> (7 - (piece & 7))) & 1;
const piecesOf = items.map(() => []);
owners.forEach((item, piece) => piecesOf[item].push(piece));

// How many of each item.
function solution(row) {
  const taken = [...data.always];
  owners.forEach((item, piece) => (taken[item] += has(row, piece) * copies[piece]));
  return taken;
}

function takes(row, item) {
  for (const piece of piecesOf[item]) if (copies[piece] && has(row, piece)) return true;
  return data.always[item] > 0;
}

function shareOf(item, some) {
  if (!piecesOf[item].length) return data.always[item] ? 1 : 0;
  let count = 0;
  for (const row of some) count += takes(row, item);
  return count / some.length;
}

// `values` go with `positions` among the items, or without those with all items.
const totalOf = (values, taken, positions) => values.reduce((sum, value, j) => sum + value * taken[positions?.[j] ?? j], 0);

// The first row of the least score; null if there is no row.
function least(some, score) {
  let found = null, lowest = Infinity;
  for (const row of some) {
    const own = score(row);
    if (found === null || own < lowest) [found, lowest] = [row, own];
  }
  return found;
}

const best = (k, some) => least(some, (row) => -signs[k] * totals[k][row]);

// Nearest to being best in all criteria, with each scaled to its range among these rows.
function balanced(some) {
  const ends = everyCriterion.map((k) => [best(k, some), least(some, (row) => signs[k] * totals[k][row])].map((row) => totals[k][row]));
  return least(some, (row) => Math.hypot(...ends.map(([top, bottom], k) => (top - totals[k][row]) / (top - bottom || 1))));
}
