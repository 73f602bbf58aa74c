// The sample beside each entry of a legend, and the key numbers beside those of the pins.

import { element } from "./widget.js";

export function swatch(entry) {
  if (!(entry.kind || entry.ramp)) return [entry.text]; // a pin that has only numbers
  const sample = element("span", `sv-swatch sv-swatch-${entry.ramp ? "ramp" : entry.kind}`);
  sample.ariaHidden = true;
  if (entry.ramp) {
    sample.style.background = `linear-gradient(to right, ${entry.ramp})`;
    return [entry.text, element("small", "", entry.ends[0]), sample, element("small", "", entry.ends[1])];
  }
  sample.style.color = entry.color;
  sample.style.opacity = Math.max(entry.opacity, 0.3);
  sample.classList.toggle("sv-pinned", entry.pinned);
  sample.classList.toggle("sv-thin", entry.size <= 1.2);
  if (entry.kind === "points") {
    sample.dataset.marker = { circle: "●○", square: "■□", triangle: "▲△", diamond: "◆◇", star: "★☆", x: "✕✕" }[entry.marker][+entry.pinned];
  } else if (entry.dash.length) {
    let end = 0;
    const stops = entry.dash.map((length, i) => `${i % 2 ? "transparent" : "currentColor"} ${end}px ${(end += length)}px`);
    sample.style.background = `repeating-linear-gradient(to right, ${stops})`;
  }
  return [sample, entry.text];
}

/** For each caption: itself, its present text, and the text of each pin that had another. */
export function keyNumbers(readout, pins) {
  const now = new Map(readout);
  const captions = new Set([...now.keys(), ...pins.flatMap(([, numbers]) => numbers.map(([caption]) => caption))]);
  return [...captions].map((caption) => [
    caption,
    now.get(caption) ?? "–",
    ...pins.flatMap(([, numbers], place) => {
      const text = new Map(numbers).get(caption);
      return text === undefined || text === now.get(caption) ? [] : ` Pin ${place + 1}: ${text}`;
    }),
  ]);
}
