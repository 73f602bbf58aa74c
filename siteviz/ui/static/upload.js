// Sends the chosen files to Python a piece at a time, waiting for each piece to arrive.

import { make, widget } from "./widget.js";

const PIECE = 1 << 20;

export default widget(({ model, el }) => {
  const megabytes = model.get("limit") / 1e6;
  const input = make("input", { type: "file", multiple: model.get("multiple"), hidden: true });
  const choose = make("button", { textContent: "Choose a file", onclick: () => input.click() });
  const clear = make("button", { textContent: "Remove", onclick: () => model.send({ files: [] }) });
  const state = make("small", { role: "status" });
  choose.ariaLabel = `${model.get("label")}: choose a file`;
  el.classList.add("sv-upload", "tex2jax_ignore", "mathjax_ignore");
  el.append(make("label", { textContent: model.get("label") }), input, choose, clear, state);

  const showNames = () => {
    state.textContent = model.get("names").join(", ") || `Up to ${megabytes} MB`;
    clear.hidden = !model.get("names").length;
  };
  model.on("change:names", showNames);
  showNames();

  let arrived;
  model.on("msg:custom", () => arrived?.());
  input.onchange = async () => {
    const files = [...input.files];
    const whole = new Blob(files);
    input.value = ""; // so that the same file, once edited, can be chosen again
    if (!files.length) return;
    if (whole.size > model.get("limit")) {
      state.textContent = `Not loaded: ${Math.ceil(whole.size / 1e6)} MB is past the limit of ${megabytes} MB.`;
      return;
    }
    choose.disabled = true;
    try {
      for (let offset = 0; offset < whole.size; offset += PIECE) {
        state.textContent = `Loading, ${Math.round((100 * offset) / whole.size)}%`;
        const piece = await whole.slice(offset, offset + PIECE).arrayBuffer();
        await new Promise((resolve) => {
          arrived = resolve;
          model.send({ offset }, undefined, [piece]);
        });
      }
      model.send({ files: files.map((file) => [file.name, file.size]) });
      showNames();
    } catch (error) {
      state.textContent = `Not loaded: ${error.message}`;
    }
    choose.disabled = false;
  };
});
