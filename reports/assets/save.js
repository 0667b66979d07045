// Saves a figure as it stands on the page, with its title, legend, notes and source.
"use strict";

const SAVE_MARGIN = 20;

async function saveFigure(figure, format) {
  const svg = figureAsSvg(figure);
  const drawing = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  const href = URL.createObjectURL(format === "PNG" ? await asPng(drawing) : drawing);
  const page = location.pathname.match(/([^/]*)\.html$/)[1];
  const download = `${page}-${figure.id.replace("chart-", "")}.${format.toLowerCase()}`;
  element("a", { href, download }).click();
}

function figureAsSvg(figure) {
  const copy = figure.cloneNode(true);
  copy.querySelectorAll(".save, form").forEach((control) => control.remove());
  copy.style = `display: block; position: absolute; width: ${figure.clientWidth}px`;
  figure.after(copy); // The browser lays the text out, and the lines are then read off.

  const frame = copy.getBoundingClientRect();
  const [width, height] = [frame.width, frame.height].map((size) =>
    Math.ceil(size + 2 * SAVE_MARGIN),
  );
  const svg = d3.create("svg").attr("width", width).attr("height", height);
  svg.attr("viewBox", [0, 0, width, height]).attr("font-family", getComputedStyle(copy).fontFamily);
  svg.append("rect").attr("width", width).attr("height", height).attr("fill", "white");
  const at = (node, x, y) =>
    node.attr("x", x - frame.left + SAVE_MARGIN).attr("y", y - frame.top + SAVE_MARGIN);

  for (const chart of copy.querySelectorAll("svg")) {
    const { left, top } = chart.getBoundingClientRect();
    at(
      svg.append(() => chart.cloneNode(true)),
      left,
      top,
    ).attr("overflow", "visible");
  }
  for (const { text, box, style } of linesOfText(copy)) {
    at(svg.append("text"), box.left, box.top + 0.8 * box.height)
      .attr("font-size", style.fontSize)
      .attr("font-weight", style.fontWeight)
      .attr("fill", style.color)
      .text(text);
  }
  copy.remove();
  return svg.node();
}

function* linesOfText(root) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const range = new Range();
  for (let node; (node = walker.nextNode());) {
    if (node.parentElement.closest("svg")) continue;
    const words = [...node.data.matchAll(/\S+/g)].map(({ 0: word, index }) => {
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      return { word, box: [...range.getClientRects()].at(-1) };
    });
    const style = getComputedStyle(node.parentElement);
    for (const line of d3.group(words, ({ box }) => Math.round(box.top)).values()) {
      yield { text: line.map(({ word }) => word).join(" "), box: line[0].box, style };
    }
  }
}

async function asPng(drawing, scale = 2) {
  const image = element("img", { src: URL.createObjectURL(drawing) });
  await image.decode();
  const canvas = element("canvas", { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
