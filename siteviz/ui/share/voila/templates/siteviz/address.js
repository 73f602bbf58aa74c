// Figures' settings in the page's address and history, so that a link, a reload and Back all restore them.
//
//   ?figure=NAME&CONTROL=VALUE     a link to one figure
//   ?NAME.CONTROL=VALUE            any figure's setting; a dashboard writes these as its controls move
//
// The tab's storage has them too, for a reader who comes back to the lesson by a plain link.

export const IS_DASHBOARD = ["voila", "stored"].includes(document.body.dataset.voila); // the page is ours, not an editor's
const LONGEST_ADDRESS = 4000; // characters; servers refuse much more, so the history alone keeps the rest
const WRITE_EVERY = 350; // ms at most, while a slider is dragged
const NOT_SETTINGS = ["figure", "token", "theme", "template"];
const LAST_VISIT = `siteviz-settings-${location.pathname}`;

// Chromium drops the history's state if the address is written while a reload is under way. The tab's storage then stands in.
// The first script to ask decides this, since page.js goes on to give every entry some state.
globalThis.sitevizLostHistory ??= history.state === null && performance.getEntriesByType("navigation")[0]?.type === "reload";

function lastVisit() {
  const isLink = [...new URLSearchParams(location.search).keys()].some((key) => key === "figure" || key.includes("."));
  try {
    return isLink && !globalThis.sitevizLostHistory ? null : JSON.parse(sessionStorage.getItem(LAST_VISIT));
  } catch {
    return null; // storage is switched off
  }
}

function keptSettings() {
  return (globalThis.sitevizSettings ??= { figures: { ...(history.state?.sitevizFigures ?? lastVisit()) }, controls: {} });
}

/** The settings that a figure should open with, the labels of any that could not be kept, and the `earlier` ones of `Form`. */
export function wantedSettings(name) {
  const kept = IS_DASHBOARD && keptSettings().figures[name];
  if (kept) return { earlier: [], ...kept };
  const query = new URLSearchParams(location.search);
  const parameters = [...query].flatMap(([key, text]) => {
    if (key.startsWith(`${name}.`)) return [[key.slice(name.length + 1), text]];
    return query.get("figure") === name && !key.includes(".") && !NOT_SETTINGS.includes(key) ? [[key, text]] : [];
  });
  return { parameters, left_out: [], earlier: [] };
}

/** Add to this page's entry in the history. Safari refuses to if it is asked too often. */
export function remember(state, address = location.href) {
  const next = { ...history.state, ...state };
  if (String(address) === location.href && JSON.stringify(next) === JSON.stringify(history.state)) return;
  try {
    history.replaceState(next, "", address);
  } catch {
    setTimeout(() => remember(state, address), 10000);
  }
}

/** Note a figure's settings, as Python's `Explorer` gives them. */
export function keepSettings(name, { parameters, left_out, earlier }) {
  if (!IS_DASHBOARD) return;
  const kept = keptSettings();
  const now = { parameters: Object.entries(parameters).filter(([, text]) => text !== null), left_out, earlier };
  const isUntouched = !Object.values(now).some((list) => list.length) && !Object.values(wantedSettings(name)).some((list) => list.length);
  if (isUntouched) return;
  kept.figures[name] = now;
  kept.controls[name] = Object.keys(parameters);
  try {
    sessionStorage.setItem(LAST_VISIT, JSON.stringify(kept.figures));
  } catch {} // storage is switched off
  kept.timer ??= setTimeout(writeSettings, Math.max((kept.written ?? 0) + WRITE_EVERY - performance.now(), 0));
}

export function writeSettings() {
  const kept = keptSettings();
  Object.assign(kept, { timer: void clearTimeout(kept.timer), written: performance.now() });
  const address = new URL(location.href);
  const query = address.searchParams;
  for (const [name, controls] of Object.entries(kept.controls)) {
    for (const control of [...controls, "view-axes", "view-zoom"]) {
      query.delete(`${name}.${control}`);
      if (query.get("figure") === name) query.delete(control);
    }
    for (const [control, text] of kept.figures[name].parameters) {
      if (address.href.length + encodeURIComponent(text).length < LONGEST_ADDRESS) query.set(`${name}.${control}`, text);
    }
  }
  remember({ sitevizFigures: kept.figures }, address);
}
