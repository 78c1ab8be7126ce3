// "Walk an address": from CR3 to a frame or a slot, in the guest's real memory.
import { byId, element, fieldById } from "../viewer/dom.js";
import { showError } from "./stage.js";
/** @import { Model } from "../viewer/model.js" */

// As in arch/pte.h.
const PAGE_SIZE = 4096, ENTRIES = 1024, PRESENT = 1, LARGE = 128, KIND_SHIFT = 9;
const BITS = Object.entries({ P: PRESENT, W: 2, U: 4, A: 32, D: 64 });
const SWAPPED = 1, DROPPED = 2, LOST = 3, WITHHELD = 5;

const NEIGHBOURS = 5; // entries shown of each table

/** @param {number} number  @param {number} digits */
const hex = (number, digits = 8) => `0x${number.toString(16).padStart(digits, "0")}`;
/** @param {number} entry */
const numberIn = (entry) => entry >>> 12;

/** @param {string} title  @param {(string | Node)[]} content */
const box = (title, ...content) => element("li", [element("h3", title), ...content]);
/** @param {string} text */
const note = (text) => element("p", text, "quiet");

/** @param {number} address */
function fieldsOf(address) {
  const digits = address.toString(2).padStart(32, "0");
  return Object.entries({
    "directory index": digits.slice(0, 10), "table index": digits.slice(10, 20),
    "offset": digits.slice(20),
  }).map(([name, bits]) =>
    element("div", [element("code", bits), `${name} ${parseInt(bits, 2)}`]));
}

/**
 * Reads one entry of a table, and draws it among its neighbours.
 * @param {string} name  @param {number} table  @param {number} index  @param {MemoryReader} read
 */
async function lookUp(name, table, index, read) {
  const entries = new Uint32Array((await read(table, PAGE_SIZE)).buffer);
  const first = Math.max(0, Math.min(ENTRIES - NEIGHBOURS, index - (NEIGHBOURS >> 1)));
  const rows = [...entries.slice(first, first + NEIGHBOURS)].map((entry, at) => element("tr", [
    element("th", String(first + at)), element("td", hex(entry)),
    element("td", BITS.map(([letter, bit]) => entry & PRESENT && entry & bit ? letter : "·")
      .join("")),
  ], first + at === index ? "chosen" : ""));
  const drawn = box(`${name} at ${hex(table)}`, element("table", rows));
  return { entry: entries[index], drawn };
}

/** @param {number} entry a PTE that is not present */
function absence(entry) {
  const fault = "The present bit is clear, so an access faults.";
  switch (entry >> KIND_SHIFT & 7) {
  case SWAPPED:
    return box(`Swap slot ${numberIn(entry)}`,
      note(`${fault} The kernel keeps the slot's number where the frame's would be.`));
  case WITHHELD:
    return box(`Frame ${numberIn(entry)}, withheld`, note(`${fault} It needs no I/O.`));
  case DROPPED:
    return box("Dropped", note(`${fault} The page was clean, so it is filled again.`));
  case LOST:
    return box("Lost", note(`${fault} Its slot could not be read.`));
  default:
    return box("Never touched", note(`${fault} The kernel then fills the page, or refuses.`));
  }
}

/**
 * Returns a box for each step that the MMU takes.
 * @param {number} directory  @param {number} address
 * @param {MemoryReader} read  @param {number} memory its size
 */
async function walk(directory, address, read, memory) {
  const boxes = [box("CR3", element("code", hex(directory)), note("while this process runs"))];
  const outer = await lookUp("Directory", directory, address >>> 22, read);
  boxes.push(outer.drawn);
  if (!(outer.entry & PRESENT))
    return [...boxes, box("No page table", note("Nothing in these 4 MiB is in memory or swap."))];

  /** @param {number} entry  @param {number} size of its page */
  const arrival = async (entry, size) => {
    const offset = address % size, physical = numberIn(entry) * PAGE_SIZE + offset;
    const bytes = physical < memory ? await read(physical, Math.min(8, size - offset)) : [];
    return box(size === PAGE_SIZE ? `Frame ${numberIn(physical)}` : "A page of 4 MiB",
      note("physical address"), element("code", hex(physical)), note("the bytes there"),
      element("code", [...bytes].map((byte) => hex(byte, 2).slice(2)).join(" ")));
  };
  if (outer.entry & LARGE) return [...boxes, await arrival(outer.entry, ENTRIES * PAGE_SIZE)];

  const { entry, drawn } =
    await lookUp("Table", numberIn(outer.entry) * PAGE_SIZE, numberIn(address) % ENTRIES, read);
  return [...boxes, drawn, entry & PRESENT ? await arrival(entry, PAGE_SIZE) : absence(entry)];
}

export class WalkPanel {
  /** @type {Map<number, number>} the directory of each process that is alive now, by pid */
  #directories = new Map();
  #offered = "";

  /**
   * @param {(job: (read: MemoryReader, memory: number) => Promise<void>) => Promise<void>} hold
   *   runs a job while the machine stands still
   */
  constructor(hold) {
    this.hold = hold;
    byId("walk-form").onsubmit = (submission) => {
      submission.preventDefault();
      this.show(Number(fieldById("walk-process").value), fieldById("walk-address").value);
    };
    for (const id of ["walk-process", "walk-fields", "walk-steps", "walk-note"])
      byId(id).replaceChildren();
  }

  /** @param {Model} model at its latest event */
  offer({ processes, directories }) {
    this.#directories = new Map([...processes].map(([pid, { space }]) =>
      [pid, directories.get(space) ?? 0]));
    const names = [...processes].map(([pid, { name }]) => [`${pid} ${name}`, String(pid)]);
    if (names.join() === this.#offered) return;
    this.#offered = names.join();
    const { value } = fieldById("walk-process");
    byId("walk-process").replaceChildren(...names.map(([text, pid]) =>
      new Option(text, pid, false, pid === value)));
  }

  /** @param {number} pid  @param {string} text an address */
  show(pid, text) {
    fieldById("walk-address").value = text;
    this.hold(async (read, memory) => {
      const directory = this.#directories.get(pid), address = parseInt(text, 16);
      const problem = !/^(0x)?[0-9a-f]{1,8}$/i.test(text.trim())
        ? `'${text}' is not an address such as 0x0804d000.`
        : !directory && `Process ${pid} has ended by now, and its tables are gone.`;
      if (directory) fieldById("walk-process").value = String(pid);
      byId("walk-fields").replaceChildren(...problem ? [] : fieldsOf(address));
      byId("walk-steps").replaceChildren(
        ...directory && !problem ? await walk(directory, address, read, memory) : []);
      byId("walk-note").textContent = problem || `${hex(address)} in process ${pid}, as memory is `
        + "now. P present, W writable, U user, A accessed, D dirty.";
      byId("walk").scrollIntoView({ block: "nearest" });
    }).catch(showError);
  }
}
