// The answers that a browser keeps. Each belongs to a name, so that a shared computer passes none to the next student.
//
//   siteviz:student                        the present name
//   siteviz:of:"NAME":QUESTION-WORDING     one question's part of a sheet; NAME is empty until one is given
//   siteviz:answer:QUESTION-WORDING        the same in an earlier layout, which is moved to the above

import { channelToFrames } from "./widget.js";

export const CHANGED = "siteviz-answers";
export const unsaved = (globalThis.sitevizUnsaved ??= new Map()); // what storage refused lasts until the page closes

export const otherFrames = (globalThis.sitevizOtherFrames ??= shareUnsaved());

/** A private window refuses storage to Colab's frames. Each then tells the others what it holds, so that the sheet is whole. */
function shareUnsaved() {
  const channel = channelToFrames("siteviz-answers");
  channel?.addEventListener("message", ({ data: { isNew, change, all = [] } }) => {
    if (isNew) return unsaved.size && channel.postMessage({ all: [...unsaved] });
    for (const [key, text] of change ? [change] : all.filter(([key]) => !unsaved.has(key))) unsaved.set(key, text);
    dispatchEvent(new Event(CHANGED));
  });
  channel?.postMessage({ isNew: true });
  return channel;
}

function hold(key, value) {
  unsaved.set(key, JSON.stringify(value));
  otherFrames?.postMessage({ change: [key, unsaved.get(key)] });
}

function recall(key) {
  try {
    return JSON.parse(unsaved.get(key) ?? localStorage.getItem(`siteviz:${key}`));
  } catch {
    return null;
  }
}

function keep(key, value) {
  try {
    value === null ? localStorage.removeItem(`siteviz:${key}`) : localStorage.setItem(`siteviz:${key}`, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    hold(key, value);
  }
  dispatchEvent(new Event(CHANGED));
}

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Whether this is one question's part of a sheet. io/answer_sheets.py asks the same. */
export function isAnswer(answer) {
  const isWork = (work) =>
    isObject(work?.values) &&
    Object.values(work.values).every((value) => typeof value !== "object") &&
    Array.isArray(work.attempts) &&
    work.attempts.every((attempt) => typeof attempt === "string") &&
    (work.solution_after === null || [...work.attempts.keys(), work.attempts.length].includes(work.solution_after));
  return (
    typeof answer?.wording === "string" && typeof answer.remark === "string" && Array.isArray(answer.work) && answer.work.every(isWork)
  );
}

export const student = () => String(recall("student") ?? "");
export const tidyName = (name) => name.trim().replace(/\s+/g, " ");
export const setStudent = (name) => keep("student", tidyName(name) || null);

/** `identity` of teaching/exercises.py. */
function identity(name) {
  const folded = name
    .replaceAll("´", "'")
    .replace(/[\u200b\ufeff]/g, "")
    .normalize("NFKC")
    .toUpperCase()
    .toLowerCase();
  return tidyName(
    folded
      .replace(/[’‘ʼ`]/g, "'")
      .replace(/[‐‒–—]/g, "-")
      .replace(/[“”]/g, '"'),
  );
}

export const shelf = (name) => `of:${JSON.stringify(identity(name))}:`;
const label = ({ name, wording }) => `${name}-${wording}`; // a reworded question forgets its old answers
export const listed = (values) => JSON.stringify(Object.entries(values).sort());
export const isStarted = ({ work, remark }) => remark.trim() !== "" || work.some(({ attempts }) => attempts.length);

/** The labels of the answers on a shelf, from every lesson. */
export function labelsOn(start) {
  const keys = new Set(unsaved.keys());
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith("siteviz:")) keys.add(key.slice("siteviz:".length));
  } catch {} // storage is switched off
  return [...keys].filter((key) => key.startsWith(start) && isAnswer(recall(key))).map((key) => key.slice(start.length));
}

/** Move answers to another shelf. What was done there with the same numbers stays. */
export function move(from, to, labels = labelsOn(from)) {
  for (const each of from === to ? [] : labels) {
    const [moved, there] = [recall(from + each), recall(to + each)];
    if (!isAnswer(moved)) continue;
    const kept = isAnswer(there) ? there.work.filter(({ attempts }) => attempts.length) : [];
    const added = moved.work.filter(({ values }) => !kept.some((work) => listed(work.values) === listed(values)));
    keep(to + each, { ...moved, work: [...kept, ...added], remark: there?.remark || moved.remark });
    keep(from + each, null);
  }
}

/** The labels of the answers that were begun in this tab with no name. They are for the next name that is given here. */
export function begunHere(labels) {
  try {
    if (labels) sessionStorage.setItem("siteviz:begun", JSON.stringify(labels));
    return JSON.parse(sessionStorage.getItem("siteviz:begun")) ?? [];
  } catch {
    if (labels) hold("begun", labels);
    return JSON.parse(unsaved.get("begun") ?? "[]");
  }
}

/** The name is now typed in full, so file those answers under it. */
export function settleName() {
  if (!student()) return;
  move(shelf(""), shelf(student()), begunHere());
  begunHere([]);
}

export function answerTo(question, name = student()) {
  const isBegunHere = name === student() && begunHere().includes(label(question));
  const answer = recall(shelf(name) + label(question)) ?? (isBegunHere ? recall(shelf("") + label(question)) : null);
  return isAnswer(answer) ? answer : { wording: question.wording, work: [], remark: "" };
}

export function keepAnswer(question, answer) {
  settleName();
  if (!student() && !isStarted(answerTo(question))) begunHere([...new Set([...begunHere(), label(question)])]);
  keep(shelf(student()) + label(question), answer);
}

move("answer:", shelf(student()));
