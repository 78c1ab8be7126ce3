// What the page's three parts share: the one viewer, the status line and the error line.
import { byId } from "../viewer/dom.js";
import { Recording } from "../viewer/recording.js";
import { Viewer } from "../viewer/viewer.js";

/** @type {Viewer | undefined} */
export let viewer;

/** @param {Recording} recording  @param {string} host the id of the element to fill */
export function showViewer(recording, host) {
  closeViewer();
  return viewer = new Viewer(recording, byId(host));
}

/** @param {{ summary: Summary, records: LogRecord[] }} log  @param {string} host */
export function showLog({ summary, records }, host) {
  const recording = new Recording(summary);
  recording.append(records);
  return showViewer(recording, host);
}

export function closeViewer() {
  viewer?.close();
  viewer = undefined;
}

/** @param {string} text what the page is busy with, or nothing */
export function showStatus(text) {
  if (byId("status").textContent !== text) byId("status").textContent = text;
}

/** @param {unknown} error or nothing, to clear the last one */
export function showError(error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  byId("error").textContent = error instanceof Error ? error.message : String(error ?? "");
  if (error) showStatus("");
}
