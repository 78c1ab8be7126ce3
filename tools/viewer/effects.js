// What each event does to the model. Events that are not here change nothing.
/** @import { Model } from "./model.js" */
/** @typedef {Record<string, (model: Model, event: LogRecord) => void>} Effects */

// What is counted at the top of the page, if the log has any of it.
export const COUNTERS = new Map([
  ["hit", "hits"], ["fault", "faults"], ["evict", "evictions"], ["swap_in", "swap-ins"],
  ["swap_out", "swap-outs"], ["cow_copy", "copies"], ["fork_copy", "fork copies"],
  ["prefetched", "prefetched"], ["clustered", "clustered"], ["suspend", "suspensions"],
  ["raw", "raw requests"], ["write_back", "writes to files"],
]);

/** @type {Effects} */
const ON_PROCESSES = {
  memory(model, { frames, slots }) {
    if (!model.isReplay) model.journal.set(model.limits, "frames", frames);
    model.journal.set(model.limits, "slots", slots);
  },
  replay(model, event) {
    model.journal.set(model.limits, "frames", event.frames);
    ON_PROCESSES.replay_begin(model, event);
  },
  replay_begin(model) {
    for (const name of COUNTERS.keys()) model.journal.set(model.counts, name, undefined);
  },
  space_created({ journal, tables, directories, processes, palette }, { space, owner, directory }) {
    palette.assign(owner, processes.keys());
    journal.set(tables, space, new Map());
    journal.set(directories, space, Number(directory));
    if (!processes.has(owner)) journal.set(processes, owner, { name: "", space });
  },
  space_destroyed({ journal, tables, processes }, { space }) {
    journal.set(tables, space, undefined);
    for (const [pid, process] of [...processes])
      if (process.space === space && !process.name) // its fork has failed
        journal.set(processes, pid, undefined);
  },
  exec: (model, { pid, space, program }) => model.changeProcess(pid, { name: program, space }),
  fork({ journal, processes, palette }, { pid, child, space }) {
    palette.assign(child, processes.keys());
    const name = processes.get(pid)?.name ?? "";
    journal.set(processes, child, { ...processes.get(child), name, space });
  },
  exit: ({ journal, processes }, { pid }) => journal.set(processes, pid, undefined),
  share_changed(model, { owner, frames }) {
    model.isLocal = true;
    model.changeProcess(owner, { share: frames });
  },
  pff_share: (model, event) => ON_PROCESSES.share_changed(model, event),
  working_set: (model, { owner, pages }) => model.changeProcess(owner, { workingSet: pages }),
  suspend: (model, { owner }) => model.changeProcess(owner, { isSuspended: true }),
  resume: (model, { owner }) => model.changeProcess(owner, { isSuspended: false }),
};

/** @type {Effects} */
const ON_PAGE_TABLES = {
  zero_fill: (model, event) => model.createPage(event),
  file_read: (model, event) => model.createPage(event),
  cache_fill: (model, event) => model.createPage(event),
  unshare(model, event) {
    model.createPage(event);
    model.changeFrame(event.frame, { dirty: true });
  },
  map(model, { space, page, frame, writable }) {
    const id = model.frames.get(frame), epoch = model.page(id)?.epoch ?? null;
    if (id !== undefined) model.setEntry(space, page, { id, epoch, writable });
  },
  unmap: (model, { space, page }) => model.setEntry(space, page, undefined),
  protect(model, { space, page, present, writable }) {
    model.changeEntry(space, page, present ? { writable } : { epoch: null });
  },
  share(model, { from, space, page, writable }) {
    model.changeEntry(from, page, { writable });
    model.setEntry(space, page, model.entry(from, page));
  },
  move(model, { space, page, to }) {
    const entry = model.entry(space, page);
    model.setEntry(space, to, entry && { ...entry, epoch: null });
    model.setEntry(space, page, undefined);
    model.changePage(entry?.id, { address: to });
  },
  cow_takeover: (model, { space, page }) => model.changeEntry(space, page, { writable: true }),
  fork_copy(model, { pid, page }) {
    const space = model.processes.get(pid)?.space ?? -1;
    if (model.page(model.entry(space, page)?.id)?.sharers === 1)
      model.changeEntry(space, page, { writable: true });
  },
};

/** @type {Effects} */
const ON_THE_POLICY = {
  policy({ journal, names, hands }, { name }) {
    journal.set(names, "policy", name);
    for (const pool of [...hands.keys()]) journal.set(hands, pool, undefined);
  },
  loaded(model, { frame, owner, hand }) {
    model.changeFrame(frame, { place: "pool", owner, isLinked: false });
    model.journal.set(model.hands, model.poolOf(owner), hand);
  },
  owner: (model, { frame, owner, page }) => model.changeFrame(frame, { owner, address: page }),
  frame_state(model, { frame, accessed, dirty, state, after }) {
    model.changeFrame(frame, { accessed, dirty, state, isLinked: true });
    if (model.links.get(frame) !== after) model.journal.set(model.links, frame, after);
  },
  examine(model, { frame, owner, accessed, dirty, state }) {
    model.changeFrame(frame, { accessed, dirty, state });
    if (Number.isInteger(model.hands.get(model.poolOf(owner))))
      model.journal.set(model.hands, model.poolOf(owner), frame);
  },
  clear_accessed: (model, { frame }) => model.changeFrame(frame, { accessed: false }),
  victim: (model, { owner, hand }) => model.journal.set(model.hands, model.poolOf(owner), hand),
  released: (model, { frame }) => model.changeFrame(frame, { place: "released" }),
  withheld(model, { frame, dirty }) {
    const epoch = (model.pageIn(frame)?.epoch ?? 0) + 1;
    model.changeFrame(frame, { place: "leaving", dirty, epoch });
  },
  buffered: (model, { frame }) => model.changeFrame(frame, { place: "buffer" }),
  locked: (model, { frame }) => model.changeFrame(frame, { place: "locked" }),
  prefetched: (model, { frame }) => model.changeFrame(frame, { prefetched: true }),
  prefetch_used: (model, { frame }) => model.changeFrame(frame, { prefetched: false }),
};

/** @type {Effects} */
const ON_SWAP = {
  evict: (model, { frame }) => model.leaveFrame(frame),
  frame_freed: (model, { frame }) => model.leaveFrame(frame),
  // A page that stays under the policy may be dirty again by now; a frame_state will tell.
  swap_out(model, { frame, slot }) {
    const page = model.pageIn(frame);
    if (!page) return;
    model.changeFrame(frame, { slot, dirty: page.dirty && page.place === "pool" });
    model.fillSlot(slot, model.frames.get(frame));
  },
  // The blocks of files are slots too.
  write_back(model, event) {
    ON_SWAP.swap_out(model, event);
    model.changeFrame(event.frame, { isOfFile: true });
  },
  block_read: (model, event) => ON_SWAP.write_back(model, event),
  swap_in(model, event) {
    const id = model.slots.get(event.slot) ?? -1, page = model.page(id);
    if (page) model.enterFrame(id, page, event);
  },
  slot_freed(model, { slot }) {
    model.changePage(model.slots.get(slot), { slot: null });
    model.journal.set(model.slots, slot, undefined);
  },
  slot_retired(model, { slot }) {
    const id = model.slots.get(slot);
    model.changePage(id, { slot: null, isLost: model.page(id)?.frame === null });
    model.fillSlot(slot, null);
  },
};

const EFFECTS = { ...ON_PROCESSES, ...ON_PAGE_TABLES, ...ON_THE_POLICY, ...ON_SWAP };

/** @param {Model} model  @param {LogRecord} event */
export function applyEvent(model, event) {
  // A replay shows the pages of its string, not those of the program that touches them.
  if (model.isReplay && "page" in event && event.label === undefined) return;
  EFFECTS[event.event]?.(model, event);
  if (COUNTERS.has(event.event))
    model.journal.set(model.counts, event.event, (model.counts.get(event.event) ?? 0) + 1);
}
