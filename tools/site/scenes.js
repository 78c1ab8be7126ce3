// The shell's buttons. Each boots a new machine with these options, and types the command.

/** @type {Record<string, Scene>} by its name in the address */
export const SCENES = {
  "": {
    title: "Just the shell",
    lesson: "Type help for the commands, or demo for a tour.",
    options: { frames: 64 },
    command: "",
  },
  matrix: {
    title: "Matrix by rows and by columns",
    lesson: "The same sum, twice. Each row is a page, so by columns every step is on another page.",
    options: { frames: 8 },
    command: "time matrix rows 8; time matrix columns 8",
  },
  fork: {
    title: "Fork and copy-on-write",
    lesson: "Three children share the parent's pages, marked S. Only a page that one writes to is "
      + "copied. Drag the slider back to see it happen.",
    options: { frames: 96 },
    command: "time fork 20 3 25",
  },
  thrashing: {
    title: "Thrashing",
    lesson: "Two processes fit in memory. With six, each takes the frames that the others need, "
      + "and all wait for the disk.",
    options: { frames: 48, disk: 4_000_000 },
    command: "time thrash 2 16 5 0 5 50; time thrash 6 16 5 0 5 50",
  },
};
