// One boot of the kernel, in the emulator v86.
import { holdClock, releaseClock } from "./guest-clock.js";
import { expose } from "comlink";
import { V86 } from "v86";
import { archiveMembers, CHANNEL, packetReader } from "./link.js";
import { download } from "./workers.js";

const DEBUG_CONSOLE = 0xe9, DEBUG_EXIT = 0xf4;
const DELIVERY_MS = 10;
const MOST_UNHEARD = 16_384; // bytes of events, before the machine waits for the page

const downloads = Promise.all(
  ["v86.wasm", "bios.bin", "vgabios-isavga.bin", "kernel.elf", "programs.cpio"].map(download));
downloads.catch(() => {}); // boot reports it

/** @type {V86} */
let emulator;
/** @type {(output: Output, hasEnded: boolean) => unknown} */
let listener;
/** @type {Record<number, number[]>} by channel */
let waiting = {};
let timer = 0, unheard = 0;
let isHeld = false, isStopping = false, hasEnded = false;

/** @param {number} channel  @param {number} byte */
function receive(channel, byte) {
  (waiting[channel] ??= []).push(byte);
  if (channel === CHANNEL.events && ++unheard === MOST_UNHEARD) regulate();
  timer ||= setTimeout(deliver, DELIVERY_MS);
}

async function deliver() {
  const output = Object.fromEntries(Object.entries(waiting)
    .map(([channel, bytes]) => [channel, Uint8Array.from(bytes)]));
  clearTimeout(timer);
  timer = 0;
  waiting = {};
  await listener(output, hasEnded);
  unheard -= output[CHANNEL.events]?.length ?? 0;
  await regulate();
}

/** Stops or starts the CPU. A stop takes effect at the end of the emulator's time slice. */
async function regulate() {
  const mustWait = () => isHeld || hasEnded || unheard >= MOST_UNHEARD;
  if (isStopping) return;
  if (mustWait() && emulator.is_running()) {
    isStopping = true;
    await emulator.stop();
    isStopping = false;
    holdClock();
  }
  if (!mustWait() && !emulator.is_running()) {
    releaseClock();
    emulator.run();
  }
}

function end() {
  hasEnded = true;
  regulate();
  deliver();
}

export const machine = {
  /**
   * The machine runs ahead of `listen` by only a few events, so a slow listener slows it down.
   * @param {Boot} boot  @param {typeof listener} listen
   */
  async boot({ options, files, memory }, listen) {
    const [wasm, bios, vgaBios, kernel, programs] = await downloads;
    // v86 loads one module, and in it the first file of a name hides the rest.
    const module = await new Blob([archiveMembers(files), programs]).arrayBuffer();
    listener = listen;
    emulator = new V86({
      wasm_fn: async (imports) => (await WebAssembly.instantiate(wasm, imports)).instance.exports,
      bios: { buffer: bios.buffer }, vga_bios: { buffer: vgaBios.buffer },
      multiboot: { buffer: kernel.buffer }, initrd: { buffer: module },
      cmdline: Object.entries({ ...options, link: 1 }).map((pair) => pair.join("=")).join(" "),
      memory_size: memory, vga_memory_size: 1 << 18, fastboot: true,
      disable_keyboard: true, disable_mouse: true, disable_speaker: true,
    });
    emulator.add_listener("serial0-output-byte", (byte) => receive(CHANNEL.serial, byte));
    await new Promise((loaded) => emulator.add_listener("emulator-loaded", loaded));

    const { cpu } = /** @type {any} */ (emulator).v86; // v86 has no public way to add a port
    cpu.io.register_write(DEBUG_CONSOLE, {}, packetReader(receive));
    cpu.io.register_write(DEBUG_EXIT, {}, end);
    await regulate();
  },

  /** @param {string} text */
  type: (text) => emulator.serial_send_bytes(0, new TextEncoder().encode(text)),

  /**
   * Stops the CPU, and returns when the listener has had all its output; or lets it go on.
   * @param {boolean} isOn
   */
  async hold(isOn) {
    isHeld = isOn;
    await regulate();
    while (isOn && isStopping) await new Promise((later) => setTimeout(later));
    if (isOn) await deliver();
  },

  /** @param {number} address a physical one  @param {number} length */
  read: (address, length) => emulator.read_memory(address, length).slice(),
};

expose(machine);
