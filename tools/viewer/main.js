// Starts the page that `faultline view` writes. A link may name a step, as in page.html#120, or
// begin a replay with its questions: page.html#predict.
import { byId } from "./dom.js";
import { Recording } from "./recording.js";
import { Viewer } from "./viewer.js";

/** @param {string} base64 JSON Lines, deflated: the records, and then the summary */
async function loadRecording(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const lines = (await new Response(stream).text()).trimEnd().split("\n");
  const records = lines.map((line) => JSON.parse(line));
  const recording = new Recording(records.pop());
  recording.append(records);
  return recording;
}

async function start() {
  const viewer = new Viewer(await loadRecording(byId("log").textContent ?? ""), document.body);
  const followLink = () => {
    const wantsQuestions = location.hash === "#predict" && viewer.recording.hasTable;
    viewer.predict(wantsQuestions);
    if (!wantsQuestions) viewer.player.seek((parseInt(location.hash.slice(1), 10) || 1) - 1);
  };
  document.title = `Faultline: ${viewer.recording.summary.title}`;
  addEventListener("keydown", (press) => viewer.player.takeKey(press));
  addEventListener("hashchange", followLink);
  followLink();
  return viewer;
}

export const viewerReady = start().catch((error) => {
  document.body.textContent = `This page cannot be shown: ${error.message}`;
});
