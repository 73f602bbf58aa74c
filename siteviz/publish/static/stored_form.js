// A stored figure's controls. A live one offers only values that were computed, and the others are shown as fixed.

import sliderWidget from "../../ui/static/slider.js";
import { element } from "../../ui/static/widget.js";
import { Model } from "./stored_model.js";

export class StoredForm {
  constructor({ controls, states, needs_python }, onMove) {
    this.states = states;
    this.box = element("div", "sv-controls");
    const folded = element("details", "sv-fixed-group", element("summary", "", "More fixed settings"));
    this.rows = controls.map((control) => {
      const row = element("div", `sv-control sv-control-${control.name}`);
      row.title = control.help;
      (control.group ? folded : this.box).append(row);
      return { name: control.name, row, show: this[control.kind](control, row, (text) => onMove(control.name, text)) };
    });
    if (folded.children.length > 1) this.box.append(folded);
    if (needs_python.length)
      this.box.append(element("p", "sv-left-out", `Only the live lesson, with Python, can use: ${needs_python.join("; ")}.`));
  }

  /** `at` holds the live controls' values, and `settings` the words for each control that is on show. */
  show(at, settings) {
    for (const { name, row, show } of this.rows) {
      row.hidden = !(name in settings);
      show(at, settings[name]);
    }
  }

  fixed(_control, row) {
    const words = element("span");
    row.classList.add("sv-fixed");
    row.append(words, element("small", "", "fixed"));
    return (_at, text) => words.textContent === text || (words.textContent = text);
  }

  slider({ name, label, settings }, row, move) {
    const values = (states) => [...new Set(states.map((state) => Number(state[name])))].sort((a, b) => a - b);
    const model = new Model(
      { settings: { label, ...settings }, stops: values(this.states), value: Number(this.states[0][name]) },
      ({ value }) => move(String(value)),
    );
    sliderWidget.render({ model, el: row });
    return (at) => {
      // Prefer the stops that leave every other control where it is.
      const alone = values(this.states.filter((state) => Object.keys(at).every((other) => other === name || state[other] === at[other])));
      model.set("stops", alone.length > 1 ? alone : values(this.states));
      model.set("value", Number(at[name]));
    };
  }

  list({ name, label, settings: { options } }, row, move) {
    const computed = options.filter(([, text]) => this.states.some((state) => state[name] === text));
    const list = element("select", "", ...computed.map(([words, text]) => new Option(words, text)));
    list.onchange = () => move(list.value);
    row.classList.add("widget-dropdown");
    row.append(element("label", "", label, list));
    return (at) => (list.value = at[name]);
  }

  toggle({ name, label }, row, move) {
    const box = Object.assign(element("input"), { type: "checkbox", onchange: () => move(String(box.checked)) });
    row.classList.add("widget-checkbox");
    row.append(element("label", "widget-label-basic", box, label));
    return (at) => (box.checked = at[name] === "true");
  }
}
