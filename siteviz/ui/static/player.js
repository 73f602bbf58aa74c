// Playback. Moving glyphs are painted on a canvas of their own over the plot, so a frame costs Bokeh and Python nothing.
// Everything here only interpolates between frames that Python has computed.

import { bytesAs, split } from "./packed.js";
import { element, toolButton } from "./widget.js";

const SPEEDS = [2, 1, 0.5, 0.25, 0.1];
const SHOW_TIME_EVERY = 100; // ms; the slider and its number would otherwise restyle the page at every frame

/** The frame at or before a time, and how far it is from there to the next. */
function locate(times, time) {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return [low, Math.min(Math.max((time - times[low]) / (times[high] - times[low]), 0), 1)];
}

/** A function from a time to the value of each of a track's channels. */
function trackReader(track) {
  if (!track) return () => null;
  const [times, values] = [bytesAs(Float32Array, track.time), bytesAs(Int16Array, track.values)];
  const now = new Float64Array(values.length / times.length);
  return (time) => {
    const [frame, share] = locate(times, time);
    for (let i = 0, at = frame * now.length; i < now.length; i++, at++) {
      now[i] = track.scale * (values[at] + share * (values[at + now.length] - values[at]));
    }
    return now;
  };
}

/** A function from a time to a glyph's shapes, each as x and y in the axes' units and a colour. */
export function shapeReader({ style, movement, lengths, colors: itemColors, x: packedX, y: packedY }) {
  const [x, y] = [bytesAs(Float32Array, packedX), bytesAs(Float32Array, packedY)];
  if (movement.traced) {
    const times = bytesAs(Float32Array, movement.traced);
    return (time) => {
      const [last, share] = locate(times, time);
      const [first] = locate(times, time - (movement.tail ?? Infinity));
      const part = (all) => [...all.subarray(first, last + 1), all[last] + share * (all[last + 1] - all[last])];
      return [{ x: part(x), y: part(y), color: style.color, hasHead: true }];
    };
  }
  const [dx, dy, values] = [movement.dx, movement.dy, movement.values].map(trackReader);
  const follows = bytesAs(Uint16Array, movement.follows);
  const moved = (rest, shift) => (shift ? rest.map((at, i) => at + shift[shift.length > 1 ? follows[i] : 0]) : rest);
  const counts = ["points", "text"].includes(style.kind) ? Array(x.length).fill(1) : lengths;
  return (time) => {
    const [xs, ys, sizes] = [split(moved(x, dx(time)), counts), split(moved(y, dy(time)), counts), values(time)];
    const { colors, highest } = movement;
    const color = (i) => colors[Math.round(Math.min(Math.abs(sizes[i]) / highest, 1) * (colors.length - 1))];
    return xs.map((_, i) => ({ x: xs[i], y: ys[i], color: sizes ? color(i) : (itemColors?.[i] ?? style.color) }));
  };
}

/** One panel's moving glyphs. */
export class Overlay {
  constructor(holder) {
    this.canvas = Object.assign(document.createElement("canvas"), { className: "sv-overlay" });
    this.holder = holder;
    this.actors = [];
    this.time = 0;
  }

  update(glyphs) {
    this.actors = glyphs.map((glyph) => ({ glyph, shapesAt: glyph.movement ? shapeReader(glyph) : null }));
    if (glyphs.length) this.holder.append(this.canvas);
    else this.canvas.remove();
  }

  /** Paint at a time in s, or again at the last one. `frame` is Bokeh's, and knows the zoom. */
  paint(frame, time = this.time) {
    this.time = time;
    if (!this.actors.length || !frame) return;
    const { left, top, width, height } = frame.bbox;
    const place = [left, top, width, height, devicePixelRatio].join();
    if (place !== this.place) {
      this.place = place;
      Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      this.canvas.style.cssText = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
    }
    const pen = this.canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, -left * devicePixelRatio, -top * devicePixelRatio);
    pen.clearRect(left, top, width, height);
    for (const { glyph, shapesAt } of this.actors) {
      const { kind, size, opacity, dash, marker } = glyph.style;
      Object.assign(pen, { globalAlpha: opacity, lineWidth: kind === "polygons" ? 0.6 : size, lineJoin: "round" });
      pen.setLineDash(dash);
      if (kind === "cursor") {
        pen.fillStyle = glyph.style.color;
        pen.fillRect(frame.x_scale.compute(time) - size / 2, top, size, height);
        continue;
      }
      for (const [item, { x, y, color, hasHead }] of shapesAt(time).entries()) {
        const [across, down] = [frame.x_scale.v_compute(x), frame.y_scale.v_compute(y)];
        pen.fillStyle = pen.strokeStyle = color;
        if (kind === "points") paintMarker(pen, across[0], down[0], size, marker);
        if (kind === "text") paintWords(pen, across[0], down[0], glyph.names[item], glyph.style.align);
        if (kind === "points" || kind === "text") continue;
        pen.beginPath();
        across.forEach((at, i) => pen[i && !Number.isNaN(across[i - 1] + down[i - 1]) ? "lineTo" : "moveTo"](at, down[i]));
        if (kind === "polygons") pen.fill();
        if (kind !== "polygons" || opacity === 1) pen.stroke(); // around a polygon, it closes the seam to the next
        if (hasHead) paintMarker(pen, across.at(-1), down.at(-1), 4 * size, "circle");
      }
    }
  }
}

/** Words on a pale ground, since they lie on whatever moves. */
function paintWords(pen, x, y, words, textAlign) {
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign, textBaseline: "middle" });
  const [ink, { width, actualBoundingBoxLeft }] = [pen.fillStyle, pen.measureText(words)];
  pen.fillStyle = "#ffffffd9";
  pen.fillRect(x - actualBoundingBoxLeft - 4, y - 8, width + 6, 15);
  pen.fillStyle = ink;
  pen.fillText(words, x, y);
}

function paintMarker(pen, x, y, size, marker) {
  const corners = { square: [4, 0.5, 0.7], diamond: [4, 0, 0.6], triangle: [3, 0, 0.65] }[marker];
  pen.beginPath();
  if (!corners) pen.arc(x, y, size / 2, 0, 2 * Math.PI);
  for (let corner = 0; corner < corners?.[0]; corner++) {
    const angle = (2 * Math.PI * (corner + corners[1])) / corners[0];
    pen.lineTo(x + corners[2] * size * Math.sin(angle), y - corners[2] * size * Math.cos(angle));
  }
  pen.fill();
}

/** A figure's clock, and its row of controls. `paint` draws every panel at a time. */
export class Player {
  constructor(row, paint) {
    Object.assign(this, { row, paint, playing: !matchMedia("(prefers-reduced-motion: reduce)").matches });
    this.toggle = toolButton("", "Start or stop the motion", () => this.play(!this.playing));
    this.track = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: "Time" });
    this.track.oninput = () => this.scrub(this.track.valueAsNumber);
    this.track.addEventListener("keydown", (event) => event.key === " " && (event.preventDefault(), this.play(!this.playing)));
    this.reading = element("span", "sv-time");
    this.speeds = Object.assign(element("select"), { ariaLabel: "Speed", onchange: () => (this.speed = +this.speeds.value) });
    this.scale = element("span", "sv-track", this.track);
    row.append(this.toggle, this.scale, this.reading, this.speeds);
    row.hidden = true;
  }

  /** Take a new scene's clock. The time carries on, and so does a speed that the reader chose. */
  setClock(clock) {
    this.row.hidden = !clock;
    if (clock && clock.speed !== this.clock?.speed) {
      const speeds = [...new Set([...SPEEDS, clock.speed])].sort((a, b) => b - a);
      const words = (speed) => (speed === 1 && clock.is_real_time ? "Real speed" : `${Number(speed.toPrecision(2))} × speed`);
      this.speeds.replaceChildren(...speeds.map((speed) => new Option(words(speed), speed)));
      this.speeds.value = this.speed = clock.speed;
    }
    this.clock = clock;
    if (!clock) return this.play(this.playing);
    Object.assign(this.track, { max: clock.end, step: Number((clock.end / 1000).toPrecision(1)) });
    this.reading.hidden = !clock.is_real_time;
    this.markLoop(clock);
    if (this.rewound) this.time = this.atStill = this.rewound = undefined;
    if (this.time === undefined || this.atStill) this.time = this.playing ? clock.start : clock.still;
    this.atStill ??= !this.playing; // until it first moves, it shows the most telling moment
    this.show(Math.min(this.time, clock.end));
    this.play(this.playing);
  }

  /** Underline the part that is played over and over, if that is not all of it. */
  markLoop({ start, stop, end }) {
    const title =
      stop < end ? `It repeats the strong shaking, from ${start.toFixed(0)} to ${stop.toFixed(0)} s. Drag to any other time.` : "";
    if (title === this.track.title) return;
    this.track.title = title;
    this.scale.style.cssText = title && `--from: ${start / end}; --length: ${(stop - start) / end}`;
  }

  /** Begin again with the next scene, so that the reader sees what a question was about. */
  rewind() {
    this.rewound = true;
  }

  scrub(time) {
    this.atStill = false;
    this.play(false);
    this.show(time);
  }

  show(time, withControls = true) {
    this.paint((this.time = time));
    if (!withControls) return;
    this.track.value = time;
    this.track.ariaValueText = this.reading.textContent = `${time.toFixed(2)} s`;
  }

  setVisible(visible) {
    this.visible = visible;
    this.play(this.playing);
  }

  play(playing) {
    if (this.playing && !playing && this.clock) this.show(this.time);
    this.playing = playing;
    const words = playing ? "Pause" : "Play";
    if (this.toggle.textContent !== words) this.toggle.textContent = words;
    cancelAnimationFrame(this.frame);
    if (!playing || !this.visible || !this.clock) return;
    this.atStill = false;
    let [before, shown, restUntil] = [null, 0, null];
    const step = (now) => {
      const { start, stop, pause } = this.clock;
      const end = this.time > stop ? this.clock.end : stop; // a reader who has gone past the strong shaking sees the rest
      const time = this.time + (this.speed * Math.min(now - (before ?? now), 100)) / 1000;
      const withControls = now - shown >= SHOW_TIME_EVERY;
      if (withControls) shown = now;
      restUntil = time > end ? (restUntil ?? now + 1000 * pause) : null;
      const again = now < restUntil ? end : start + ((time - end) % (stop - start));
      this.show(time > end ? again : time, withControls);
      before = now;
      this.frame = requestAnimationFrame(step);
    };
    this.frame = requestAnimationFrame(step);
  }
}
