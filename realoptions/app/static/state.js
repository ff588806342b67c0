// The open model, and its history for Undo. Other modules change it through here, and listen for the changes.

const MOST_STEPS = 300;
const SAME_STEP_MS = 900;

export const state = {
  file: null, // { file, bundled, text, version } as on disk; `file` is "" for a plan not yet saved
  text: "", // as edited
  values: {}, // moved parameters, by name: { value, was }, where `was` is the file's definition
  form: null, // the form's fields, while the text comes from them
  unfinished: "", // why the form's fields are not yet in the text
  answer: null, // the last good result
  current: false, // whether that result is for the inputs as they now stand
  problems: [],
};

const listeners = {};
let past = [];
let future = [];
let last = {};

// The events are "open", "change", "answer" and "file".
export const on = (event, listener) => (listeners[event] ??= []).push(listener);
export const announce = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;
export const snapshot = () => (({ text, values, form, unfinished }) => ({ text, values, form, unfinished }))(state);

// What a worker needs to value the model as it stands.
export const inputs = () => ({ file: state.file.file, bundled: state.file.bundled, text: state.text, values: state.values });

export function open(file) {
  [past, future, last] = [[], [], {}];
  Object.assign(state, { file, text: file?.text ?? "", values: {}, form: null, unfinished: "" });
  Object.assign(state, { answer: null, current: false, problems: [] });
  announce("open");
  if (file) announce("change");
}

// Changes in quick succession from one `source`, such as a slider, are undone together.
export function change(fields, source) {
  if (!source || source !== last.source || performance.now() - last.time > SAME_STEP_MS) {
    past = [...past.slice(-MOST_STEPS), snapshot()];
  }
  [future, last] = [[], { source, time: performance.now() }];
  amend(fields, source);
}

// A change that follows from the last one, and so is no step of its own.
export function amend(fields, source) {
  Object.assign(state, fields, { current: false });
  announce("change", source);
}

export const changeText = (text, source, more = {}) => change({ text, form: null, unfinished: "", ...more }, source);

function step(from, to) {
  if (!from.length) return;
  to.push(snapshot());
  last = {};
  amend(from.pop());
}

export const undo = () => step(past, future);
export const redo = () => step(future, past);
