// The shapes of the data that the viewer's modules share.

/**
 * A record from events/steps.py. It has only the keys that schema.py lists for its event, and
 * docs/events.md says what they mean.
 */
interface LogRecord {
  event: string;
  time_ns: number;
  pid: number;
  owner: number;
  child: number;
  space: number;
  from: number;
  page: string;
  to: string;
  frame: number;
  frames: number;
  pages: number;
  slot: number;
  slots: number;
  hand: number | null;
  after: number | null;
  name: string;
  program: string;
  why: string;
  state: string[];
  accessed: boolean;
  dirty: boolean;
  present: boolean;
  writable: boolean;
  write: boolean;
  count?: number;
  directory?: string;
  label?: string;
  row?: number; // in a replay, the frame's number in the table
  cell?: number; // and, when a page arrives, that row's place from the top

  // Only a step has these.
  words?: string;
  headline?: boolean;
  verdicts?: Verdict[]; // the victim's, and then those of the pages that stay
}

interface Verdict {
  words: string;
  frames: number[];
}

/** A record with words, at which the player stops. */
interface Step extends LogRecord {
  words: string;
  heading: string; // the words of the fault or reference that it belongs to
  moment: number; // its place on the timeline
  position: number; // in the model's journal
  choice?: Step; // the latest `victim` or `released` of its fault or reference
  isEviction?: boolean; // "Eviction" stops here
  column: number; // in a replay
}

interface Summary {
  title: string;
  options: Record<string, string>;
  isReplay: boolean;
  problem: string;
  notes: string[];
}

/** A page's contents, however many processes share them and wherever they are. */
interface Page {
  address: string;
  label?: string;
  owner: number;
  sharers: number;
  epoch: number; // see Model.isPresent
  slot: number | null;
  isLost?: boolean;
  isOfFile?: boolean; // its slot is a block of the file

  frame: number | null;
  number: number; // the frame's, as the reader knows it
  cell: number; // in the picture of the frames
  place: "arriving" | "pool" | "released" | "leaving" | "buffer" | "locked";
  isLinked?: boolean; // the log has given its place in the policy's order
  accessed: boolean;
  dirty: boolean;
  prefetched: boolean;
  state: string[];
}

/** A page-table entry. */
interface Entry {
  id: number; // of its Page
  epoch: number | null;
  writable: boolean;
}

interface Process {
  name: string;
  space: number;
  share?: number;
  workingSet?: number;
  isSuspended?: boolean;
}

/** One column of the textbook's table: a reference, or a tick. */
interface Column {
  reference: string; // as typed, such as 3w or |; or "start"
  isAsked: boolean; // it is a reference
  fault: boolean;
  victims: string[];
  written: string[];
  cells: (Cell | undefined)[]; // by row
}

interface Cell {
  page: string;
  accessed: boolean;
  dirty: boolean;
  hand: boolean;
}

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface Paint {
  fill?: string;
  stroke?: string | false;
  lineWidth?: number;
  dash?: number[];
}
