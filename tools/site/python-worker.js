// Runs narration.py, and with it the driver's own wording and checks, in Pyodide.
import { expose } from "comlink";
import { loadPyodide } from "pyodide";
import { download } from "./workers.js";

const DROPPED = "/dropped";

async function start() {
  const [pyodide, driver] = await Promise.all([
    loadPyodide({ indexURL: new URL("pyodide/", location.href).href }), download("driver.zip"),
  ]);
  pyodide.registerJsModule("fcntl", {}); // only for the driver's lock on a build
  pyodide.FS.writeFile("/driver.zip", driver);
  pyodide.FS.mkdir(DROPPED);
  pyodide.FS.chdir(DROPPED);
  pyodide.runPython("import sys; sys.path.insert(0, '/driver.zip')");
  return { pyodide, narration: pyodide.pyimport("narration") };
}

const ready = start();

/** @type {Map<number, any>} each boot's Stream */
const streams = new Map();
let streamCount = 0;

/**
 * Passes on the driver's one-line message, without Python's traceback.
 * @param {() => string} call
 */
function resultOf(call) {
  try {
    return JSON.parse(call());
  } catch (error) {
    const failure = /^faultline_driver\.errors\.Failure: (.*)/ms.exec(String(error));
    throw failure ? new Error(failure[1].trim()) : error;
  }
}

/** @param {"read_log" | "check_program"} job  @param {File} file */
async function onFile(job, file) {
  const { pyodide, narration } = await ready, path = file.name === "-" ? "./-" : file.name;
  pyodide.FS.writeFile(path, new Uint8Array(await file.arrayBuffer()));
  try {
    return resultOf(() => narration[job](path));
  } finally {
    pyodide.FS.unlink(path);
  }
}

export const python = {
  /** @param {string[]} words  @param {string} options  @returns {Promise<string[]>} */
  async simulatorWords(words, options) {
    const { narration } = await ready;
    return resultOf(() => narration.simulator_words(JSON.stringify(words), options));
  },

  /** @param {File} file */
  checkProgram: (file) => onFile("check_program", file),

  /** @param {File} file  @returns {Promise<{ summary: Summary, records: LogRecord[] }>} */
  async readLog(file) {
    const records = await onFile("read_log", file);
    return { summary: records.pop(), records };
  },

  /**
   * @param {object} header as a log's  @param {Record<number, string>} labels by address
   * @returns {Promise<{ stream: number, summary: Summary }>}
   */
  async openStream(header, labels) {
    const stream = (await ready).narration.Stream(JSON.stringify(header), JSON.stringify(labels));
    streams.set(++streamCount, stream);
    return { stream: streamCount, summary: resultOf(() => stream.summary()) };
  },

  /** @param {number} stream  @param {Blob} bytes  @returns {Promise<LogRecord[]>} */
  async feed(stream, bytes) {
    const data = (await ready).pyodide.toPy(new Uint8Array(await bytes.arrayBuffer()));
    try {
      return resultOf(() => streams.get(stream).feed(data));
    } finally {
      data.destroy();
    }
  },

  /** @param {number} stream */
  closeStream(stream) {
    streams.get(stream).destroy();
    streams.delete(stream);
  },
};

expose(python);
