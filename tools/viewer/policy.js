// The policy's own order: a clock face if it has a hand, and otherwise a list from the front.
import { EMPTY, INK, PAPER, QUIET, ownerName } from "./colours.js";
import { byId, canvasById, rem } from "./dom.js";
import { Pen, marksOf, shortName } from "./drawing.js";
/** @import { Model } from "./model.js" */

export class PolicyPanel {
  #canvas = canvasById("policy");

  /** @param {Model} model */
  constructor(model) {
    this.model = model;
  }

  /** @param {Step} step  @param {number} selected */
  draw(step, selected) {
    const { model } = this;
    const pen = new Pen(this.#canvas);
    const pool = model.poolOf(selected);
    const pages = model.order(pool), hand = model.hands.get(pool);
    const hasHand = typeof hand === "number";

    const whose = model.isLocal ? `pid ${selected}; ` : "";
    byId("policy-note").textContent = whose + (hasHand ? "● accessed" : "front first");
    if (pages.length === 0) return;
    if (hasHand) this.#drawFace(pen, pages, hand, step);
    else this.#drawList(pen, pages, step);
  }

  /** @param {Pen} pen  @param {Page[]} order  @param {number} hand  @param {Step} step */
  #drawFace(pen, order, hand, step) {
    // The ring has no start. Turning it to the lowest cell keeps the face still.
    const lowest = order.reduce((best, page) => page.cell < best.cell ? page : best);
    const ring = this.#withGap(order, lowest, step);
    const x = pen.width / 2, y = pen.height / 2, outer = Math.max(8, Math.min(x, y) - 3);
    const inner = outer * 0.58, span = 2 * Math.PI / ring.length;
    /** @param {number} index */
    const angleOf = (index) => index * span - Math.PI / 2;
    /** @param {number} angle  @param {number} radius  @returns {[number, number]} */
    const at = (angle, radius) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    /** @param {number} index  @param {Paint} style */
    const sector = (index, style) => {
      pen.context.beginPath();
      pen.context.arc(x, y, outer, angleOf(index - 0.5), angleOf(index + 0.5));
      pen.context.arc(x, y, inner, angleOf(index + 0.5), angleOf(index - 0.5), true);
      pen.context.closePath();
      pen.paint(style);
    };

    const stride = Math.ceil(ring.length / 720); // more sectors than this cannot be told apart
    for (let index = 0; index < ring.length; index += stride) {
      const page = ring[index];
      const fill = page ? this.model.palette.of(page.owner).tint : EMPTY;
      sector(index, ring.length <= 128 ? { fill, stroke: PAPER, lineWidth: 1.5 }
        : { fill, stroke: fill });
      if (page?.accessed)
        pen.dot(...at(angleOf(index), inner * 0.88),
          Math.max(1, Math.min(outer / 24, span * inner / 3.2)), { fill: INK });
      if (page && ring.length <= 48)
        this.#drawName(pen, page, at(angleOf(index), (inner + outer) / 2), angleOf(index),
          Math.min(span * inner * 0.95, outer / 4), outer - inner);
    }

    const focus = ring.findIndex((page) => page && page.frame === step.frame);
    if (focus >= 0) sector(focus, { stroke: INK, lineWidth: 3 });

    // If its frame was freed, the hand has moved on, and the next load or eviction says where.
    const pointed = ring.findIndex((page) => page?.frame === hand), angle = angleOf(pointed);
    if (pointed < 0) return;
    pen.polygon([at(angle, inner * 0.8), at(angle + 1.9, outer / 20), at(angle - 1.9, outer / 20)],
      { fill: INK });
    pen.dot(x, y, outer / 16, { fill: INK, stroke: PAPER, lineWidth: 2 });
  }

  /**
   * Between an eviction and the load that follows, the victim's place stays open.
   * @param {Page[]} order  @param {Page} first  @param {Step} step
   */
  #withGap(order, first, step) {
    /** @type {(Page | null)[]} */
    const ring = [...order];
    const hasLeft = step.why === "policy" || this.model.pageIn(step.frame)?.place === "leaving";
    if (hasLeft) {
      const next = order.findIndex((page) => this.model.links.get(page.frame ?? -1) === step.frame);
      ring.splice(next < 0 ? ring.length : next, 0, null);
    }
    const start = ring.indexOf(hasLeft && (step.cell ?? 0) < first.cell ? null : first);
    return [...ring.slice(start), ...ring.slice(0, start)];
  }

  /**
   * @param {Pen} pen  @param {Page} page  @param {number[]} point  @param {number} angle
   * @param {number} height  @param {number} width
   */
  #drawName(pen, page, [x, y], angle, height, width) {
    const name = this.#nameOf(page);
    pen.context.save();
    pen.context.translate(x, y);
    if (name.length > 2) pen.context.rotate(Math.cos(angle) < -0.01 ? angle + Math.PI : angle);
    pen.text(name, 0, 0, name.length > 2 ? Math.min(height, width / 4.4) : height * 0.8,
      { room: width - 6 });
    pen.context.restore();
  }

  /** @param {Page} page */
  #nameOf(page) {
    return (this.model.isReplay ? "" : `${ownerName(page.owner, true)}:`) + shortName(page);
  }

  /** @param {Pen} pen  @param {Page[]} pages  @param {Step} step */
  #drawList(pen, pages, step) {
    const height = Math.min(2.6 * rem(), Math.max(1.45 * rem(), pen.height / pages.length));
    const rows = Math.max(3, Math.floor(pen.height / height + 0.01));
    const size = Math.min(height * 0.58, rem() * 1.05);

    // A long order shows its front, and the page in focus or else its very end.
    let shown = pages.map((_, index) => index);
    if (pages.length > rows) {
      const focus = pages.findIndex((page) => page.frame === step.frame);
      shown = [...shown.slice(0, rows - 2), -1, focus >= rows - 2 ? focus : pages.length - 1];
    }
    shown.forEach((index, row) => {
      const y = row * height + 2, middle = y + (height - 4) / 2, page = pages[index];
      if (!page) {
        pen.text("· · ·", pen.width / 2, middle, size, { colour: QUIET });
        return;
      }

      const x = size * (0.6 * String(pages.length).length + 0.6), width = pen.width - x - 2;
      const fill = this.model.palette.of(page.owner).tint;
      pen.box({ x, y, width, height: height - 4 },
        { fill, stroke: page.frame === step.frame && INK, lineWidth: 3 });
      pen.text(index + 1, x - size / 2, middle, size * 0.85, { align: "right", colour: QUIET });
      const name = this.#nameOf(page), nameWidth = Math.min(width * 0.4, name.length * size * 0.62);
      pen.text(name, x + size / 2, middle, size, { align: "left", bold: true, room: nameWidth });

      // As many of the state words as can be read, and always the first.
      const room = width - nameWidth - 1.5 * size, words = [...page.state];
      const text = () => [words.join(", "), marksOf(page).join("")].join(" ").trim();
      while (words.length > 1 && text().length * size * 0.42 > room) words.pop();
      pen.text(text(), pen.width - size / 2 - 2, middle, size * 0.9, { align: "right", room });
    });
  }
}
