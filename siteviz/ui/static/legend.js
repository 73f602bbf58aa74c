// The sample beside each entry of a legend.

import { element } from "./widget.js";

export function swatch(entry) {
  const sample = element("span", `sv-swatch sv-swatch-${entry.ramp ? "ramp" : entry.kind}`);
  if (entry.ramp) {
    sample.style.background = `linear-gradient(to right, ${entry.ramp})`;
    return [entry.text, element("small", "", entry.ends[0]), sample, element("small", "", entry.ends[1])];
  }
  sample.style.color = entry.color;
  sample.style.opacity = Math.max(entry.opacity, 0.3);
  if (entry.kind === "points") {
    sample.append({ circle: "●", square: "■", triangle: "▲", diamond: "◆", star: "★", x: "✕" }[entry.marker]);
  } else if (entry.dash.length) {
    let end = 0;
    const stops = entry.dash.map((length, i) => `${i % 2 ? "transparent" : "currentColor"} ${end}px ${(end += length)}px`);
    sample.style.background = `repeating-linear-gradient(to right, ${stops})`;
  }
  return [sample, entry.text];
}
