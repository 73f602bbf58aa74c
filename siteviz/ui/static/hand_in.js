// The box that downloads and loads an answer sheet. io/answer_sheets.py reads what it writes.

import { attemptMarked, button, counted, IS_STORED, judge, mount, offerUnnamed, versionDone } from "./answers.js";
import {
  answerTo,
  begunHere,
  isAnswer,
  isObject,
  isStarted,
  keepAnswer,
  labelsOn,
  move,
  otherFrames,
  setStudent,
  settleName,
  shelf,
  student,
  tidyName,
  unsaved,
} from "./storage.js";
import { IS_IN_EDITOR, make, widget } from "./widget.js";

/** How much is done and the score, as `siteviz mark` will find them; and anything that could cost a mark. */
function tally(questions, defaults, isOwn) {
  const versions = questions.map((question, number) => versionDone(question, defaults[number]));
  const isDone = (question) => (question.kind === "remark" ? isStarted(answerTo(question)) : attemptMarked(question) !== undefined);
  const isRight = (question) => isDone(question) && judge(attemptMarked(question), question).right;
  const isFolded = ({ name }) => document.querySelector(`.sv-fold :is([data-question="${name}"], [data-awaits="${name}"])`);
  const onPath = versions.filter((question) => isDone(question) || !isFolded(question));
  const share = (kinds, test) =>
    kinds.flatMap((kind) => {
      const all = onPath.filter((question) => question.kind === kind);
      return all.length ? `${all.filter(test).length} of ${counted(all.length, kind)}` : [];
    });
  const score = share(["prediction", "exercise"], isRight).join(" and ");
  const stale = versions.filter((question) => !isDone(question) && isStarted(answerTo(question))).length;
  const borrowed = versions.filter((version, number) => isOwn && version === defaults[number]).length;
  const isWaiting = student() && !isOwn && questions.some(({ varies }) => varies);
  const warnings = [
    stale && isOwn ? `Do ${counted(stale, "exercise")} again: your answers were for other numbers, and will not count.` : "",
    stale && !isOwn ? `This score leaves out ${counted(stale, "exercise")} done with numbers that this page does not have.` : "",
    borrowed
      ? `You did ${counted(borrowed, "exercise")} with the default numbers. That counts until you answer with your own, unless your lecturer refuses it.`
      : "",
    isWaiting && !IS_STORED ? "Your own numbers have not come: these are the defaults." : "",
    unsaved.size ? "This browser is not keeping your answers, so download them before you leave." : "",
    unsaved.size && IS_IN_EDITOR && !otherFrames ? "It also keeps those in other cells from reaching your sheet. Use another browser." : "",
    !unsaved.size && IS_IN_EDITOR ? "This editor may forget your answers when you close the notebook, so download them first." : "",
  ];
  const folded = versions.length - onPath.length;
  return [
    `You have answered ${share(["prediction", "exercise", "remark"], isDone).join(", ") || "nothing"}. `,
    folded ? `The folded sections below have ${counted(folded, "more question")}. ` : "",
    make("span", { className: "sv-score" }, score && `Your score: ${score} right. `),
    make("b", {}, warnings.filter(Boolean).join(" ")),
  ];
}

function download({ format, format_version, siteviz_version, lesson, questions }) {
  const answers = questions.map((question) => [question.name, answerTo(question)]).filter(([, answer]) => isStarted(answer));
  const sheet = {
    format,
    format_version,
    siteviz_version,
    lesson,
    student: student(),
    saved: new Date().toISOString(),
    answers: Object.fromEntries(answers),
  };
  const href = URL.createObjectURL(new Blob([JSON.stringify(sheet, null, 1) + "\n"], { type: "application/json" }));
  const name = `${lesson}-${student()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")
    .slice(0, 40)}.json`;
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return `Your sheet is ${name}, among your downloads. Send it to your lecturer: this page sends nothing.`;
}

/** Ask in the card, since an editor's frame allows no dialog. Whatever else replaces the question leaves it unanswered. */
function confirmed(reply, question, yes) {
  return new Promise((resolve) => {
    const answer = (isYes) => () => {
      reply.replaceChildren();
      reply.focus({ preventScroll: true });
      resolve(isYes);
    };
    const no = button("Keep my answers", answer(false));
    reply.replaceChildren(make("p", {}, question), button(yes, answer(true)), no);
    no.focus();
  });
}

/** Take a file's answers in place of the page's. Returns what to tell the student. */
async function load(file, reply, { format, format_version, max_bytes, lesson, questions }) {
  const refuse = (reason) => `${file.name} was not loaded: ${reason}. Your answers here are unchanged.`;
  if (file.size > max_bytes) return refuse("it is too large to be an answer sheet");
  const sheet = await file
    .text()
    .then(JSON.parse)
    .catch(() => null);
  if (sheet?.format !== format) return refuse("it is damaged, or is not an answer sheet");
  if (sheet.format_version !== format_version) return refuse("it is from another version of siteviz");
  if (typeof sheet.student !== "string" || !isObject(sheet.answers) || !Object.values(sheet.answers).every(isAnswer))
    return refuse("it is damaged");
  if (sheet.lesson !== lesson) return refuse(`it is for another lesson, ${String(JSON.stringify(sheet.lesson)).slice(0, 60)}`);
  const hasAnswers = questions.some((question) => isStarted(answerTo(question, sheet.student)));
  const asked = `Replace the answers of ${sheet.student} on this page with those in the sheet?`;
  if (hasAnswers && !(await confirmed(reply, asked, "Replace them"))) return "";
  const fitting = questions.filter(({ name, wording }) => sheet.answers[name]?.wording === wording);
  begunHere([]); // they may not be this student's
  setStudent(sheet.student);
  for (const question of questions) keepAnswer(question, fitting.includes(question) ? sheet.answers[question.name] : null);
  const left = Object.keys(sheet.answers).length - fitting.length;
  return `Loaded the sheet of ${student()}.${left ? ` Left out: ${left}, for questions that have changed or are not on this page.` : ""}`;
}

/** A changed name is another student's, unless the first was a slip. */
function offerMove(reply, former) {
  const correct = () => {
    move(shelf(former), shelf(student()));
    reply.textContent = `They are now the answers of ${student()}.`;
    reply.focus();
  };
  reply.replaceChildren(`The answers of ${former} stay under that name. `, button("That was my name, mistyped: move them", correct));
}

export default widget((view) => {
  const content = () => view.model.get("content");
  const box = make("div", { className: "sv-question sv-hand-in", innerHTML: content().markup });
  const [form, reply] = box.children;
  const { student: name, file, load: choose, forget } = form.elements;
  let former = ""; // the name before this one was typed
  name.onfocus = () => (settleName(), (former = student()));
  name.oninput = () => setStudent(name.value); // on blur, the page would shift under a click
  name.onblur = () => {
    settleName();
    if (student() && former && shelf(former) !== shelf(student()) && labelsOn(shelf(former)).length) offerMove(reply, former);
    former = student();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    settleName();
    reply.textContent = student() ? download(content()) : "Give your name or student number first.";
  };
  name.onkeydown = (event) => void (event.key === "Enter" && (event.preventDefault(), name.onblur())); // and do not download
  choose.onclick = () => file.click();
  file.onchange = async () => {
    const [chosen] = file.files;
    file.value = ""; // so that the same file can be chosen again
    if (chosen) reply.textContent = await load(chosen, reply, content());
  };
  forget.onclick = async () => {
    if (!(await confirmed(reply, "Clear your name, and your answers to this lesson, from this browser?", "Clear them"))) return;
    for (const question of content().questions) keepAnswer(question, null);
    const isNamed = Boolean(student());
    begunHere([]);
    setStudent("");
    reply.textContent = isNamed ? "Any answers to other lessons stay under your name, and come back when you give it." : "";
  };
  let named = student();
  return mount(view, box, true, ({ questions }, isOwn) => {
    if (named !== student()) reply.replaceChildren(); // it spoke of another name, or of none
    named = student();
    if (tidyName(name.value) !== student()) name.value = student();
    box.querySelector(".sv-tally").replaceChildren(...tally(questions, content().questions, isOwn));
    offerUnnamed(box.querySelector(".sv-unnamed"));
  });
});
