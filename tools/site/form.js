// The exercise: from the address into the form, and back.
import { byId, fieldById } from "../viewer/dom.js";
import { addressFor, go } from "./address.js";

const TEXTBOOK = { policy: "clock", frames: "3", refs: "7,0,1,2,0,3,0,4,2,3,0,3,2,1,2,0,1,7,0,1" };
const KEYS = ["policy", "frames", "refs", "options", "predict"];

/**
 * Any other key is an option of `faultline replay`, as in &tick=4.
 * @param {URLSearchParams} address  @returns {Exercise}
 */
export function exerciseAt(address) {
  const others = [...address].filter(([key]) => !KEYS.includes(key))
    .map(([key, value]) => `--${key}${value && `=${value}`}`);
  const [policy, frames, refs, options] = KEYS.map((key) => address.getAll(key).join(",").trim());
  const exercise = { policy, frames, refs, options: [options, ...others].join(" ").trim() };
  return policy || frames || address.has("refs") ? exercise : { ...exercise, ...TEXTBOOK };
}

/** @param {Exercise} exercise  @param {{ name: string, summary: string }[]} policies */
export function fillForm(exercise, policies = []) {
  fieldById("refs").value = exercise.refs;
  fieldById("frames-wanted").value = exercise.frames;
  fieldById("options").value = exercise.options;

  const names = policies.map(({ name }) => name), text = exercise.policy || TEXTBOOK.policy;
  const parts = text.split(",");
  const isPair = parts.length === 2 && parts.every((part) => names.includes(part));
  const [first, second = ""] = isPair ? parts : [text];
  const choices = () => policies.map(({ name, summary }) =>
    Object.assign(new Option(name), { title: summary }));
  byId("first-policy").replaceChildren(
    ...names.includes(first) ? [] : [new Option(first)], ...choices());
  byId("second-policy").replaceChildren(new Option("no other", ""), ...choices());
  fieldById("first-policy").value = first;
  fieldById("second-policy").value = second;
}

/** @param {SubmitEvent} submission */
export function submitForm(submission) {
  submission.preventDefault();
  /** @param {string} id */
  const value = (id) => fieldById(id).value.trim();
  go(addressFor({
    policy: [value("first-policy"), value("second-policy")].filter(Boolean).join(","),
    frames: value("frames-wanted"), refs: value("refs"), options: value("options"),
    predict: submission.submitter?.id === "ask",
  }));
}
