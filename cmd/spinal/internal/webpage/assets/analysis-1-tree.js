
// Which features are shown, and in which order. Nothing here touches the page.

const ROWS_AT_START = 200; // as many levels are unfolded at first as fit in so many rows

// How many of its children a feature shows. PARTLY is only those that match, or that lead to a match.
const FOLDED = 0;
const PARTLY = 1;
const UNFOLDED = 2;

const NO_MATCH = 6; // the rank after those of rankOf

const features = JSON.parse(document.getElementById("data").textContent); // each before its descendants
const base = { children: [], fold: UNFOLDED }; // stands above the root, or above all the features of a list

let query = ""; // in lower case
let isNarrowed = false;

function linkFeatures() {
  const latestAtDepth = [];
  features.forEach((feature, number) => {
    feature.number = number;
    feature.depth ??= 0;
    feature.findings ??= [];
    feature.lowerName = feature.name.toLowerCase();
    feature.spellings = [feature.name, ...(feature.aliases ?? [])];
    feature.children = [];
    feature.parent = latestAtDepth[feature.depth - 1] ?? null;
    (feature.parent ?? base).children.push(feature);
    latestAtDepth[feature.depth] = feature;
  });
}

function unfoldFirstLevels() {
  const sizes = [];
  for (const feature of features) {
    sizes[feature.depth] = (sizes[feature.depth] ?? 0) + 1;
  }
  let depth = 1;
  let shown = sizes[0] + sizes[1];
  while (shown + sizes[depth + 1] <= ROWS_AT_START) {
    depth++;
    shown += sizes[depth];
  }
  for (const feature of features) {
    feature.fold = feature.depth < depth ? UNFOLDED : FOLDED;
  }
}

// A search has folds of its own, so that those of the whole tree are still there after it.
const foldOf = (feature) => (isNarrowed ? feature.foldInSearch : feature.fold);

function setFold(feature, fold) {
  feature[isNarrowed ? "foldInSearch" : "fold"] = fold;
}

// widestFold is as far as a feature unfolds. One that only leads to a match keeps its other children out of the way.
const widestFold = (feature) => (feature.isWithinMatch ? UNFOLDED : PARTLY);

const leadsToMatch = (feature) => feature.bestRank < NO_MATCH;
const isOpen = (feature) => feature.children.length > 0 && foldOf(feature) !== FOLDED;
const canUnfold = (feature) => feature.children.length > 0 && foldOf(feature) < widestFold(feature);

// Some models keep the prefix of Kconfig's symbols, and others drop it.
const withoutPrefix = (name) => name.replace(/^CONFIG_(?=.)/i, "");

// rankOf says how well a name matches what was typed, and 0 is best. For "Usb", the order is Usb, USB, UsbHost, HasUsb.
function rankOf(feature, typed) {
  const bare = withoutPrefix(typed.trim());
  const tests = [
    query === "" || feature.name === typed || feature.name === typed.trim(),
    feature.spellings.includes(typed.trim()),
    feature.spellings.some((name) => withoutPrefix(name) === bare),
    feature.spellings.some((name) => withoutPrefix(name).toLowerCase() === bare.toLowerCase()),
    feature.lowerName.startsWith(query),
    feature.lowerName.includes(query),
  ];
  return tests.includes(true) ? tests.indexOf(true) : NO_MATCH;
}

// match marks the features that have the text in their names and that have the finding, either of which may be empty.
// Among siblings, the way to the best match comes first. It returns the matches, the best first.
function match(typed, finding) {
  query = typed.trim().toLowerCase();
  isNarrowed = query !== "" || finding !== "";
  for (const feature of features) {
    feature.rank = finding === "" || feature.findings.includes(finding) ? rankOf(feature, typed) : NO_MATCH;
    feature.matches = feature.rank < NO_MATCH;
    feature.isWithinMatch = feature.matches || feature.parent?.isWithinMatch;
  }
  for (const feature of [base, ...features].reverse()) {
    const children = feature.children.sort((a, b) => a.bestRank - b.bestRank || a.number - b.number);
    feature.bestRank = Math.min(feature.rank, children[0]?.bestRank ?? NO_MATCH);
    feature.foldInSearch = foldToMatches(feature);
  }
  return features.filter((feature) => feature.matches).sort((a, b) => a.rank - b.rank);
}

// foldToMatches returns the fold that shows the matches below a feature and nothing else.
function foldToMatches(feature) {
  if (feature.children.every(leadsToMatch)) {
    return UNFOLDED;
  }
  return feature === base || feature.children.some(leadsToMatch) ? PARTLY : FOLDED;
}

function shownChildren(feature) {
  const fold = foldOf(feature);
  return feature.children.filter((child) => fold === UNFOLDED || (fold === PARTLY && leadsToMatch(child)));
}

// shownFeatures returns those that are neither filtered out nor folded away, from top to bottom. It gives each its
// row, and its place among the siblings that are shown. The others get the row -1.
function shownFeatures() {
  for (const feature of features) {
    feature.row = -1;
  }
  const shown = [];
  const waiting = [base];
  while (waiting.length > 0) {
    const feature = waiting.pop();
    if (feature !== base) {
      feature.row = shown.push(feature) - 1;
    }
    const children = shownChildren(feature);
    feature.hiddenChildren = feature.children.length - children.length;
    for (let i = children.length - 1; i >= 0; i--) {
      children[i].place = i + 1;
      children[i].places = children.length;
      waiting.push(children[i]);
    }
  }
  return shown;
}
