// The frames, a cell each. The fewer they are, the more a cell says.
import { EMPTY, INK, LINE, PAPER, QUIET, ownerName } from "./colours.js";
import { canvasById, rem } from "./dom.js";
import { Grid, Pen, marksOf, shortName } from "./drawing.js";
/** @import { Model } from "./model.js" */

export class FramesPanel {
  static MOST_FREE_CELLS = 64; // a larger memory is shown only as far as the run ever fills it
  static MOST_DESCRIBED = 32; // for a screen reader

  #canvas = canvasById("frames");
  /** @type {Grid | undefined} */
  #grid;

  /** @param {Model} model  @param {(pid: number) => void} select */
  constructor(model, select) {
    this.model = model;
    this.#canvas.onclick = (pointer) => {
      const page = this.#pageUnder(pointer);
      if (page) select(page.owner);
    };
    this.#canvas.onpointermove = (pointer) => {
      const page = this.#pageUnder(pointer);
      this.#canvas.title = page ? this.#describe(page) : "";
    };
  }

  /** @param {Page} page */
  #describe(page) {
    return [
      `frame ${page.number}`, `page ${page.label ?? page.address}`,
      ...this.model.isReplay ? [] : [ownerName(page.owner)], ...marksOf(page), ...page.state,
    ].join(", ");
  }

  /** @param {MouseEvent} pointer */
  #pageUnder({ offsetX, offsetY }) {
    const cell = this.#grid?.cellAt(offsetX, offsetY);
    return this.model.residents().find((page) => page.cell === cell);
  }

  /** @param {Step} step  @param {number} selected */
  draw(step, selected) {
    const { model } = this;
    const pen = new Pen(this.#canvas);
    const limit = model.limits.get("frames") ?? 0;
    const fits = limit <= model.cellCount + FramesPanel.MOST_FREE_CELLS;
    const count = Math.max(1, model.cellCount, fits ? limit : 0);
    const grid = this.#grid = new Grid(pen, count, count > 150 ? 1 : 1.3, 13 * rem());
    // Under a policy that sizes itself, a replay's new page waits behind the one that it replaces.
    const pages = model.residents().sort((one, other) =>
      Number(other.frame !== step.choice?.frame) - Number(one.frame !== step.choice?.frame));
    this.#canvas.ariaLabel = pages.length > FramesPanel.MOST_DESCRIBED
      ? `${pages.length} frames in use` : pages.map((page) => this.#describe(page)).join("; ");

    const taken = new Set(pages.map((page) => page.cell));
    for (let cell = 0, free = limit - pages.length; cell < count && free > 0; cell++) {
      if (taken.has(cell)) continue;
      pen.box(grid.box(cell), { fill: EMPTY, stroke: grid.width > 14 && LINE, dash: [3, 3] });
      free--;
    }
    for (const page of pages) {
      const box = grid.box(page.cell);
      if (box.width >= 48) this.#drawCard(pen, box, page);
      else this.#drawTile(pen, box, page, page.owner === selected);
    }
    if (step.cell !== undefined) this.#drawFocus(pen, grid.box(step.cell), step);
    for (const [pool, frame] of model.hands) {
      const page = model.pageIn(frame);
      if (page?.place === "pool" && model.poolOf(page.owner) === pool)
        this.#drawHand(pen, grid.box(page.cell));
    }
  }

  /** @param {Pen} pen  @param {Box} box  @param {Page} page */
  #drawCard(pen, box, page) {
    const { x, y, width, height } = box;
    const small = Math.max(9, Math.min(height / 5.6, rem()));
    const top = y + small * 0.95, inset = small / 2;

    pen.box(box, { fill: this.model.palette.of(page.owner).tint });
    if (!this.model.isReplay) {
      const owner = ownerName(page.owner, width <= 9 * small);
      pen.text(owner, x + width - inset, top, small, { align: "right", bold: true });
    }
    pen.text(this.model.isReplay && width > 6 * small ? `frame ${page.number}` : page.number,
      x + inset, top, small, { align: "left" });
    pen.text(shortName(page), x + width / 2, y + height * 0.48,
      height / (this.model.isReplay ? 2.8 : 3.9), { bold: true, room: width - 2 * inset });

    const marks = marksOf(page), size = height / 4.4;
    marks.forEach((mark, index) => {
      const left = x + (width - marks.length * size * 1.15) / 2 + (index + 0.07) * size * 1.15;
      const isBit = "AD".includes(mark), middle = y + height * 0.81;
      pen.box({ x: left, y: middle - size / 2, width: size, height: size },
        { fill: isBit ? INK : PAPER, stroke: INK });
      pen.text(mark, left + size / 2, middle + size / 20, size * 0.85,
        { bold: true, colour: isBit ? PAPER : INK });
    });
  }

  /** @param {Pen} pen  @param {Box} box  @param {Page} page  @param {boolean} isSelected */
  #drawTile(pen, box, page, isSelected) {
    const { x, y, width, height } = box;
    const colour = this.model.palette.of(page.owner);

    if (width >= 19) {
      pen.box(box, { fill: colour.tint });
      const name = page.label ?? ownerName(page.owner, true);
      pen.text(name, x + width / 2, y + height * 0.3, height * 0.42, { room: width - 2 });
      pen.text(marksOf(page).join(""), x + width / 2, y + height * 0.75, height * 0.42,
        { bold: true, room: width - 2 });
      return;
    }

    // With no room for letters, the selected process is the dark one, and each mark has a corner.
    pen.box(box, { fill: isSelected ? colour.strong : colour.tint });
    if (width < 6) return;
    const size = width / 3, fill = isSelected ? PAPER : INK;
    const near = width / 9, far = width - near - size;
    /** @type {Record<string, number[]>} */
    const corners = { A: [near, near], D: [far, far], S: [far, near] };
    for (const [left, top] of marksOf(page).map((mark) => corners[mark] ?? [near, far]))
      pen.box({ x: x + left, y: y + top, width: size, height: size }, { fill });
  }

  /** @param {Pen} pen  @param {Box} box  @param {Step} step */
  #drawFocus(pen, box, step) {
    const { x, y, width, height } = box;
    pen.box(box, { stroke: INK, lineWidth: width > 30 ? 3.5 : 2 });
    if (width < 48) return;
    const isEmpty = !this.model.residents().some(({ cell }) => cell === step.cell);
    if (step.isEviction || step.verdicts) {
      const size = Math.max(9, Math.min(height / 5.6, rem())), tag = size * 4.4;
      const left = x + width - tag, top = Math.max(0, y - size * 0.9);
      pen.box({ x: left, y: top, width: tag, height: size * 1.3 }, { fill: INK });
      pen.text("victim", left + tag / 2, top + size * 0.7, size, { colour: PAPER, bold: true });
    } else if (step.event === "evict" && isEmpty) {
      pen.text("evicted", x + width / 2, y + height / 2, width / 6, { colour: QUIET });
    }
  }

  /** @param {Pen} pen  @param {Box} box */
  #drawHand(pen, { x, y, height }) {
    const size = Math.max(5, height / 7), middle = y + height / 2, left = Math.max(1, x - size / 2);
    pen.polygon([[left, middle - size], [left + size * 1.2, middle], [left, middle + size]],
      { fill: INK, stroke: PAPER, lineWidth: 1.5 });
  }
}
