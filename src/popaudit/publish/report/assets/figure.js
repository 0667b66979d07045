// Keeps a figure drawn at the width that it has, and gives it its buttons.
"use strict";

const PRINT_WIDTH = 680;

/** `draw(width)` gives `{ legend, chart, notes }`. The function that is returned draws again. */
function mountFigure(figure, draw) {
  const holder = figure.querySelector(".chart");
  const buttons = ["SVG", "PNG"].map((format) =>
    element("button", { onclick: () => saveFigure(figure, format) }, `Save as ${format}`),
  );
  figure.append(element("p", { className: "save" }, ...buttons));
  let drawnAt = 0;

  function drawAt(width) {
    drawnAt = width;
    const { legend = [], chart, notes = [] } = draw(width);
    chart?.setAttribute("role", "img");
    chart?.setAttribute("aria-label", figure.querySelector("h3").textContent);
    holder.replaceChildren(
      element("p", { className: "legend" }, ...legend),
      chart ?? "",
      ...notes.map((note) => element("p", { className: "note" }, note)),
    );
  }

  const redraw = () => drawAt(holder.clientWidth);
  addEventListener("resize", () => holder.clientWidth !== drawnAt && redraw());
  addEventListener("beforeprint", () => drawAt(PRINT_WIDTH));
  addEventListener("afterprint", redraw);
  redraw();
  return redraw;
}
