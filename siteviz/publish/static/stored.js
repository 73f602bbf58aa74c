// Stands in for Python behind figure.js: it answers the same requests from states that were computed in advance.
// It only picks among them.

import figureWidget from "../../ui/static/figure.js";
import { bytesAs, split } from "../../ui/static/packed.js";
import { shapeReader } from "../../ui/static/player.js";
import { AXIS_RANGE, sameData } from "../../ui/static/plot.js";
import { element, make } from "../../ui/static/widget.js";
import { StoredForm } from "./stored_form.js";
import { Model } from "./stored_model.js";

/** The bytes of a named piece of data: from the page itself, or else from a script beside it. */
async function inflated(name) {
  const text =
    document.getElementById(`sv-data-${name}`)?.textContent ??
    (await new Promise((resolve, reject) => {
      (globalThis.sitevizData ??= {})[name] = resolve;
      const onerror = () => reject(Error(`data/${name}.js is missing`));
      document.head.append(Object.assign(element("script"), { src: `data/${encodeURIComponent(name)}.js`, onerror }));
    }));
  let bytes = Uint8Array.fromBase64?.(text);
  if (!bytes) {
    const letters = atob(text);
    bytes = new Uint8Array(letters.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  }
  return new Uint8Array(await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
}

/** A function from a state's number to the state. `pack` in states.py describes the bytes. */
function stateReader(bytes) {
  const text = (part) => new TextDecoder().decode(part);
  let end = 4 + new DataView(bytes.buffer).getUint32(0);
  const { states, pieces } = JSON.parse(text(bytes.subarray(4, end)));
  const parts = pieces.map(([length]) => bytes.subarray(end, (end += length)));
  const array = (number) => {
    const [sorted, width] = [parts[number], pieces[number][1]];
    const whole = new Uint8Array(sorted.length);
    for (let place = 0, from = 0; place < width; place++) for (let to = place; to < whole.length; to += width) whole[to] = sorted[from++];
    return new DataView(whole.buffer);
  };
  return (number) => JSON.parse(text(parts[states[number]]), (_, value) => (value?.$ === undefined ? value : array(value.$)));
}

const given = (parameters) => Object.entries(parameters).filter(([, text]) => text !== null);
const isSame = (text, other) => text === other || Number(text || NaN) === Number(other || NaN);
const GREY = "#8A8F98"; // as in `Scene.legend`, a pin's sample has another colour if it can
let bokehBytes;

const firstTouch = new Promise((resolve) => {
  for (const event of ["pointermove", "pointerdown", "keydown", "scroll"]) addEventListener(event, resolve, { once: true, capture: true });
});

class StoredFigure {
  constructor(card, description) {
    Object.assign(this, description, { packs: {}, earlier: [], held: new Map(), number: 0, revision: 0, failures: 0 });
    this.pins = this.openingPins;
    this.openAxes(this.opening_axes);
    this.model = new Model(
      { name: this.name, has_controls: this.states.length > 1, scene: {}, status: {}, zoom: this.opening_zoom },
      (request) => this.obey(request),
    );
    this.form = new StoredForm(description, (name, text) => this.move({ [name]: text }));
    this.setStatus();
    const pane = element("div", "sv-pane");
    card.classList.add("sv-explorer", `sv-explorer-${this.name}`);
    card.classList.toggle("sv-crowded", this.is_crowded);
    for (const innerHTML of this.tables) card.append(make("div", { className: "sv-wide-controls sv-fixed-table", innerHTML })); // escaped in Python
    card.append(...(this.controls.length ? [this.form.box] : []), pane);
    figureWidget.render({ model: this.model, el: pane });
  }

  pack(part) {
    return (this.packs[part] ??= inflated(`${this.data}-${part}`).then(stateReader));
  }

  /** The pins that the figure was exported with are the states -1, -2 and so on. */
  get openingPins() {
    return Array.from({ length: this.opening_pins }, (_, place) => -1 - place);
  }

  async state(number) {
    return number > 0 ? (await this.pack("rest"))(number - 1) : (await this.pack("first"))(Math.abs(number));
  }

  /** Where the axes are to stand at first, in the form of ui/hosting/view_links.py. */
  openAxes(text = "") {
    this.opening = new Map([...text.matchAll(AXIS_RANGE)].map(([, index, name, low, high]) => [index + name, [Number(low), Number(high)]]));
  }

  /** A state's settings, with null for each that is as the figure opens. */
  changes(number) {
    return Object.fromEntries(
      Object.entries(this.states[number]).map(([name, text]) => [name, text === this.states[0][name] ? null : text]),
    );
  }

  pinParameters() {
    const query = (number) => (number < 0 ? `exported=${-number}` : String(new URLSearchParams(given(this.changes(number)))));
    return Object.fromEntries(this.pin_names.map((name, place) => [name, place < this.pins.length ? query(this.pins[place]) : null]));
  }

  /** The state that a link's pin names, if it was computed. */
  pinned(query) {
    const wanted = Object.fromEntries(new URLSearchParams(query));
    if (wanted.exported) return this.openingPins.find((number) => number === -wanted.exported);
    const fits = (state) =>
      Object.entries({ ...this.states[0], ...wanted }).every(([name, text]) => isSame(text, state[name] ?? this.fixed[name]));
    const number = this.states.findIndex(fits);
    return number < 0 ? undefined : number;
  }

  setStatus(changes) {
    const isAsExported = !this.number && String(this.pins) === String(this.openingPins);
    const pins = isAsExported ? Object.fromEntries(this.pin_names.map((name) => [name, null])) : this.pinParameters();
    const settings = { parameters: { ...this.changes(this.number), ...pins }, left_out: [], earlier: this.earlier };
    this.model.set("status", { busy: null, error: "", notices: [], failures: this.failures, settings, ...changes });
  }

  /** The computed state that is nearest to these values, and then to the present ones. */
  nearest(wanted) {
    const present = this.states[this.number];
    const cost = (state) =>
      this.controls.reduce((sum, { name, kind }) => {
        if (!(name in state)) return sum;
        const goal = wanted[name] ?? present[name];
        const apart = kind === "slider" ? 1 - 1 / (1 + Math.abs(state[name] - goal)) : Number(state[name] !== goal);
        return sum + (name in wanted ? 1e9 * apart : Math.ceil(apart) + apart / 100);
      }, 0);
    const costs = this.states.map(cost);
    return costs.indexOf(Math.min(...costs));
  }

  move(wanted, notices = []) {
    const [before, number] = [this.states[this.number], this.nearest(wanted)];
    const isMoved = ({ name, kind }) => {
      const [now, goal] = [this.states[number][name], wanted[name] ?? before[name]];
      return kind === "slider" ? Number(now) !== Number(goal) : now !== goal;
    };
    const moved = this.controls.filter(isMoved).map(({ label }) => label);
    this.show(number, [...notices, ...(moved.length ? [`Moved to the nearest state that was computed: ${moved.join(", ")}.`] : [])]);
  }

  /** Take a link's settings, and name any that this copy cannot honour. */
  open(parameters, notices = []) {
    const wanted = {};
    for (const [name, text] of parameters) {
      const control = this.controls.find((each) => each.name === name);
      if (!control || isSame(text, this.fixed[name])) continue;
      if (control.kind === "fixed") notices.push(`Part of the link was ignored. ${control.label} is fixed in this copy.`);
      else if (control.kind !== "slider" || Number.isFinite(Number(text || NaN))) wanted[name] = text;
      else notices.push(`Part of the link was ignored. ${control.label} must be a number.`);
    }
    this.move(wanted, notices);
  }

  openLink({ parameters, earlier }) {
    const named = new Map(parameters);
    const pins = this.pin_names.filter((name) => named.has(name)).map((name) => this.pinned(named.get(name)));
    this.pins = pins.filter((number) => number !== undefined);
    this.earlier = earlier;
    this.openAxes(named.get("view-axes"));
    this.open(parameters, pins.includes(undefined) ? ["Part of the link was ignored. A pin was not computed for this copy."] : []);
  }

  async show(number, notices = [], fit = false) {
    const turn = (this.turn = {});
    this.number = number;
    const slow = setTimeout(() => turn === this.turn && this.setStatus({ busy: 0 }), 150);
    try {
      const [state, ...pins] = await Promise.all([number, ...this.pins].map((each) => this.state(each)));
      if (turn !== this.turn) return;
      this.form.show(this.states[number], state.settings);
      if (state.scene) Object.assign(this, { shown: state, shownNumber: number });
      if (state.scene)
        this.draw(
          state,
          pins.filter(({ scene }) => scene),
          fit,
        );
      else this.failures++;
      this.setStatus({ notices, error: state.error ?? "" });
    } catch (error) {
      this.packs = {};
      this.failures++;
      this.setStatus({ error: `The figure's states could not be loaded (${error.message}).` });
    } finally {
      clearTimeout(slow);
      if (turn === this.turn) this.turn = null;
    }
    if (this.states.length > 1) firstTouch.then(() => this.pack("rest")).catch(() => delete this.packs.rest);
  }

  /** As `Stage.compose` in ui/scene.py: add the pins, and let an axis only grow. */
  draw({ scene, settings }, pinnedStates, fit) {
    const pins = pinnedStates.map((pin, number) => {
      const changed = Object.entries(pin.settings)
        .filter(([name, text]) => settings[name] !== text)
        .map(([, text]) => text);
      return {
        readout: pin.scene.readout,
        panels: pin.scene.panels,
        dash: this.pin_dashes[number],
        text: `Pin ${number + 1}: ${changed.join("; ") || "as now"}`,
      };
    });
    const legend = new Map();
    const panels = scene.panels.map((panel, index) => {
      const alike = pins.filter(({ panels }) => ["x", "y"].every((axis) => panels[index]?.[axis].label === panel[axis].label));
      const pinned = alike.flatMap(({ panels, dash, text }) =>
        panels[index].glyphs
          .filter(
            ({ style, movement }) => ["line", "lines", "points"].includes(style.kind) && !style.guide && (!movement || movement.traced),
          )
          .filter((glyph) => text.endsWith("as now") || !panel.glyphs.some((now) => now.label === glyph.label && sameData(now, glyph)))
          .map((glyph) => {
            const [{ kind, size, opacity }, pale] = [glyph.style, this.pin_style]; // as `_faded` in ui/scene.py
            const ribbon = { size: pale.width * Math.min(size, 2), opacity: pale.opacity * opacity };
            const style = {
              ...glyph.style,
              ...(kind === "points" ? { opacity: 2 * ribbon.opacity } : ribbon),
              dash,
              selects: "",
              pinned: true,
            };
            if (!legend.has(text) || legend.get(text).color === GREY) legend.set(text, { ...style, text, color: style.color ?? "#222222" });
            return { ...glyph, style, movement: null, label: `${glyph.label} (pinned)` };
          }),
      );
      const axis = (name) =>
        this.hold(
          `${index}${name}`,
          panel[name],
          alike.map(({ panels }) => panels[index][name]),
          fit,
        );
      return { ...panel, x: axis("x"), y: axis("y"), glyphs: [...pinned, ...panel.glyphs] };
    });
    this.model.set("scene", {
      ...scene,
      panels,
      legend: [...scene.legend, ...legend.values()],
      pins: pins.map(({ text, readout }) => [text, readout]),
      revision: ++this.revision,
    });
  }

  hold(place, axis, pinned, fit) {
    const key = JSON.stringify([place, axis.label, axis.log, axis.given]);
    const [low, high] = this.opening.get(place) ?? [];
    if (low < high && (low > 0 || !axis.log)) this.held.set(key, axis.flip ? [high, low] : [low, high]);
    this.opening.delete(place);
    const limits = (fit ? axis.fitted : (this.held.get(key) ?? axis.limits)).map((limit, end) => {
      const outermost = Boolean(end) === axis.flip ? Math.min : Math.max;
      const reach = outermost(...[axis, ...pinned].map(({ fitted }) => fitted[end]));
      if (fit) return reach;
      const usual = outermost(...[axis, ...pinned].map((each) => each.limits[end]));
      if (axis.given[end] !== null) return usual === axis.given[end] ? limit : outermost(usual, limit); // see `Stage._raised`
      return outermost(reach, limit) !== limit ? outermost(reach, axis.limits[end]) : limit;
    });
    this.held.set(key, limits);
    return { ...axis, limits };
  }

  /** Start afresh at a state, beside a pin of any other. */
  demonstrate(number, ...pins) {
    if (![0, number, this.demonstrated].includes(this.number)) this.earlier = [...this.earlier, this.changes(this.number)];
    Object.assign(this, { pins, demonstrated: number });
    this.held.clear();
    this.show(number);
  }

  link(zoom) {
    const ends = (limits) => limits.toSorted((a, b) => a - b).map((each) => Number(each.toPrecision(7)));
    const axes = (this.model.get("scene").panels ?? []).flatMap((panel, index) =>
      ["x", "y"].flatMap((name) => {
        const [now, usual] = [panel, this.shown.scene.panels[index]].map((each) => ends(each[name].limits).join("_"));
        return now === usual ? [] : `${index}${name}_${now}`;
      }),
    );
    const view = { ...this.pinParameters(), "view-axes": axes.join() || null, "view-zoom": zoom || null };
    return `${location.href.split(/[?#]/)[0]}?${new URLSearchParams(given({ figure: this.name, ...this.states[this.number], ...view }))}`;
  }

  async obey(request) {
    const reply = (content, buffers) => this.model.emit("msg:custom", { reply_to: request.id, ...content }, buffers);
    switch (request.do) {
      case "load_bokeh":
        return reply({}, [await (bokehBytes ??= inflated("bokeh"))]);
      case "start":
      case "run":
      case "cancel":
        return this.show(this.number);
      case "open_link":
        return this.openLink(request);
      case "select":
        return this.open([[request.control, request.name]]);
      case "reset":
        return this.demonstrate(0, ...this.openingPins);
      case "restore":
        Object.assign(this, { pins: [], demonstrated: 0 });
        this.number = this.pinned(given(this.earlier.at(-1))) ?? 0;
        this.earlier = this.earlier.slice(0, -1);
        return this.show(this.number);
      case "pin":
      case "unpin":
        this.pins = request.do === "pin" ? [...this.pins, this.shownNumber].slice(-this.pin_dashes.length) : [];
        return this.show(this.number);
      case "fit":
        return this.show(this.number, [], true);
      case "download":
        if (this.number !== this.shownNumber)
          return reply({ refusal: "Nothing was downloaded, because the figure shows an earlier result." });
        return reply({}, [storedCsv(this.model.get("scene"), this.shown.csv, request.time)]);
      case "copy_link":
        return reply({ address: this.link(request.zoom), left_out: [] });
      case "check":
        return reply({ working: Boolean(this.turn), revision: this.revision, failures: this.failures, controls: [] });
    }
  }
}

/** The columns of `data_csv` in ui/export.py, from the numbers that are drawn. `words` are its last rows. */
function storedCsv({ panels, clock }, words, time) {
  const cell = (value) => {
    if (typeof value === "number") return Number.isNaN(value) ? "" : Number(value.toPrecision(7));
    const text = /^('*(\s*[-=+@＝＋－＠]|[\t\r\n]))/.test(value) && !Number.isFinite(Number(value)) ? `'${value}` : (value ?? "");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const rows = [["panel", "series", "item", "x_axis", "x", "y_axis", "y", "value"]];
  panels.forEach((panel, index) => {
    for (const glyph of panel.glyphs.filter(({ style }) => !style.guide)) {
      const [xs, ys] = [glyph.x, glyph.y].map((bytes) => bytesAs(Float32Array, bytes));
      const isSeveral = ["lines", "polygons"].includes(glyph.style.kind);
      const parts = (all) => (isSeveral ? split(all, glyph.lengths) : [all]);
      const shapes =
        glyph.movement && !glyph.movement.traced ? shapeReader(glyph)(time) : parts(xs).map((x, part) => ({ x, y: parts(ys)[part] }));
      shapes.forEach(({ x, y }, part) => {
        for (let at = 0; at < Math.max(x.length, y.length); at++) {
          const item = glyph.names[isSeveral ? part : part + at] ?? (isSeveral ? part + 1 : "");
          rows.push([panel.title || index + 1, glyph.label, item, panel.x.label, x[at], panel.y.label, y[at], ""]);
        }
      });
    }
  });
  const moment = clock?.is_real_time ? `note,Moving marks are shown at ${time.toFixed(2)} s.,,,,,,\r\n` : "";
  return `\ufeff${rows.map((row) => `${row.map(cell).join()}\r\n`).join("")}${words}${moment}`;
}

/** Bring every figure of the page to life, and every question, given their widgets by name. */
export function start(cardWidgets = {}) {
  const figures = new Map();
  for (const script of document.querySelectorAll("script.sv-widget")) {
    const { figure, card, content, show } = JSON.parse(script.textContent);
    script.closest(".sv-slot")?.setAttribute("data-placed", "");
    const el = script.parentElement.appendChild(element("div"));
    if (figure) figures.set(figure.name, new StoredFigure(el, figure));
    else
      cardWidgets[card].render({
        el,
        model: new Model({ content }, (request) => request.do && figures.get(content.figure).demonstrate(...show)),
      });
  }
}
