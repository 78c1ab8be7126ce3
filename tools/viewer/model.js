// The state of the machine's memory at one moment. effects.js says how each event changes it.
import { Palette } from "./colours.js";
import { Journal } from "./journal.js";

// Under global replacement, the key of the only pool. Under local replacement it is the owner.
export const GLOBAL_POOL = -1;

export class Model {
  journal = new Journal();

  /** @type {Map<number, Page>} by an id of our own */
  pages = new Map();
  /** @type {Map<number, number>} a page's id, by frame */
  frames = new Map();
  /** @type {Map<number, number | null>} a page's id, by swap slot; null for a retired slot */
  slots = new Map();
  /** @type {Map<number, Map<string, Entry>>} by space, and then by address */
  tables = new Map();
  /** @type {Map<number, number>} by space, the physical address of its page directory */
  directories = new Map();
  /** @type {Map<number, Process>} by pid */
  processes = new Map();
  /** @type {Map<number, number | null>} by frame, the one before it in the policy's order */
  links = new Map();
  /** @type {Map<number, number | null>} by pool */
  hands = new Map();
  /** @type {Map<"frames" | "slots", number>} */
  limits = new Map();
  /** @type {Map<"policy", string>} */
  names = new Map();
  /** @type {Map<string, number>} by event name */
  counts = new Map();

  // These describe the whole run, and are not wound back.
  palette = new Palette();
  isLocal = false;
  cellCount = 0; // places in the picture of the frames
  /** @type {number[]} in a replay, the frame's number for each cell */
  rowNumbers = [];
  slotsUsed = 0; // above every slot that is ever used

  #pageCount = 0;
  /** @type {Map<number, number>} */
  #cellOfFrame = new Map();
  /** @type {Set<number>} */
  #freeCells = new Set();

  /** @param {boolean} isReplay */
  constructor(isReplay) {
    this.isReplay = isReplay;
  }

  // Questions

  /** @param {number | null | undefined} id */
  page(id) {
    return this.pages.get(id ?? -1);
  }

  /** @param {number | null | undefined} frame */
  pageIn(frame) {
    return this.page(this.frames.get(frame ?? -1));
  }

  /** The pages that are in frames. */
  residents() {
    return [...this.frames.values()].map((id) => /** @type {Page} */ (this.page(id)));
  }

  /** @param {number} space  @param {string} address */
  entry(space, address) {
    return this.tables.get(space)?.get(address);
  }

  /** @param {number} pid */
  poolOf(pid) {
    return this.isLocal ? pid : GLOBAL_POOL;
  }

  /**
   * Taking a page from all its sharers at once starts a new epoch, which outdates their entries.
   * @param {Entry} entry
   */
  isPresent(entry) {
    return entry.epoch === this.page(entry.id)?.epoch;
  }

  /**
   * The pages of a pool, in the policy's order.
   * @param {number} pool
   */
  order(pool) {
    const pages = this.residents()
      .filter((page) => page.place === "pool" && this.poolOf(page.owner) === pool);
    /** @type {Map<number | null | undefined, Page[]>} */
    const followers = new Map();
    for (const page of pages) {
      const before = page.isLinked ? this.links.get(page.frame ?? -1) : undefined;
      if (!followers.has(before)) followers.set(before, []);
      followers.get(before)?.push(page);
    }

    // A page that has just left may still be a link in the chain, until the kernel looks again.
    const members = new Set(pages.filter((page) => page.isLinked).map((page) => page.frame));
    /** @type {Set<Page>} */
    const ordered = new Set();
    /** @param {number | null} start */
    const follow = (start) => {
      const waiting = [...followers.get(start) ?? []];
      for (const page of waiting) {
        if (ordered.has(page)) continue;
        ordered.add(page);
        if (page.isLinked) waiting.push(...followers.get(page.frame) ?? []);
      }
    };
    follow(null);
    for (const before of followers.keys())
      if (before !== undefined && !members.has(before)) follow(before);
    return [...new Set([...ordered, ...pages])];
  }

  // Changes

  /** @param {number | null | undefined} id  @param {Partial<Page>} changes */
  changePage(id, changes) {
    this.journal.update(this.pages, id ?? -1, changes);
  }

  /** @param {number} frame  @param {Partial<Page>} changes */
  changeFrame(frame, changes) {
    this.changePage(this.frames.get(frame), changes);
  }

  /** @param {number} pid  @param {Partial<Process>} changes */
  changeProcess(pid, changes) {
    this.journal.update(this.processes, pid, changes);
  }

  /** @param {number} space  @param {string} address  @param {Partial<Entry>} changes */
  changeEntry(space, address, changes) {
    const table = this.tables.get(space);
    if (table) this.journal.update(table, address, changes);
  }

  /** @param {number} space  @param {string} address  @param {Entry | undefined} entry */
  setEntry(space, address, entry) {
    const table = this.tables.get(space), old = table?.get(address);
    if (!table) return;
    if (old?.id !== entry?.id) {
      this.#addSharers(old?.id, -1);
      this.#addSharers(entry?.id, 1);
    }
    this.journal.set(table, address, entry);
  }

  /** @param {number | undefined} id  @param {number} count */
  #addSharers(id, count) {
    this.changePage(id, { sharers: (this.page(id)?.sharers ?? 0) + count });
  }

  /**
   * A page has its first contents, in the event's frame.
   * @param {LogRecord} event
   */
  createPage(event) {
    const id = this.#pageCount++;
    const page = { address: event.page, label: event.label, slot: null, sharers: 0, epoch: 0 };
    this.enterFrame(id, page, event);
    this.setEntry(event.space, event.page, { id, epoch: null, writable: false });
  }

  /**
   * @param {number} id
   * @param {Pick<Page, "address" | "slot" | "sharers" | "epoch">} page
   * @param {LogRecord} event
   */
  enterFrame(id, page, { frame, owner, row, cell }) {
    this.leaveFrame(frame);
    cell ??= this.#takeCell(frame);
    this.rowNumbers[cell] = row ?? frame;
    this.cellCount = Math.max(this.cellCount, cell + 1);
    this.journal.set(this.frames, frame, id);
    this.journal.set(this.pages, id, {
      ...page, frame, owner, cell, number: row ?? frame, place: "arriving", state: [],
      accessed: false, dirty: false, prefetched: false,
    });
  }

  /** @param {number} frame */
  leaveFrame(frame) {
    const page = this.pageIn(frame);
    if (!page) return;
    this.#freeCells.add(page.cell);
    this.changeFrame(frame, { frame: null, epoch: page.epoch + 1 });
    this.journal.set(this.frames, frame, undefined);
  }

  /**
   * A frame goes back to the cell that it had, so that it stays in one place in the picture.
   * @param {number} frame
   */
  #takeCell(frame) {
    let cell = this.#cellOfFrame.get(frame) ?? -1;
    if (!this.#freeCells.has(cell)) [cell = this.cellCount] = this.#freeCells;
    this.#freeCells.delete(cell);
    this.#cellOfFrame.set(frame, cell);
    return cell;
  }

  /** @param {number} slot  @param {number | null | undefined} id */
  fillSlot(slot, id) {
    this.journal.set(this.slots, slot, id);
    this.slotsUsed = Math.max(this.slotsUsed, slot + 1);
  }
}
