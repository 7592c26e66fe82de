// Sorting and filtering. The page is complete without them, so their controls are added here.
"use strict";

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const ROWS_WORTH_FILTERING = 8;

function sortKey(cell) {
  const key = cell.dataset.sort;
  if (key === undefined) return cell.textContent === "–" ? null : cell.textContent;
  return key === "" ? null : Number(key);
}

function sortBy(table, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const rows = [...table.tBodies[0].rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
  rows.sort(([a], [b]) => {
    // Unknown values stay at the end in either direction.
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? (a > b) - (a < b) : collator.compare(a, b));
  });
  for (const [, row] of rows) table.tBodies[0].append(row);
}

function addSorting(table) {
  for (const heading of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.type = "button";
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(table, heading));
    heading.append(button);
  }
}

function addFilter(table) {
  const rows = [...table.tBodies[0].rows];
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  input.setAttribute("aria-label", `Filter: ${table.parentElement.getAttribute("aria-label")}`);
  const count = document.createElement("output");
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    rows.forEach((row, i) => (row.hidden = !words.every((word) => texts[i].includes(word))));
    const matches = rows.filter((row) => !row.hidden).length;
    count.textContent = words.length ? `${matches} of the ${rows.length} rows on this page` : "";
  });
  const bar = Object.assign(document.createElement("div"), { className: "filter" });
  bar.append(input, count);
  table.parentElement.before(bar);
}

for (const table of document.querySelectorAll("table.data")) {
  const length = table.tBodies[0].rows.length;
  if (length > 1) addSorting(table);
  if (length >= ROWS_WORTH_FILTERING) addFilter(table);
}
