// The swap map, as far as the run ever uses it. A hollow slot is a copy of a resident page.
import { EMPTY, INK, PAPER, ownerName } from "./colours.js";
import { byId, canvasById, rem, withCommas } from "./dom.js";
import { Grid, Pen } from "./drawing.js";
/** @import { Model } from "./model.js" */

export class SwapPanel {
  static FEWEST_CELLS = 32;
  static MOST_CELLS = 1 << 20;

  #canvas = canvasById("swap");

  /** @param {Model} model */
  constructor(model) {
    this.model = model;
  }

  /** @param {Step} step */
  draw(step) {
    const { model } = this;
    const pen = new Pen(this.#canvas);
    const total = model.limits.get("slots") ?? 0;
    const count = Math.min(total, Math.max(model.slotsUsed, SwapPanel.FEWEST_CELLS),
      SwapPanel.MOST_CELLS);

    byId("swap-note").textContent =
      `${withCommas(model.slots.size)} in use; □ also in a frame`;
    if (count <= 0) return;

    const grid = new Grid(pen, count, 1, 3 * rem());
    if (grid.gap > 0)
      for (let slot = 0; slot < count; slot++) pen.box(grid.box(slot), { fill: EMPTY });
    for (const [slot, id] of model.slots) this.#drawSlot(pen, grid.box(slot), model.page(id));

    const inFocus = Number.isInteger(step.slot) ? Math.min(step.count ?? 1, count) : 0;
    for (let index = 0; index < inFocus; index++)
      pen.box(grid.box(step.slot + index), { stroke: INK, lineWidth: 2.5 });
  }

  /** @param {Pen} pen  @param {Box} box  @param {Page | undefined} page */
  #drawSlot(pen, box, page) {
    const { x, y, width } = box;
    const hasRoom = width >= 12;

    if (!page) { // retired
      pen.box(box, { fill: INK });
      return;
    }
    const { tint, strong } = this.model.palette.of(page.owner);
    if (page.frame === null) pen.box(box, { fill: hasRoom ? tint : strong });
    else pen.box(box, width >= 5 ? { fill: PAPER, stroke: strong } : { fill: tint });
    const name = page.label ?? ownerName(page.owner, true);
    if (hasRoom) pen.text(name, x + width / 2, y + width * 0.53, width * 0.58, { room: width - 2 });
  }
}
