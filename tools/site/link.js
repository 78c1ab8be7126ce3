// The kernel's side of a boot, as docs/host-link.md describes it: files in, and packets out.

export const CHANNEL = { serial: 0, messages: 3, report: 4, events: 6, replaySteps: 8 };

/**
 * Returns the members of a cpio archive, without its trailer.
 * @param {Record<string, Uint8Array<ArrayBuffer>>} files
 */
export function archiveMembers(files) {
  const MODE = 0o100555;
  return new Blob(Object.entries(files).flatMap(([name, data], index) => {
    const fields = [index + 1, MODE, 0, 0, 1, 0, data.length, 0, 0, 0, 0, name.length + 1, 0];
    const header = `070701${fields.map((field) => field.toString(16).padStart(8, "0")).join("")}`;
    return [`${header}${name}\0`, data].flatMap((part) => [part, new Uint8Array(-part.length & 3)]);
  }));
}

/**
 * Returns a function that takes each byte of the debug console, and passes on those of contents.
 * @param {(channel: number, byte: number) => void} receive
 */
export function packetReader(receive) {
  /** @type {number[]} the channel, and the two bytes of the length */
  let header = [];
  let left = 0;
  return (/** @type {number} */ byte) => {
    if (header.length === 3) {
      receive(header[0], byte);
      left--;
    } else if (header.push(byte) === 3) {
      left = header[1] | header[2] << 8;
    }
    if (header.length === 3 && left === 0) header = [];
  };
}
