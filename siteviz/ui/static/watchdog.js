// Notices when a figure no longer follows its controls, whatever the cause, and has it say so.
//
// After each touch it asks Python for the figure's state, until that agrees with what is on the page. It sends nothing
// while the reader is idle, since a message would keep a kernel alive that its server wants to stop.

import { IS_IN_EDITOR } from "./widget.js";

export const PAUSE = 1000; // ms between questions
export const ANSWER_WITHIN = 6000; // ms
const MOST_DOUBTS = 6; // answers in a row that disagree with the page
const ASK_SERVER_EVERY = 3000; // ms
const ENDED = ["dead", "terminating", "restarting", "autorestarting", "starting"];
const TROUBLE = {
  ended: "The connection to Python is lost. Python was stopped or restarted, as happens on a shared server after some idle time.",
  offline: "The connection to Python is lost.",
  silent: "Python is not answering, or the computer or its connection is very slow.",
  occupied: "Python is busy with something else, or has stopped.",
  behind: "The last change did not reach it.",
};

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** For each kernel, a promise of whether its server has let it go. A server does that without telling the page. */
const farewells = (globalThis.sitevizFarewells ??= new Map());

/** A server that has never known the kernel is the wrong one to ask, and its "not found" means nothing. */
async function untilForgotten(base, id) {
  let wasKnown = Boolean(globalThis.sitevizKernel);
  let leaving = false;
  addEventListener("beforeunload", () => (leaving = true));
  for (let pause = wasKnown ? ASK_SERVER_EVERY : 0; ; pause = ASK_SERVER_EVERY) {
    await sleep(pause);
    if (document.hidden || leaving) {
      leaving = false; // the reader may have chosen to stay
      continue;
    }
    const headers = { "X-XSRFToken": document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "" };
    const answer = await fetch(`${base}api/kernels/${id}?no_track_activity=1`, { headers }).catch(() => sleep(20000));
    if (answer?.status === 404 && !leaving) return wasKnown;
    wasKnown ||= answer?.ok;
  }
}

export class Watchdog {
  constructor(figure) {
    this.figure = figure;
    this.faults = {};
    const kernel = figure.model.widget_manager?.kernel; // without it, an unanswered question still tells
    kernel?.statusChanged?.connect(() => ENDED.includes(kernel.status) && this.note("ended", TROUBLE.ended));
    kernel?.connectionStatusChanged?.connect(() => {
      const connected = kernel.connectionStatus === "connected";
      this.note("offline", !connected && TROUBLE.offline);
      if (connected && figure.started) this.check();
    });
    const { base, id } = globalThis.sitevizKernel ?? { base: kernel?.serverSettings?.baseUrl, id: kernel?.id };
    if (id && !IS_IN_EDITOR && !farewells.has(id)) farewells.set(id, untilForgotten(base, id));
    farewells.get(id)?.then((isGone) => isGone && this.note("ended", TROUBLE.ended));
  }

  /** Why the figure is out of date, if it is. */
  get trouble() {
    const { ended, offline, drawing, answer } = this.faults;
    return ended || offline || drawing || answer;
  }

  note(fault, text) {
    const before = this.trouble;
    this.faults[fault] = text;
    if (this.trouble !== before && !this.stopped) this.figure.showStatus();
    if (this.isCutOff) this.figure.dropRequests();
  }

  /** Whether it is known that no reply can come. */
  get isCutOff() {
    return Boolean(this.faults.ended || this.faults.offline);
  }

  /** Check after anything that the reader does in this element. */
  listen(card) {
    for (const event of ["input", "change", "click", "paste"]) card?.addEventListener(event, () => this.check(), true);
  }

  drew() {
    if (!this.faults.answer) return;
    this.note("answer", null);
    this.check();
  }

  failedToDraw(error) {
    this.note("drawing", `The browser could not draw it (${error?.message ?? error}).`);
  }

  async check() {
    this.touched = true;
    if (this.checking) return;
    this.checking = true;
    for (let doubts = 0, settled = false; !(settled && !this.touched) && !this.stopped && !this.faults.ended; ) {
      await sleep(PAUSE);
      this.touched = false;
      const reply = await Promise.race([this.figure.ask({ do: "check" }), sleep(ANSWER_WITHIN)]);
      const state = reply?.refusal ? null : (reply ?? (this.figure.isBlocked ? { working: true } : null));
      const agrees = state && !state.working && (await this.agrees(state));
      const progressed = this.figure.root.dataset.revision !== this.revision;
      this.revision = this.figure.root.dataset.revision;
      const isLoading = !this.figure.drawing && !this.faults.drawing; // BokehJS is still on its way
      doubts = !state || state.working || agrees || progressed || isLoading ? 0 : doubts + 1;
      if (!state) this.note("answer", IS_IN_EDITOR ? TROUBLE.occupied : TROUBLE.silent);
      else if (doubts >= MOST_DOUBTS) this.note("answer", TROUBLE.behind);
      else if (!doubts) this.note("answer", null);
      settled = agrees || doubts >= MOST_DOUBTS;
    }
    this.checking = false;
  }

  /** Whether the page shows Python's newest result or error, and Python has the controls as the page shows them. */
  async agrees({ broken, revision, failures, controls }) {
    const { model, root } = this.figure;
    const isDrawn = revision === Number(root.dataset.revision ?? 0) || model.get("status").error;
    const shown = await Promise.all(
      controls.map(async ([id, trait, value]) => (await model.widget_manager.get_model(id)?.catch(() => null))?.get(trait) === value),
    );
    return !broken && isDrawn && failures === Number(root.dataset.failures) && shown.every(Boolean);
  }

  stop() {
    this.stopped = true;
  }
}
