// A slider with a box for typing. Unlike ipywidgets' slider, it never rounds a typed or preset value to its step.
// On a stored page it has `stops`, the only values that it can take. With no ends, it is the box alone.

import { readNumber } from "./numbers.js";
import { make, widget } from "./widget.js";

export default widget(({ model, el }) => {
  const { label, low = -Infinity, high = Infinity, step, log, scale, whole, rules } = model.get("settings");
  const position = (value) => (log ? Math.log10(value) : value);
  const [min, max] = [position(low), position(high)];
  const steps = Math.ceil((max - min) / step - 1e-9);
  const track = make("input", { type: "range", min: 0, max: steps, ariaLabel: label });
  const box = make("input", { type: "text", inputMode: "decimal", ariaLabel: `${label}, typed` });
  const advice = make("small", { className: "sv-advice", role: "alert" });
  el.classList.add("sv-slider");
  el.append(make("span", { textContent: label }), box, ...(step || model.get("stops") ? [track] : []), advice);

  const written = (value) => String(Number((value * scale).toPrecision(5)));
  let shown; // the text of the model's value
  const show = () => {
    const value = model.get("value");
    const stops = model.get("stops");
    if (stops) track.max = stops.length - 1;
    track.value = stops ? stops.indexOf(value) : Math.round((position(value) - min) / step);
    track.ariaValueText = box.value = shown = written(value);
    advice.textContent = "";
  };
  const send = (value) => {
    model.set("value", Math.min(high, Math.max(low, whole ? Math.round(value) : value)));
    model.save_changes();
    show();
  };
  const applyTyped = () => {
    const typed = box.value;
    if (typed === shown) return;
    const read = readNumber(typed, rules);
    const value = Number((read.value / scale).toPrecision(12));
    if (read.advice) show();
    else send(value);
    if (read.advice && typed.trim()) advice.textContent = `“${typed.slice(0, 30)}” was not used. ${read.advice}`;
    else if (value < low || value > high) advice.textContent = `It goes only from ${written(low)} to ${written(high)}.`;
  };
  const dragged = () => {
    if (model.get("stops")) return model.get("stops")[track.valueAsNumber];
    const at = min + step * track.valueAsNumber;
    return Number(log ? (10 ** at).toPrecision(3) : at.toFixed(12));
  };
  const waitsForRelease = () => model.get("continuous_update") === false;
  track.oninput = () => (waitsForRelease() ? (box.value = written(Math.min(dragged(), high))) : send(dragged()));
  track.onchange = () => waitsForRelease() && send(dragged());
  box.onfocus = () => box.select();
  box.onchange = applyTyped;
  box.onkeydown = ({ key }) => void (key === "Enter" && applyTyped());
  model.on("change:value", show);
  show();
});
