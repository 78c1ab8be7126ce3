// The palette, and which process has which colour.

export const INK = "#16202c", QUIET = "#535f6e", LINE = "#c3cbd5", EMPTY = "#f3f5f8";
export const PAPER = "#fff";

// Okabe and Ito's hues, which stay apart under colour blindness: a tint to write on, and a strong
// one for small marks. Nothing rests on colour alone: a pid is written, or the selected one marked.
const OWNER_COLOURS = [
  { tint: "#a9d8f5", strong: "#0072b2" },
  { tint: "#f8d48a", strong: "#c98400" },
  { tint: "#93dcc5", strong: "#009e73" },
  { tint: "#ebbfd8", strong: "#b8548c" },
  { tint: "#f6f0a0", strong: "#8c8200" },
  { tint: "#f5b08a", strong: "#d55e00" },
  { tint: "#cdd1d8", strong: "#4d5560" },
];

const PAGE_CACHE = 0; // the owner of the pages of files that no process maps

/** @param {number} pid  @param {boolean} [isShort] */
export function ownerName(pid, isShort = false) {
  if (pid === PAGE_CACHE) return isShort ? "c" : "cache";
  return isShort ? `${pid}` : `pid ${pid}`;
}

export class Palette {
  /** @type {Map<number, { tint: string, strong: string }>} */
  #byPid = new Map();

  /**
   * A new process takes the colour that the fewest of the living have.
   * @param {number} pid  @param {Iterable<number>} living
   */
  assign(pid, living) {
    if (this.#byPid.has(pid)) return;
    const taken = [...living].map((other) => this.#byPid.get(other));
    const uses = OWNER_COLOURS.map((colour) => taken.filter((each) => each === colour).length);
    this.#byPid.set(pid, OWNER_COLOURS[uses.indexOf(Math.min(...uses))]);
  }

  /** @param {number} pid */
  of(pid) {
    if (pid === PAGE_CACHE) return { tint: "#e6dfd0", strong: "#7a6a48" };
    return this.#byPid.get(pid) ?? OWNER_COLOURS[0];
  }
}
