// The figure around the panels: legend, key numbers, messages and notes. Text is only ever set as text.

import { IS_DASHBOARD, keepSettings, wantedSettings } from "../share/voila/templates/siteviz/address.js";
import { DataTable } from "./data_table.js";
import { keyNumbers, swatch } from "./legend.js";
import { panelsOf } from "./packed.js";
import { Player } from "./player.js";
import { AXIS_RANGE, BOKEH_SOURCE, PanelPlot, runBokeh } from "./plot.js";
import { onShowMe } from "./show_me.js";
import { Toolbar } from "./toolbar.js";
import { ANSWER_WITHIN, PAUSE, sleep, Watchdog } from "./watchdog.js";
import { element, IS_IN_EDITOR, keepFocus, keepKeys, make, toolButton, widget } from "./widget.js";

const page = (globalThis.sitevizPage ??= { bokeh: null, figures: new Set() });
const RUN_AGAIN = IS_IN_EDITOR ? "If this stays, run the cells again." : "Run the cells again, or ";
const SHOW_BUSY_AFTER = 300; // ms, as in ui/worker.py, which can time that itself only with a thread
const CUT_OFF = { refusal: "That needs Python, which is not connected." };
const NEAR = "250px"; // a figure is computed and drawn when it comes this close to the screen
const PHONE = 520; // px of window, as in explorer.css. Panels are then stacked,
const TALLEST_ON_A_PHONE = 230; // and no taller than this

const rowsHeight = (panels) => panels.reduce((height, panel) => height + panel.height / panel.share, 0);

class Figure {
  constructor(model, root) {
    Object.assign(this, { model, root, plots: [], replies: new Map(), shown: {}, name: model.get("name") });
    this.build();
    page.figures.add(this);
    this.watchdog = new Watchdog(this);
    model.on("change:scene", () => this.showScene());
    model.on("change:status", () => {
      clearTimeout(this.busyTimer);
      if (this.isBlocked && !model.get("status").busy) this.busyTimer = setTimeout(() => this.showStatus(true), SHOW_BUSY_AFTER);
      else this.showStatus(true);
    });
    model.on("msg:custom", (message, buffers) => this.replies.get(message.reply_to ?? message.progress_of)?.({ ...message, buffers }));
    this.wanted = wantedSettings(this.name);
    if (!this.wanted.parameters.length) this.openingZoom = model.get("zoom"); // an exported figure may have one
    this.showScene();
    this.showStatus();
    const watch = (margin, tell) =>
      new IntersectionObserver((entries) => tell(entries.at(-1).isIntersecting), { rootMargin: margin, scrollMargin: margin });
    this.watchers = [
      watch(NEAR, (near) => near && this.start()),
      watch("0px", (seen) => this.player.setVisible(seen)),
      watch("0px 0px -70%", (arrived) => root.classList.toggle("sv-in-view", arrived)),
    ];
    for (const watcher of this.watchers) watcher.observe(root);
    this.listeners = new AbortController();
    const { signal } = this.listeners;
    onShowMe(this, signal);
    addEventListener("beforeprint", () => this.plots.forEach((plot) => plot.element.after(plot.snapshot())), { signal });
    addEventListener("afterprint", () => root.querySelectorAll(".sv-snapshot").forEach((copy) => copy.remove()), { signal });
    const refit = () => this.drawing && this.fitted !== this.room.join() && this.showScene();
    addEventListener("resize", refit, { signal });
    document.addEventListener("fullscreenchange", refit, { signal });
    // BokehJS does some of its work after the call that asked for it has returned.
    addEventListener(
      "unhandledrejection",
      ({ reason }) => {
        if (page.lastDrawn === this && reason?.stack?.includes(BOKEH_SOURCE)) this.watchdog.failedToDraw(reason);
      },
      { signal },
    );
  }

  get card() {
    return this.root.closest(".sv-explorer");
  }

  get isEnlarged() {
    return Boolean(this.card) && document.fullscreenElement === this.card;
  }

  /** Whether Python cannot answer because it is calculating this figure, or making one of its files. */
  get isBlocked() {
    return this.model.get("is_blocking") && (this.model.get("status").busy !== null || Boolean(this.root.querySelector("[aria-busy]")));
  }

  build() {
    const part = (name, ...children) => (this.parts[name] = element("div", `sv-${name}`, ...children));
    this.parts = {};
    this.toolbar = new Toolbar(this);
    this.table = new DataTable(this);
    this.notes = element("summary");
    this.root.classList.add("sv-figure", "tex2jax_ignore", "mathjax_ignore");
    this.root.dataset.figure = this.name;
    this.root.role = "figure";
    this.root.append(
      ...["description", "legend", "panels", "drawing"].map((name) => part(name)),
      part("strip", part("player"), part("readout"), ...this.toolbar.elements),
      ...["messages", "warnings", "progress", "data"].map((name) => part(name)),
      this.table.element,
      (this.parts.notes = make("details", { className: "sv-notes", hidden: true }, this.notes)),
    );
    this.parts.messages.role = "alert";
    this.parts.readout.ariaLive = this.parts.warnings.ariaLive = "polite";

    const command = (text, title, name) => toolButton(text, title, () => this.send({ do: name }));
    this.bar = make("progress", { ariaLabel: "Calculating" });
    this.parts.progress.append("Calculating", this.bar);
    if (!this.model.get("is_blocking")) this.parts.progress.append(command("Cancel", "Stop the calculation", "cancel"));
    this.again = command("Run again", "Calculate with these settings", "run");
    if (!IS_IN_EDITOR) this.reload = toolButton("Reload the page", "Start Python again, keeping your settings", () => location.reload());
    this.player = new Player(this.parts.player, (time) => this.plots.forEach((plot) => plot.animate(time)));
  }

  send(message) {
    try {
      this.model.send(message);
    } catch {} // the kernel has gone, and the watchdog says so
  }

  /** Send a request to Python and wait for its reply. A long task may first report the fraction done. */
  ask(request, onProgress) {
    if (this.watchdog.isCutOff) return Promise.resolve(CUT_OFF);
    const id = Math.random().toString(36).slice(2);
    const reply = new Promise((resolve) =>
      this.replies.set(id, (message) => (message.progress_of ? onProgress(message.fraction) : resolve(message))),
    );
    this.send({ ...request, id });
    return reply.finally(() => this.replies.delete(id));
  }

  dropRequests() {
    for (const settle of this.replies.values()) settle(CUT_OFF);
  }

  /** Fetch BokehJS once a page. If the figure that asked gets no answer, another asks. */
  async loadBokeh() {
    // Python answers in order. So however slow the network is, BokehJS is lost only if a later request is answered first.
    const untilOvertaken = async () => {
      do await sleep(PAUSE);
      while (!page.Bokeh && !this.removed && !(await Promise.race([this.ask({ do: "check" }), sleep(ANSWER_WITHIN)])));
    };
    while (!page.Bokeh && !this.removed) {
      const attempt = (page.bokeh ??= new Promise((resolve) =>
        this.ask({ do: "load_bokeh" }).then(({ buffers }) => buffers && resolve(buffers)),
      ));
      const sources = await Promise.race([attempt, untilOvertaken()]);
      if (sources) page.Bokeh ??= runBokeh(sources);
      else if (page.bokeh === attempt) page.bokeh = null;
    }
  }

  /** Ask for the first result, with any settings from the address, and get ready to draw it. */
  async start() {
    if (this.started) return;
    this.started = true;
    this.watchdog.listen(this.card);
    keepKeys(this.card);
    keepFocus(this.card, () => this.toolbar.reset);
    if (this.wanted.parameters.length || this.wanted.earlier.length) this.open(this.wanted);
    else this.send({ do: "start" });
    this.watchdog.check();
    try {
      await this.loadBokeh();
    } catch (error) {
      return this.watchdog.failedToDraw(error);
    }
    this.drawing = !this.removed;
    await this.showScene();
  }

  /** Take settings as a link gives them. Whatever was computed before is not for these. */
  open({ parameters, earlier }) {
    this.outdated = this.model.get("scene").revision;
    this.openingZoom = new Map(parameters).get("view-zoom");
    this.send({ do: "open_link", parameters, earlier });
  }

  /** Come into view for a question, which is about to set the controls. */
  demonstrate(goBack) {
    this.wanted.left_out = [];
    this.player.rewind();
    for (const plot of this.plots) plot.setLimits(true);
    this.start(); // with any settings from the address, so that they can be restored
    this.openingZoom = null;
    this.watchdog.check();
    globalThis.sitevizUnfold?.(this.root);
    this.toolbar.offerReturn(goBack);
    const shown = this.card && !this.card.querySelector(".sv-wide-controls") ? this.card : this.root; // a table of layers can fill the screen
    shown.scrollIntoView({ block: innerWidth <= PHONE || shown.offsetHeight > innerHeight - 120 ? "start" : "nearest" });
  }

  /** Rebuild a part only when its content changes, so that the page does not shift or lose the focus. */
  fill(name, content, make, target = this.parts[name]) {
    const key = JSON.stringify(content);
    if (this.shown[name] !== key) target.replaceChildren(...content.map(make));
    this.shown[name] = key;
  }

  async showScene() {
    const scene = this.model.get("scene");
    const { notes = [], pins = [], description = "" } = scene;
    const panels = panelsOf(scene);
    this.root.classList.toggle("sv-waiting", !scene.revision);
    this.root.classList.toggle("sv-tall", panels.length > panels[0]?.share); // its foot may be off the screen
    this.fill("description", [description], (text) => text);
    const badge = { caveat: scene.caveat, offer: scene.offer };
    const legend = scene.legend ?? [];
    const undrawn = pins.filter(([text]) => !legend.some((entry) => entry.text === text)).map(([text]) => ({ text }));
    this.fill("legend", [...legend, ...undrawn, ...(scene.caveat ? [badge] : [])], (entry) =>
      entry === badge ? this.badge(badge) : element("span", "", ...swatch(entry)),
    );
    this.fill("readout", keyNumbers(scene.readout ?? [], pins), ([caption, text, ...pinned]) =>
      element("div", "", element("span", "", caption), " ", element("b", "", text), ...pinned.map((each) => element("small", "", each))),
    );
    this.fill("warnings", scene.warnings ?? [], (text) => element("p", "sv-warning", text));
    this.fill("notes", notes, (text) => `${text} `, this.notes);
    if (this.parts.notes.hidden === notes.length > 0) this.parts.notes.hidden = !notes.length;
    if (this.html !== scene.table) {
      this.parts.data.innerHTML = (this.html = scene.table) ?? ""; // escaped in Python
    }
    this.showPicture(scene.picture);
    this.toolbar.showScene(scene);
    this.table.refresh();

    if (!this.drawing) {
      this.parts.panels.style.minHeight = `${rowsHeight(panels)}px`;
      return;
    }
    try {
      page.lastDrawn = this;
      this.watchdog.note("drawing", null);
      this.showPanels(this.sized(panels));
      this.player.setClock(scene.clock);
      await Promise.all(this.plots.map((plot) => plot.ready));
      this.parts.panels.style.minHeight = "";
      if (scene.revision && scene.revision !== this.outdated) {
        this.zoomTo(this.openingZoom ?? "");
        this.openingZoom = null;
        this.toolbar.showView();
        this.root.dataset.revision = scene.revision;
        globalThis.sitevizGoLive?.(this.root);
      }
      this.watchdog.drew();
    } catch (error) {
      if (!this.removed) this.watchdog.failedToDraw(error);
    }
  }

  /** The user's own Matplotlib figure, if the scene is one. The image stays in place, so that the page does not jump. */
  showPicture(picture) {
    if (!picture) return this.parts.drawing.replaceChildren();
    const image = this.parts.drawing.firstChild ?? this.parts.drawing.appendChild(element("img"));
    image.onload = () => (image.style.width = `${image.naturalWidth / picture.density}px`);
    Object.assign(image, { src: `data:image/png;base64,${picture.png}`, alt: picture.text });
  }

  /** Says that a motion is not real, and offers the record if there is one to be had. */
  badge({ caveat, offer }) {
    const fetch = async ({ target }) => {
      if (target.ariaBusy) return;
      target.ariaBusy = true;
      await this.ask({ do: "fetch_records" });
      target.ariaBusy = null;
    };
    const title = "Fetch it from the internet, keep it, and draw the figure again";
    return element("span", "sv-caveat", caveat, ...(offer ? [toolButton(offer, title, fetch)] : []));
  }

  /** What the panels' sizes depend on, apart from the scene: the window's width and height if it is enlarged, and whether it is a phone's. */
  get room() {
    return [...(this.isEnlarged ? [innerWidth, innerHeight] : [0, 0]), innerWidth <= PHONE];
  }

  /** The panels at their own size; short on a phone; or, in full screen, as tall as there is room for and with larger print. */
  sized(panels) {
    const [width, height, isPhone] = this.room;
    if (this.fitted !== this.room.join()) {
      this.fitted = this.room.join();
      this.zoom = width > PHONE ? Math.min(Math.max(width / 1150, 1.1), 2) : 1;
      this.card?.style.setProperty("--zoom", this.zoom);
      const readersSize = Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      this.print = this.zoom * Math.min(Math.max(readersSize, 1), isPhone ? 1.25 : 2);
    }
    const stretch = isPhone ? 1 : Math.max((height - 260 * this.zoom) / rowsHeight(panels), 1);
    const tallest = ({ y }) => (isPhone && y.ticks.length < 9 ? TALLEST_ON_A_PHONE : Infinity);
    return panels.map((panel) => ({ ...panel, zoom: this.print, height: Math.min(Math.round(panel.height * stretch), tallest(panel)) }));
  }

  showPanels(panels) {
    const select = (control, name) => {
      this.send({ do: "select", control, name });
      this.watchdog.check();
    };
    for (const plot of this.plots.splice(panels.length)) plot.remove();
    panels.forEach((panel, index) => {
      let plot = this.plots[index];
      if (plot?.key === PanelPlot.key(panel)) {
        plot.update(panel);
      } else {
        const holder = element("div", "sv-plot");
        holder.style.height = `${panel.height}px`;
        const box = element("div", "sv-panel", element("div", "sv-title"), holder);
        this.parts.panels.insertBefore(box, plot?.element.parentElement ?? null);
        plot?.remove();
        plot = this.plots[index] = new PanelPlot(page.Bokeh, holder, panel, select, (error) => this.watchdog.failedToDraw(error));
        plot.onZoom(() => this.toolbar.showView());
        if (this.toolbar.drag.ariaPressed === "true") plot.zoomByDragging(true);
      }
      const box = plot.element.parentElement;
      box.style.setProperty("--share", panel.share);
      box.classList.toggle("sv-main", panel.is_main);
      if (box.firstChild.textContent !== panel.title) box.firstChild.textContent = panel.title;
      if (plot.element.ariaLabel !== panel.words) Object.assign(plot.element, { role: "img", ariaLabel: panel.words });
    });
    this.root.sitevizPlots = this.plots; // for the browser tests
  }

  showStatus(isNews = false) {
    const { trouble } = this.watchdog;
    const { busy, error, failures, notices, cancelled, settings } = {
      ...this.model.get("status"),
      ...(trouble && { busy: null }),
    };
    this.root.dataset.failures = failures;
    this.toolbar.showStatus(settings);
    if (isNews && settings && this.started) keepSettings(this.name, settings);
    if (settings?.left_out.length) this.wanted.left_out = []; // it has been given again
    if (error) globalThis.sitevizGoLive?.(this.root);
    const kept = this.model.get("scene").revision ? " The figure shows the last result." : "";
    const dropped = this.wanted.left_out.map((label) => `A reload cannot keep: ${label}. Please give it again.`);
    const messages = [
      ...(trouble ? [["sv-error", `This figure is out of date. ${trouble} ${IS_DASHBOARD ? "" : RUN_AGAIN}`, "reload"]] : []),
      ...(error ? [["sv-error", error + kept]] : []),
      ...(cancelled ? [["sv-warning", `Cancelled.${kept} `, "again"]] : []),
      ...[...notices, ...dropped].map((text) => ["sv-warning", text]),
    ];
    this.fill("messages", messages, ([style, text, offer]) => element("p", style, text, this[offer] ?? ""));
    this.parts.progress.hidden = busy === null;
    this.root.classList.toggle("sv-stale", Boolean(busy !== null || error || cancelled || trouble));
    if (busy) this.bar.value = busy;
    else this.bar.removeAttribute("value");
  }

  /** Undo the reader's zoom, and then carry out any command. */
  unzoom(command) {
    for (const plot of this.plots) plot.setLimits(true);
    this.toolbar.showView();
    if (!command) return;
    this.wanted.left_out = [];
    this.send({ do: command });
  }

  /** Ask for a file of what is on show. */
  file(kind, onProgress) {
    const { time, speed } = this.player;
    return this.ask({ do: "download", kind, time, speed, zoom: this.zoomText }, onProgress);
  }

  /** The reader's zoom, in the form of ui/hosting/view_links.py. */
  get zoomText() {
    return this.plots.flatMap((plot, index) => plot.zoom(index)).join();
  }

  zoomTo(text) {
    for (const [, index, name, low, high] of text.matchAll(AXIS_RANGE)) this.plots[index]?.zoomTo(name, Number(low), Number(high));
  }

  remove() {
    this.removed = true;
    this.drawing = false;
    page.figures.delete(this);
    this.listeners.abort();
    this.player.setVisible(false);
    for (const watcher of this.watchers) watcher.disconnect();
    this.watchdog.stop();
    for (const plot of this.plots.splice(0)) plot.remove();
  }
}

export default widget(({ model, el }) => {
  const figure = new Figure(model, el);
  return () => figure.remove();
});
