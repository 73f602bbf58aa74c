// Finding one's way: a list of contents that follows the reader, and the glossary behind each term.

// scripts/glossary.py writes the entries from the glossary's notebook.
const glossary = document.getElementById("sv-glossary");
const GLOSSARY = JSON.parse(glossary.textContent);
const SUFFIX = glossary.dataset.suffix; // of a lesson's address: ipynb or html
const SMALLEST_EQUATION = 0.7; // of its usual size

const contents = document.querySelector(".sv-contents");
const headings = [...document.querySelectorAll("#lesson h2[id]")];
const entries = headings.map((heading) =>
  Object.assign(document.createElement("a"), { href: `#${heading.id}`, textContent: heading.textContent.replace("¶", "") }),
);
const hasRoomBeside = matchMedia("(min-width: 1700px)");
contents.lastElementChild.append(...entries);
contents.hidden = !entries.length;
contents.open = hasRoomBeside.matches;
addEventListener("click", ({ target }) => target.closest(".sv-contents summary") || (contents.open = hasRoomBeside.matches));
addEventListener("keydown", ({ key }) => key === "Escape" && (contents.open = hasRoomBeside.matches));

for (const [number, entry] of entries.entries()) entry.onclick = () => window.sitevizUnfold(headings[number]);

/** Shrink an equation to fit the screen, within reason. One that still scrolls, or such a table, shows it and takes the keys. */
function fitWideParts() {
  for (const part of document.querySelectorAll(
    "#lesson :is(.jp-RenderedMarkdown :is(table, p:has(math), li:has(math)), div:has(> .dataframe), pre, math[display=block], mjx-container[display])",
  )) {
    const excess = () => part.scrollWidth / part.clientWidth;
    if (!part.clientWidth || part.closest("mjx-assistive-mml")) continue;
    part.classList.remove("sv-too-wide");
    if (/^m/i.test(part.tagName)) {
      part.style.zoom = "";
      if (excess() > 1) part.style.zoom = Math.max(0.98 / excess(), SMALLEST_EQUATION);
    }
    if (part.classList.toggle("sv-too-wide", excess() > 1.005)) part.tabIndex = 0;
  }
}
new ResizeObserver(() => {
  clearTimeout(window.sitevizFitting);
  window.sitevizFitting = setTimeout(() => ((window.sitevizFitting = null), fitWideParts()), 300);
}).observe(document.getElementById("lesson"));

let reading;
addEventListener("scroll", () => {
  const now = entries[headings.findLastIndex((heading) => heading.getBoundingClientRect().top < innerHeight / 3)];
  if (now === reading) return;
  reading?.removeAttribute("aria-current");
  now?.setAttribute("aria-current", "location");
  contents.firstElementChild.textContent = now?.textContent ?? "Contents";
  reading = now;
});

// Capitals matter only in an abbreviation, such as IR or Vs30.
const spelling = (word) => (/[A-Z]/.test(word.slice(1)) || word.length < 5 ? word : word.toLowerCase());
const terms = new Map(GLOSSARY.flatMap((entry) => entry.words.map((word) => [spelling(word), entry])));
const escaped = [...terms.keys()]
  .sort((a, b) => b.length - a.length)
  .map((word) => word.replace(/\W/g, (sign) => (sign === " " ? "\\s+" : `\\${sign}`)));
const TERM_OR_MATHEMATICS = new RegExp(`\\$\\$[^]*?\\$\\$|\\$[^$]*\\$|(?<![\\w-])(${escaped.join("|")})s?(?![\\w-])`, "gi");

/** Link the first use of each term in each section. Equations are still plain text, and are left alone. */
function linkTerms() {
  const seen = new Set();
  for (const block of document.querySelectorAll("#lesson .jp-RenderedMarkdown > *")) {
    if (block.tagName === "H2") seen.clear();
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts.filter((node) => !node.parentElement.closest("a, h1, h2, h3, code, math, summary, .sv-cards"))) {
      const firsts = [...text.data.matchAll(TERM_OR_MATHEMATICS)].flatMap((found) => {
        const words = found[1]?.replace(/\s+/g, " ");
        const entry = words && (terms.get(words) ?? terms.get(words.toLowerCase()));
        return entry && !seen.has(entry) && seen.add(entry) ? [[found, entry]] : [];
      });
      for (const [found, entry] of firsts.reverse()) {
        const word = text.splitText(found.index);
        word.splitText(found[0].length);
        const link = Object.assign(document.createElement("a"), { href: `glossary.${SUFFIX}#${entry.anchor}` });
        word.replaceWith(link);
        link.append(word);
      }
    }
  }
}

/** A link to the glossary opens its entry where the reader is, since leaving the page would stop its Python. */
function showEntry(event, entry) {
  event.preventDefault();
  const card = Object.assign(document.createElement("div"), { className: "sv-definition", popover: "auto", role: "note" });
  const more = `<a href="glossary.${SUFFIX}#${entry.anchor}" target="_blank">Open the glossary</a>`;
  card.innerHTML = `<b>${entry.title}</b>${entry.html}${"hasPage" in glossary.dataset ? more : ""}`;
  card.ontoggle = ({ newState }) => newState === "closed" && card.remove();
  event.currentTarget.after(card);
  card.showPopover();
  const { left, top, bottom } = event.currentTarget.getBoundingClientRect();
  card.style.left = `${Math.max(Math.min(left, innerWidth - card.offsetWidth - 24), 4)}px`;
  card.style.top = `${scrollY + (bottom + card.offsetHeight < innerHeight - 8 ? bottom + 4 : top - card.offsetHeight - 4)}px`;
}

/** On the glossary's own page: a box that leaves only the entries that have all of its words. */
function addFilter() {
  const box = Object.assign(document.createElement("input"), { type: "search" });
  const count = Object.assign(document.createElement("span"), { role: "status" });
  const label = Object.assign(document.createElement("label"), { className: "sv-filter" });
  label.append("Find a term or a symbol", box, count);
  const blocks = [...document.querySelectorAll("#lesson .jp-RenderedMarkdown > *")];
  const first = blocks.findIndex((block) => block.tagName === "H2");
  if (first < 0) return;
  blocks[first].before(label);
  const runs = []; // each is a heading, and what stands under it
  for (const block of blocks.slice(first)) /^H[23]$/.test(block.tagName) ? runs.push([block]) : runs.at(-1).push(block);
  box.oninput = () => {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    const has = (...parts) => words.every((word) => parts.some((part) => part.textContent.toLowerCase().includes(word)));
    const hide = (part, isWanted) => part.classList.toggle("sv-filtered-out", !isWanted);
    let found = 0;
    for (const run of runs) {
      const rows = run.flatMap((block) => [...block.querySelectorAll("tbody tr")]);
      const matches = run[0].tagName === "H3" ? Number(has(...run)) : rows.filter((row) => !hide(row, has(row))).length;
      for (const block of run) hide(block, matches || !words.length);
      found += matches;
    }
    count.textContent = words.length ? `${found || "None"} found` : "";
  };
}

if (location.pathname.endsWith(`/glossary.${SUFFIX}`)) addFilter();
else if (terms.size) linkTerms();
for (const link of document.querySelectorAll(`#lesson a[href^="glossary.${SUFFIX}#"]`)) {
  const entry = GLOSSARY.find(({ anchor }) => decodeURI(link.hash.slice(1)).toLowerCase() === anchor.toLowerCase());
  if (entry) Object.assign(link, { className: "sv-term", onclick: (event) => showEntry(event, entry) });
}
