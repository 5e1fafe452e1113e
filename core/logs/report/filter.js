// The filter box is made here, so that a browser without JavaScript does not show one that does nothing.
const box = Object.assign(document.createElement("input"), {
  type: "search",
  id: "filter",
  placeholder: "Filter the findings by any words: a user, an address, a level",
  ariaLabel: "Filter the findings",
});
const tally = Object.assign(document.createElement("output"), { className: "muted" });
document.getElementById("tools").append(box, tally);

const sections = [...document.querySelectorAll("section")].map((section) => ({
  section,
  findings: [...section.querySelectorAll(".finding")].map((element) => ({
    element,
    text: `${section.querySelector("h3").textContent} ${element.textContent}`.toLowerCase(),
  })),
}));

box.addEventListener("input", () => {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const { section, findings } of sections) {
    for (const { element, text } of findings) element.hidden = !words.every((word) => text.includes(word));
    section.hidden = words.length > 0 && findings.every(({ element }) => element.hidden);
  }
  const all = sections.flatMap(({ findings }) => findings);
  const visible = all.filter(({ element }) => !element.hidden);
  tally.textContent = words.length > 0 ? `${visible.length} of ${all.length} findings` : "";
});
