// What a figure draws, as tables to read or to hear. They are made from its CSV, so the two always agree.

import { element, make } from "./widget.js";

const MOST_ROWS = 40; // of a curve
const MOST_ITEMS = 200; // bars, cells, named points, or the curves of a family
const FEW_CURVES = 8; // a family of no more than this has a table for each
const CORNERS = 5; // a shape with no more points than this is a bar or a cell
const FIELD = /("(?:[^"]|"")*"|[^",\r\n]*)(,|\r?\n)/g;

function csvRows(text) {
  const rows = [[]];
  for (const [, field, after] of text.matchAll(FIELD)) {
    rows.at(-1).push(field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field);
    if (after !== ",") rows.push([]);
  }
  return rows
    .slice(1, -1)
    .map(([panel, series, item, x_axis, x, y_axis, y, value]) => ({ panel, series, item, x_axis, x, y_axis, y, value }));
}

function grouped(rows, key) {
  const groups = new Map();
  for (const row of rows) (groups.get(key(row)) ?? groups.set(key(row), []).get(key(row))).push(row);
  return [...groups.values()];
}

const numbers = (rows, name) => rows.map((row) => Number.parseFloat(row[name])).filter(Number.isFinite);
const ends = (all) => all.reduce(([low, high], each) => [Math.min(low, each), Math.max(high, each)], [Infinity, -Infinity]);

/** The one value that some rows have in a column, or their range. */
function cell(rows, name) {
  const [low, high] = ends(numbers(rows, name)).map((each) => Number(each.toPrecision(4)));
  return low > high ? "" : low === high ? String(low) : `${low} to ${high}`;
}

/** Evenly spaced entries, with those that reach furthest along each axis. */
function thinned(entries, most) {
  if (entries.length <= most) return entries;
  const kept = new Set(Array.from({ length: most }, (_, step) => entries[Math.round((step * (entries.length - 1)) / (most - 1))]));
  for (const name of ["x", "y", "value"])
    for (const end of ends(numbers(entries.flat(), name))) kept.add(entries.find((rows) => numbers(rows, name).includes(end)));
  return entries.filter((rows) => kept.has(rows));
}

/** A table with a line for each entry, which is one point or the points of one item. */
function table(title, entries, most) {
  const [first] = entries[0];
  const shown = thinned(entries, most);
  const columns = Object.entries({ x: first.x_axis, y: first.y_axis, value: first.series || "Value" }).filter(
    ([name, heading]) => heading && shown.some((rows) => cell(rows, name)),
  );
  if (!columns.length) return [];
  const isNamed = entries.some(([{ item }]) => item !== first.item);
  const line = (tag, texts) => element("tr", "", ...texts.map((text) => make(tag, tag === "th" ? { scope: "col" } : {}, text)));
  const part = shown.length < entries.length ? ` (${shown.length} of ${entries.length} rows, with the extremes; the CSV has all)` : "";
  const head = line("th", [...(isNamed ? ["Item"] : []), ...columns.map(([, heading]) => heading)]);
  const body = shown.map((rows) => line("td", [...(isNamed ? [rows[0].item] : []), ...columns.map(([name]) => cell(rows, name))]));
  return element("table", "", element("caption", "", title + part), element("thead", "", head), element("tbody", "", ...body));
}

function tablesOf(rows) {
  const { panel, series } = rows[0];
  const title = [/^\d+$/.test(panel) ? `Panel ${panel}` : panel, series].filter(Boolean).join(": ");
  const items = grouped(rows, ({ item }) => item);
  const isShape = (points) => points[0].item && points.length <= CORNERS;
  if (items.length > FEW_CURVES || items.every(isShape)) return table(title, items, MOST_ITEMS);
  return items.flatMap((points) =>
    table(
      [title, points[0].item].filter(Boolean).join(", "),
      points.map((point) => [point]),
      MOST_ROWS,
    ),
  );
}

export class DataTable {
  constructor(figure) {
    this.figure = figure;
    this.element = make("div", {
      className: "sv-table sv-drawn",
      hidden: true,
      tabIndex: 0,
      role: "group",
      ariaLabel: "The figure's data",
    });
  }

  async show(isWanted) {
    this.element.hidden = !isWanted;
    await this.refresh();
    if (isWanted) this.element.focus();
  }

  async refresh() {
    if (this.element.hidden) return;
    const turn = (this.turn = {});
    const { buffers, refusal } = await this.figure.file("csv");
    const rows = refusal ? [] : csvRows(await new Blob(buffers).text());
    if (turn !== this.turn) return;
    const isPinned = ({ series }) => /\(Pin \d: /.test(series);
    const drawn = rows.filter(({ series, x, y }) => (series ? x || y : x && y)); // a rule with no label is only a guide
    const points = [...drawn.filter((row) => !isPinned(row)), ...drawn.filter(isPinned)];
    const timing = rows.filter(({ panel, series }) => panel === "note" && series.startsWith("Moving marks")).map(({ series }) => series);
    const words = refusal
      ? "There is no table, because the figure has no result for these settings."
      : this.figure.model.get("scene").description;
    const series = grouped(points, ({ panel, series }) => `${panel}\n${series}`);
    this.element.replaceChildren(element("p", "", [words, ...timing].join(" ")), ...series.flatMap(tablesOf));
  }
}
