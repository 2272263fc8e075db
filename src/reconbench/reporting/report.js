// This script shows one view of the report at a time, and sorts and filters the table of families.
// If scripts are turned off, all views are shown one below the other.
"use strict";

const ROWS_PER_PAGE = 100;
// The columns of the table of families. The other methods follow the first one.
const NAME = 0;
const GENES = 1;
const FIRST_METHOD = 2;

function showView() {
  const target = document.getElementById(location.hash.slice(1));
  const view = target?.closest("section") ?? document.querySelector("section");
  for (const section of document.querySelectorAll("section")) section.hidden = section !== view;
  for (const link of document.querySelectorAll("nav a")) {
    link.toggleAttribute("aria-current", link.hash === `#${view.id}`);
  }
  const opens = target instanceof HTMLDetailsElement;
  if (opens) target.open = true;
  if (target && target !== view) target.scrollIntoView({ block: opens ? "start" : "center" });
  else scrollTo(0, 0);
}

// There is a table of methods by scenarios or data sets for each metric. Only the chosen one is shown.
function offerGrids(choice) {
  const buttons = choice.querySelectorAll("input");
  const show = () => {
    document.querySelectorAll(".grid").forEach((grid, at) => (grid.hidden = !buttons[at].checked));
  };
  choice.hidden = buttons.length < 2;
  choice.addEventListener("change", show);
  show();
}

// Where the browser allows no copying, the text is shown and selected instead.
function offerCopy(part) {
  const button = part.querySelector("button");
  const text = part.querySelector("pre");
  const status = part.querySelector("[role=status]");
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text.textContent);
      status.textContent = "Copied.";
    } catch {
      part.open = true;
      getSelection().selectAllChildren(text);
      status.textContent = "The text is selected. Copy it with the keyboard.";
    }
  });
}

// Text is only ever set as text, since names may hold markup.
function element(parent, tag, text = "") {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text;
  return made;
}

class FamilyTable {
  constructor(view) {
    this.view = view;
    this.data = JSON.parse(view.querySelector(".family-data").textContent);
    this.filter = this.view.querySelector(".filter");
    this.metric = this.view.querySelector(".metric");
    this.sortedBy = NAME;
    this.direction = 1; // 1 is ascending, and -1 is descending
    this.filter.addEventListener("input", () => this.select());
    this.metric.addEventListener("change", () => this.select());
    this.view.querySelector(".previous").addEventListener("click", () => this.show(this.page - 1));
    this.view.querySelector(".next").addEventListener("click", () => this.show(this.page + 1));
    this.headers = [...view.querySelectorAll("th")].slice(0, -1);
    this.headers.forEach((header, at) => header.addEventListener("click", () => this.sortBy(at)));
    this.select();
  }

  get column() {
    return this.data.columns[this.metric.selectedIndex];
  }

  cells(family) {
    return [family.name, family.genes, ...family.values[this.metric.selectedIndex]];
  }

  // The first click puts the largest families on top, or a method's worst ones.
  // A second click on the same column reverses the order.
  sortBy(at) {
    if (at === this.sortedBy) {
      this.direction = -this.direction;
    } else {
      const descends = at === GENES || (at >= FIRST_METHOD && this.column.lower_is_better);
      this.direction = descends ? -1 : 1;
    }
    this.sortedBy = at;
    this.select();
  }

  select() {
    const wanted = this.filter.value.trim().toLowerCase();
    const matches = (cell) => typeof cell === "string" && cell.toLowerCase().includes(wanted);
    const names = new Intl.Collator("en", { numeric: true });
    const order = (a, b) => {
      if (this.sortedBy === NAME) return this.direction * names.compare(a, b);
      // A cell without a number goes last, in both directions.
      if (typeof a !== "number") return typeof b === "number" ? 1 : 0;
      if (typeof b !== "number") return -1;
      return this.direction * (a - b);
    };
    this.rows = this.data.families
      .map((family) => ({ family, cells: this.cells(family) }))
      .filter((row) => row.cells.some(matches))
      .sort((a, b) => order(a.cells[this.sortedBy], b.cells[this.sortedBy]));
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[this.sortedBy].ariaSort = this.direction > 0 ? "ascending" : "descending";
    this.show(0);
  }

  show(page) {
    this.page = page;
    const start = page * ROWS_PER_PAGE;
    const shown = this.rows.slice(start, start + ROWS_PER_PAGE);
    const body = this.view.querySelector("tbody");
    body.replaceChildren();
    for (const row of shown) this.addRow(element(body, "tr"), row);
    const count = (number) => number.toLocaleString("en");
    this.view.querySelector(".shown").textContent = shown.length
      ? `${count(start + 1)} to ${count(start + shown.length)} of ${count(this.rows.length)}`
      : "No family matches.";
    this.view.querySelector(".previous").disabled = page === 0;
    this.view.querySelector(".next").disabled = start + ROWS_PER_PAGE >= this.rows.length;
  }

  addRow(line, { family, cells: [name, genes, ...values] }) {
    element(line, "td", name);
    element(line, "td", genes);
    const cells = values.map(() => element(line, "td"));
    const command = element(element(line, "td"), "code");
    const choose = (method) => {
      cells.forEach((cell, at) => cell.classList.toggle("chosen", at === method));
      const words = [`reconbench explain ${this.data.folder}`, `--family=${family.quoted}`];
      words.push(`--method=${this.data.methods[method].quoted}`, this.column.explain);
      command.textContent = words.join(" ").trim();
    };
    values.forEach((value, at) => {
      if (typeof value !== "number") cells[at].textContent = value ?? "–";
      else element(cells[at], "button", value).addEventListener("click", () => choose(at));
    });
    // Until a score is clicked, explain the method that is sorted by, or else the worst one.
    const sorted = this.sortedBy - FIRST_METHOD;
    const method = typeof values[sorted] === "number" ? sorted : this.worstOf(values);
    if (method >= 0) choose(method);
  }

  worstOf(values) {
    const counts = (value, at) => typeof value === "number" && this.data.methods[at].role !== "control";
    const worst = (this.column.lower_is_better ? Math.max : Math.min)(...values.filter(counts));
    return values.findIndex((value, at) => value === worst && counts(value, at));
  }
}

addEventListener("hashchange", showView);
showView();
const gridChoice = document.getElementById("grid-choice");
if (gridChoice) offerGrids(gridChoice);
for (const view of document.querySelectorAll(".by-family")) new FamilyTable(view);
for (const part of document.querySelectorAll(".latex")) offerCopy(part);
