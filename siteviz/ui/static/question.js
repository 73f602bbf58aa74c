// A prediction, an exercise or a remark.

import { attemptMarked, button, IS_STORED, judge, mount, offerUnnamed, versionDone, workOn } from "./answers.js";
import { goToFigure } from "./show_me.js";
import { answerTo, keepAnswer, setStudent, settleName, student } from "./storage.js";
import { make, widget } from "./widget.js";

/** Bring a remark's form to life. Returns the function that shows what is stored. */
function takeRemark(box, question) {
  const field = box.querySelector("textarea");
  field.oninput = () => keepAnswer(question, { ...answerTo(question), remark: field.value });
  return () => {
    const { remark } = answerTo(question);
    if (field.value !== remark) field.value = remark;
  };
}

/** The same for a choice or a number. A prediction is explained at once; an exercise when it is right, or on request. */
function takeAnswer(box, question, model) {
  const { kind, figure, rules, verdicts, answer, hint, explanation } = question;
  const [form, reply] = box.children;
  const field = form.elements.answer;
  const paragraph = (innerHTML) => make("p", { innerHTML });
  let shown; // the stored work that the card shows, so that a change elsewhere leaves what is being typed alone

  const record = (change) => {
    const stored = answerTo(question);
    change(workOn(question, stored));
    shown = null;
    keepAnswer(question, stored);
  };
  const reveal = (work) => (work.solution_after ??= work.attempts.length);
  const showMe = () => {
    goToFigure(figure, model, () => {
      box.scrollIntoView({ block: "center" });
      box.querySelector(".sv-show-me")?.focus({ preventScroll: true });
    });
    model.send({ do: "show_me" });
  };
  const giveUp = () => {
    record(reveal);
    reply.focus(); // the button has gone
  };
  const clear = () => {
    record((work) => (work.cleared = true));
    form.querySelector("input").focus();
  };

  const show = (verdict, isRevealed) => {
    box.classList.remove("sv-right", "sv-wrong");
    if (!verdict || verdict.advice) return reply.replaceChildren(verdict?.advice ?? "");
    box.classList.add(verdict.right ? "sv-right" : "sv-wrong");
    reply.replaceChildren(paragraph(`<strong>${verdict.right ? "✓ Right." : "✗ Not quite."}</strong> ${verdict.reply}`));
    if (isRevealed) {
      reply.append(paragraph(`${verdict.right && !rules ? "" : `The answer: <b>${answer}.</b> `}${explanation}`));
      if (kind === "prediction") reply.append(button("Show me", showMe, "sv-show-me"), button("Clear my answer", clear));
      return;
    }
    if (hint) reply.append(make("details", {}, make("summary", {}, "Hint"), paragraph(hint)));
    reply.append(
      button("Show the solution", giveUp),
      make("small", {}, "You can try again first. Answers after the solution earn no mark."),
    );
  };

  form.onsubmit = (event) => {
    event.preventDefault();
    const given = rules ? field.value : verdicts[field.value]?.choice;
    const verdict = judge(given, question);
    if (verdict.advice) return show({ advice: verdict.advice + (kind === "prediction" && !field.value ? " A guess is fine." : "") });
    record((work) => {
      delete work.cleared;
      if (work.attempts.length && judge(work.attempts.at(-1), question).right) reveal(work);
      const isFull = work.attempts.length >= question.most_attempts && work.solution_after !== work.attempts.length;
      if (isFull) work.attempts.pop();
      if (given !== work.attempts.at(-1)) work.attempts.push(given);
      if (verdict.right || kind === "prediction") reveal(work);
    });
    reply.scrollIntoView({ block: "nearest" });
  };
  form.oninput = () => show(null); // a verdict must not stand beside another answer

  return () => {
    const work = workOn(question);
    if (shown === JSON.stringify(work)) return;
    shown = JSON.stringify(work);
    const given = work.cleared ? undefined : work.attempts.at(-1);
    form.reset();
    if (given !== undefined) field.value = rules ? given : verdicts.findIndex(({ choice }) => choice === given);
    const verdict = given === undefined ? null : judge(given, question);
    const isPractice = work.attempts.length > (work.solution_after ?? Infinity);
    show(verdict, verdict?.right || work.solution_after !== null);
    if (isPractice && verdict) {
      const marked = attemptMarked(question);
      const isRight = marked !== undefined && judge(marked, question).right;
      const which = kind === "prediction" ? "your first answer" : "your last answer before the solution";
      reply.prepend(
        make(
          "p",
          { className: "sv-practice" },
          `This is practice. Your mark comes from ${which}, which was ${isRight ? "right" : "wrong"}.`,
        ),
      );
      box.classList.toggle("sv-right", isRight);
      box.classList.toggle("sv-wrong", !isRight);
    }
  };
}

/** Under an exercise: ask for a name, or say whose numbers these are. */
function sayWhose(box, isOwn) {
  const form = box.querySelector(".sv-whose");
  const [fields, line, unnamed] = form.children;
  const name = student();
  form.onsubmit = (event) => {
    event.preventDefault();
    box.querySelector("input").focus(); // this form is about to go
    setStudent(form.elements.student.value);
    settleName();
  };
  [fields.hidden, line.hidden] = [IS_STORED || Boolean(name), !IS_STORED && !name];
  if (IS_STORED) line.textContent = "This copy of the lesson gives everyone the default numbers.";
  else if (isOwn) line.textContent = `These numbers are for ${name}. You can change the name where you hand in.`;
  else line.textContent = `These are the default numbers. Those for ${name} come only while Python is running.`;
  offerUnnamed(unnamed);
}

export default widget((view) => {
  const { name, varies } = view.model.get("content");
  const box = make("div", { className: "sv-question" });
  box.dataset.question = name;
  let drawn, showStored;
  return mount(view, box, varies, (content, isOwn) => {
    const question = versionDone(content);
    if (drawn !== JSON.stringify(question.values)) {
      drawn = JSON.stringify(question.values);
      const hadFocus = box.contains(document.activeElement);
      box.innerHTML = question.markup;
      if (hadFocus) box.querySelector("input").focus({ preventScroll: true });
      showStored = (question.kind === "remark" ? takeRemark : takeAnswer)(box, question, view.model);
    }
    showStored();
    if (varies) sayWhose(box, isOwn);
  });
});
