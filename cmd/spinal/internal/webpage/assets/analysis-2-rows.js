
// Only the rows in view are elements, so the size of a model costs no more than a pass over an array for each key or
// click. A row is as high as its name needs. Until it has been drawn, it is taken to be as low as a row can be.

const SPARE_ROWS = 10; // drawn above and below those in view

const FINDINGS = {
  "core": { sign: "●", style: "core" },
  "dead": { sign: "✕", style: "bad" },
  "false optional": { sign: "▲", style: "unsure" },
};

const byId = (id) => document.getElementById(id);
const view = byId("features");
const panel = byId("chosen");
const isTree = view.getAttribute("role") === "tree";

let rows = []; // the features that are shown
let chosen = null; // one of the rows, unless there is none
let leastHeight = 0; // of a row

function measureEmptyRow() {
  const sample = element("div", "row");
  byId("rows").append(sample);
  leastHeight = sample.offsetHeight;
  sample.remove();
}

// setRows replaces the rows. The deeper they go, the less each level is indented.
function setRows(shown) {
  rows = shown;
  byId("rows").style.setProperty("--deepest", rows.reduce((deepest, row) => Math.max(deepest, row.depth), 1));
  stackRows();
}

function stackRows() {
  let top = 0;
  for (const feature of rows) {
    feature.top = top;
    top += feature.height ?? leastHeight;
  }
  byId("rows").style.height = `${top}px`;
}

// rowAt returns the row that is at a distance from the top of the first, or else the nearest.
const rowAt = (distance) => rows.findLast((feature) => feature.top <= distance) ?? rows[0];

// draw draws the rows in view. If some turn out to have another height than was thought, the top one stays in place.
function draw() {
  const first = rowAt(view.scrollTop);
  if (!first) {
    byId("rows").replaceChildren();
    return;
  }
  const drawn = rows.slice(Math.max(0, first.row - SPARE_ROWS), first.row + Math.ceil(innerHeight / leastHeight));
  if (chosen && !drawn.includes(chosen)) {
    drawn.push(chosen); // a screen reader stays on it
  }
  const elements = drawn.map(rowOf);
  const wasAtEnd = view.scrollTop > 0 && view.scrollTop + view.clientHeight >= view.scrollHeight - 1;
  const oldTop = first.top;
  const oldScroll = view.scrollTop;
  byId("rows").replaceChildren(...elements);
  drawn.forEach((feature, i) => (feature.height = elements[i].offsetHeight));
  stackRows();
  drawn.forEach((feature, i) => (elements[i].style.top = `${feature.top}px`));
  const scroll = wasAtEnd ? view.scrollHeight : oldScroll + first.top - oldTop;
  if (scroll !== view.scrollTop) {
    view.scrollTop = scroll;
  }
}

// lastToShow is the chosen row or, if it is unfolded, its first child. Unfolding would otherwise seem to do nothing in
// the lowest row.
const lastToShow = () => (isOpen(chosen) && rows[chosen.row + 1]) || chosen;

// drawChosen scrolls the rows as little as will show the chosen one, and draws them.
function drawChosen() {
  const scroll = () => {
    const bottom = lastToShow().top + (lastToShow().height ?? leastHeight);
    view.scrollTop = Math.min(chosen.top, Math.max(view.scrollTop, bottom - view.clientHeight));
  };
  draw(); // measures the chosen row
  const before = view.scrollTop;
  if (chosen) {
    scroll();
  }
  if (view.scrollTop !== before) {
    draw(); // measures those around it, which may move it
    scroll();
  }
}

function choose(feature) {
  chosen = feature;
  view.setAttribute("aria-activedescendant", chosen ? `feature-${chosen.number}` : "");
  panel.replaceChildren(...(chosen ? describe(chosen) : [element("p", "soft", "No feature matches.")]));
  letBreak(panel);
  document.documentElement.style.setProperty("--panel", `${panel.offsetHeight}px`);
  drawChosen();
}

// scrollWindow scrolls the page as little as will show all between two heights in the window, or else the lower part.
function scrollWindow(top, bottom) {
  const tooLow = Math.ceil(bottom - document.documentElement.clientHeight);
  scrollBy(0, Math.max(tooLow, Math.min(0, Math.floor(top))));
}

// showBrowser brings the tools, the rows and the panel into the window, with the chosen row among those in view.
function showBrowser() {
  drawChosen();
  const { top, bottom } = byId("browser").getBoundingClientRect();
  scrollWindow(top, bottom);
}

// showChosen is for a click, after which the page should move as little as it can. The panel sticks to the bottom of
// the window, so it is enough that it does not cover the row.
function showChosen() {
  const boxOf = (feature) => byId(`feature-${feature.number}`).getBoundingClientRect();
  const bottom = Math.min(boxOf(lastToShow()).bottom, view.getBoundingClientRect().bottom);
  scrollWindow(boxOf(chosen).top, bottom + panel.offsetHeight);
}

// A row has room for so many attributes. The panel has them all.
const ROW_ATTRIBUTES = 4;

function rowOf(feature) {
  const isPartly = isOpen(feature) && canUnfold(feature);
  const more = isPartly && `${feature.hiddenChildren} more inside`;
  const facts = [feature.group, ...(feature.attributes ?? []).slice(0, ROW_ATTRIBUTES), more].filter(Boolean);
  const label = element("span", "label", nameOf(feature), element("span", "group", facts.join(" · ")));
  label.append(...feature.findings.map(markOf));
  const row = element("div", "row", element("span", "indent"), element("span", "toggle"), label);
  row.classList.toggle("partly", isPartly);
  if (feature.share) {
    const filled = element("span", "");
    filled.style.width = feature.share.replace(/[<>]/, "");
    row.append(element("span", "bar", filled), element("span", "share number", feature.share));
  }
  row.id = `feature-${feature.number}`;
  row.dataset.row = feature.row;
  row.style.top = `${feature.top}px`;
  row.style.setProperty("--depth", feature.depth);
  row.setAttribute("role", isTree ? "treeitem" : "option");
  row.setAttribute("aria-selected", feature === chosen);
  row.setAttribute("aria-setsize", feature.places);
  row.setAttribute("aria-posinset", feature.place);
  if (isTree) {
    row.setAttribute("aria-level", feature.depth + 1);
  }
  if (feature.children.length > 0) {
    row.setAttribute("aria-expanded", isOpen(feature));
  }
  return row;
}

function nameOf(feature) {
  const name = element("bdi", "name", ...jointed(feature.name));
  name.classList.toggle("abstract", feature.abstract === true);
  name.classList.toggle("path", !feature.matches || feature.leftOut === true);
  name.classList.toggle("dead", feature.findings.includes("dead"));
  const isAligned = feature.lowerName.length === feature.name.length; // a few letters grow in lower case
  const start = feature.lowerName.indexOf(query); // -1 if another spelling matches
  if (query !== "" && feature.matches && isAligned && start >= 0) {
    const end = start + query.length;
    const nodes = (from, to) => jointed(feature.name, from, to);
    name.replaceChildren(...nodes(0, start), element("mark", "", ...nodes(start, end)), ...nodes(end));
  }
  return name;
}

function markOf(finding) {
  const sign = element("span", "", FINDINGS[finding].sign);
  sign.setAttribute("aria-hidden", true);
  return element("span", `mark ${FINDINGS[finding].style}`, sign, ` ${finding}`);
}

// describe returns all that is known of a feature.
function describe(feature) {
  const path = element("span", "");
  for (let above = feature.parent; above; above = above.parent) {
    path.prepend(element("bdi", "", above.name), " › ");
  }
  const facts = [
    feature.group,
    feature.abstract && "abstract",
    ...(feature.attributes ?? []),
    feature.leftOut && !feature.isHeading && "left out of the analysis",
    ...feature.findings,
    feature.line && (feature.file ? `${feature.file}:${feature.line}` : `line ${feature.line}`),
    feature.share && `in ${feature.count} of the ${view.dataset.noun} (${feature.share})`,
  ];
  const parts = [
    element("p", "ancestors soft", path),
    element("p", "", element("b", "", element("bdi", "", feature.name))),
    element("p", "soft", facts.filter(Boolean).join(" · ")),
  ];
  if (feature.explain) {
    const command = element("div", "command", element("pre", "", feature.explain));
    addCopyButton(command);
    parts.push(command);
  }
  return parts;
}
