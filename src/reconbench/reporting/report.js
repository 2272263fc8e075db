// Shows one view at a time, and runs the table of families. Without scripts, all views show.
"use strict";

const ROWS_PER_PAGE = 100;

function showView() {
  const target = document.getElementById(location.hash.slice(1));
  const view = target?.closest("section") ?? document.querySelector("section");
  for (const section of document.querySelectorAll("section")) section.hidden = section !== view;
  for (const link of document.querySelectorAll("nav a")) {
    link.toggleAttribute("aria-current", link.hash === `#${view.id}`);
  }
  if (target && target !== view) target.scrollIntoView({ block: "center" });
  else scrollTo(0, 0);
}

// Text is only ever set as text, since names may hold markup.
function element(parent, tag, text = "") {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text;
  return made;
}

class FamilyTable {
  constructor(data) {
    this.data = data;
    this.filter = document.getElementById("filter");
    this.metric = document.getElementById("metric");
    this.sortedBy = 0; // the name; 1 is the genes, and the methods follow
    this.direction = 1;
    this.filter.addEventListener("input", () => this.select());
    this.metric.addEventListener("change", () => this.select());
    document.getElementById("previous").addEventListener("click", () => this.show(this.page - 1));
    document.getElementById("next").addEventListener("click", () => this.show(this.page + 1));
    this.headers = [...document.querySelectorAll("#families th")].slice(0, -1);
    this.headers.forEach((header, at) => header.addEventListener("click", () => this.sortBy(at)));
    this.select();
  }

  get column() {
    return this.data.columns[this.metric.selectedIndex];
  }

  cells(family) {
    return [family.name, family.genes, ...family.values[this.metric.selectedIndex]];
  }

  // A method's column starts with its worst families.
  sortBy(at) {
    const first = at === 1 || (at > 1 && this.column.lower_is_better) ? -1 : 1;
    this.direction = at === this.sortedBy ? -this.direction : first;
    this.sortedBy = at;
    this.select();
  }

  select() {
    const wanted = this.filter.value.trim().toLowerCase();
    const matches = (cell) => typeof cell === "string" && cell.toLowerCase().includes(wanted);
    const names = new Intl.Collator("en", { numeric: true });
    const order = (a, b) => {
      if (this.sortedBy === 0) return this.direction * names.compare(a, b);
      const [lacksA, lacksB] = [a, b].map((cell) => typeof cell !== "number");
      return lacksA || lacksB ? lacksA - lacksB : this.direction * (a - b);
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
    const body = document.querySelector("#families tbody");
    body.replaceChildren();
    for (const row of shown) this.addRow(element(body, "tr"), row);
    const count = (number) => number.toLocaleString("en");
    document.getElementById("shown").textContent = shown.length
      ? `${count(start + 1)} to ${count(start + shown.length)} of ${count(this.rows.length)}`
      : "No family matches.";
    document.getElementById("previous").disabled = page === 0;
    document.getElementById("next").disabled = start + ROWS_PER_PAGE >= this.rows.length;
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
    const sorted = this.sortedBy - 2;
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
const data = document.getElementById("family-data");
if (data) new FamilyTable(JSON.parse(data.textContent));
