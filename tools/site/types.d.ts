// The shapes of the data that the site's modules share.

/** As typed, and as the address holds it. */
interface Exercise {
  policy: string;
  frames: string;
  refs: string;
  options: string; // any others of `faultline replay`
}

interface Boot {
  options: Record<string, string | number>;
  files: Record<string, Uint8Array<ArrayBuffer>>; // names are ASCII
  memory: number; // bytes
}

/** What a machine has written lately, by channel. */
type Output = Record<number, Uint8Array<ArrayBuffer> | undefined>;

/** One run of a report. docs/replay.md lists its keys. */
interface Run {
  policy: string;
  frames: number | null;
  references: number;
  faults: number;
  hits: number;
  writebacks: number;
  hit_rate: number;
  opt_faults: number | null;
  table?: { title: string; rows: string[][]; legend: string };
}

interface Scene {
  title: string;
  lesson: string;
  options: Boot["options"];
  command: string;
  files?: Boot["files"];
}

/** Reads the guest's physical memory. */
type MemoryReader = (address: number, length: number) => Promise<Uint8Array>;
