// "The shell": a terminal on a running machine, with the viewer following its events.
import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { proxy } from "comlink";
import { byId } from "../viewer/dom.js";
import { Recording } from "../viewer/recording.js";
import { CHANNEL } from "./link.js";
import { closeViewer, showError, showStatus, showViewer } from "./stage.js";
import { WalkPanel } from "./walk.js";
import { python, startWorker } from "./workers.js";
/** @import { Remote } from "comlink" */
/** @import { Viewer } from "../viewer/viewer.js" */

const MEMORY = 128 << 20;
const MOST_STEPS = 100_000; // that can be gone back through
const MOST_AHEAD = 50; // steps that the viewer may lag, before the machine waits for it
const PROMPT = "faultline$ ";

/** @param {AbortSignal} signal */
function openTerminal(signal) {
  const { fontFamily, backgroundColor: background } = getComputedStyle(byId("screen"));
  const terminal = new Terminal({ fontFamily, lineHeight: 1.1, theme: { background } });
  const fit = new FitAddon(), resizing = new ResizeObserver(([{ contentRect }]) => {
    // The shell's programs write for 80 columns, and a letter is 0.6 of its size wide.
    terminal.options.fontSize = Math.max(10, Math.min(22, Math.floor(contentRect.width / 49)));
    fit.fit();
  });
  terminal.loadAddon(fit);
  terminal.open(byId("terminal"));
  // Tab completes a name, so the keyboard needs another way out.
  terminal.attachCustomKeyEventHandler(({ key, shiftKey }) => !(key === "Tab" && shiftKey));
  resizing.observe(byId("terminal"));
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    terminal.dispose();
  });
  return terminal;
}

class Session {
  /** @type {Viewer | undefined} */
  #viewer;
  #told = Promise.resolve(); // all the events so far are in the recording
  #isBehind = false;
  #isWalking = false;
  #hasEnded = false;

  /** @param {Scene} scene  @param {AbortSignal} signal */
  constructor(scene, signal) {
    this.scene = scene;
    this.signal = signal;
    this.untyped = scene.command;
    this.terminal = openTerminal(signal);
    /** @type {Remote<typeof import("./machine-worker.js").machine>} */
    this.machine = startWorker("machine", signal);
    this.walk = new WalkPanel((job) => this.#whileHeld(job));
    this.opened = python().openStream({ command: ["shell"], options: scene.options }, {});
    signal.addEventListener("abort", async () => {
      await this.#told;
      python().closeStream((await this.opened).stream);
    });
  }

  /** @param {boolean} isDrawn */
  async start(isDrawn) {
    const { options, files = {} } = this.scene, events = Number(isDrawn);
    await this.machine.boot({ options: { ...options, events }, files, memory: MEMORY },
      proxy((output, hasEnded) => this.#listen(output, hasEnded)));
    this.terminal.onData((text) => {
      this.machine.type(text);
      if (this.#isBehind) this.#viewer?.player.play(); // or the machine would not hear it
    });
    this.terminal.focus();
    await this.opened;
  }

  /** @param {Output} output  @param {boolean} hasEnded */
  #listen(output, hasEnded) {
    const text = output[CHANNEL.serial], events = output[CHANNEL.events];
    this.#hasEnded = hasEnded;
    if (text) this.terminal.write(text, () => this.#typeAtPrompt());
    if (events) this.#told = this.#told.then(() => this.#tell(events)).catch(showError);
    this.#keepPace();
    return this.#told;
  }

  #typeAtPrompt() {
    const { active } = this.terminal.buffer;
    const line = active.getLine(active.baseY + active.cursorY);
    if (!this.untyped || line?.translateToString(false, 0, active.cursorX) !== PROMPT) return;
    this.machine.type(`${this.untyped}\r`);
    this.untyped = "";
  }

  /** @param {Uint8Array<ArrayBuffer>} events */
  async #tell(events) {
    const { stream, summary } = await this.opened;
    this.signal.throwIfAborted();
    const records = await python().feed(stream, new Blob([events]));
    this.signal.throwIfAborted();

    const { recording, player } = this.#viewer ??= this.#showViewer(summary);
    recording.append(records);
    this.walk.offer(recording.model);
    if (recording.steps.length > MOST_STEPS) {
      recording.forget(MOST_STEPS / 4);
      player.index = Math.max(0, player.index - MOST_STEPS / 4);
    }
    if (!player.isPlaying) player.seek(player.index);
    else if (player.last >= 0) recording.windTo(player.index); // the panels read it when scrolled
    this.#keepPace();
  }

  /** @param {Summary} summary */
  #showViewer(summary) {
    const viewer = showViewer(new Recording(summary, true), "shell-viewer");
    viewer.onEntry = (pid, address) => this.walk.show(pid, address);
    viewer.onDraw = () => this.#keepPace();
    viewer.player.speed = Infinity;
    viewer.player.play();
    return viewer;
  }

  /** Holds the machine while the viewer is paused or slow, so that the two tell the same story. */
  #keepPace() {
    if (this.signal.aborted) return;
    if (this.#hasEnded) showStatus("The machine has stopped. Choose a scene to start another.");
    if (this.#hasEnded || !this.#viewer) return;
    const { isPlaying, speed, index, last } = this.#viewer.player;
    const isBehind = last - index > MOST_AHEAD && !(isPlaying && speed === Infinity);
    if (isBehind !== this.#isBehind && !this.#isWalking) this.machine.hold(isBehind);
    this.#isBehind = isBehind;
    showStatus(isBehind ? "The machine waits for the viewer. Full speed lets it run." : "");
  }

  /** @type {ConstructorParameters<typeof WalkPanel>[0]} */
  async #whileHeld(job) {
    if (this.#isWalking) return;
    this.#isWalking = true;
    try {
      await this.machine.hold(true);
      await job((address, length) => this.machine.read(address, length), MEMORY);
    } finally {
      this.#isWalking = false;
      await this.machine.hold(this.#isBehind);
    }
  }
}

/**
 * The picture is built from every event, so only a new machine can do without them.
 * @param {Scene} scene  @param {AbortSignal} signal
 */
export function showShell(scene, signal, isDrawn = true) {
  const restart = new AbortController();
  byId("lesson").textContent = scene.lesson;
  byId("shell-part").classList.toggle("undrawn", !isDrawn);
  byId("hurry").onclick = () => {
    restart.abort();
    closeViewer();
    showShell(scene, signal, false).catch(showError);
  };
  showStatus(isDrawn ? "Starting the machine, and loading the viewer…" : "");
  return new Session(scene, AbortSignal.any([signal, restart.signal])).start(isDrawn);
}
