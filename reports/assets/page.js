// What every page shares. These are classic scripts, as browsers refuse modules from file://.
"use strict";

document.documentElement.classList.add("scripted");
document.addEventListener("submit", (event) => event.preventDefault());

const pageData = JSON.parse(document.getElementById("data")?.textContent ?? "null");

/** A new element. Strings become text nodes, so text from input files is never read as markup. */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

/** Text as a search sees it: without case or accents. */
function searchable(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}
