// What questions and the hand-in box share: which attempt counts, and how it is judged.
// Python has escaped all its HTML; what the reader types or loads is only ever set as text.

import { readNumber } from "./numbers.js";
import { answerTo, begunHere, CHANGED, labelsOn, listed, move, shelf, student } from "./storage.js";
import { keepFocus, keepKeys, make } from "./widget.js";

/** In JupyterLab, Enter would open the card's code and so its answer, and Shift+Enter would run it again and lose what was typed. */
function keepEnter(box) {
  box.tabIndex = -1; // so that a click on its words leaves the keys here
  box.addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("input[type=text]");
    if (event.key !== "Enter" || (event.shiftKey && !isTyping)) return;
    event.stopPropagation();
    if (!event.shiftKey) return;
    event.preventDefault();
    event.target.form.requestSubmit();
  });
}

export const IS_STORED = document.body.dataset.voila === "stored"; // an exported page, where everyone has the default numbers

export const counted = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;
export const button = (words, onclick, className = "") => make("button", { type: "button", className, onclick }, words);

/** `Question.check` of teaching/questions.py: the verdict on an answer, or advice on how to give one. */
export function judge(given, { verdicts, rules }) {
  if (!rules) return verdicts.find(({ choice }) => choice === given) ?? { advice: "Choose one first." };
  const { value, advice } = readNumber(given, rules);
  if (advice) return { advice };
  const distance = ({ right, number }) => (right ? -1 : Math.abs(value - number));
  const fitting = verdicts.filter(({ ranges }) => ranges.some(([low, high]) => low <= value && value <= high));
  const other = { right: false, reply: `That is too ${value < verdicts[0].number ? "small" : "large"}.` };
  return fitting.sort((a, b) => distance(a) - distance(b))[0] ?? other;
}

/** The attempts that were made with the question's numbers. It is added to `answer` if there are none. */
export function workOn(question, answer = answerTo(question)) {
  const found = answer.work.find(({ values }) => listed(values) === listed(question.values));
  return found ?? answer.work[answer.work.push({ values: question.values, attempts: [], solution_after: null }) - 1];
}

/** `version_done` of teaching/marking.py: the first that has been tried of a question, its `earlier` versions and any others. */
export function versionDone(question, ...others) {
  return [question, ...question.earlier, ...others].find((version) => workOn(version).attempts.length) ?? question;
}

/** The attempt that is marked, if there is one: the last before the solution was shown. */
export function attemptMarked(question) {
  const { attempts, solution_after } = workOn(question);
  return attempts.slice(0, solution_after ?? attempts.length).at(-1);
}

/** Answers that were left in this browser with no name are anybody's, so ask. */
export function offerUnnamed(place) {
  const count = student() ? labelsOn(shelf("")).filter((each) => !begunHere().includes(each)).length : 0;
  if (place.dataset.count === String(count)) return;
  place.dataset.count = count;
  const words = `This browser also holds ${counted(count, "answer")} given earlier with no name, and not on your sheet. `;
  place.replaceChildren(...(count ? [words, button("They are mine", () => move(shelf(""), shelf(student())))] : []));
}

/**
 * Put a card on the page. `update(content, isOwn)` is called at once, and whenever a stored answer or the student changes.
 * The content has the default numbers until Python sends the student's own, which with no kernel is never.
 */
export function mount({ model, el }, box, needsPython, update) {
  let own = null;
  let requested = "";
  let isWaiting = false; // one request at a time, however fast a name is typed
  const refresh = () => {
    const name = student();
    if (needsPython && !IS_STORED && name && name !== requested && !isWaiting) {
      [requested, isWaiting] = [name, true];
      model.send({ student: name });
    }
    const isOwn = own?.student === name;
    update(isOwn ? own.content : model.get("content"), isOwn);
  };
  model.on("msg:custom", (message) => {
    isWaiting = false;
    if (message.student === requested) own = message;
    refresh();
    if (message.error) box.querySelector(".sv-reply").append(make("p", { className: "sv-question-error" }, message.error));
  });
  model.on("change:content", () => ((own = null), (requested = ""), refresh()));
  for (const event of [CHANGED, "storage"]) addEventListener(event, refresh); // "storage" comes from other tabs
  keepKeys(box);
  keepFocus(box, () => box);
  keepEnter(box);
  el.append(box);
  refresh();

  // On a dashboard, take the place of the stored card as soon as this one is on the page.
  const arrival = new ResizeObserver(() => {
    if (!el.isConnected) return;
    arrival.disconnect();
    requestAnimationFrame(() => globalThis.sitevizGoLive?.(el));
  });
  arrival.observe(el);
  return () => [CHANGED, "storage"].forEach((event) => removeEventListener(event, refresh));
}
