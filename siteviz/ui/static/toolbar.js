// A figure's buttons: the few that a student needs, and one menu for the view, sharing and downloads.

import { element, IS_IN_EDITOR, make, toolButton } from "./widget.js";

/** Make a row of buttons one stop of the Tab key, within which the arrow keys move. */
function asToolbar(row, ariaLabel) {
  const buttons = () => [...row.querySelectorAll("button:not([hidden])")];
  const stopAt = (chosen) => {
    for (const each of row.querySelectorAll("button"))
      if ((each.tabIndex === 0) !== (each === chosen)) each.tabIndex = each === chosen ? 0 : -1;
  };
  Object.assign(row, { role: "toolbar", ariaLabel });
  row.addEventListener("focusin", ({ target }) => stopAt(target));
  row.addEventListener("keydown", (event) => {
    const [all, step] = [buttons().filter((each) => each.offsetWidth), { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    if (step) all.at((all.indexOf(event.target) + step) % all.length).focus();
  });
  const keepOneStop = () => stopAt(buttons().find((each) => each === document.activeElement) ?? buttons().find((each) => !each.className));
  new MutationObserver(keepOneStop).observe(row, { subtree: true, childList: true, attributeFilter: ["hidden"] });
  keepOneStop();
  return row;
}

/** Only a change may touch the page, since the browser would restyle it at every step of a slider. */
function showIf(button, isWanted) {
  if (button.hidden === Boolean(isWanted)) button.hidden = !isWanted;
}

function relabel(button, words) {
  if (button.textContent !== words) button.textContent = words;
}

export class Toolbar {
  constructor(figure) {
    this.figure = figure;
    const command = (text, title, name) => toolButton(text, title, () => figure.send({ do: name }));
    const afresh = (text, title, name) => toolButton(text, title, () => (this.say(), figure.unzoom(name)));
    this.back = make("button", { type: "button", className: "sv-back", hidden: true }, "Back to the question");
    this.pin = command("Pin", "Keep these curves and numbers for comparison", "pin");
    this.unpin = command("Unpin", "Remove the pinned curves", "unpin");
    this.unzoom = afresh("Undo zoom", "Show the whole of each panel again");
    this.reset = afresh("Reset", "Restore the controls and the axes", "reset");
    this.reset.addEventListener("click", () => showIf(this.back, false));
    this.restore = afresh("Restore my settings", "Bring back what you had set before", "restore");
    this.warned = toolButton("", "Go to the warnings under the figure", () => figure.parts.warnings.scrollIntoView({ block: "center" }));
    this.warned.className = "sv-warned";
    this.more = toolButton("More", "The view, the data, a link and downloads", () => this.open(this.menu.hidden));
    this.more.className = "sv-more";
    this.close = toolButton("Close", "Leave the full screen", () => document.exitFullscreen());
    const inView = [this.back, this.warned, this.pin, this.unpin, this.unzoom, this.reset, this.restore, this.close, this.more];

    this.fit = afresh("Fit axes", "Fit the axes to the data", "fit");
    this.enlarge = toolButton("Enlarge", "Fill the screen, as for a projector", () => (this.open(false), figure.card.requestFullscreen()));
    this.drag = this.toggle("Zoom by dragging", "A finger then draws a box to zoom, and does not scroll", (on) =>
      figure.plots.forEach((plot) => plot.zoomByDragging(on)),
    );
    this.table = this.toggle("Data table", "Show what is drawn as numbers", (on) => figure.table.show(on));
    this.downloads = element("span", "sv-downloads");
    const link = toolButton("Copy link", "Copy a link that opens this figure with these settings", () => this.copyLink());
    link.hidden = IS_IN_EDITOR;
    this.menu = make("div", { className: "sv-menu", hidden: true }, this.fit, this.drag, this.enlarge, this.table, link, this.downloads);
    this.said = make("div", { className: "sv-link", role: "status" });
    this.elements = [asToolbar(element("div", "sv-buttons", ...inView), "The figure's buttons"), asToolbar(this.menu, "More"), this.said];
    for (const row of this.elements) row.addEventListener("keydown", (event) => event.key === "Escape" && this.escape(event));
    this.open(false);
    this.showView();
  }

  toggle(words, title, onChange) {
    const button = toolButton(words, title, () => {
      button.ariaPressed = button.ariaPressed !== "true";
      onChange(button.ariaPressed === "true");
    });
    button.ariaPressed = false;
    return button;
  }

  open(isOpen) {
    if (!isOpen && this.menu.contains(document.activeElement)) this.more.focus({ preventScroll: true });
    [this.menu.hidden, this.more.ariaExpanded] = [!isOpen, isOpen];
    if (isOpen) this.menu.scrollIntoView({ block: "nearest" });
    else this.say();
  }

  escape(event) {
    if (this.menu.hidden) return;
    event.stopPropagation(); // JupyterLab would take the focus
    this.more.focus({ preventScroll: true });
    this.open(false);
  }

  showScene({ panels = [], files = [], downloads = [], pins = [], warnings = [], picture }) {
    const { figure } = this;
    const download = (kind) => {
      const file = files.includes(kind) ? kind : `${figure.name}.${kind}`;
      return toolButton(file === kind ? kind : kind.toUpperCase(), `Download ${file}`, ({ target }) => this.download(kind, file, target));
    };
    figure.fill("downloads", [...downloads, ...files], download, this.downloads);
    const isDrawn = panels.length || (picture && downloads.length); // only Python can draw pins on a picture
    showIf(this.pin, isDrawn && figure.model.get("has_controls"));
    showIf(this.unpin, pins.length);
    showIf(this.table, isDrawn);
    showIf(this.fit, panels.length);
    showIf(this.drag, panels.length && matchMedia("(pointer: coarse)").matches);
    showIf(this.enlarge, panels.length && document.fullscreenEnabled && !figure.isEnlarged);
    showIf(this.close, figure.isEnlarged);
    showIf(this.warned, warnings.length);
    relabel(this.warned, warnings.length > 1 ? `${warnings.length} warnings` : "1 warning");
    this.showView();
  }

  showStatus(settings) {
    showIf(this.restore, settings?.earlier.length);
    this.showView();
  }

  /** Follow the zoom, and drop a link or a refusal that was for the figure as it stood before. */
  showView() {
    showIf(this.unzoom, this.figure.zoomText);
    if (this.saidOf !== undefined && this.saidOf !== this.stamp) this.say();
  }

  offerReturn(goBack) {
    this.open(false);
    this.back.hidden = false;
    this.back.onclick = () => {
      goBack();
      this.back.hidden = true;
    };
    this.back.focus({ preventScroll: true });
  }

  /** Put something under the buttons, for as long as the figure stays as it is. */
  say(...parts) {
    if (parts.length || this.said.firstChild) this.said.replaceChildren(...parts);
    this.saidOf = parts.length ? this.stamp : undefined;
  }

  get stamp() {
    const { model, zoomText } = this.figure;
    return [model.get("scene").revision, model.get("status").failures, zoomText].join();
  }

  async download(kind, file, pressed) {
    if (pressed.ariaBusy) return;
    pressed.ariaBusy = true;
    const words = pressed.textContent;
    const { buffers, refusal } = await this.figure.file(kind, (fraction) => relabel(pressed, `${words} ${Math.round(100 * fraction)}%`));
    relabel(pressed, words);
    pressed.ariaBusy = null;
    if (refusal) return this.say(element("p", "sv-error", refusal));
    const href = URL.createObjectURL(new Blob(buffers));
    make("a", { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  async copyLink() {
    const { address, left_out, refusal } = await this.figure.ask({ do: "copy_link", page: location.href, zoom: this.figure.zoomText });
    if (refusal) return this.say(element("p", "sv-error", refusal));
    const box = make("input", { value: address, readOnly: true, ariaLabel: "Link" });
    const copied = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    const missing = left_out.length ? ` A link cannot carry: ${left_out.join(", ")}.` : "";
    this.say(box, (copied ? "Copied." : "Copy this link.") + missing);
    box.select();
  }
}
