// v86 takes the guest's time from performance.now. In its worker, that stands still while the
// machine is held, so that no process is charged for the wait. Import this before v86.
const hostTime = performance.now.bind(performance);
let leftOut = 0;
/** @type {number | undefined} */
let heldAt;

performance.now = () => (heldAt ?? hostTime()) - leftOut;

export function holdClock() {
  heldAt ??= hostTime();
}

export function releaseClock() {
  leftOut += hostTime() - (heldAt ?? hostTime());
  heldAt = undefined;
}
