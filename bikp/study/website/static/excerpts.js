// Puts an excerpt under each result of a search. TEXTS has each page's sections, as pairs of anchor and text.
const BEFORE = 90, LENGTH = 260; // characters

function addExcerpt(result, words) {
  const link = result.querySelector("a"), [page, anchor] = link.getAttribute("href").split("#");
  const sections = (TEXTS[page] ?? []).filter(([id]) => !anchor || id === anchor);
  if (!sections.length) return; // A name of the API, which Sphinx describes itself.
  const places = (text) => words.map((word) => text.toLowerCase().indexOf(word)).filter((place) => place >= 0);
  const [id, text] = sections.reduce((best, next) => (places(next[1]).length > places(best[1]).length ? next : best));
  const start = text.lastIndexOf(" ", (places(text)[0] ?? 0) - BEFORE) + 1;
  const end = text.indexOf(" ", start + LENGTH);

  const excerpt = Object.assign(document.createElement("p"), { className: "context" });
  excerpt.textContent = (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
  for (const word of words) _highlightText(excerpt, word, "highlighted");
  link.href = `${page}#${id}`;
  result.append(excerpt);
}

document.addEventListener("DOMContentLoaded", () => {
  const query = (new URLSearchParams(location.search).get("q") ?? "").toLowerCase();
  // The search finds "capacities" for "capacity", so look for what a word shares with its stem.
  const stemmer = new Stemmer(), shared = (word) => stemmer.stemWord(word).replace(/i$/, "") || word;
  const words = splitQuery(query).filter((word) => !new Set(stopwords).has(word)).map(shared);
  new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (node.matches?.("ul.search > li")) addExcerpt(node, words);
    }
  }).observe(document.getElementById("search-results"), { childList: true, subtree: true });
});
