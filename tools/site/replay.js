// Does what `faultline replay` does: the simulator's program writes scripts, the kernel follows
// them on the emulated MMU, and the program reports on the kernel's records.
import { proxy } from "comlink";
import { CHANNEL } from "./link.js";
import { python, startWorker } from "./workers.js";
/** @import { Remote } from "comlink" */

// As in faultline_driver/replay.py.
const PAGE_SIZE = 4096, MIB = 1 << 20, FILE_PAGES = 1024, SPARE_SLOTS = 64, SPARE_MEMORY = 24 * MIB;

/**
 * Returns the simulator's command line. Plain names and numbers go into it as they are. All else is
 * for the driver's own option parser, which takes some seconds to load.
 * @param {Exercise} exercise
 */
export async function wordsFor({ policy, frames, refs, options }) {
  /** @param {string} name  @param {string[]} values */
  const given = (name, values) => values.filter(Boolean).map((value) => `--${name}=${value}`);
  const isPlain = refs && !options && /^([a-z0-9-]+(,[a-z0-9-]+)*)?$/.test(policy)
    && /^([1-9]\d{0,3}(,[1-9]\d{0,3}){0,9})?$/.test(frames);
  const split = (/** @type {string} */ text) => isPlain ? text.split(",") : [text];
  const words = [...given("policy", split(policy)), ...given("frames", split(frames)),
    ...refs ? ["--", refs] : []];
  return isPlain ? words : python().simulatorWords(words, options);
}

/** @param {Uint8Array<ArrayBuffer>} scripts  @param {Record<string, string>} labels by place */
function bootFor(scripts, labels) {
  const places = Object.keys(labels).map(Number), pages = places.length;
  const contents = new Uint32Array(Math.min(Math.max(...places) + 1, FILE_PAGES) * PAGE_SIZE / 4)
    .map((_, word) => Math.floor(word * 4 / PAGE_SIZE) + 1);
  return {
    options: { run: "replay", swap: pages + SPARE_SLOTS, history: pages + SPARE_SLOTS },
    files: {
      ".faultline/replay": scripts, ".faultline/replay-pages": new Uint8Array(contents.buffer),
    },
    memory: Math.ceil((scripts.length + pages * PAGE_SIZE * 2.1 + SPARE_MEMORY) / MIB) * MIB,
  };
}

export class Replay {
  #machine;

  /** @param {AbortSignal} signal ends its workers */
  constructor(signal) {
    /** @type {Remote<typeof import("./simulator-worker.js").simulator>} */
    this.simulator = startWorker("simulator", signal);
    /** @type {Remote<typeof import("./machine-worker.js").machine>} it loads meanwhile */
    this.#machine = startWorker("machine", signal);
  }

  /**
   * Boots once, and returns the report as JSON and as text.
   * @param {string[]} words
   */
  async report(words) {
    // The table is left out only if the string is too long for one.
    const plan = await this.#plan(["--table", ...words]).catch(() => this.#plan(words));
    const { records } = await this.#boot(plan.boot);
    const [json, text] = await Promise.all([["--json", ...plan.words], plan.words].map(
      async (each) => {
        const result = await this.simulator.run(each, records);
        if (result.status !== 0) throw new Error(result.messages);
        return result;
      }));
    const report = JSON.parse(json.output);
    return { runs: /** @type {Run[]} */ (report.runs ?? [report]), text: text.output,
      notes: text.messages };
  }

  /**
   * Boots once, with events, and returns what the viewer plays.
   * @param {string[]} words  @param {Run} run the one of their runs to make
   */
  async narrate(words, { policy, frames }) {
    const end = words.indexOf("--");
    const { boot, summary } = await this.#plan([
      `--policy=${policy}`, ...frames ? [`--frames=${frames}`] : [],
      ...words.filter((word, index) => index >= end || !/^--(policy|frames)=/.test(word)),
    ]);
    const labels = Object.fromEntries(Object.entries(summary.labels)
      .map(([place, label]) => [summary.base + Number(place) * PAGE_SIZE, label]));
    const header = { replay: true, command: ["replay"], start_frames: summary.start_frames };

    const [{ events }, opened] = await Promise.all([
      this.#boot({ ...boot, options: { ...boot.options, events: 1 } }),
      python().openStream(header, labels),
    ]);
    const records = await python().feed(opened.stream, events);
    python().closeStream(opened.stream);
    return { summary: opened.summary, records };
  }

  /**
   * A worker cannot wait for input in the middle of a program. So the program runs once without
   * the kernel's records, for its scripts, and again when the records are there.
   * @param {string[]} words
   */
  async #plan(words) {
    const { scripts, messages } = await this.simulator.run(words);
    const end = scripts.indexOf("\n".charCodeAt(0));
    if (end < 0) throw new Error(messages);
    const summary = JSON.parse(new TextDecoder().decode(scripts.slice(0, end)));
    return { words, summary, boot: bootFor(scripts.slice(end + 1), summary.labels) };
  }

  /** @param {Boot} boot */
  async #boot(boot) {
    /** @type {Output[]} */
    const outputs = [];
    await new Promise((ended, failed) => {
      /** @param {Output} output  @param {boolean} hasEnded */
      const listen = (output, hasEnded) => {
        outputs.push(output);
        if (hasEnded) ended(undefined);
      };
      this.#machine.boot(boot, proxy(listen)).catch(failed);
    });

    /** @param {number} channel */
    const all = (channel) => new Blob(outputs.flatMap((output) => output[channel] ?? []));
    if (!(await all(CHANNEL.report).text()).endsWith("outcome exit 0\n"))
      throw new Error(`the replay stopped early:\n${await all(CHANNEL.serial).text()}`);
    const records = new Uint8Array(await all(CHANNEL.replaySteps).arrayBuffer());
    return { records, events: all(CHANNEL.events) };
  }
}
