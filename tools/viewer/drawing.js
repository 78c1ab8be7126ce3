// Names and shapes that the panels share.
import { INK } from "./colours.js";

const MONO = 'ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace';

/**
 * An address without its 0x and the offset's three zeros is the page's number.
 * @param {{ label?: string, address: string }} page
 */
export function shortName({ label, address }) {
  return label ?? address.slice(2, -3);
}

// A cleared canvas, measured in CSS pixels.
export class Pen {
  /** @param {HTMLCanvasElement} canvas  @param {number} width  @param {number} height */
  constructor(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
    this.width = width;
    this.height = height;
    canvas.width = Math.max(1, width * devicePixelRatio);
    canvas.height = Math.max(1, height * devicePixelRatio);
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.textBaseline = "middle";
  }

  /**
   * Fills and outlines the current path.
   * @param {Paint} style
   */
  paint({ fill, stroke, lineWidth = 1, dash = [] }) {
    const { context } = this;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      Object.assign(context, { strokeStyle: stroke, lineWidth });
      context.setLineDash(dash);
      context.stroke();
    }
  }

  /** @param {Box} box  @param {Paint} style */
  box({ x, y, width, height }, style) {
    if (width < 12 && style.fill && !style.stroke) { // much faster, and there may be thousands
      this.context.fillStyle = style.fill;
      this.context.fillRect(x, y, width, height);
      return;
    }
    this.context.beginPath();
    this.context.roundRect(x, y, width, height, Math.max(0, Math.min(6, height / 6)));
    this.paint(style);
  }

  /** @param {number} x  @param {number} y  @param {number} radius  @param {Paint} style */
  dot(x, y, radius, style) {
    this.context.beginPath();
    this.context.arc(x, y, Math.max(0, radius), 0, 2 * Math.PI);
    this.paint(style);
  }

  /** @param {number[][]} points  @param {Paint} style */
  polygon(points, style) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
    this.context.closePath();
    this.paint(style);
  }

  /**
   * Text that is wider than `room` is squeezed into it.
   * @param {string | number} text  @param {number} x  @param {number} y  @param {number} size
   * @param {{ colour?: string, align?: string, bold?: boolean, room?: number }} style
   */
  text(text, x, y, size, { colour = INK, align = "center", bold = false, room } = {}) {
    Object.assign(this.context, {
      font: `${bold ? "bold " : ""}${size}px ${MONO}`, fillStyle: colour, textAlign: align,
    });
    this.context.fillText(String(text), x, y, room);
  }
}

// `count` cells of one shape, as large as fit the pen's canvas, up to `widest`.
export class Grid {
  /** @param {Pen} pen  @param {number} count  @param {number} aspect  @param {number} widest */
  constructor(pen, count, aspect, widest) {
    const margin = 3; // for the outline of the cell in focus
    const width = pen.width - 2 * margin, height = pen.height - 2 * margin;
    /** @param {number} columns */
    const sizeWith = (columns) =>
      Math.min(widest, width / columns, aspect * height / Math.ceil(count / columns));

    this.columns = 1;
    for (let columns = 2; columns <= Math.min(count, width); columns++)
      if (sizeWith(columns) >= sizeWith(this.columns)) this.columns = columns;
    this.width = Math.max(0.5, sizeWith(this.columns));
    this.height = this.width / aspect;
    this.gap = this.width < 4 ? 0 : Math.max(1, this.width / 16);
    this.left = margin + (width - this.columns * this.width + this.gap) / 2;
    this.top = margin + (height - Math.ceil(count / this.columns) * this.height + this.gap) / 2;
  }

  /** @param {number} cell */
  box(cell) {
    return {
      x: this.left + cell % this.columns * this.width,
      y: this.top + Math.floor(cell / this.columns) * this.height,
      width: this.width - this.gap,
      height: this.height - this.gap,
    };
  }

  /** @param {number} x  @param {number} y */
  cellAt(x, y) {
    const column = Math.floor((x - this.left) / this.width);
    const row = Math.floor((y - this.top) / this.height);
    return column >= 0 && column < this.columns ? row * this.columns + column : undefined;
  }
}

/**
 * The letters of the key above the frames.
 * @param {Page} page
 */
export function marksOf(page) {
  const isWatched = page.place !== "locked"; // the log follows only the policy's frames
  return [
    isWatched && page.accessed && "A", isWatched && page.dirty && "D", page.sharers > 1 && "S",
    page.place === "locked" && "L", page.place === "buffer" && "B", page.prefetched && "F",
  ].filter((mark) => mark !== false);
}
