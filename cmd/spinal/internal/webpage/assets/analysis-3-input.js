
// What keys, clicks, links and the search do.

const search = byId("search");
const filter = byId("filter");

// narrow shows the features that match the search and the filter, and the paths to them. It chooses the best.
function narrow() {
  const matches = match(search.value, filter.value);
  const found = matches.length === 1 ? "1 feature matches" : `${matches.length.toLocaleString("en")} features match`;
  byId("status").textContent = isNarrowed ? found : "";
  if (isNarrowed) {
    chosen = query === "" && chosen?.matches ? chosen : (matches[0] ?? null);
    view.scrollTop = 0;
  } else {
    for (let above = chosen?.parent; above; above = above.parent) {
      setFold(above, UNFOLDED);
    }
  }
  layOut();
}

// layOut finds the rows. If the chosen feature is folded away, the choice moves up to what hides it.
function layOut() {
  setRows(shownFeatures());
  while (chosen && chosen.row < 0) {
    chosen = chosen.parent;
  }
  choose(chosen ?? rows[0] ?? null);
}

function refold(feature, fold) {
  setFold(feature, fold);
  layOut();
}

const toggle = (feature) => refold(feature, canUnfold(feature) ? widestFold(feature) : FOLDED);

function refoldAll(foldFor) {
  for (const feature of features) {
    setFold(feature, foldFor(feature));
  }
  layOut();
}

const move = (distance) => choose(rows[Math.max(0, Math.min(chosen.row + distance, rows.length - 1))]);
const turnPage = (direction) => move(rowAt(chosen.top + direction * view.clientHeight).row - chosen.row || direction);

function moveInwards() {
  if (canUnfold(chosen)) {
    toggle(chosen);
  } else if (isOpen(chosen)) {
    move(1);
  }
}

function moveOutwards() {
  if (isOpen(chosen)) {
    refold(chosen, FOLDED);
  } else {
    choose(chosen.parent ?? chosen);
  }
}

function clearSearch() {
  search.value = "";
  narrow();
}

// The keys are those of the WAI-ARIA pattern for a tree view.
const TREE_KEYS = {
  "ArrowDown": () => move(1),
  "ArrowUp": () => move(-1),
  "PageDown": () => turnPage(1),
  "PageUp": () => turnPage(-1),
  "Home": () => move(-rows.length),
  "End": () => move(rows.length),
  "ArrowRight": moveInwards,
  "ArrowLeft": moveOutwards,
  "Enter": () => toggle(chosen),
  " ": () => toggle(chosen),
  "Escape": clearSearch,
};

const SEARCH_KEYS = {
  "ArrowDown": () => view.focus(),
  "Enter": () => view.focus(),
  "Escape": clearSearch,
};

// onKeys acts on the keys of a table while applies says so. Shortcuts are left to the browser.
function onKeys(target, actions, applies) {
  target.addEventListener("keydown", (event) => {
    const isShortcut = event.ctrlKey || event.altKey || event.metaKey;
    if (Object.hasOwn(actions, event.key) && !isShortcut && !event.isComposing && applies(event)) {
      event.preventDefault();
      actions[event.key]();
      showBrowser();
    }
  });
}

function focusSearch() {
  search.focus();
  search.select();
}

function onClick(event) {
  const feature = rows[event.target.closest(".row")?.dataset.row];
  if (!feature) {
    return;
  }
  const folds = event.target.matches(".toggle") || feature === chosen;
  choose(feature);
  if (folds) {
    toggle(feature);
  }
  showChosen();
}

// revealFeature chooses the feature that the fragment of an address names, in the whole tree.
function revealFeature(fragment) {
  const name = new URLSearchParams(fragment).get("feature");
  const feature = features.find((candidate) => candidate.name === name);
  if (feature) {
    chosen = feature;
    filter.value = "";
    clearSearch();
    view.focus({ preventScroll: true });
    showBrowser();
  }
}

// linkFindings turns the names in the list of a finding into links to the tree. There may be thousands, so it waits
// until the list is opened.
function linkFindings(list) {
  const finding = list.querySelector("summary b").textContent;
  const names = list.querySelector("pre");
  names?.replaceChildren();
  for (const feature of features.filter((candidate) => candidate.findings.includes(finding))) {
    const link = element("a", "", ...jointed(feature.name));
    link.href = `#${new URLSearchParams({ feature: feature.name })}`;
    names.append(link, "\n");
  }
}

// onChoice listens for an event that may change the chosen feature.
function onChoice(target, type, listener) {
  target?.addEventListener(type, (event) => {
    listener(event);
    showBrowser();
  });
}

byId("browser").hidden = false;
byId("help").hidden = false;
measureEmptyRow();
linkFeatures();
unfoldFirstLevels();
narrow();
followLinks(revealFeature);

onKeys(view, TREE_KEYS, () => chosen !== null);
onKeys(search, SEARCH_KEYS, () => true);
onKeys(document, { "/": focusSearch }, (event) => event.target !== search);
onChoice(search, "input", narrow);
onChoice(filter, "change", narrow);
onChoice(byId("unfold"), "click", () => refoldAll(widestFold));
onChoice(byId("fold"), "click", () => refoldAll((feature) => (feature.parent ? FOLDED : foldToMatches(feature))));
view.addEventListener("click", onClick);
view.addEventListener("keyup", (event) => event.key === "Tab" && showBrowser());
view.addEventListener("scroll", draw);
addEventListener("resize", draw);
for (const list of document.querySelectorAll("#findings details")) {
  list.addEventListener("toggle", () => linkFindings(list), { once: true });
}
