// Runs tools/sim, the program behind `faultline replay`: it reads a string, writes the kernel's
// scripts, and turns the kernel's records into the report.
import { File, OpenFile, PreopenDirectory, WASI } from "@bjorn3/browser_wasi_shim";
import { expose } from "comlink";
import { download } from "./workers.js";

const KERNEL_SOCKET = 5; // and the next descriptor: see wasi.h

const program = download("sim.wasm").then((bytes) => WebAssembly.compile(bytes));

export const simulator = {
  /** @param {string[]} words  @param {Uint8Array} records the kernel's */
  async run(words, records = new Uint8Array()) {
    const [output, errors, scripts] = [new File([]), new File([]), new File([])];
    // The C library looks for folders up to the first gap in the descriptors.
    const descriptors = [new File([]), output, errors].map((file) => new OpenFile(file));
    const wasi = new WASI(["sim", `--kernel-socket=${KERNEL_SOCKET}`, ...words], [],
      [...descriptors, new PreopenDirectory(".", new Map())], { debug: false });
    wasi.fds[KERNEL_SOCKET] = new OpenFile(new File(records));
    wasi.fds[KERNEL_SOCKET + 1] = new OpenFile(scripts);

    const instance = await WebAssembly.instantiate(await program, {
      wasi_snapshot_preview1: {
        ...wasi.wasiImport,
        sock_shutdown: () => 0,
        // The package's own counts characters, which is too few bytes for any but ASCII.
        args_sizes_get(/** @type {number} */ count, /** @type {number} */ size) {
          const memory = new DataView(wasi.inst.exports.memory.buffer);
          memory.setUint32(count, wasi.args.length, true);
          memory.setUint32(size, new Blob(wasi.args).size + wasi.args.length, true);
          return 0;
        },
      },
    });
    const status = wasi.start(/** @type {any} */ (instance));
    const textOf = (/** @type {File} */ file) => new TextDecoder().decode(file.data);
    return {
      status, output: textOf(output), scripts: scripts.data,
      messages: textOf(errors).replace(/^faultline: /gm, "").trim(),
    };
  },
};

expose(simulator);
