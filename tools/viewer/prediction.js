// Predict, then reveal: the student calls each reference and picks each victim, and is told why.
// The answers and the reasons are those in the recording.
import { button, byId, element } from "./dom.js";
/** @import { Player } from "./player.js" */
/** @import { Recording } from "./recording.js" */

export class Prediction {
  known = 0; // the columns of the table that have been revealed
  isRevealing = false; // the policy's choice is on show
  #column = -1;
  #right = 0;
  #asked = 0;

  /** @param {Recording} recording  @param {Player} player */
  constructor(recording, player) {
    this.recording = recording;
    this.player = player;
  }

  start() {
    byId("feedback").replaceChildren();
    this.#next();
  }

  /** The indexes of the steps in the column that is being asked about. */
  #indexes() {
    const { recording } = this, indexes = [];
    let index = recording.indexAt("column", this.#column);
    while (recording.steps[index]?.column === this.#column) indexes.push(index++);
    return indexes;
  }

  #next() {
    const { columns, steps } = this.recording;
    do this.#column++;
    while (columns[this.#column]?.isAsked === false);
    this.known = this.#column;
    this.isRevealing = false;

    if (this.#column >= columns.length) {
      this.player.seek(steps.length - 1);
      this.#ask(`That is the whole string. You had ${this.#right} of ${this.#asked} right.`, []);
      return;
    }
    const [first] = this.#indexes();
    this.player.seek(first);
    this.#ask(`${steps[first].words} Is it a hit or a fault?`,
      [button("Hit", () => this.#call(false)), button("Fault", () => this.#call(true))]);
  }

  /** @param {boolean} isFault what the student says */
  #call(isFault) {
    const { columns, steps, model } = this.recording, { fault, victims } = columns[this.#column];
    const own = this.#indexes().map((index) => steps[index]);
    const told = ["reference", "hit", "fault", ...victims.length ? [] : ["file_read", "swap_in"]];
    this.#mark(isFault === fault,
      [own.filter(({ event }) => told.includes(event)).map(({ words }) => words).join(" ")]);
    if (victims.length === 0) {
      this.#next();
      return;
    }

    const pages = model.residents().sort((one, other) => one.cell - other.cell);
    this.#ask(victims.length > 1 ? "Several pages go. Name one." : "Which page goes?",
      pages.map((page) => button(`Page ${page.label}`, () => this.#pick(page))));
  }

  /** @param {Page} page the student's victim */
  #pick(page) {
    const { steps } = this.recording;
    const choices = this.#indexes().filter((index) => steps[index].verdicts);
    const right = choices.find((index) => steps[index].frame === page.frame);
    const index = right ?? choices[0] ?? this.#indexes()[0];
    const [goes, ...stay] = steps[index].verdicts ?? [];
    const objection = stay.find(({ frames }) => frames.includes(page.frame ?? -1));

    this.#mark(right !== undefined, [objection, goes].flatMap((verdict) => verdict?.words ?? []));
    this.known = this.#column + 1;
    this.isRevealing = true;
    this.player.seek(index);
    this.#ask("", [button("Next reference", () => {
      byId("feedback").replaceChildren();
      this.#next();
    })]);
  }

  /** @param {boolean} isRight  @param {string[]} reasons */
  #mark(isRight, reasons) {
    this.#asked++;
    this.#right += Number(isRight);
    byId("feedback").replaceChildren(
      element("b", isRight ? "✓ Right. " : "✗ No. ", isRight ? "right" : "wrong"),
      reasons.join(" "));
  }

  /** @param {string} question  @param {HTMLButtonElement[]} answers */
  #ask(question, answers) {
    const hadFocus = byId("answers").contains(document.activeElement);
    byId("question").textContent = question;
    byId("score").textContent = this.#asked ? `${this.#right} of ${this.#asked} right` : "";
    byId("answers").replaceChildren(...answers);
    if (hadFocus) (answers[0] ?? byId("predict")).focus({ preventScroll: true });
  }
}
