// The text around the panels: what ran, the counts so far, the current event and its reasons.
import { byId, element, withCommas } from "./dom.js";
import { COUNTERS } from "./effects.js";
/** @import { Recording } from "./recording.js" */

// Boot options that are shown in another way, or that only serve the driver.
const UNSHOWN_OPTIONS = ["events", "policy", "frames", "swap", "history", "time-faults"];

// A replay under a policy that sizes itself is given this many frames, or more.
const NO_LIMIT = 1 << 24;

/** @param {Summary} summary */
export function drawSummary({ title, problem, notes }) {
  byId("title").textContent = byId("title").title = title;

  const sentences = notes.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`);
  if (problem) sentences.unshift(`This log is truncated: ${problem}. The page shows what it has.`);
  byId("notice").textContent = sentences.join(" ");
  byId("notice").hidden = sentences.length === 0;
}

/** @param {Recording} recording  @param {number} index */
export function drawCaptions(recording, index) {
  const { model, steps, kinds, unit } = recording, step = steps[index];

  byId("headline").textContent = step.heading;
  byId("words").textContent = step.verdicts?.[0].words ?? step.words;
  byId("position").textContent =
    `step ${withCommas(index + 1)} of ${withCommas(steps.length)}` +
    (unit === "time" ? ` · ${(step.moment / 1e6).toFixed(3)} ms` : "");
  byId("settings").replaceChildren(...settingsOf(recording).map((text) => element("li", text)));

  byId("counters").replaceChildren(...[...COUNTERS].filter(([name]) => kinds.has(name))
    .map(([name, noun]) => element("div", [
      element("dt", noun), element("dd", withCommas(model.counts.get(name) ?? 0)),
    ])));

  const verdicts = step.choice?.verdicts?.map(({ words }) => element("li", words));
  byId("verdicts").replaceChildren(...verdicts ??
    [element("li", "When a page must go, the reasons appear here.", "quiet")]);
}

/**
 * The policy and the frames may change during a run; the other options stand as they were given.
 * @param {Recording} recording
 */
function settingsOf({ model, summary }) {
  const limit = model.limits.get("frames") ?? NO_LIMIT;
  return [
    model.names.get("policy") ?? "",
    limit < NO_LIMIT ? `${withCommas(limit)} frames` : "",
    ...Object.entries(summary.options).filter(([key]) => !UNSHOWN_OPTIONS.includes(key))
      .map(([key, value]) => key === "disk" ? `disk ${Number(value) / 1e6} ms` : `${key} ${value}`),
  ].filter(Boolean);
}
