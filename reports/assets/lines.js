// Lines over years or ages. A value that is withheld or undefined is a gap, with its reason.
"use strict";

const MOST_GAP_NOTES = 6;

/**
 * Each series has label, colour, x, y and remarks, and may have dashed, adjusted and tag.
 * `steps` are the years to draw, or the ages if the lines are a `family`.
 */
function lineChart(spec, series, { width, steps, family = false }) {
  const lines = series
    .map((each) => ({ ...each, points: pointsOf(each, steps) }))
    .filter((line) => line.points.some((point) => point.status));
  const points = lines.flatMap((line) => line.points).filter((point) => point.status);
  const published = points.filter((point) => point.y !== null);
  const gaps = points.filter((point) => point.y === null);
  const ranges = lines.flatMap(rangesOf);
  // In a family, a band would seem to withhold the other members too. The notes name the gaps.
  const shadings = shadingsOf(spec, family ? [] : gaps, ranges);

  const values = [...published.map(({ y }) => y), ...ranges.flatMap(({ y1, y2 }) => [y1, y2])];
  const spread = family ? Infinity : undefined;
  const y = valueAxis(values, spec.unit, { including: spec.reference, spread });
  const chart = plot({
    width,
    height: 290,
    marginRight: family ? 36 : 18,
    marginLeft: marginFor(y),
    x: stepAxis(d3.extent(steps), width, family ? "Age" : "Year"),
    y: { ...y, grid: false, inset: 4 },
    marks: [
      shadings.map(({ mark }) => mark),
      Plot.gridY({ ticks: y.ticks }),
      Plot.ruleY([spec.reference], { stroke: COLOURS.slate }),
      lines.map(lineMarks),
      endLabels(lines, y),
      offScale(published, y),
      tooltips(points),
    ],
  });
  const doubted = published.some((point) => point.status === "caveat");
  const legend = [
    ...lines.map((line) => legendEntry(line.label, line.dashed ? "dashed" : "line", line.colour)),
    doubted && legendEntry("Caveat", "ring", COLOURS.ink),
    ...shadings.map(({ entry }) => entry),
  ];
  return { legend, chart, notes: gapNotes(gaps, family ? "at ages " : "in ") };
}

/** A point for every step, so that a line breaks where the series has none. */
function pointsOf(series, steps) {
  const values = new Map(d3.zip(series.x, series.y));
  return steps.map((x) => ({
    x,
    y: values.get(x) ?? null,
    label: series.label,
    ...(values.has(x) && remarkAt(series, x)),
  }));
}

/** The span of a published value and its values under assumptions. A withheld one has none. */
function rangesOf({ points, adjusted = [] }) {
  const byYear = d3.group(adjusted, ([year]) => year);
  return points
    .filter(({ x, y }) => y !== null && byYear.has(x))
    .map(({ x, y }) => {
      const [y1, y2] = d3.extent([y, ...byYear.get(x).map(([, value]) => value)]);
      return { x, y1, y2 };
    });
}

/** What lies behind the lines, each as a mark and its entry in the legend. */
function shadingsOf({ shade }, gaps, ranges) {
  const year = { x1: ({ x }) => x - 0.5, x2: ({ x }) => x + 0.5 };
  const having = (status) => gaps.filter((gap) => gap.status === status);
  const shadings = [
    [shade?.label, shade ? [shade] : [], COLOURS.wash, { x1: "from", x2: "to" }],
    ["Undefined", having("undefined"), COLOURS.undefined, year],
    ["Withheld", having("withheld"), COLOURS.withheld, year],
    ["How far a finding could move it", ranges, COLOURS.range, { ...year, y1: "y1", y2: "y2" }],
  ];
  return shadings
    .filter(([, boxes]) => boxes.length)
    .map(([label, boxes, fill, edges]) => ({
      mark: Plot.rect(boxes, { ...edges, fill, clip: true, shapeRendering: "crispEdges" }),
      entry: legendEntry(label, "box", fill),
    }));
}

function lineMarks({ points, colour, dashed }) {
  const at = { x: "x", y: "y" };
  const known = (index) => (points[index]?.y ?? null) !== null;
  const alone = points.filter((_, index) => !known(index - 1) && !known(index + 1));
  const doubted = points.filter((point) => point.status === "caveat");
  return [
    Plot.line(points, {
      ...at,
      stroke: colour,
      strokeWidth: 2,
      strokeDasharray: dashed && "5,3",
      clip: true,
    }),
    Plot.dot(alone, { ...at, r: 2.5, fill: colour, clip: true }),
    Plot.dot(doubted, {
      ...at,
      r: 2.2,
      stroke: colour,
      strokeWidth: 1.1,
      fill: "white",
      clip: true,
    }),
  ];
}

/** Each `tag` at the end of its line, moved up where it would overprint another. */
function endLabels(lines, { domain }) {
  const ends = lines.flatMap(({ tag, points }) => {
    const end = points.findLast(({ y }) => y !== null);
    return tag && end ? [{ ...end, tag }] : [];
  });
  const room = 0.055 * (domain[1] - domain[0]);
  for (const [lower, upper] of d3.pairs(ends.sort((a, b) => a.y - b.y))) {
    if (Math.abs(upper.x - lower.x) < 4) upper.y = Math.max(upper.y, lower.y + room);
  }
  const style = { dx: 6, textAnchor: "start", fontSize: 11, fill: COLOURS.ink, stroke: "white" };
  return Plot.text(ends, { x: "x", y: "y", text: "tag", ...style });
}

function tooltips(points) {
  const title = ([x, all]) =>
    [x, ...all.map((each) => `${each.label}: ${described(each)}`)].join("\n");
  const options = { x: ([x]) => x, title, frameAnchor: "top", lineWidth: 26 };
  return Plot.tip(
    d3.groups(points, (point) => point.x),
    Plot.pointerX(options),
  );
}

function gapNotes(gaps, preposition) {
  const where = ([label, points]) => `${label} ${preposition}${spans(points.map(({ x }) => x))}`;
  const notes = reasonNotes(gaps, (some) => {
    const byLine = d3.groups(some, (gap) => gap.label);
    return byLine.map(where).join("; ");
  });
  if (notes.length <= MOST_GAP_NOTES + 1) return notes;
  const more = `${notes.length - MOST_GAP_NOTES} more reasons: point at a gap.`;
  return [...notes.slice(0, MOST_GAP_NOTES), more];
}

/** 2001, 2002, 2003 and 2010 as "2001–2003, 2010". */
function spans(steps) {
  return d3
    .groups(steps, (step, index) => step - index)
    .map(([, run]) => (run.length > 1 ? `${run[0]}–${run.at(-1)}` : run[0]))
    .join(", ");
}
