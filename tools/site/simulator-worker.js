// Runs tools/sim, the program behind `faultline replay`: it reads a string, writes the kernel's
// scripts, and turns the kernel's records into the report.
import { File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import { expose } from "comlink";
import { download } from "./workers.js";

const KERNEL_SOCKET = 3; // and the next descriptor: see wasi.h

const program = download("sim.wasm").then((bytes) => WebAssembly.compile(bytes));

export const simulator = {
  /** @param {string[]} words  @param {Uint8Array} records the kernel's */
  async run(words, records = new Uint8Array()) {
    const files = [[], [], [], records, []].map((content) => new File(content));
    const wasi = new WASI(["sim", `--kernel-socket=${KERNEL_SOCKET}`, ...words], [],
      files.map((file) => new OpenFile(file)), { debug: false });
    const instance = await WebAssembly.instantiate(await program, {
      wasi_snapshot_preview1: { ...wasi.wasiImport, sock_shutdown: () => 0 },
    });
    const status = wasi.start(/** @type {any} */ (instance));
    const [, output, errors] = files.map(({ data }) => new TextDecoder().decode(data));
    return {
      status, output, scripts: files[KERNEL_SOCKET + 1].data,
      messages: errors.replace(/^faultline: /gm, "").trim(),
    };
  },
};

expose(simulator);
