
// revealProblem opens the problem that has an ID, and takes the keyboard there.
function revealProblem(id) {
  const problem = document.getElementById(id);
  if (problem instanceof HTMLDetailsElement) {
    problem.open = true;
    problem.querySelector("summary").focus();
  }
}

// pinTests tells the styles how much of the matrix the pinned headings cover, so that nothing is scrolled under them.
function pinTests(view) {
  const corner = view.querySelector("thead th").getBoundingClientRect();
  view.style.scrollPaddingLeft = `${corner.width}px`;
  view.style.scrollPaddingTop = `${view.querySelector("thead").offsetHeight}px`;
}

// showWhole is for a link that Tab has reached. The browser is content if any part of it is in view.
function showWhole(link) {
  link.closest("tr").querySelector("th").scrollIntoView({ block: "nearest", inline: "nearest" });
  link.closest("td").scrollIntoView({ block: "nearest", inline: "nearest" });
}

const matrix = document.querySelector(".matrix")?.parentElement;
if (matrix) {
  new ResizeObserver(() => pinTests(matrix)).observe(matrix);
  matrix.addEventListener("focusin", ({ target }) => target.matches("a:focus-visible") && showWhole(target));
}
followLinks(revealProblem);
