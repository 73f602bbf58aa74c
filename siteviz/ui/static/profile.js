// A profile that is drawn and dragged. ui/profile_control.py describes its value.
// Each layer has two handles, which are sliders to a keyboard: its right edge for Vs, and its foot for the boundary.

import { element, make, toolButton, widget } from "./widget.js";

const SOILS = ["#ecd9a8", "#cfa97a", "#c3d1a0", "#e3b7a0", "#b9cbd6", "#d6c2dc"];
const LEAST_VS = 30; // m/s
const ROCK_SHARE = 0.12; // of the drawing's height, kept for the rock
const CROWDED = 0.1; // of the drawing's height
const ARROWS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

const tidy = (number) => Number(number.toPrecision(10));
const written = (number) => String(Number(number.toPrecision(4)));
const percent = (share) => `${100 * share}%`;

/** The least of 1, 2 or 5 times a power of ten that reaches a number. */
function roundUp(number) {
  const power = 10 ** Math.floor(Math.log10(number));
  return power * [1, 2, 5, 10].find((digit) => digit * power >= number * (1 - 1e-9));
}

/** An axis's end: the limit if there is one. Otherwise it stays put until the profile nears it, or leaves it far behind. */
function reach(limit, present, largest) {
  if (limit) return limit;
  return largest < 0.85 * present && largest > 0.25 * present
    ? present
    : tidy(Math.ceil((1.5 * largest) / roundUp(largest / 10)) * roundUp(largest / 10));
}

class Drawing {
  constructor(model, root) {
    Object.assign(this, { model, chosen: 0, parts: [], settings: model.get("settings") });
    this.frame = element("div", "sv-ground-frame");
    this.rock = element("div", "sv-ground-rock");
    this.plot = make("div", { className: "sv-ground-plot", role: "group", ariaLabel: this.settings.label }, this.frame);
    this.words = element("output");
    this.split = toolButton("Split", "Cut the chosen layer in two (+)", () => this.splitChosen());
    this.remove = toolButton("Remove", "Take the chosen layer out (Delete). Those below it move up", () => this.removeChosen());
    this.frame.append(this.rock);
    root.classList.add("sv-ground", "tex2jax_ignore", "mathjax_ignore");
    root.append(
      element("span", "", `${this.settings.label}: Vs (m/s) by depth (m)`),
      this.plot,
      element("div", "sv-ground-tools", this.words, this.split, this.remove),
    );
    root.onkeydown = (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
      event.preventDefault(); // the browser would undo the last typing in some other box
      event.stopPropagation();
      model.send({ do: event.shiftKey ? "redo" : "undo" });
    };
    for (const trait of ["value", "ground"]) model.on(`change:${trait}`, () => this.draw());
    this.draw();
  }

  /** Each layer's thickness, vs and source, and the depths of its top and foot. */
  get layers() {
    let depth = 0;
    const texts = this.model.get("value").split(",").filter(Boolean);
    return texts.map((text) => {
      const [thickness, vs, source] = text.split("_").map(Number);
      return { thickness, vs, source, top: depth, foot: (depth = tidy(depth + thickness)) };
    });
  }

  /** The smallest moves, in m/s and m. */
  get steps() {
    return { vs: roundUp(this.fastest / 200), depth: roundUp(this.deepest / 150) };
  }

  send(layers) {
    const value = layers.map(({ thickness, vs, source }) => [tidy(thickness), tidy(vs), source].join("_")).join();
    if (value === this.model.get("value")) return;
    this.model.set("gesture", this.gesture);
    this.model.set("value", value);
    if (!this.isHeld || this.model.get("continuous_update")) this.save();
  }

  save() {
    this.model.save_changes();
    this.plot.dispatchEvent(new Event("input", { bubbles: true })); // for the watchdog
  }

  begin(index) {
    this.gesture = Math.floor(Math.random() * 1e9);
    this.chosen = index;
  }

  setVs(index, vs) {
    const [layers, step] = [this.layers, this.steps.vs];
    layers[index].vs = Math.min(Math.max(Math.round(vs / step) * step, Math.min(LEAST_VS, layers[index].vs)), this.fastest);
    this.send(layers);
  }

  /** Move one boundary. The layer under it gives or takes the thickness, so that no other boundary moves. */
  setFoot(index, depth) {
    const [layers, step] = [this.layers, this.steps.depth];
    const [layer, below] = layers.slice(index);
    const least = Math.min(layer.top + step, layer.foot);
    const most = Math.max(below ? below.foot - step : this.deepest, layer.foot);
    const foot = Math.min(Math.max(Math.round(depth / step) * step, least), most);
    layer.thickness = foot - layer.top;
    if (below) below.thickness = below.foot - foot;
    this.send(layers);
  }

  splitChosen() {
    const layers = this.layers;
    const half = { ...layers[this.chosen], thickness: layers[this.chosen].thickness / 2 };
    this.begin(this.chosen);
    this.send(layers.toSpliced(this.chosen, 1, half, half));
  }

  removeChosen() {
    this.begin(this.chosen);
    this.send(this.layers.toSpliced(this.chosen, 1));
    this.parts[this.chosen].speed.focus(); // what had the focus may be gone, or disabled
  }

  /** A slider for one number of a layer. `along` gives how far a pointer has gone, in that number's unit. */
  handle(className, index, { get, set, along, step, ...properties }) {
    const handle = make("div", { className, role: "slider", tabIndex: 0, ...properties });
    handle.onfocus = () => this.choose(index);
    handle.onkeydown = (event) => {
      const button = { "+": this.split, Delete: this.remove }[event.key];
      if (!(button || event.key in ARROWS) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation(); // JupyterLab would move to another cell
      this.begin(index);
      if (button) button.click();
      else set(get() + step(event.key) * (event.shiftKey ? 10 : 1));
    };
    handle.onpointerdown = (first) => {
      if (first.button) return;
      const [from, box] = [get(), this.frame.getBoundingClientRect()];
      this.begin(index);
      this.isHeld = true;
      handle.setPointerCapture(first.pointerId);
      handle.onpointermove = ({ clientX, clientY }) => {
        const moved = along((clientX - first.clientX) / box.width, (clientY - first.clientY) / box.height);
        if (moved || get() !== from) set(from + moved);
      };
      this.draw();
    };
    handle.onlostpointercapture = () => {
      this.isHeld = handle.onpointermove = null;
      if (!this.model.get("continuous_update")) this.save();
      this.draw();
    };
    return handle;
  }

  newParts(index) {
    const bar = make("div", { className: "sv-ground-layer", onclick: () => this.choose(index) });
    const speed = this.handle("sv-ground-speed", index, {
      ariaLabel: `Vs of layer ${index + 1}`,
      get: () => this.layers[index].vs,
      set: (vs) => this.setVs(index, vs),
      along: (across) => across * this.fastest,
      step: (key) => ARROWS[key] * this.steps.vs,
    });
    const foot = this.handle("sv-ground-foot", index, {
      ariaLabel: `Foot of layer ${index + 1}`,
      ariaOrientation: "vertical",
      get: () => this.layers[index].foot,
      set: (depth) => this.setFoot(index, depth),
      along: (_across, down) => (down * this.deepest) / (1 - ROCK_SHARE),
      step: (key) => (/Up|Down/.test(key) ? -1 : 1) * ARROWS[key] * this.steps.depth,
    });
    this.frame.append(bar);
    this.plot.append(speed, foot);
    return { bar, speed, foot };
  }

  choose(index) {
    this.chosen = index;
    this.draw();
  }

  /** Parts are moved and not made anew, so that a handle keeps the focus and the pointer. */
  draw() {
    const layers = this.layers;
    const { names = [], soils = [], rock, most_layers } = this.model.get("ground");
    const depth = layers.at(-1)?.foot ?? 0;
    const canDrag = layers.length > 0 && layers.length <= most_layers;
    if (layers.length && !this.isHeld) {
      this.deepest = reach(this.settings.depth, this.deepest, depth);
      this.fastest = reach(this.settings.vs, this.fastest, Math.max(...layers.map(({ vs }) => vs)));
      this.drawTicks();
    }
    const down = (metres) => ((1 - ROCK_SHARE) * metres) / this.deepest;
    this.chosen = Math.max(Math.min(this.chosen, layers.length - 1), 0);
    for (const parts of this.parts.splice(layers.length)) for (const part of Object.values(parts)) part.remove();
    layers.forEach((layer, index) => {
      const { bar, speed, foot } = (this.parts[index] ??= this.newParts(index));
      const span = { top: percent(down(layer.top)), height: percent(down(layer.thickness)) };
      Object.assign(bar.style, span, {
        width: percent(layer.vs / this.fastest),
        background: SOILS[(soils[layer.source] ?? 0) % SOILS.length],
      });
      Object.assign(speed.style, span, { left: bar.style.width });
      foot.style.top = percent(down(layer.foot));
      for (const part of [bar, speed, foot]) part.classList.toggle("sv-chosen", canDrag && index === this.chosen);
      const isCrowded = down(layer.thickness) < CROWDED && index > 0; // its knob would cover the one above
      foot.classList.toggle("sv-inset", isCrowded && !this.parts[index - 1].foot.classList.contains("sv-inset"));
      bar.style.borderBottomWidth = canDrag ? "" : 0;
      speed.hidden = foot.hidden = !canDrag;
      Object.assign(speed, {
        ariaValueMin: 0,
        ariaValueMax: this.fastest,
        ariaValueNow: layer.vs,
        ariaValueText: `${written(layer.vs)} m/s`,
      });
      Object.assign(foot, {
        ariaValueMin: 0,
        ariaValueMax: this.deepest,
        ariaValueNow: layer.foot,
        ariaValueText: `${written(layer.foot)} m deep`,
      });
    });
    this.rock.hidden = !layers.length;
    this.rock.style.top = percent(down(depth));
    this.rock.textContent = `Rock, ${rock}`;
    const chosen = layers[this.chosen];
    this.split.disabled = !canDrag || layers.length === most_layers || chosen.thickness < 2 * this.steps.depth;
    this.remove.disabled = !canDrag || layers.length === 1;
    if (canDrag) {
      const name = names[chosen.source] ? `${this.chosen + 1}. ${names[chosen.source]}` : `Layer ${this.chosen + 1}`;
      this.words.textContent = `${name}: ${written(chosen.top)} to ${written(chosen.foot)} m, ${written(chosen.vs)} m/s`;
    } else {
      this.words.textContent = chosen ? `Over ${most_layers} layers are too many to drag.` : "Mend the table to see it drawn.";
    }
  }

  drawTicks() {
    for (const tick of this.plot.querySelectorAll(".sv-ground-tick")) tick.remove();
    for (const [end, className, side, share] of [
      [this.fastest, "sv-ground-across", "left", 1],
      [this.deepest, "sv-ground-down", "top", 1 - ROCK_SHARE],
    ]) {
      const step = roundUp(end / 5);
      for (let count = 0; count * step <= end * (1 + 1e-9); count++) {
        const tick = make("span", { className: `sv-ground-tick ${className}`, ariaHidden: true }, written(count * step));
        tick.style[side] = percent((share * count * step) / end);
        this.plot.append(tick);
      }
    }
  }
}

export default widget(({ model, el }) => void new Drawing(model, el));
