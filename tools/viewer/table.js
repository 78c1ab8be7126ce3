// The processes, and the selected one's page table. Only the rows in sight are in the document.
import { PAPER } from "./colours.js";
import { button, byId, element, rem } from "./dom.js";
import { marksOf } from "./drawing.js";
/** @import { Model } from "./model.js" */

export class TablePanel {
  #view = byId("table");
  /** @type {[string, Entry][]} */
  #entries = [];
  /** @type {string | undefined} an address */
  #focus;
  #selected = 0;
  #buttonsKey = "";

  /**
   * @param {Model} model  @param {(pid: number | undefined) => void} select
   * @param {(pid: number, address: string) => void} choose
   */
  constructor(model, select, choose) {
    this.model = model;
    this.select = select;
    this.choose = choose;
    this.#view.onscroll = () => this.#drawRows();
  }

  /** @param {Step} step  @param {number} selected  @param {boolean} isPinned */
  draw(step, selected, isPinned) {
    const process = this.model.processes.get(selected);
    const table = this.model.tables.get(process?.space ?? -1) ?? [];
    this.#entries = [...table].sort(([one], [other]) => one < other ? -1 : 1);
    this.#selected = selected;
    this.#focus = step.owner === selected ? step.page : undefined;

    this.#drawButtons(selected, isPinned);
    const resident = this.#entries.filter(([, { id }]) => this.model.page(id)?.frame !== null);
    byId("table-note").textContent = !process ? "" : [
      `${resident.length} in frames`,
      process.share !== undefined && `share ${process.share}`,
      process.workingSet !== undefined && `working set ${process.workingSet}`,
    ].filter(Boolean).join(", ");

    byId("rows").style.height = `${this.#entries.length * this.#rowHeight()}px`;
    this.#scrollToFocus();
    this.#drawRows();
  }

  #rowHeight() {
    return 1.4 * rem(); // as in the style sheet
  }

  /**
   * They are rebuilt only when they change, or a click during play would miss.
   * @param {number} selected  @param {boolean} isPinned
   */
  #drawButtons(selected, isPinned) {
    const processes = [...this.model.processes].sort(([one], [other]) => one - other)
      .map(([pid, { name, isSuspended }]) => ({ pid, name, isSuspended }));
    const key = JSON.stringify([processes, selected, isPinned]);
    if (key === this.#buttonsKey) return;
    this.#buttonsKey = key;

    const focused = [...byId("processes").children].findIndex((each) => each.matches(":focus"));
    const buttons = processes.map(({ pid, name, isSuspended }) => {
      const isHeld = isPinned && pid === selected;
      const notes = [isSuspended && "(suspended)", isHeld && "(pinned)"].filter(Boolean);
      const made = button([pid, name, ...notes].join(" "),
        () => this.select(isHeld ? undefined : pid));
      made.classList.toggle("suspended", Boolean(isSuspended));
      made.style.background = isSuspended ? PAPER : this.model.palette.of(pid).tint;
      made.title = isHeld ? "Follow the events again" : "Keep this process selected";
      made.ariaPressed = String(pid === selected);
      return made;
    });
    byId("processes").replaceChildren(...buttons);
    buttons[focused]?.focus({ preventScroll: true });
  }

  #scrollToFocus() {
    const index = this.#entries.findIndex(([address]) => address === this.#focus);
    const height = this.#rowHeight(), top = index * height, view = this.#view;
    if (index >= 0 && (top < view.scrollTop || top + height > view.scrollTop + view.clientHeight))
      view.scrollTop = Math.max(0, index - Math.floor(view.clientHeight / height / 2)) * height;
  }

  #drawRows() {
    const height = this.#rowHeight();
    const first = Math.floor(this.#view.scrollTop / height);
    const shown = this.#entries.slice(first, first + this.#view.clientHeight / height + 2);

    byId("rows").replaceChildren(...shown.map(([address, entry], index) => {
      const page = /** @type {Page} */ (this.model.page(entry.id));
      const row = element("div", [], "row");
      row.onpointerdown = () => this.choose(this.#selected, address);
      row.classList.toggle("absent", !this.model.isPresent(entry));
      row.classList.toggle("focus", address === this.#focus);
      row.style.top = `${(first + index) * height}px`;
      row.append(...[page.label ?? address, this.#where(page), this.#bits(entry, page)]
        .map((text) => element("span", text)));
      return row;
    }));
  }

  /** @param {Page} page */
  #where(page) {
    if (page.frame !== null) return `frame ${page.number}`;
    if (page.slot !== null) return page.isOfFile ? "in its file" : `slot ${page.slot}`;
    return page.isLost ? "lost" : "dropped";
  }

  /**
   * Present and writable are this entry's own; accessed and dirty are those of any sharer.
   * @param {Entry} entry  @param {Page} page
   */
  #bits(entry, page) {
    const isPresent = this.model.isPresent(entry), marks = isPresent ? marksOf(page) : [];
    const isShared = page.sharers > 1 && (page.frame !== null || page.slot !== null);
    return [
      isPresent && "P", isPresent && entry.writable && "W", marks.includes("A") && "A",
      marks.includes("D") && "D", isShared && "S",
    ].map((letter) => letter || "·").join(" ");
  }
}
