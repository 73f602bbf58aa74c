// One panel, drawn with BokehJS and updated in place.

import { split, unpack } from "./packed.js";
import { Overlay } from "./player.js";
import { make } from "./widget.js";

export const AXIS_RANGE = /(\d+)([xy])_([^_,]+)_([^_,]+)/g; // see ui/hosting/view_links.py
const FONT = "system-ui, sans-serif";
const INK = "#3b424c";
export const BOKEH_SOURCE = "siteviz-bokeh.js"; // its name in the stack of an error

/** The columns of a glyph's data source. */
function columns(glyph, panel) {
  const { kind, color } = glyph.style;
  let x = unpack(glyph.x, panel.x.log);
  let y = unpack(glyph.y, panel.y.log);
  if (kind === "line") return { x, y };
  if (kind === "rule") return { at: x.length ? x : y };
  if (kind === "zone") {
    const [low, high] = x.length ? x : y;
    return { low: [low], high: [high] };
  }
  if (kind === "lines" || kind === "polygons") [x, y] = [split(x, glyph.lengths), split(y, glyph.lengths)];
  return {
    x,
    y,
    name: Array.from(x, (_, index) => glyph.names[index] ?? ""),
    color: glyph.colors ?? Array.from(x, () => color),
  };
}

/** A Bokeh glyph model for a style. */
function glyphModel(Bokeh, style, isVertical) {
  const [x, y, color] = [{ field: "x" }, { field: "y" }, { field: "color" }];
  const stroke = {
    line_color: style.color,
    line_alpha: style.opacity,
    line_width: style.size,
    line_dash: style.dash,
    line_join: style.size > 1.2 && !style.pinned ? "round" : "bevel", // long records are drawn thin, and round joins are slow
  };
  const fill = { fill_color: color, fill_alpha: style.opacity };
  switch (style.kind) {
    case "lines":
      return new Bokeh.MultiLine({ xs: x, ys: y, ...stroke, line_color: color });
    case "points": {
      const rim = { line_color: style.size > 5 ? "white" : null }; // it would hide a small dot, and slow a cloud of them
      const hollow = { line_color: color, line_width: 1.5, line_alpha: style.opacity, fill_alpha: 0 };
      const outline = style.pinned ? hollow : style.marker === "x" ? { line_color: color, line_width: 2 } : rim;
      return new Bokeh.Scatter({ x, y, size: style.size, marker: style.marker, ...fill, ...outline });
    }
    case "polygons":
      return new Bokeh.Patches({ xs: x, ys: y, ...fill, line_color: null });
    case "rule": {
      const at = { field: "at" };
      return isVertical ? new Bokeh.VSpan({ x: at, ...stroke }) : new Bokeh.HSpan({ y: at, ...stroke });
    }
    case "zone": {
      const [low, high] = [{ field: "low" }, { field: "high" }];
      const shade = { ...fill, fill_color: style.color, line_color: null };
      return isVertical ? new Bokeh.VStrip({ x0: low, x1: high, ...shade }) : new Bokeh.HStrip({ y0: low, y1: high, ...shade });
    }
    case "text":
      return new Bokeh.Text({
        x,
        y,
        text: { field: "name" },
        text_color: color,
        text_font: { value: FONT },
        text_font_size: { value: "12px" },
        text_align: { value: style.align },
        x_offset: { left: 4, center: 0, right: -4 }[style.align],
        y_offset: -4,
      });
    default:
      return new Bokeh.Line({ x, y, ...stroke });
  }
}

/** Whether two glyph messages hold the same data, in which case nothing needs redrawing. */
export function sameData(old, glyph) {
  const sameBytes = (a, b) => {
    if (a.byteLength !== b.byteLength) return false;
    for (let at = 0; at < a.byteLength; at += 4) if (a.getUint32(at) !== b.getUint32(at)) return false;
    return true;
  };
  const details = (item) => JSON.stringify([item.lengths, item.names, item.colors]);
  return sameBytes(old.x, glyph.x) && sameBytes(old.y, glyph.y) && details(old) === details(glyph);
}

/** Ticks for a log axis: at 1, 2 and 5 while there is room, and otherwise at powers of ten. */
function logTicker(Bokeh, pixels, isAcross) {
  const ticker = new Bokeh.LogTicker();
  if (!ticker.get_ticks_no_defaults) return ticker; // another BokehJS keeps its own ticks
  const usual = ticker.get_ticks_no_defaults.bind(ticker);
  ticker.get_ticks_no_defaults = (low, high, ...rest) => {
    const decades = Math.log10(high / low);
    if (!(decades > 0.6 && decades < 8)) return usual(low, high, ...rest);
    const needed = isAcross ? Math.max(100, 75 - 22 * Math.log10(low)) : 100; // pixels a decade; small numbers are long
    const labelled = decades < 1.5 || pixels() / decades > needed ? [1, 2, 5] : [1];
    const ticks = { major: [], minor: [] };
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power++) {
      for (let digit = 1; digit < 10; digit++) {
        const tick = Number(`${digit}e${power}`);
        if (tick >= low && tick <= high) ticks[labelled.includes(digit) ? "major" : "minor"].push(tick);
      }
    }
    return ticks;
  };
  return ticker;
}

/**
 * At every repaint BokehJS writes its style sheets again, moves an unseen box around each curve, and looks in CSS for
 * colours that we never set there. Restyling the page for these takes the browser longer than the drawing.
 */
function spareRestyling(Bokeh) {
  const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype;
  const write = sheet._update;
  sheet._update = function (css) {
    if (css !== this.css) write.call(this, css);
  };
  Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype.update_position = () => {};
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";
}

/** BokehJS, from the bytes of its scripts. A notebook's own Bokeh output keeps its version. */
export function runBokeh(sources) {
  const other = globalThis.Bokeh;
  globalThis.Bokeh = undefined;
  for (const source of sources)
    document.head.append(make("script", {}, new TextDecoder().decode(source), `\n//# sourceURL=${BOKEH_SOURCE}`));
  const loaded = globalThis.Bokeh;
  globalThis.Bokeh = other ?? loaded;
  try {
    spareRestyling(loaded);
  } catch {} // it reaches inside BokehJS, and without it a repaint is only slower
  return loaded;
}

export class PanelPlot {
  /** Panels with equal keys can share a plot; any other change of axes needs a new one. */
  static key(panel) {
    const axis = ({ log, ticks, label }) => [log, ticks, !label];
    return JSON.stringify([axis(panel.x), axis(panel.y), panel.height, panel.aspect, panel.zoom]);
  }

  constructor(Bokeh, element, panel, onSelect, onFault) {
    Object.assign(this, { Bokeh, element, onSelect, key: PanelPlot.key(panel), drawn: [], overlay: new Overlay(element) });
    const range = ({ limits: [start, end] }) => new Bokeh.Range1d({ start, end });
    this.boxZoom = new Bokeh.BoxZoomTool();
    // One read-out follows curves; the other names a point, bar or cell.
    this.curveHover = new Bokeh.HoverTool({ visible: false, renderers: [], line_policy: "nearest" });
    this.itemHover = new Bokeh.HoverTool({ visible: false, renderers: [] });
    this.tap = new Bokeh.TapTool({
      visible: false,
      renderers: [],
      behavior: "inspect",
      callback: { execute: (_tool, { source }) => this.select(source) },
    });
    const tools = [this.boxZoom, this.curveHover, this.itemHover, this.tap];
    this.plot = Bokeh.Plotting.figure({
      height: panel.height,
      sizing_mode: "stretch_width",
      x_range: range(panel.x),
      y_range: range(panel.y),
      x_axis_type: panel.x.log ? "log" : "linear",
      y_axis_type: panel.y.log ? "log" : "linear",
      tools,
      toolbar_location: null, // the figure has its own buttons
      outline_line_color: "#d5d9de",
      min_border_right: 14,
      min_border_top: 8,
    });
    // On a touch screen a drag must scroll the page, until the reader asks to zoom.
    this.plot.toolbar.active_drag = matchMedia("(pointer: coarse)").matches ? null : this.boxZoom;
    this.axes = { x: this.plot.below[0], y: this.plot.left[0] };
    for (const name of ["x", "y"]) {
      const pixels = () => (name === "x" ? (this.view?.bbox.width || element.clientWidth) - 70 : 1.4 * (panel.height - 60));
      this.styleAxis(this.axes[name], panel[name], () => pixels() / panel.zoom, panel.zoom);
    }
    for (const grid of this.plot.center) {
      grid.setv({ grid_line_color: "#eceef1", visible: Boolean(panel.x.label), ticker: this.axes[grid.dimension ? "y" : "x"].ticker });
    }
    this.update(panel);
    if (panel.aspect) {
      this.plot.properties?.inner_width?.change?.connect(() => setTimeout(() => this.setLimits()));
    }
    this.ready = Bokeh.Plotting.show(this.plot, element).then((view) => {
      const paint = view.paint?.bind(view); // with another BokehJS, moving marks are painted only as they move
      view.paint = () => {
        try {
          paint();
          this.overlay.paint(view.frame);
        } catch (error) {
          onFault(error); // BokehJS would only log it, and leave the old picture
        }
      };
      this.view = view;
      view.el.tabIndex = -1; // or the Tab key would stop in every panel, where no key does anything
      this.overlay.paint(view.frame);
    });
  }

  styleAxis(axis, { ticks, log, label, flip }, pixels, zoom) {
    const isAboveGround = flip ? "tick < 0" : "false";
    axis.setv({
      visible: Boolean(label || ticks.length),
      axis_label_text_font: FONT,
      axis_label_text_font_style: "normal",
      axis_label_text_font_size: `${13 * zoom}px`,
      axis_label_text_color: INK,
      major_label_text_font: FONT,
      major_label_text_font_size: `${12 * zoom}px`,
      major_label_text_color: INK,
      axis_line_color: "#9aa1ab",
      major_tick_line_color: "#9aa1ab",
      minor_tick_line_color: "#c9ced5",
      major_tick_in: 0,
      major_label_policy: new this.Bokeh.NoOverlap(),
      formatter: new this.Bokeh.CustomJSTickFormatter({ code: `return ${isAboveGround} ? "" : String(Number(tick.toPrecision(8)))` }),
    });
    if (ticks.length) {
      axis.ticker = new this.Bokeh.FixedTicker({ ticks: ticks.map(([position]) => position) });
      axis.major_label_overrides = new Map(ticks);
    } else if (log) {
      axis.ticker = logTicker(this.Bokeh, pixels, axis === this.axes.x);
    }
  }

  update(panel) {
    const relabelled = panel.x.label !== this.panel?.x.label || panel.y.label !== this.panel?.y.label;
    this.panel = panel;
    if (relabelled) this.setLabels();
    this.setLimits(relabelled);
    const before = this.drawn;
    const moves = (glyph) => glyph.movement || glyph.style.kind === "cursor";
    this.overlay.update(panel.glyphs.filter(moves));
    this.drawn = panel.glyphs.filter((glyph) => !moves(glyph)).map((glyph, index) => this.draw(glyph, before[index]));
    if (before.length !== this.drawn.length || this.drawn.some((item, i) => item.renderer !== before[i].renderer)) {
      const of = (test) => this.drawn.filter(({ glyph }) => test(glyph.style)).map(({ renderer }) => renderer);
      this.plot.renderers = of(() => true);
      this.curveHover.renderers = of(({ kind, guide }) => kind === "line" && !guide);
      this.itemHover.renderers = of(({ kind, guide }) => ["lines", "points", "polygons"].includes(kind) && !guide);
      this.tap.renderers = of(({ selects }) => selects);
    }
  }

  /** Reuse the renderer that stood in this place if its style is the same. */
  draw(glyph, before) {
    const isVertical = glyph.x.byteLength > 0;
    const key = JSON.stringify([glyph.style, isVertical]);
    let renderer = before?.key === key ? before.renderer : null;
    if (!renderer) {
      renderer = new this.Bokeh.GlyphRenderer({
        data_source: new this.Bokeh.ColumnDataSource({ data: columns(glyph, this.panel) }),
        glyph: glyphModel(this.Bokeh, glyph.style, isVertical),
      });
    } else if (!sameData(before.glyph, glyph)) {
      renderer.data_source.data = columns(glyph, this.panel);
    }
    renderer.name = glyph.label;
    return { key, glyph, renderer };
  }

  setLabels() {
    const { x, y, height, zoom } = this.panel;
    this.axes.x.axis_label = x.label;
    const fitting = Math.max((height - 30) / (0.56 * y.label.length || 1), 9.5); // a long label on a short panel would be cut
    this.axes.y.setv({ axis_label: y.label, axis_label_text_font_size: `${Math.min(13 * zoom, fitting)}px` });
    const digits = new this.Bokeh.CustomJSHover({ code: "return String(Number(value.toPrecision(4)))" });
    const formatters = new Map([
      ["$snap_x", digits],
      ["$snap_y", digits],
    ]);
    const position = [
      [x.label, "$snap_x{custom}"],
      [y.label, "$snap_y{custom}"],
    ];
    this.curveHover.setv({ formatters, tooltips: [["Curve", "$name"], ...position] });
    this.itemHover.setv({ formatters, tooltips: [["Item", "$name @name"], ...position] });
  }

  get ranges() {
    return [this.plot.x_range, this.plot.y_range];
  }

  get isZoomed() {
    return this.ranges.some((range, i) => this.home && (range.start !== this.home[i][0] || range.end !== this.home[i][1]));
  }

  /** The reader's zoom of each axis, in the form of ui/hosting/view_links.py. `index` is the panel's position. */
  zoom(index) {
    const ends = ({ start, end }) => [Math.min(start, end), Math.max(start, end)].map((each) => Number(each.toPrecision(7)));
    return this.isZoomed ? this.ranges.map((range, i) => `${index}${"xy"[i]}_${ends(range).join("_")}`) : [];
  }

  /** Call `listener` once the axes have moved, for whatever reason. */
  onZoom(listener) {
    for (const range of this.ranges) range.change.connect(() => setTimeout(listener));
  }

  zoomByDragging(isWanted) {
    this.boxZoom.active = isWanted;
  }

  zoomTo(name, low, high) {
    const { log, flip } = this.panel[name];
    const isValid = low < high && Number.isFinite(high - low) && (low > 0 || !log);
    if (isValid) this.plot[`${name}_range`].setv(flip ? { start: high, end: low } : { start: low, end: high });
  }

  /** Move the axes to the panel's limits, unless the reader has zoomed. */
  setLimits(force = false) {
    const limits = this.limits();
    const zoomed = this.isZoomed;
    this.ranges.forEach((range, i) => {
      const [start, end] = limits[i];
      if (force || !zoomed) range.setv({ start, end });
    });
    this.home = limits;
  }

  /** The panel's limits, with one axis widened if a map needs its true shape. */
  limits() {
    const { x, y, aspect } = this.panel;
    const frame = this.view?.frame.bbox;
    if (!aspect || !frame?.width) return [x.limits, y.limits];
    const span = ([start, end]) => Math.abs(end - start);
    const widen = ([start, end], by) => [-by, by].map((side) => (start + end + side * (end - start)) / 2);
    const spare = (frame.width / frame.height) * ((aspect * span(y.limits)) / span(x.limits));
    return [widen(x.limits, Math.max(spare, 1)), widen(y.limits, Math.max(1 / spare, 1))];
  }

  select(source) {
    const { glyph } = this.drawn.find(({ renderer }) => renderer.data_source === source);
    const [index] = source.inspected.indices;
    if (index !== undefined) this.onSelect(glyph.style.selects, glyph.names[index]);
  }

  /** Show the moving glyphs as they stand at a time in s. */
  animate(time) {
    this.overlay.paint(this.view?.frame, time);
  }

  /** A copy of what is drawn, which can be scaled to paper. BokehJS does not lay itself out again for a printer. */
  snapshot() {
    const copy = Object.assign(document.createElement("canvas"), { className: "sv-snapshot" });
    const drawn = this.view.export("png").canvas;
    Object.assign(copy, { width: drawn.width, height: drawn.height });
    const [pen, scale, { left, top, width, height }] = [copy.getContext("2d"), drawn.width / this.view.bbox.width, this.view.frame.bbox];
    pen.drawImage(drawn, 0, 0);
    if (this.overlay.actors.length) pen.drawImage(this.overlay.canvas, scale * left, scale * top, scale * width, scale * height);
    return copy;
  }

  async remove() {
    this.element.parentElement.remove();
    await this.ready;
    const document = this.plot.document;
    document.clear();
    this.Bokeh.documents.splice(this.Bokeh.documents.indexOf(document), 1);
  }
}
