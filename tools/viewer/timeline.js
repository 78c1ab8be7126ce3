// Every fault, by page and time. The plot is drawn once and kept; a step only moves the cursor.
import { INK, PAPER, QUIET } from "./colours.js";
import { byId, canvasById, rem, withCommas } from "./dom.js";
import { Pen, shortName } from "./drawing.js";
/** @import { Recording } from "./recording.js" */

export class TimelinePanel {
  #canvas = canvasById("timeline");
  #plot = document.createElement("canvas");
  #plotKey = "";
  #area = { x: 0, y: 0, width: 1, height: 1 };
  start = 0;
  end = 1;
  /** @type {{ address: string, label?: string }[]} */
  pages = [];
  /** @type {Map<string, number>} by address */
  rows = new Map();

  /** @param {Recording} recording  @param {(moment: number) => void} seek */
  constructor(recording, seek) {
    this.recording = recording;
    this.isReplay = recording.summary.isReplay;
    this.isTimed = recording.unit === "time";

    this.#canvas.onpointerdown = this.#canvas.onpointermove = ({ buttons, offsetX }) => {
      if (!(buttons & 1)) return;
      const fraction = (offsetX - this.#area.x) / this.#area.width;
      const moment = this.start + fraction * (this.end - this.start);
      seek(this.isTimed ? moment : Math.round(moment));
    };
  }

  #layOut() {
    const { faults, steps } = this.recording, margin = this.isTimed ? 0 : 0.5;
    this.start = (faults[0]?.moment ?? 0) - margin;
    this.end = Math.max(steps[steps.length - 1].moment + margin, this.start + 1);

    // Only the pages that fault get a row, so the gaps of an address space take no room.
    const names = new Map(faults.map(({ page, label }) => [page, label]));
    this.pages = [...names.keys()].sort()
      .map((address) => ({ address, label: names.get(address) }));
    this.rows = new Map(this.pages.map(({ address }, row) => [address, row]));
  }

  /** @param {number} moment */
  #x(moment) {
    const fraction = Math.max(0, moment - this.start) / (this.end - this.start);
    return this.#area.x + fraction * this.#area.width;
  }

  #y(row = 0) {
    return this.#area.y + this.#area.height * (1 - (row + 0.5) / this.pages.length);
  }

  /** @param {Step} step  @param {number} selected */
  draw(step, selected) {
    const pen = new Pen(this.#canvas);
    const latest = this.recording.faults.at(-1)?.moment;
    const key = [pen.width, pen.height, devicePixelRatio, selected, latest].join();
    if (key !== this.#plotKey) this.#drawPlot(new Pen(this.#plot, pen.width, pen.height), selected);
    this.#plotKey = key;

    const { x: left, y, width, height } = this.#area, x = this.#x(step.moment);
    pen.context.drawImage(this.#plot, 0, 0, pen.width, pen.height);
    const future = this.#x(step.moment + (this.isTimed ? 0 : 0.5));
    pen.context.fillStyle = "#fff8";
    pen.context.fillRect(future, y, left + width + 4 - future, height);
    pen.box({ x: x - 1, y, width: 2, height }, { fill: INK });
    if (["fault", "hit", "reference"].includes(step.event) && this.rows.has(step.page))
      pen.dot(x, this.#y(this.rows.get(step.page)), 6, { stroke: INK, lineWidth: 2 });
    byId("timeline-note").textContent =
      (this.isReplay ? "■ fault, ○ hit" : `■ pid ${selected}, + others`) +
      `; across: ${this.isTimed ? "time" : `${this.recording.unit}s`}`;
  }

  /** @param {Pen} pen  @param {number} selected */
  #drawPlot(pen, selected) {
    const { faults } = this.recording, size = 0.78 * rem();
    this.#layOut();
    const area = this.#area = {
      x: 4 * size, y: 6, width: pen.width - 4 * size - 6, height: pen.height - 1.5 * size - 6,
    };
    this.#drawAxes(pen, size);

    const mark = Math.max(2, Math.min(area.height / this.pages.length * 0.8, size * 1.2,
      area.width / faults.length * (this.isReplay ? 0.8 : 8)));
    const drawn = new Set(); // most marks of a long run would fall on one that is there already
    const others = faults.filter(({ owner }) => owner !== selected);
    for (const fault of [...others, ...faults.filter(({ owner }) => owner === selected)]) {
      const x = Math.round(this.#x(fault.moment));
      const y = Math.round(this.#y(this.rows.get(fault.page)));
      const key = (fault.owner * 4096 + y) * 8192 + x;
      if (drawn.has(key)) continue;
      drawn.add(key);

      const fill = this.recording.model.palette.of(fault.owner).strong;
      /** @param {number} width  @param {number} height */
      const bar = (width, height) =>
        pen.box({ x: x - width / 2, y: y - height / 2, width, height }, { fill });
      if (fault.event === "hit") {
        pen.dot(x, y, mark / 2.6,
          { fill: PAPER, stroke: QUIET, lineWidth: Math.min(1.5, mark / 4) });
      } else if (fault.owner === selected || this.isReplay) {
        bar(mark, mark);
      } else {
        bar(mark + 2, 1);
        bar(1, mark + 2);
      }
    }
  }

  /** @param {Pen} pen  @param {number} size */
  #drawAxes(pen, size) {
    const { x, y, width, height } = this.#area, style = { colour: QUIET };
    /** @param {[number, number, number, number]} box */
    const rule = (box) => {
      pen.context.fillStyle = "#e4e8ed";
      pen.context.fillRect(...box);
    };

    const stride = Math.max(1, Math.ceil(this.pages.length * size / Math.max(1, height)));
    for (let row = stride >> 1; row < this.pages.length; row += stride) {
      rule([x, this.#y(row), width, 1]);
      pen.text(shortName(this.pages[row]), x - size / 2, this.#y(row), size,
        { ...style, align: "right", room: x - size / 2 });
    }

    const rough = Math.max(1, (this.end - this.start) / Math.max(1, width / (size * 9)));
    const power = 10 ** Math.floor(Math.log10(rough));
    const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
    const first = Math.ceil(this.start / gap);
    for (let index = 0; index < 100 && (first + index) * gap <= this.end; index++) {
      const moment = (first + index) * gap;
      rule([this.#x(moment), y, 1, height]);
      if (this.#x(moment) < x + width - 2 * size)
        pen.text(this.isTimed ? `${moment / 1e6} ms` : withCommas(moment), this.#x(moment),
          y + height + size * 0.9, size, style);
    }
  }
}
