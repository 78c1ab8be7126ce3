// "Type a string": each run's table and totals, and the viewer for one of them.
import { button, byId, element, withCommas } from "../viewer/dom.js";
import { scrollToCurrent } from "../viewer/string-table.js";
import { addressFor } from "./address.js";
import { exerciseAt, fillForm } from "./form.js";
import { Replay, wordsFor } from "./replay.js";
import { closeViewer, showError, showLog, showStatus, viewer } from "./stage.js";
/** @import { Viewer } from "../viewer/viewer.js" */

const MOST_COLUMNS = 500; // a longer table is only in the viewer, which shows it in parts
const MOST_VIEWED = 10_000; // references

/**
 * Runs a job whose workers end with it.
 * @template Result
 * @param {AbortSignal} signal  @param {(replay: Replay) => Promise<Result>} job
 */
async function withReplay(signal, job) {
  const done = new AbortController();
  try {
    const result = await job(new Replay(AbortSignal.any([signal, done.signal])));
    signal.throwIfAborted();
    return result;
  } finally {
    done.abort();
  }
}

/** @param {NonNullable<Run["table"]>} table */
function tableFor({ rows, legend }) {
  /** @param {string[]} names */
  const rowNamed = (...names) => rows.find(([name]) => names.includes(name))?.slice(1) ?? [];
  const references = rowNamed("reference", "page"), faults = rowNamed("fault");
  /** @param {string} cell a frame's  @param {number} column */
  const withBox = (cell, column) => {
    const [, hand, page, bits] = /^(>?)(.*?)([*+]*)$/s.exec(cell) ?? [];
    const isNew = faults[column] && [page, `${page}w`].includes(references[column]);
    return isNew ? [hand, element("span", page, "new"), bits] : cell;
  };

  const [head, ...body] = rows.map(([name, ...cells], row) => element("tr", [
    Object.assign(element("th", name), { scope: "row" }),
    ...cells.map((cell, column) =>
      element(row === 0 ? "th" : "td", name.startsWith("frame") ? withBox(cell, column) : cell)),
  ]));
  const foot = faults.length ? body.splice(rows.findIndex(([name]) => name === "fault") - 1) : [];
  const scroller = element("div", [element("table", [
    element("thead", [head]), element("tbody", body), element("tfoot", foot),
  ])], "scroller");
  Object.assign(scroller, { tabIndex: 0, role: "group", ariaLabel: "The table" });
  const key = element("p", `${legend}   boxed: just loaded`.trim(), "key");
  return element("div", [scroller, key], "string-table");
}

/** @param {Run} run  @param {HTMLElement[]} controls */
function cardFor(run, controls) {
  const { policy, frames, table } = run;
  const totals = Object.entries({
    "faults": run.faults, "hits": run.hits, "hit rate": `${(100 * run.hit_rate).toFixed(1)}%`,
    "write-backs": run.writebacks, "OPT's faults": run.opt_faults,
  }).flatMap(([name, value]) => value === null ? [] : element("div", [
    element("dt", name), element("dd", typeof value === "number" ? withCommas(value) : value),
  ]));
  const title = policy + (frames ? `, ${withCommas(frames)} frame${frames > 1 ? "s" : ""}` : "");
  return element("article", [
    element("header", [element("h2", title), element("dl", totals), ...controls]),
    ...table && table.rows[0].length <= MOST_COLUMNS ? [tableFor(table)] : [],
  ], "panel run");
}

/**
 * Makes a card's table the viewer's: it marks the step's column, and a click goes to a column.
 * @param {HTMLElement} card  @param {Viewer} shown
 */
function joinTable(card, shown) {
  const table = card.querySelector("table"), { recording, player } = shown;
  shown.root.classList.toggle("table-elsewhere", table !== null);
  if (!table) return;
  const first = table.rows[0].cells.length - recording.columns.length;
  table.onclick = ({ target }) => {
    if (target instanceof HTMLTableCellElement && viewer === shown)
      player.seek(recording.indexAt("column", target.cellIndex - first));
  };
  shown.onDraw = ({ column }) => {
    for (const cell of byId("runs").querySelectorAll(".current")) cell.className = "";
    if (column < 0) return;
    for (const row of table.rows) row.cells[first + column].className = "current";
    scrollToCurrent(/** @type {HTMLElement} */ (table.parentElement));
  };
  shown.draw();
}

/** @param {URLSearchParams} address  @param {AbortSignal} signal */
export async function showExercise(address, signal) {
  const exercise = exerciseAt(address);
  let isPredicting = address.has("predict");
  fillForm(exercise);
  byId("results").hidden = true;
  byId("notes").textContent = "";
  showStatus("The kernel is replaying the string…");

  const { words, runs, text, notes } = await withReplay(signal, async (replay) => {
    fillForm(exercise, JSON.parse((await replay.simulator.run(["--list"])).output));
    const words = await wordsFor(exercise);
    return { words, ...await replay.report(words) };
  });

  let choice = new AbortController();
  /** @param {number} index */
  async function stepThrough(index) {
    choice.abort();
    choice = new AbortController();
    closeViewer();
    buttons.forEach((each, at) => each.ariaPressed = String(at === index));
    showStatus("Loading the viewer…");
    const log = await withReplay(AbortSignal.any([signal, choice.signal]),
      (replay) => replay.narrate(words, runs[index]));
    const shown = showLog(log, "string-viewer");
    shown.onPredict = (isOn) => {
      byId("results").hidden = isPredicting = isOn && shown.recording.hasTable;
      history.replaceState(null, "", addressFor({ ...exercise, predict: isPredicting }));
      shown.predict(isPredicting);
    };
    joinTable(cards[index], shown);
    if (isPredicting) shown.onPredict(true);
    showStatus("");
    performance.mark("viewer");
  }

  const buttons = runs.map((_, index) =>
    button("Step through", () => stepThrough(index).catch(showError)));
  const isViewable = runs[0].references <= MOST_VIEWED;
  const cards = runs.map((run, index) =>
    cardFor(run, isViewable && runs.length > 1 ? [buttons[index]] : []));
  byId("runs").replaceChildren(...cards);
  byId("notes").textContent = notes;
  byId("report").textContent = text;
  byId("results").hidden = isPredicting && isViewable;
  performance.mark("table");
  if (isViewable) await stepThrough(0);
  else showStatus(`The viewer here takes up to ${withCommas(MOST_VIEWED)} references.`);
}
