// Shows only the articles that hold every word typed. Paper always gets the whole book.
const field = document.getElementById("search");
const summary = document.getElementById("found");
const MOST_HIGHLIGHTS = 2000;
let index;

/** Lower case without accents, so that `zurich` finds `Zürich`. */
function folded(text) {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

function buildIndex() {
  const rows = new Map([...document.querySelectorAll("nav a")].map((a) => [a.getAttribute("href"), a.parentElement]));
  return [...document.querySelectorAll("article")].map((article) => {
    // A menu is not a match just because it lists one.
    const parts = [...article.children].filter((part) => !part.matches(".points"));
    return { article, row: rows.get(`#${article.id}`), text: folded(parts.map((part) => part.textContent).join(" ")) };
  });
}

function highlight(articles, words) {
  if (!CSS.highlights) return;
  const marks = new Highlight();
  CSS.highlights.set("found", marks);
  for (const article of words.length > 0 ? articles : []) {
    const texts = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    while (marks.size < MOST_HIGHLIGHTS && texts.nextNode()) markWords(texts.currentNode, words, marks);
  }
}

function markWords(node, words, marks) {
  const text = folded(node.data);
  // Otherwise the offsets would not be those of the node.
  if (text.length !== node.length) return;
  for (const word of words) {
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
      marks.add(
        new StaticRange({ startContainer: node, startOffset: at, endContainer: node, endOffset: at + word.length }),
      );
    }
  }
}

function search() {
  index ??= buildIndex();
  const words = folded(field.value).split(/\s+/).filter(Boolean);
  const matches = [];
  // A menu comes before what it holds, so a match can show the rows above it again.
  for (const { article, row, text } of index) {
    const isMatch = words.every((word) => text.includes(word));
    article.classList.toggle("unmatched", !isMatch);
    row?.classList.toggle("unmatched", !isMatch);
    if (!isMatch) continue;
    matches.push(article);
    for (let above = row; above; above = above.parentElement.closest("li")) above.classList.remove("unmatched");
  }
  summary.textContent = words.length === 0 ? "" : `${matches.length} of ${index.length} entries`;
  highlight(matches, words);
}

function clearSearch() {
  field.value = "";
  search();
}

document.getElementById("finder").hidden = false;
field.addEventListener("input", () => {
  search();
  scrollTo(0, 0);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") clearSearch();
  if (event.key !== "/" || event.target === field) return;
  event.preventDefault();
  field.focus();
});
document.addEventListener("click", (event) => {
  const id = event.target.closest("a")?.getAttribute("href").slice(1);
  if (id && document.getElementById(id).matches(".unmatched")) clearSearch();
});
