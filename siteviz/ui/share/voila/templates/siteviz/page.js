// A dashboard before and while its widgets arrive: stored pictures, and the reader's place.

import { remember, wantedSettings, writeSettings } from "./address.js";

const lesson = document.getElementById("lesson");

const unshown = new Map(); // the id of each widget that Voilà has yet to show, by the element that will hold it

function relabel(slot, text, offersReload) {
  const newBadge = Object.assign(document.createElement("span"), { className: "sv-badge", role: "status" });
  const badge = slot.querySelector(".sv-badge") ?? slot.querySelector(".sv-still").appendChild(newBadge); // a question has none
  const reload = Object.assign(document.createElement("a"), { href: "", textContent: "Reload the page" });
  reload.onclick = (event) => (event.preventDefault(), location.reload());
  badge.replaceChildren(text, offersReload ? reload : "");
}

/** Called as each stored picture is read, and so before it is painted. It shows the defaults, and must not pass for more. */
window.sitevizStored = (slot) => {
  if (!wantedSettings(slot.dataset.still).parameters.length) return;
  slot.classList.add("sv-other-settings");
  relabel(slot, "Not yet live: computing it with your settings");
};

/** Called as Python finishes each cell, to move its output to its place. */
window.sitevizPlace = (number, hasWidget) => {
  const slot = document.getElementById(`slot-${number}`);
  slot.append(...document.currentScript.previousElementSibling.children);
  slot.dataset.placed = "";
  for (const output of slot.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]')) {
    const model = JSON.parse(output.textContent).data["application/vnd.jupyter.widget-view+json"]?.model_id;
    if (model) unshown.set(output.parentElement, model);
  }
  if (!hasWidget) window.sitevizGoLive(slot);
};

/**
 * Called by a widget as its model is made. Voilà waits two seconds for each model, and on a busy computer it can give up just
 * as they arrive. Show any widget that it gave up on.
 */
window.sitevizRescue = (manager) => {
  window.sitevizRescue = null;
  const timer = setInterval(() => {
    for (const [holder, id] of unshown) {
      const output = holder.lastElementChild;
      const isLost = output?.textContent.endsWith("model not found");
      if (isLost || output?.childElementCount) unshown.delete(holder);
      if (!isLost) continue;
      output.textContent = "";
      const view = manager.get_model(id).then((model) => manager.create_view(model));
      view.then(({ luminoWidget }) => luminoWidget.constructor.attach(luminoWidget, output));
    }
    if (!unshown.size) clearInterval(timer);
  }, 250);
};

/** Called by a widget that is ready to take the place of what was stored. */
window.sitevizGoLive = (part) => {
  const slot = part.closest(".sv-not-live");
  slot?.querySelector(".sv-still").remove();
  slot?.classList.remove("sv-not-live");
};

/** Open any folded section that holds this. */
window.sitevizUnfold = (part) => part?.closest(".sv-fold")?.setAttribute("open", "");

/** Figures whose widget has not come, because Python stopped or the page's scripts failed, say so. */
function flagMissing(selector, text) {
  for (const slot of lesson.querySelectorAll(selector)) if (!slot.querySelector(".sv-figure, [data-question]")) relabel(slot, text, true);
}
addEventListener("DOMContentLoaded", () => flagMissing(".sv-not-live:not([data-placed])", "Not live: the lesson stopped early. "));
setTimeout(() => flagMissing(".sv-not-live", "Still not live. Wait, or "), 30000);

// The reader's place is a cell, and how far its top is from the top of the window. It is kept in the tab's storage,
// under a name for this entry of the history, because the history itself takes no change as the page is being left.

function placeName() {
  if (!history.state?.sitevizEntry) remember({ sitevizEntry: `siteviz-place-${Math.random()}` });
  return history.state?.sitevizEntry;
}

let isLeaving = false; // the kernel then stops, and the figures shift as they say so

function notePlace() {
  if (isLeaving) return;
  const cells = [...lesson.children];
  const cell = cells.findIndex((each) => each.getBoundingClientRect().bottom > 0);
  const unfolded = cells.flatMap((each, number) => (each.open ? [number] : []));
  try {
    if (cell >= 0) sessionStorage.setItem(placeName(), JSON.stringify({ cell, top: cells[cell].getBoundingClientRect().top, unfolded }));
  } catch {} // storage is switched off
}

function notedPlace() {
  try {
    return JSON.parse(sessionStorage.getItem(placeName()));
  } catch {
    return null;
  }
}

/** Go to the noted place or the linked figure, and hold it while equations above are set, until the reader moves. */
window.sitevizReturn = () => {
  const place = notedPlace();
  const linked = CSS.escape(new URLSearchParams(location.search).get("figure") ?? "");
  const { style } = document.documentElement;
  let heldAt = null;
  for (const number of place?.unfolded ?? []) window.sitevizUnfold(lesson.children[number]);
  // With the browser's own anchoring off, only the reader can have scrolled, or a page that has become too short.
  const readerHasMoved = () =>
    heldAt !== null && Math.abs(scrollY - Math.min(heldAt, document.documentElement.scrollHeight - innerHeight)) > 2;
  const hold = () => {
    if (readerHasMoved()) return release();
    const cell = place ? lesson.children[place.cell] : lesson.querySelector(`[data-still="${linked}"], .sv-explorer-${linked}`);
    if (!cell) return;
    if (!place) window.sitevizUnfold(cell);
    const { top, height } = cell.getBoundingClientRect();
    scrollBy(0, top - (place?.top ?? Math.max(50, (innerHeight - height) / 2)));
    heldAt = scrollY;
  };
  const growth = new ResizeObserver(hold);
  const release = () => {
    growth.disconnect();
    heldAt = null;
    style.overflowAnchor = "";
  };
  if (place || linked) {
    style.overflowAnchor = "none";
    hold(); // at once, since a busy browser may be long in coming to its next frame
    growth.observe(lesson);
  }
  for (const event of ["wheel", "pointerdown", "keydown"])
    addEventListener(event, () => (release(), (isLeaving = false)), { passive: true });
  let timer;
  addEventListener("scroll", () => {
    if (readerHasMoved()) release();
    clearTimeout(timer);
    timer = setTimeout(notePlace, 200);
  });
};

history.scrollRestoration = "manual";
placeName(); // now, and not as the page is left, when a change to the history would race with the next page
addEventListener("beforeunload", () => (notePlace(), (isLeaving = true)));
// anywidget reports a slow start as an error, which `listenEvenIfLate` of widget.js then mends.
addEventListener("unhandledrejection", (event) => event.reason?.message?.includes("Failed to initialize model") && event.preventDefault());
addEventListener("popstate", () => {
  const place = history.state?.sitevizEntry && notedPlace(); // Back from a heading of the same page
  if (place) scrollBy(0, lesson.children[place.cell].getBoundingClientRect().top - place.top);
  writeSettings();
});
// Leaving stopped the kernel, so a page that the browser kept for Back is dead.
addEventListener("pageshow", (event) => event.persisted && location.reload());
