// A log, as the steps that the player moves through. A step is an event that has words; the
// bookkeeping events between steps are applied in passing.
import { applyEvent } from "./effects.js";
import { GLOBAL_POOL, Model } from "./model.js";

// These only complete the step before them, so they are shown with it.
const AFTERMATH = new Set([
  "owner", "loaded", "map", "cow_copy", "fork_copy", "frame_freed", "frame_state", "clear_accessed",
]);

/** @type {Record<string, string>} the headings of the columns that are not references */
const UNASKED = { tick: "|", replay_begin: "start" };

const MOST_TABLE_ROWS = 64;

export class Recording {
  /** @type {Step[]} */
  steps = [];
  /** @type {Step[]} those that the timeline shows: in a replay, the hits too */
  faults = [];
  /** @type {Column[]} a replay's table */
  columns = [];
  /** @type {Set<string>} the kinds of step so far */
  kinds = new Set(["fault"]);

  /** @type {Map<number, string>} by pid: a fault may sleep while others run */
  #headings = new Map();
  /** @type {Map<number, Step>} by pid: the latest choice of a victim */
  #choices = new Map();
  /** @type {Map<number, Step>} by frame: the choice of a page that has not left yet */
  #chosen = new Map();
  #moment = 0;
  #isSettling = false;

  /**
   * A live recording is of a machine that is still running. Its timeline counts faults, as a
   * replay's counts references, so that the pauses between commands take no room.
   * @param {Summary} summary  @param {boolean} isLive
   */
  constructor(summary, isLive = false) {
    this.summary = summary;
    this.isLive = isLive;
    this.model = new Model(summary.isReplay);
    this.unit = summary.isReplay ? "reference" : isLive ? "fault" : "time";
  }

  get hasTable() {
    return this.columns.length > 0 && this.model.cellCount <= MOST_TABLE_ROWS;
  }

  /** @param {LogRecord[]} events */
  append(events) {
    const { model, steps } = this;
    model.journal.windTo(model.journal.end);

    for (const event of events) {
      const page = model.pageIn(event.frame);
      this.#addToTable(event);
      applyEvent(model, event);
      this.kinds.add(event.event);
      if (this.unit === "time") this.#moment = Math.max(this.#moment, event.time_ns ?? 0);
      else if (event.event === this.unit && event.words) this.#moment++;

      if (event.words !== undefined) {
        this.#addStep(/** @type {Step} */ (event), (model.pageIn(event.frame) ?? page)?.cell);
      } else {
        this.#isSettling &&= AFTERMATH.has(event.event);
        if (this.#isSettling) steps[steps.length - 1].position = model.journal.position;
      }
    }
  }

  /** @param {Step} step  @param {number | undefined} cell */
  #addStep(step, cell) {
    const { isReplay, journal } = this.model;
    const { event, pid } = step;

    if (step.headline && (event === "fault" || isReplay)) {
      this.#headings.set(pid, step.words);
      this.#choices.delete(pid);
    }
    if (step.verdicts) {
      this.#choices.set(pid, step);
      this.#chosen.set(step.frame, step);
    }
    if (event === "evict") {
      // "Eviction" stops while the page and its bits can be seen: best of all, at its choice.
      const choice = ["policy", "released"].includes(step.why) && this.#chosen.get(step.frame);
      if (!choice) journal.windTo(this.steps.at(-1)?.position ?? journal.position);
      (choice || step).isEviction = true;
    }

    step.heading = step.headline ? "" : this.#headings.get(pid) ?? "";
    step.choice = this.#choices.get(pid);
    step.moment = this.#moment;
    step.position = journal.position;
    step.column = this.columns.length - 1;
    step.cell = cell;
    this.steps.push(step);
    this.#isSettling = journal.position === journal.end && (isReplay || event !== "fault_done");
    journal.windTo(journal.end);

    if (event === "fault" || event === "hit") this.faults.push(step);
    if (event === "fault_done" && !isReplay) { // the program runs on
      this.#headings.delete(pid);
      this.#choices.delete(pid);
    }
  }

  /** @param {LogRecord} event one that has not been applied yet */
  #addToTable({ event, label, write, words }) {
    const { model, columns } = this, column = columns.at(-1);
    if (!model.isReplay || words === undefined) return;

    const startsColumn = event === "reference" || event in UNASKED;
    if (column && (startsColumn || event === "replay_done") && this.hasTable) {
      const hand = model.hands.get(GLOBAL_POOL);
      for (const { cell, label: page = "", accessed, dirty, frame } of model.residents())
        column.cells[cell] = { page, accessed, dirty, hand: frame === hand };
    }
    if (startsColumn) {
      const reference = UNASKED[event] ?? `${label}${write ? "w" : ""}`;
      const isAsked = event === "reference";
      columns.push({ reference, isAsked, fault: false, victims: [], written: [], cells: [] });
    } else if (column && label !== undefined) {
      column.fault ||= event === "fault";
      if (event === "evict") column.victims.push(label);
      if (event === "swap_out") column.written.push(label);
    }
  }

  /**
   * Drops the oldest steps, so that a live recording does not fill the browser's memory.
   * @param {number} count
   */
  forget(count) {
    const { journal } = this.model, { position, moment } = this.steps[count];
    journal.windTo(journal.end);
    journal.forgetBefore(position);
    this.steps.splice(0, count);
    this.faults = this.faults.filter((fault) => fault.moment >= moment);
  }

  /**
   * Puts the model in its state at a step, and returns the step.
   * @param {number} index
   */
  windTo(index) {
    this.model.journal.windTo(this.steps[index].position);
    return this.steps[index];
  }

  /**
   * The index of the nearest step in a direction that passes a test, or undefined.
   * @param {(step: Step) => unknown} test  @param {number} from  @param {1 | -1} direction
   */
  find(test, from, direction) {
    for (let index = from + direction; this.steps[index]; index += direction)
      if (test(this.steps[index])) return index;
    return undefined;
  }

  /**
   * The index of the first step whose moment or column is at least `value`, or of the last step.
   * @param {"moment" | "column"} key  @param {number} value
   */
  indexAt(key, value) {
    let low = 0, high = this.steps.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.steps[middle][key] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
