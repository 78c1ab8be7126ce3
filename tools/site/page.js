// Starts the site. The address chooses what is shown, and leaving an address ends all its work.
import { byId, element, fieldById } from "../viewer/dom.js";
import { addressFor, go, readAddress } from "./address.js";
import { showExercise } from "./exercise.js";
import { submitForm } from "./form.js";
import { SCENES } from "./scenes.js";
import { closeViewer, showError, showLog, showStatus, viewer } from "./stage.js";
import { python } from "./workers.js";

const LARGEST_PROGRAM = 32 << 20, LARGEST_LOG = 256 << 20;

let visit = new AbortController();
/** @type {File | undefined} */
let dropped;

/** @param {"string" | "shell" | "file"} name */
function showPart(name) {
  for (const part of ["string", "shell", "file"]) {
    byId(`${part}-part`).hidden = part !== name;
    byId(`${part}-link`).ariaCurrent = part === name ? "page" : null;
  }
}

/** @param {Scene} scene  @param {AbortSignal} signal */
async function showScene(scene, signal) {
  showPart("shell");
  for (const link of byId("scenes").children)
    link.ariaCurrent = link.textContent === scene.title ? "page" : null;
  const { showShell } = await import("./shell.js"); // the terminal is a large download
  signal.throwIfAborted();
  await showShell(scene, signal);
}

/** @param {File} file  @param {AbortSignal} signal */
async function showFile(file, signal) {
  showStatus(`Reading ${file.name}…`);
  if (await file.slice(0, 4).text() !== "\x7fELF") {
    // The viewer takes only a log's first events.
    const log = await python().readLog(new File([file.slice(0, LARGEST_LOG)], file.name));
    signal.throwIfAborted();
    showLog(log, "file-viewer");
    showStatus("");
    return;
  }

  if (file.size > LARGEST_PROGRAM)
    throw new Error(`${file.name} is larger than the ${LARGEST_PROGRAM >> 20}M that fit here`);
  await python().checkProgram(file);
  const name = file.name.replace(/[^\w.+-]/g, "_").slice(0, 60); // it is typed into a shell
  const files = { [name]: new Uint8Array(await file.arrayBuffer()) };
  signal.throwIfAborted();
  history.replaceState(null, "", "#shell");
  await showScene({
    ...SCENES[""], title: "", files, command: `./${name}`,
    lesson: `To run it again, with arguments or after frames 16, type ./${name}`,
  }, signal);
}

async function followAddress() {
  visit.abort();
  const { signal } = visit = new AbortController(), address = readAddress();
  closeViewer();
  showError("");
  showStatus("");

  if (address.has("shell")) {
    const name = address.get("shell") ?? "";
    await showScene(SCENES[Object.hasOwn(SCENES, name) ? name : ""], signal);
    if (!Object.hasOwn(SCENES, name)) showError(`there is no scene '${name}'`);
  } else if (address.has("file")) {
    showPart("file");
    const file = dropped;
    dropped = undefined;
    if (file) await showFile(file, signal);
  } else {
    showPart("string");
    byId("string-link").setAttribute("href", location.hash || "#");
    await showExercise(address, signal);
  }
}

/** @param {FileList | null | undefined} files */
function takeFile(files) {
  if (!files?.length) return;
  [dropped] = files;
  go("#file");
}

byId("scenes").append(...Object.entries(SCENES).map(([name, { title }]) => {
  const href = addressFor({ shell: name || true });
  return Object.assign(element("a", title), { href, onclick: () => {
    go(href); // the present scene starts again
    return false;
  } });
}));
byId("exercise").onsubmit = submitForm;
byId("chooser").onchange = () => {
  takeFile(fieldById("chooser").files);
  fieldById("chooser").value = "";
};
addEventListener("dragover", (drag) => drag.preventDefault());
addEventListener("drop", (drop) => {
  if (drop.dataTransfer?.files.length) drop.preventDefault();
  takeFile(drop.dataTransfer?.files);
});
addEventListener("keydown", (press) => viewer?.player.takeKey(press));
addEventListener("error", ({ error }) => error && showError(error));
addEventListener("hashchange", () => followAddress().catch(showError));
followAddress().catch(showError);
