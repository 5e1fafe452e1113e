// Shows the rows that hold every word typed, and sorts them by the heading that is clicked.
const field = document.getElementById("search");
const count = document.getElementById("count");
const table = document.getElementById("references");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];
const total = count.textContent;
const order = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
// The names of the fields are the same in every row, so only their values count.
const texts = rows.map((row) =>
  plain([...row.querySelectorAll("td:not(:has(.title)), .title, .muted, dd")].map((part) => part.textContent).join(" "))
);

function search() {
  const words = plain(field.value).split(/\s+/).filter(Boolean);
  rows.forEach((row, at) => row.hidden = !words.every((word) => texts[at].includes(word)));
  count.textContent = words.length > 0 ? `${rows.filter((row) => !row.hidden).length} of ${total}` : total;
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const each of headings) each.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, key: cell.dataset.sort ?? cell.textContent };
  });
  // Rows without a value stay at the end in both directions.
  keyed.sort((a, b) => !a.key - !b.key || sign * order.compare(a.key, b.key));
  for (const { row } of keyed) table.tBodies[0].append(row);
}

field.hidden = false;
field.addEventListener("input", search);
for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
search();
