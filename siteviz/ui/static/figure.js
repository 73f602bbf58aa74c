// The figure around the panels: legend, key numbers, messages and buttons. Text is only ever set as text.

import { IS_DASHBOARD, keepSettings, wantedSettings } from "../share/voila/templates/siteviz/address.js";
import { swatch } from "./legend.js";
import { Player } from "./player.js";
import { AXIS_RANGE, BOKEH_SOURCE, PanelPlot, runBokeh } from "./plot.js";
import { ANSWER_WITHIN, PAUSE, sleep, Watchdog } from "./watchdog.js";
import { element, keepKeys, toolButton, widget } from "./widget.js";

const page = (globalThis.sitevizPage ??= { bokeh: null, figures: new Set() });
const RUN_AGAIN = "Run the cells again, or ";
const CUT_OFF = { refusal: "That needs Python, which is not connected." };
const NEAR = "250px"; // a figure is computed and drawn when it comes this close to the screen

const rowsHeight = (panels) => panels.reduce((height, panel) => height + panel.height / panel.share, 0);

/** Make a row of buttons one stop of the Tab key, within which the arrow keys move. */
function asToolbar(row) {
  const buttons = () => [...row.querySelectorAll("button:not([hidden])")];
  const stopAt = (chosen) => {
    for (const each of row.querySelectorAll("button"))
      if ((each.tabIndex === 0) !== (each === chosen)) each.tabIndex = each === chosen ? 0 : -1;
  };
  Object.assign(row, { role: "toolbar", ariaLabel: "The figure's buttons" });
  row.addEventListener("focusin", ({ target }) => stopAt(target));
  row.onkeydown = (event) => {
    const [all, step] = [buttons(), { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    if (step) all.at((all.indexOf(event.target) + step) % all.length).focus();
  };
  const keepOneStop = () => stopAt(buttons().find((each) => each === document.activeElement) ?? buttons()[0]);
  new MutationObserver(keepOneStop).observe(row, { subtree: true, childList: true, attributeFilter: ["hidden"] });
}

class Figure {
  constructor(model, root) {
    Object.assign(this, { model, root, plots: [], replies: new Map(), shown: {}, name: model.get("name") });
    this.build();
    page.figures.add(this);
    this.watchdog = new Watchdog(this);
    model.on("change:scene", () => this.showScene());
    model.on("change:status", () => this.showStatus(true));
    model.on("msg:custom", (message, buffers) => this.replies.get(message.reply_to ?? message.progress_of)?.({ ...message, buffers }));
    this.wanted = wantedSettings(this.name);
    if (!this.wanted.parameters.length) this.openingZoom = model.get("zoom"); // an exported figure may have one
    this.showScene();
    this.showStatus();
    const watch = (margin, tell) =>
      new IntersectionObserver((entries) => tell(entries.at(-1).isIntersecting), { rootMargin: margin, scrollMargin: margin });
    this.watchers = [watch(NEAR, (near) => near && this.start()), watch("0px", (seen) => this.player.setVisible(seen))];
    for (const watcher of this.watchers) watcher.observe(root);
    this.listeners = new AbortController();
    const { signal } = this.listeners;
    addEventListener("beforeprint", () => this.plots.forEach((plot) => plot.element.after(plot.snapshot())), { signal });
    addEventListener("afterprint", () => root.querySelectorAll(".sv-snapshot").forEach((copy) => copy.remove()), { signal });
    addEventListener("resize", () => (this.isEnlarged || this.zoom > 1) && this.showScene(), { signal });
    document.addEventListener("fullscreenchange", () => (this.isEnlarged || this.zoom > 1) && this.showScene(), { signal });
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

  build() {
    const parts = [
      "legend",
      "panels",
      "drawing",
      "player",
      "readout",
      "pinned",
      "messages",
      "warnings",
      "progress",
      "data",
      "buttons",
      "link",
      "notes",
    ];
    this.parts = Object.fromEntries(parts.map((name) => [name, element("div", `sv-${name}`)]));
    this.root.classList.add("sv-figure", "tex2jax_ignore", "mathjax_ignore");
    this.root.dataset.figure = this.name;
    this.root.append(...Object.values(this.parts));
    this.parts.messages.role = "alert";
    for (const event of ["pointerup", "wheel"])
      this.parts.panels.addEventListener(event, () => setTimeout(() => this.dropOldLink()), { passive: true });
    this.parts.readout.ariaLive = "polite";

    const command = (text, title, name) => toolButton(text, title, () => this.send({ do: name }));
    this.bar = Object.assign(element("progress"), { ariaLabel: "Calculating" });
    this.parts.progress.append("Calculating", this.bar, command("Cancel", "Stop the calculation", "cancel"));
    this.again = command("Run again", "Calculate with these settings", "run");
    this.reload = toolButton("Reload the page", "Start Python again, keeping your settings", () => location.reload());
    this.pin = command("Pin", "Keep these curves for comparison", "pin");
    this.unpin = command("Unpin", "Remove the pinned curves", "unpin");
    this.fit = toolButton("Fit axes", "Fit the axes to the data", () => this.unzoom("fit"));
    this.player = new Player(this.parts.player, (time) => this.plots.forEach((plot) => plot.animate(time)));
    this.enlarge = toolButton("Enlarge", "Fill the screen, as for a projector", () =>
      this.isEnlarged ? document.exitFullscreen() : this.card.requestFullscreen(),
    );
    const reset = toolButton("Reset", "Restore the controls and the axes", () => this.unzoom("reset"));
    this.restore = toolButton("Restore my settings", "Bring back what you had set before", () => this.unzoom("restore"));
    const link = toolButton("Copy link", "Copy a link that opens this figure with these settings", () => this.copyLink());
    this.downloads = element("span", "sv-downloads");
    this.parts.buttons.append(this.pin, this.unpin, this.fit, reset, this.restore, link, this.enlarge, this.downloads);
    asToolbar(this.parts.buttons);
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
  demonstrate(question) {
    this.wanted.left_out = [];
    this.player.rewind();
    for (const plot of this.plots) plot.setLimits(true);
    this.start(); // with any settings from the address, so that they can be restored
    this.openingZoom = null;
    this.watchdog.check();
    const back = toolButton("Back to the question", "", () => {
      question.scrollIntoView({ block: "center" });
      question.querySelector(".sv-show-me")?.focus({ preventScroll: true });
    });
    this.parts.link.replaceChildren(back);
    this.saidOf = undefined;
    this.card?.scrollIntoView({ block: this.card.offsetHeight > innerHeight - 60 ? "start" : "nearest" });
    back.focus({ preventScroll: true });
  }

  /** Rebuild a part only when its content changes, so that the page does not shift or lose the focus. */
  fill(name, content, make, target = this.parts[name]) {
    const key = JSON.stringify(content);
    if (this.shown[name] !== key) target.replaceChildren(...content.map(make));
    this.shown[name] = key;
  }

  async showScene() {
    const scene = this.model.get("scene");
    const { panels = [], files = [] } = scene;
    this.root.classList.toggle("sv-waiting", !scene.revision);
    const badge = { caveat: scene.caveat, offer: scene.offer };
    this.fill("legend", [...(scene.legend ?? []), ...(scene.caveat ? [badge] : [])], (entry) =>
      entry === badge ? this.badge(badge) : element("span", "", ...swatch(entry)),
    );
    this.fill("readout", scene.readout ?? [], ([caption, text]) =>
      element("div", "", element("span", "", caption), element("b", "", text)),
    );
    this.fill("pinned", scene.pinned_numbers ?? [], (text) => element("p", "", text));
    this.fill("warnings", scene.warnings ?? [], (text) => element("p", "sv-warning", text));
    this.fill("notes", scene.notes ?? [], (text) => element("p", "", text));
    if (this.table !== scene.table) this.parts.data.innerHTML = (this.table = scene.table) ?? ""; // escaped in Python
    const kinds = [...(scene.downloads ?? []), ...files];
    const download = (kind) => {
      const file = files.includes(kind) ? kind : `${this.name}.${kind}`;
      return toolButton(file === kind ? kind : kind.toUpperCase(), `Download ${file}`, ({ target }) => this.download(kind, file, target));
    };
    this.fill("downloads", kinds, download, this.downloads);
    this.showPicture(scene.picture);
    this.fit.hidden = this.enlarge.hidden = !panels.length;
    this.pin.hidden = !(panels.length || (scene.picture && kinds.length)); // only Python can draw pins on a picture
    this.unpin.hidden = !scene.pinned;
    this.dropOldLink();
    this.parts.player.classList.toggle("sv-above", panels.length > panels[0]?.share); // the foot of a tall figure is off screen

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
      target.disabled = target.ariaBusy = true;
      await this.ask({ do: "fetch_records" });
      target.disabled = target.ariaBusy = false;
    };
    const title = "Fetch it from the internet, keep it, and draw the figure again";
    return element("span", "sv-caveat", caveat, ...(offer ? [toolButton(offer, title, fetch)] : []));
  }

  /** The panels at their own size; or, in full screen, as tall as there is room for and with larger print. */
  sized(panels) {
    this.zoom = this.isEnlarged ? Math.min(Math.max(innerWidth / 1150, 1.1), 2) : 1;
    this.card?.style.setProperty("--zoom", this.zoom);
    const words = this.isEnlarged ? "Close" : "Enlarge";
    if (this.enlarge.textContent !== words) this.enlarge.textContent = words;
    const stretch = this.isEnlarged ? Math.max((innerHeight - 250 * this.zoom) / rowsHeight(panels), 1) : 1;
    return panels.map((panel) => ({ ...panel, zoom: this.zoom, height: Math.round(panel.height * stretch) }));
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
      }
      const box = plot.element.parentElement;
      box.style.gridColumn = `span ${Math.floor(12 / panel.share)}`;
      if (box.firstChild.textContent !== panel.title) box.firstChild.textContent = panel.title;
      Object.assign(plot.element, {
        role: "img",
        ariaLabel: panel.x.label ? `${panel.y.label} against ${panel.x.label}` : `Picture. ${panel.title}`,
      });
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
    this.restore.hidden = !settings?.earlier.length;
    this.dropOldLink();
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

  unzoom(command) {
    for (const plot of this.plots) plot.setLimits(true);
    this.parts.link.replaceChildren();
    if (command === "restore") this.parts.buttons.querySelector("button:not([hidden])").focus(); // this button may go
    this.wanted.left_out = [];
    this.send({ do: command });
  }

  async download(kind, file, pressed) {
    pressed.disabled = pressed.ariaBusy = true;
    const words = pressed.textContent;
    const onProgress = (fraction) => (pressed.textContent = `${words} ${Math.round(100 * fraction)}%`);
    const { time, speed } = this.player;
    const { buffers, refusal } = await this.ask({ do: "download", kind, time, speed, zoom: this.zoomText }, onProgress);
    pressed.textContent = words;
    pressed.disabled = pressed.ariaBusy = false;
    if (document.activeElement === document.body) pressed.focus({ preventScroll: true });
    if (refusal) return this.say(element("p", "sv-error", refusal));
    const href = URL.createObjectURL(new Blob(buffers));
    Object.assign(element("a"), { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  /** The reader's zoom, in the form of ui/hosting/view_links.py. */
  get zoomText() {
    return this.plots.flatMap((plot, index) => plot.zoom(index)).join();
  }

  zoomTo(text) {
    for (const [, index, name, low, high] of text.matchAll(AXIS_RANGE)) this.plots[index]?.zoomTo(name, Number(low), Number(high));
  }

  /** Put something under the buttons, for as long as the figure stays as it is. */
  say(...parts) {
    this.parts.link.replaceChildren(...parts);
    this.saidOf = this.stamp;
  }

  get stamp() {
    return [this.model.get("scene").revision, this.model.get("status").failures, this.zoomText].join();
  }

  dropOldLink() {
    if (this.saidOf === undefined || this.saidOf === this.stamp) return;
    this.parts.link.replaceChildren();
    this.saidOf = undefined;
  }

  async copyLink() {
    const { address, left_out, refusal } = await this.ask({ do: "copy_link", page: location.href, zoom: this.zoomText });
    if (refusal) return this.say(element("p", "sv-error", refusal));
    const box = Object.assign(element("input"), { value: address, readOnly: true, ariaLabel: "Link" });
    const copied = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    const missing = left_out.length ? ` A link cannot carry: ${left_out.join(", ")}.` : "";
    this.say(box, (copied ? "Copied." : "Copy this link.") + missing);
    box.select();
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
