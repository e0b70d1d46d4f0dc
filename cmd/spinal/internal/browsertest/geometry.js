// These functions measure where the browser has put text. They know nothing of the page's styles.

const SLACK = 1; // pixels, for rounding

const matching = (selector) => {
  const elements = [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  if (elements.length === 0) {
    throw new Error(`nothing matches ${selector}`);
  }
  return elements;
};

// runsIn returns each match of a pattern in the text of an element, with a box for each line that it is on.
const runsIn = (element, pattern) => {
  const runs = [];
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    for (const match of node.data.matchAll(pattern)) {
      const range = new Range();
      range.setStart(node, match.index);
      range.setEnd(node, match.index + match[0].length);
      runs.push({ text: match[0], boxes: [...range.getClientRects()] });
    }
  }
  return runs;
};

const inkOf = (element) => runsIn(element, /\S+/g).flatMap((run) => run.boxes);

const outOfView = (element) => {
  const shows = (x, y) => element.contains(document.elementFromPoint(x, y));
  const showsWhole = (box) => {
    const inset = box.height / 4;
    return shows(box.left + SLACK, box.top + inset) && shows(box.right - SLACK, box.bottom - inset);
  };
  return inkOf(element).every(showsWhole) ? [] : [element.textContent];
};

const cutAtTheSide = (element) => {
  let left = 0;
  let right = document.documentElement.clientWidth;
  for (let around = element; around; around = around.parentElement) {
    if (getComputedStyle(around).overflowX !== "visible") {
      const box = around.getBoundingClientRect();
      left = Math.max(left, box.left);
      right = Math.min(right, box.left + around.clientLeft + around.clientWidth);
    }
  }
  const fits = (box) => box.left >= left - SLACK && box.right <= right + SLACK;
  return inkOf(element).every(fits) ? [] : [element.textContent];
};

const brokenWords = (element) => {
  const isBroken = (run) => run.boxes.some((box) => box.top !== run.boxes[0].top);
  return runsIn(element, /[\p{L}\p{N}]+/gu).filter(isBroken).map((run) => run.text);
};
