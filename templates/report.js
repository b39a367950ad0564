// Sorts and filters the table, and the cards with it. Without this script the page still shows everything.
const byId = (id) => document.getElementById(id);
const table = byId("findings");
const entries = [...table.tBodies[0].rows].map((row, index) => ({ row, card: byId(`finding-${index + 1}`) }));
const choices = ["kind", "standing"];

function filter() {
  const words = byId("words").value.toLowerCase().split(/\s+/);
  for (const { row, card } of entries) {
    const text = `${row.textContent} ${card.textContent}`.toLowerCase();
    const isChosen = choices.every((choice) => ["", row.dataset[choice]].includes(byId(choice).value));
    row.hidden = card.hidden = !(isChosen && words.every((word) => text.includes(word)));
  }
  byId("shown").value = `${entries.filter(({ row }) => !row.hidden).length} of ${entries.length}`;
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const text = ({ row }) => row.cells[heading.cellIndex].textContent.trim();
  const sorted = [...entries].sort((a, b) => sign * text(a).localeCompare(text(b), "en", { numeric: true }));
  table.tBodies[0].append(...sorted.map(({ row }) => row));
  byId("cards").append(...sorted.map(({ card }) => card));
}

for (const choice of choices) {
  for (const value of new Set(entries.map(({ row }) => row.dataset[choice]))) byId(choice).add(new Option(value));
}
for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
for (const event of ["input", "change"]) byId("filters").addEventListener(event, filter);
byId("filters").hidden = false;
sortBy(table.tHead.rows[0].cells[0]);
filter();
