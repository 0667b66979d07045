// Keeps a figure drawn at the width that it has, and gives it its buttons.
"use strict";

const LEAST_WIDTH = 260;
const PRINT_WIDTH = 680;

/** `draw(width)` gives `{ legend, chart, notes }`. The function that is returned draws again. */
function mountFigure(figure, draw) {
  const part = (name) => figure.querySelector(`.${name}`);
  const buttons = ["SVG", "PNG"].map((format) =>
    element("button", { onclick: () => saveFigure(figure, format) }, `Save as ${format}`),
  );
  part("below").append(element("p", { className: "save" }, ...buttons));
  let drawnAt = 0;

  function drawAt(width) {
    drawnAt = width;
    const { legend = [], chart, notes = [] } = draw(width);
    chart?.setAttribute("role", "img");
    chart?.setAttribute("aria-label", figure.querySelector("h3").textContent);
    part("legend").replaceChildren(...legend.filter(Boolean));
    part("chart").replaceChildren(chart ?? "");
    part("notes").replaceChildren(...notes.map((note) => element("p", {}, note)));
  }

  const room = () => Math.max(figure.clientWidth, LEAST_WIDTH);
  const redraw = () => drawAt(room());
  addEventListener("resize", () => room() !== drawnAt && redraw());
  addEventListener("beforeprint", () => drawAt(PRINT_WIDTH));
  addEventListener("afterprint", redraw);
  redraw();
  return redraw;
}
