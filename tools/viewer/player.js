// The position in the recording, and the buttons and keys that move it.
import { byId, fieldById } from "./dom.js";
/** @import { Recording } from "./recording.js" */

/** @param {Step} step */
const isFault = (step) => step.event === "fault";
/** @param {Step} step */
const isEviction = (step) => step.isEviction;

export class Player {
  index = 0;
  isLocked = false; // the user cannot move it
  #timer = 0; // the pending animation frame, while playing
  #speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  #scrubber = fieldById("scrubber");
  /** @type {[string, string[], () => void][]} a button's id, the keys, and what they do */
  #commands = [
    ["play", [" "], () => this.isPlaying ? this.pause() : this.play()],
    ["back", ["ArrowLeft"], () => this.seek(this.index - 1)],
    ["forward", ["ArrowRight"], () => this.seek(this.index + 1)],
    ["previous-fault", ["PageUp", "F"], () => this.#jump(isFault, -1)],
    ["next-fault", ["PageDown", "f"], () => this.#jump(isFault, 1)],
    ["next-eviction", ["e"], () => this.#jump(isEviction, 1)],
    ["", ["E"], () => this.#jump(isEviction, -1)],
    ["", ["Home"], () => this.seek(0)],
    ["", ["End"], () => this.seek(this.last)],
    ["", ["+", "="], () => this.#changeSpeed(1)],
    ["", ["-"], () => this.#changeSpeed(-1)],
  ];

  /** @param {Recording} recording  @param {() => void} show draws the step at this.index */
  constructor(recording, show) {
    this.recording = recording;
    this.show = show;
    for (const [id, , act] of this.#commands) if (id) byId(id).onclick = act;
    this.#scrubber.oninput = () => this.seek(Number(this.#scrubber.value));
    if (!recording.isLive) byId("full-speed").remove();
  }

  get last() {
    return this.recording.steps.length - 1;
  }

  get isPlaying() {
    return this.#timer !== 0;
  }

  /** Steps a second. A live recording can be played at Infinity. */
  get speed() {
    return Number(this.#speed.value);
  }

  set speed(speed) {
    this.#speed.value = String(speed);
  }

  /** @param {KeyboardEvent} press */
  takeKey(press) {
    const target = /** @type {Element} */ (press.target);
    const command = this.#commands.find(([, keys]) => keys.includes(press.key));
    const isTheControls = target.matches("select, textarea, input:not(#scrubber)")
      || (press.key === " " && target.matches("button, summary"))
      || (target.matches("#table") && /^(Page|Home|End)/.test(press.key));
    if (!command || this.isLocked || isTheControls) return;
    if (press.ctrlKey || press.altKey || press.metaKey) return;
    press.preventDefault();
    command[2]();
  }

  /** @param {number} index */
  seek(index) {
    this.pause();
    this.#moveTo(index);
  }

  /** @param {number} index */
  #moveTo(index) {
    this.index = Math.max(0, Math.min(this.last, index));
    this.#scrubber.max = String(this.last);
    this.#scrubber.value = String(this.index);
    this.show();
  }

  /** @param {(step: Step) => unknown} test  @param {1 | -1} direction */
  #jump(test, direction) {
    this.seek(this.recording.find(test, this.index, direction) ?? this.index);
  }

  /** @param {number} change */
  #changeSpeed(change) {
    const speed = this.#speed;
    speed.selectedIndex = Math.max(0, Math.min(speed.length - 1, speed.selectedIndex + change));
  }

  // At the end of a live recording it plays on, and waits for more.
  play() {
    const { isLive } = this.recording;
    let owed = 1, before = performance.now(); // steps that are due, and when that was worked out
    let restUntil = 0; // drawing must leave time for a live machine to run
    /** @param {number} now */
    const advance = (now) => {
      // A tab that was hidden does not rush to catch up.
      owed += Math.max(1, Math.min(now - before, 250)) / 1000 * Math.min(this.speed, 1e12);
      before = now;
      if (owed >= 1 && now >= restUntil) {
        if (this.index < this.last) this.#moveTo(this.index + Math.floor(owed));
        owed %= 1;
        if (isLive && this.speed > 200) restUntil = now + 100 + 8 * (performance.now() - now);
      }
      if (isLive || this.index < this.last) this.#timer = requestAnimationFrame(advance);
      else this.pause();
    };

    if (this.isPlaying) return;
    if (this.index === this.last && !isLive) this.#moveTo(0);
    this.#timer = requestAnimationFrame(advance);
    this.#showPlaying();
  }

  pause() {
    cancelAnimationFrame(this.#timer);
    this.#timer = 0;
    this.#showPlaying();
  }

  #showPlaying() {
    byId("play").textContent = this.isPlaying ? "Pause" : "Play";
    byId("caption").ariaLive = this.isPlaying ? "off" : "polite";
  }
}
