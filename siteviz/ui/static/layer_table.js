// An editable grid of layers. Cells are inputs, so whatever is in them stays text.

import { make, widget } from "./widget.js";

const SOIL = 4;
const STRENGTH = 6; // this column and the next stay out of sight until they are asked for, or filled
const LOG = 8; // and so do a boring log's four, from here on
const SIGMA = 11;

export default widget(({ model, el }) => {
  const headings = model.get("headings");
  const soils = make("datalist", { id: `soils-${Math.random().toString(36).slice(2)}` });
  const body = make("tbody");
  const titles = ["Row", ...headings, ""].map((text) => make("th", { scope: "col" }, text));
  titles.at(-1).ariaLabel = "Repeat or remove";
  const messages = make("div", { className: "sv-layers-messages", role: "alert" });
  const hint = "Edit a cell, or paste from a spreadsheet into any cell, with or without its headings.";
  const about =
    "Give a layer a strength or a friction angle, and its curves are bent to it at large strain. " +
    "With neither, it has the strength that its curves imply.";
  const reveal = make("button", { type: "button", className: "sv-layers-reveal" }, "Show strengths");
  const revealLog = make("button", { type: "button", className: "sv-layers-reveal-log" }, "Show blow counts");
  const step = (words, title) =>
    make("button", { type: "button", className: "sv-layers-step", title, onclick: () => model.send({ do: words.toLowerCase() }) }, words);
  const steps = [step("Undo", "Take back the last change to the table"), step("Redo", "Make that change again")];
  el.classList.add("sv-layers-grid", "tex2jax_ignore", "mathjax_ignore");
  el.append(
    make("div", { className: "sv-layers-scroll" }, make("table", {}, make("thead", {}, make("tr", {}, ...titles)), body)),
    make("small", {}, ...steps, hint, " ", reveal, " ", revealLog, make("span", { className: "sv-layers-about" }, about)),
    messages,
    soils,
  );

  const inputs = (row) => [...(body.rows[row]?.querySelectorAll("input") ?? [])];
  const place = (target) => [target.closest("tr").sectionRowIndex, target.closest("td").cellIndex - 1];
  const change = (edit) => {
    const rows = [...body.rows].map((_, row) => inputs(row).map((input) => input.value));
    edit(rows);
    model.set("rows", rows);
    model.save_changes();
  };

  function newRow(number) {
    const cells = headings.map((heading, column) => {
      const input = make("input", { ariaLabel: `Row ${number}, ${heading}`, spellcheck: false });
      if (column === SOIL) input.setAttribute("list", soils.id);
      return make("td", {}, input);
    });
    const button = (text, name, title) => make("button", { type: "button", name, title, ariaLabel: title }, text);
    const buttons = [button("+", "add", `Repeat row ${number}`), button("×", "remove", `Remove row ${number}`)];
    return make("tr", {}, make("th", { scope: "row" }, number), ...cells, make("td", {}, ...buttons));
  }

  // Rows are changed in place, so that the focus and a half-typed cell survive.
  let shown = [];
  function showRows() {
    const rows = model.get("rows");
    while (body.rows.length > rows.length) body.deleteRow(-1);
    for (let count = body.rows.length; count < rows.length; count++) body.append(newRow(count + 1));
    rows.forEach((cells, row) => {
      const isRock = row === rows.length - 1;
      const implied = !cells[STRENGTH + 1] && model.get("implied")[row];
      const [vs, sigma] = (model.get("estimates")[row] ?? []).map((text) => text && `≈ ${text}`);
      const usual = { 1: vs, 3: "5", [SOIL]: "linear", [STRENGTH]: implied ? `implies ${implied}` : "", [SIGMA]: sigma };
      inputs(row).forEach((input, column) => {
        if (input !== document.activeElement || cells[column] !== shown[row]?.[column]) input.value = cells[column];
        input.disabled = isRock && (column === 0 || column >= SOIL) && !cells[column];
        input.placeholder = (isRock ? { 0: "bedrock", 3: "1" } : usual)[column] ?? "";
      });
      const [add, remove] = body.rows[row].querySelectorAll("button");
      add.hidden = isRock && !cells[0];
      remove.hidden = isRock || rows.length <= 2;
    });
    shown = rows;
    if (rows.some((cells) => cells.slice(STRENGTH, LOG).some(Boolean))) reveal.onclick();
    if (rows.some((cells) => cells.slice(LOG).some(Boolean))) revealLog.onclick();
  }

  reveal.onclick = () => el.classList.add("sv-layers-strong");
  revealLog.onclick = () => el.classList.add("sv-layers-log");

  body.onchange = () => change(() => {});
  body.onclick = ({ target }) => {
    if (target.tagName !== "BUTTON") return;
    const [row] = place(target);
    change((rows) => (target.name === "add" ? rows.splice(row, 0, [...rows[row]]) : rows.splice(row, 1)));
  };
  body.onkeydown = (event) => {
    event.stopPropagation(); // JupyterLab would take some keys for its own commands
    if (event.target.tagName !== "INPUT") return;
    const [row, column] = place(event.target);
    const step = { Enter: 1, ...(column === SOIL ? {} : { ArrowDown: 1, ArrowUp: -1 }) }[event.key];
    const next = step && inputs(row + step)[column];
    if (!next || next.disabled) return;
    event.preventDefault();
    next.focus();
    next.select();
  };
  body.onpaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text.trim())) return;
    event.preventDefault();
    if (text.length > 2e6) {
      messages.replaceChildren(make("p", { className: "sv-error" }, "That is too much to paste. Upload it as a file."));
      return;
    }
    const [row, column] = place(event.target);
    model.send({ text, row, column });
  };

  const showSoils = () => soils.replaceChildren(...model.get("soils").map((value) => make("option", { value })));
  const showMessages = () =>
    messages.replaceChildren(
      ...[model.get("error")].filter(Boolean).map((text) => make("p", { className: "sv-error" }, text)),
      ...model.get("reading").map((text) => make("p", { className: "sv-layers-reading" }, text)),
      ...model.get("notices").map((text) => make("p", { className: "sv-warning" }, text)),
    );
  const showSteps = () => steps.forEach((each, place) => (each.ariaDisabled = !model.get("steps")[place]));
  const views = { rows: showRows, implied: showRows, estimates: showRows, soils: showSoils, steps: showSteps };
  for (const trait of ["error", "reading", "notices"]) views[trait] = showMessages;
  for (const [trait, show] of Object.entries(views)) {
    model.on(`change:${trait}`, show);
    show();
  }
});
