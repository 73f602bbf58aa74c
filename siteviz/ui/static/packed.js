// Numbers as Python packs them for the browser.

export const bytesAs = (Type, view) => view && new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));

/** Copy little-endian float32 bytes into numbers, turning what a log axis cannot show into gaps. */
export function unpack(view, log) {
  const bytes = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  const values = Float64Array.from(new Float32Array(bytes));
  return log ? values.map((value) => (value > 0 ? value : NaN)) : values;
}

export function split(values, lengths) {
  let end = 0;
  return lengths.map((length) => values.subarray(end, (end += length)));
}

/** A scene's panels, with each array taken from the one buffer in which `BokehPane.show` sends them. */
export function panelsOf({ panels = [], arrays }) {
  const filled = (part) => {
    if (part?.constructor !== Object) return part;
    if ("at" in part) return new DataView(arrays.buffer, arrays.byteOffset + part.at, part.size);
    return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, filled(value)]));
  };
  return arrays ? panels.map((panel) => ({ ...panel, glyphs: panel.glyphs.map(filled) })) : panels;
}
