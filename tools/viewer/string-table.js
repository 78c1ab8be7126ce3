// The textbook's table: a column for each reference, and a row for each frame.
import { button, element, withCommas } from "./dom.js";

/** @param {HTMLElement} scroller holds a table, whose marked column comes into sight */
export function scrollToCurrent(scroller) {
  const marked = scroller.querySelector("thead .current")?.getBoundingClientRect();
  const room = scroller.getBoundingClientRect();
  if (marked && (marked.right > room.right - 30 || marked.left < room.left + 100))
    scroller.scrollLeft += marked.left - room.left - room.width * 0.6;
}

export class StringTable {
  static MOST_COLUMNS = 200; // a longer string is shown in parts

  #scroller = element("div", [], "scroller");
  #pager = element("p", [], "pager");
  #key = element("p", [], "key");
  element = element("div", [this.#scroller, this.#pager, this.#key], "string-table");

  #first = 0; // of the columns in sight
  #current = -1;
  #known; // columns from here on show their reference only
  #drawn = "";

  /**
   * @param {Column[]} columns  @param {number[]} frames the rows' numbers
   * @param {(column: number) => void} choose
   */
  constructor(columns, frames, choose) {
    this.frames = frames;
    this.columns = columns;
    this.choose = choose;
    this.#known = columns.length;
    this.rows = columns.reduce((most, { cells }) => Math.max(most, cells.length), 0);

    /** @param {(cell: Cell) => boolean} test */
    const any = (test) => columns.some(({ cells }) => cells.some((cell) => cell && test(cell)));
    // The accessed bit is noise if it is always set, as under a policy that never clears it.
    this.showsAccessed = any((cell) => !cell.accessed || cell.hand);
    this.showsWrites = columns.some(({ reference }) => reference.endsWith("w")) ||
      any((cell) => cell.dirty);
    this.#key.textContent = [
      any((cell) => cell.hand) && "> hand", this.showsAccessed && "* accessed",
      any((cell) => cell.dirty) && "+ dirty", "boxed: just loaded",
    ].filter(Boolean).join("\u2003");

    Object.assign(this.#scroller, { tabIndex: 0, role: "group", ariaLabel: "The table" });
    this.#draw();
  }

  /**
   * Marks a column, and hides what happens in those from `known` on.
   * @param {number} current  @param {number} known
   */
  show(current, known = this.columns.length) {
    this.#current = current;
    this.#known = known;
    this.#first = Math.max(0, current - current % StringTable.MOST_COLUMNS);
    if (this.#draw()) scrollToCurrent(this.#scroller);
  }

  /** Returns whether anything has changed. */
  #draw() {
    const state = [this.#first, this.#current, this.#known].join();
    if (state === this.#drawn) return false;
    this.#drawn = state;

    const body = Array.from({ length: this.rows }, (_, row) =>
      this.#row(`frame ${this.frames[row]}`, "td", (column) => this.#frameCell(column, row)));
    const below = [
      this.#row("fault", "td", ({ fault }) => [fault ? "F" : ""]),
      this.#row("victim", "td", ({ victims }) => [victims.join(",")]),
    ];
    if (this.showsWrites)
      below.push(this.#row("write-back", "td", ({ written }) => [written.join(",")]));
    this.#scroller.replaceChildren(element("table", [
      element("thead", [this.#row("reference", "th", ({ reference }) => [reference])]),
      element("tbody", body), element("tfoot", below),
    ]));
    this.#drawPager();
    return true;
  }

  /**
   * @param {string} name  @param {"td" | "th"} tag
   * @param {(column: Column) => (string | Node)[]} contentOf
   */
  #row(name, tag, contentOf) {
    const shown = this.columns.slice(this.#first, this.#first + StringTable.MOST_COLUMNS);
    const cells = shown.map((column, offset) => {
      const index = this.#first + offset;
      const cell = element(tag, tag === "th" || index < this.#known ? contentOf(column) : []);
      if (index === this.#current) Object.assign(cell, { className: "current", ariaCurrent: true });
      cell.onclick = () => this.choose(index);
      return cell;
    });
    return element("tr", [Object.assign(element("th", name), { scope: "row" }), ...cells]);
  }

  /** @param {Column} column  @param {number} row */
  #frameCell({ cells, fault, reference }, row) {
    const cell = cells[row];
    if (!cell) return [];
    const isNew = fault && [cell.page, `${cell.page}w`].includes(reference);
    const bits = (this.showsAccessed && cell.accessed ? "*" : "") + (cell.dirty ? "+" : "");
    return [cell.hand ? ">" : "", element("span", cell.page, isNew ? "new" : ""), bits];
  }

  #drawPager() {
    const { MOST_COLUMNS } = StringTable, { length } = this.columns, first = this.#first;
    /** @param {string} text  @param {number} to */
    const turn = (text, to) => Object.assign(button(text, () => {
      this.#first = to;
      this.#draw();
    }), { disabled: to < 0 || to >= length });

    this.#pager.hidden = length <= MOST_COLUMNS;
    if (this.#pager.hidden) return;
    const last = Math.min(length, first + MOST_COLUMNS);
    this.#pager.replaceChildren(
      turn("Earlier", first - MOST_COLUMNS), turn("Later", first + MOST_COLUMNS),
      `Columns ${withCommas(first + 1)} to ${withCommas(last)} of ${withCommas(length)}`);
  }
}
