// Starting the workers, and fetching the site's own files.
import { wrap } from "comlink";
/** @import { Remote } from "comlink" */

/** @param {string} name */
export async function download(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`the site's file ${name} is missing (${response.status})`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * Starts a worker. Aborting `signal` ends it, even if it hangs, and its calls never return.
 * @template Api
 * @param {string} name  @param {AbortSignal} [signal]
 * @returns {Remote<Api>}
 */
export function startWorker(name, signal) {
  signal?.throwIfAborted();
  const worker = new Worker(`${name}-worker.js`, { type: "module" });
  signal?.addEventListener("abort", () => worker.terminate());
  worker.onerror = (event) => {
    event.preventDefault();
    reportError(new Error(`the ${name} has failed: ${event.message ?? "it could not be loaded"}`));
  };
  return wrap(worker);
}

/** @type {Remote<typeof import("./python-worker.js").python> | undefined} */
let interpreter;

/** Python is the largest download by far, so it starts only when it is first needed. */
export function python() {
  return interpreter ??= startWorker("python");
}
