// Joins a recording, the player and the panels. A document holds one viewer at a time.
import { drawCaptions, drawSummary } from "./captions.js";
import { byId } from "./dom.js";
import { FramesPanel } from "./frames.js";
import { Player } from "./player.js";
import { PolicyPanel } from "./policy.js";
import { Prediction } from "./prediction.js";
import { StringTable } from "./string-table.js";
import { SwapPanel } from "./swap.js";
import { TablePanel } from "./table.js";
import { TimelinePanel } from "./timeline.js";
/** @import { Recording } from "./recording.js" */

export class Viewer {
  /** @type {number | undefined} the pid that the user chose; else the selection follows events */
  #pinned;
  /** @type {Prediction | undefined} */
  prediction;
  #resizing = new ResizeObserver(() => this.draw());

  // For the page around the viewer to replace.
  /** @type {(pid: number, address: string) => void} a row of the page table was clicked */
  onEntry = () => {};
  /** @type {(step: Step) => void} */
  onDraw = () => {};
  /** @type {(isPredicting: boolean) => void} the Predict button was pressed */
  onPredict = (isPredicting) => this.predict(isPredicting);

  /** @param {Recording} recording  @param {HTMLElement} host an empty element to fill */
  constructor(recording, host) {
    const template = /** @type {HTMLTemplateElement} */ (byId("viewer-template"));
    host.replaceChildren(template.content.cloneNode(true));
    const { model } = this.recording = recording;
    this.root = byId("viewer");
    this.player = new Player(recording, () => this.draw());

    /** @param {number | undefined} pid */
    const select = (pid) => {
      this.#pinned = pid;
      this.draw();
    };
    /** @param {"moment" | "column"} key */
    const seekBy = (key) => (/** @type {number} */ value) => {
      if (!this.player.isLocked) this.player.seek(recording.indexAt(key, value));
    };
    this.panels = [
      new FramesPanel(model, select), new PolicyPanel(model), new SwapPanel(model),
      new TablePanel(model, select, (pid, address) => this.onEntry(pid, address)),
      ...recording.hasTable ? [] : [new TimelinePanel(recording, seekBy("moment"))],
    ];
    if (recording.hasTable) {
      this.table = new StringTable(recording.columns, model.rowNumbers, seekBy("column"));
      byId("string-panel").append(this.table.element);
    }

    this.root.classList.toggle("with-table", recording.hasTable);
    this.root.classList.toggle("replay", model.isReplay);
    byId("predict").onclick = () => this.onPredict(!this.prediction);
    drawSummary(recording.summary);
    if (recording.steps.length === 0 && !recording.isLive)
      byId("words").textContent = "This log has no events to show.";
    this.#resizing.observe(byId("panels"));
    this.player.seek(0);
  }

  close() {
    this.player.pause();
    this.#resizing.disconnect();
    this.root.remove();
  }

  /** @param {boolean} isOn */
  predict(isOn) {
    this.player.isLocked = isOn;
    this.root.classList.toggle("predicting", isOn);
    byId("predict").textContent = isOn ? "Show the answers" : "Predict";
    this.prediction = isOn ? new Prediction(this.recording, this.player) : undefined;
    this.prediction?.start();
    this.draw();
    byId("answers").querySelector("button")?.focus({ preventScroll: true });
  }

  draw() {
    if (this.recording.steps.length === 0) return;
    const step = this.recording.windTo(this.player.index);
    const { processes, isLocal } = this.recording.model;
    // A global search passes everyone's frames, and the page table should not flicker with it.
    const isPassing = !isLocal && ["examine", "clear_accessed"].includes(step.event);
    const selected = [this.#pinned, isPassing ? undefined : step.owner, step.pid]
      .find((pid) => processes.has(pid ?? -1)) ?? [...processes.keys()].at(-1) ?? step.pid;

    this.root.classList.toggle("asking", this.prediction?.isRevealing === false);
    drawCaptions(this.recording, this.player.index);
    this.table?.show(step.column, this.prediction?.known);
    for (const panel of this.panels) panel.draw(step, selected, selected === this.#pinned);
    this.onDraw(step);
  }
}
