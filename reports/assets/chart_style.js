// What the charts have in common: colours, axes, numbers and legend swatches.
"use strict";

// No two series differ by hue alone: they also differ in lightness, dashes or shape.
const COLOURS = {
  ink: "#1d2733",
  slate: "#78828e",
  grey: "#bcc3cb",
  blue: "#2580cc",
  sky: "#9ccbee",
  red: "#a82f17",
  amber: "#f0b13a",
  wash: "#ebf5fc",
  range: "#b5d6f0",
  withheld: "#f8e1d9",
  undefined: "#f1f2f4",
};

const wholeNumber = d3.format("d");
const tickNumber = d3.format(",~f");

function number(value) {
  return d3.format(Math.abs(value) >= 100 ? ",.0f" : ",.2f")(value);
}

function plot(options) {
  const style = { fontSize: "12px", fontFamily: getComputedStyle(document.body).fontFamily };
  return Plot.plot({ marginTop: 30, marginRight: 18, marginBottom: 42, style, ...options });
}

/** An axis of whole years or ages, with half a step to spare at each end. */
function stepAxis([first, last], width, label) {
  const ticks = d3.ticks(first, last, Math.max(2, width / 90)).filter(Number.isInteger);
  const domain = [first - 0.5, last + 0.5];
  return {
    domain,
    ticks,
    label,
    tickFormat: wholeNumber,
    labelOffset: 36,
    labelAnchor: "center",
    labelArrow: false,
  };
}

/** An axis that a few extreme values cannot flatten. Those are drawn at its edge, and labelled. */
function valueAxis(values, label, { including, spread = 2.5 } = {}) {
  const [low, high] = [0.1, 0.9].map((share) => d3.quantile(values, share));
  const reach = spread * (high - low) || Infinity;
  const usual = values.filter((value) => value >= low - reach && value <= high + reach);
  const [least, most] = d3.extent([...usual, including]);
  const extent = least < most ? [least, most] : [(least ?? 0) - 1, (most ?? 0) + 1];
  const domain = d3.scaleLinear(extent, [0, 1]).nice(6).domain();
  return {
    domain,
    label,
    ticks: 6,
    tickFormat: d3.scaleLinear(domain, [0, 1]).tickFormat(6),
    grid: true,
    labelArrow: false,
  };
}

function within([least, most], value) {
  return Math.min(Math.max(value, least), most);
}

/** Room for the longest tick label of a vertical axis. */
function marginFor({ domain }) {
  return Math.max(36, 14 + 7 * d3.max(domain, (end) => tickNumber(end).length));
}

/** The figures of the points that lie beyond a vertical axis, written at its edge. */
function offScale(points, { domain: [least, most] }) {
  const edge = (beyond, arrow, place) => {
    // Neighbours would overprint each other, so the most extreme of them speaks for all.
    const outdone = (a) =>
      beyond.some((b) => Math.abs(a.x - b.x) <= 4 && Math.abs(b.y) > Math.abs(a.y));
    const text = ({ y }) => `${arrow} ${d3.format(",.3~r")(y)}`;
    const style = { ...place, fill: COLOURS.ink, stroke: "white", fontSize: 11 };
    return Plot.text(
      beyond.filter((a) => !outdone(a)),
      { x: "x", text, ...style },
    );
  };
  return [
    edge(
      points.filter(({ y }) => y > most),
      "↑",
      { frameAnchor: "top", dy: -13 },
    ),
    edge(
      points.filter(({ y }) => y < least),
      "↓",
      { frameAnchor: "bottom", dy: -3 },
    ),
  ];
}

/** One entry of a legend. `shape` is line, dashed, box, ring or one of Plot's symbols. */
function legendEntry(label, shape, colour) {
  const middle = { frameAnchor: "middle" };
  const line = { y: 0, stroke: colour, strokeWidth: 2 };
  const marks = {
    line: () => Plot.ruleY([0], line),
    dashed: () => Plot.ruleY([0], { ...line, strokeDasharray: "4,3" }),
    box: () => Plot.frame({ fill: colour, insetLeft: 3, insetRight: 3 }),
    ring: () => Plot.dot([0], { ...middle, r: 3, stroke: colour, strokeWidth: 1.2 }),
  };
  const mark = marks[shape]?.() ?? Plot.dot([0], { ...middle, r: 4, fill: colour, symbol: shape });
  const swatch = Plot.plot({ width: 20, height: 12, margin: 0, axis: null, marks: [mark] });
  return element("span", {}, swatch, label);
}

/** A series' status and reason at one x. */
function remarkAt({ remarks }, x) {
  const [, , status = "ok", reason = ""] = remarks.find(([a, b]) => a <= x && x <= b) ?? [];
  return { status, reason };
}

/** A value in words, as a tooltip gives it. */
function described({ y, status, reason }) {
  if (status === "ok") return number(y);
  return y === null ? `${status} (${reason})` : `${number(y)}, with a caveat (${reason})`;
}

/** A note for each reason why values are missing, withheld first. `which` names those it covers. */
function reasonNotes(gaps, which) {
  const groups = [...d3.group(gaps, ({ status, reason }) => status + reason).values()];
  groups.sort((a, b) => d3.descending(a[0].status, b[0].status) || b.length - a.length);
  return groups.map((some) => {
    const heading = some[0].status === "withheld" ? "Withheld: " : "Undefined: ";
    return element(
      "span",
      {},
      element("strong", {}, heading),
      `${which(some)}. ${some[0].reason}.`,
    );
  });
}
