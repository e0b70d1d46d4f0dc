"use strict";

// element returns a new element. Strings among the children become text, never markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// addCopyButton puts a button beside the command in a box. Where the clipboard is closed to the page,
// the button leaves the command selected.
function addCopyButton(box) {
  const command = box.querySelector("pre");
  const button = element("button", "", "Copy");
  button.setAttribute("aria-live", "polite");
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(command);
    try {
      await navigator.clipboard.writeText(command.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
  });
  box.append(button);
}

// A browser takes a,b,c or USB_HOST_DRIVER for one word, and breaks it wherever the line ends. It also parts --flag
// and ?input from their signs.
const FRAGILE = /(\S{12,}|\S*(?:--|\?)\S+)/;
const AFTER_COMMA = /(?<=,)(?!\d{3}\b)/; // but not within 16,560
const JOINT = /(?<=[_/.(=])(?=[\p{L}\p{N}])|(?<=\p{Ll})(?=\p{Lu})/gu;

const AS_IT_IS = "script, noscript, option, .bulk"; // not shown, or not until a list is opened

const withBreaks = (parts) => parts.flatMap((part, i) => (i === 0 ? [part] : [document.createElement("wbr"), part]));

// jointed returns the nodes for a name, or a slice of it, that may break after an underscore or before the capital in
// FrontLight.
function jointed(name, start = 0, end = name.length) {
  const joints = [...name.matchAll(JOINT)].map((joint) => joint.index).filter((at) => start <= at && at < end);
  const cuts = [start, ...joints, end];
  return withBreaks(cuts.slice(1).map((to, i) => name.slice(cuts[i], to)));
}

// letBreak has the text in an element break at spaces and commas. Only a name that is longer than a whole line
// breaks at its joints. The text that is copied stays the same.
function letBreak(container) {
  const word = (name) => (FRAGILE.test(name) ? element("span", "word", ...jointed(name)) : name);
  const nodesOf = (text) => (FRAGILE.test(text) ? withBreaks(text.split(AFTER_COMMA).map(word)) : text);
  const walker = document.createTreeWalker(container, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) {
    texts.push(walker.currentNode);
  }
  for (const text of texts.filter((node) => !node.parentElement.matches(AS_IT_IS) && FRAGILE.test(node.data))) {
    text.replaceWith(...text.data.split(FRAGILE).flatMap(nodesOf));
  }
}

// followLinks calls reveal with the fragment of the address: now, and whenever a link is followed.
function followLinks(reveal) {
  const follow = () => reveal(location.hash.slice(1));
  document.addEventListener("click", (event) => {
    if (event.target.closest("a")?.hash === location.hash) {
      setTimeout(follow); // the address will not change
    }
  });
  addEventListener("hashchange", follow);
  follow();
}

document.querySelectorAll(".command").forEach(addCopyButton);
document.querySelectorAll("header, footer, main").forEach(letBreak);
for (const list of document.querySelectorAll(".bulk")) {
  const onOpen = () => {
    list.classList.remove("bulk");
    letBreak(list);
  };
  list.closest("details").addEventListener("toggle", onOpen, { once: true });
}
