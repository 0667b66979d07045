// Lines over years or ages. A value that is withheld or undefined is a gap, with its reason.
"use strict";

const MOST_GAP_NOTES = 6;

/** Each series has label, colour, x, y and remarks, and may have dashed, adjusted and tag. */
function lineChart(spec, series, { width, extent, family = false }) {
  const lines = series
    .map((each) => ({ ...each, points: pointsOf(each, extent) }))
    .filter((line) => line.points.some((point) => point.status));
  const points = lines.flatMap((line) => line.points).filter((point) => point.status);
  const published = points.filter((point) => point.y !== null);
  const gaps = points.filter((point) => point.y === null);
  const ranges = lines.flatMap(rangesOf);
  const level = spec.reference ?? (spec.zero ? 0 : undefined);
  const y = valueAxis(
    [...published, ...ranges].map((point) => point.y),
    spec.unit,
    { including: level, spread: family ? Infinity : undefined },
  );
  const edges = { x1: (point) => point.x - 0.5, x2: (point) => point.x + 0.5 };
  // In a family, a band would seem to withhold the other members too. The notes name the gaps.
  const gapsOf = (status) => gaps.filter((point) => !family && point.status === status);

  const marks = [
    spec.shade &&
      Plot.rect([spec.shade], { x1: "from", x2: "to", fill: COLOURS.sky, fillOpacity: 0.2 }),
    ["undefined", "withheld"].map((status) =>
      Plot.rect(gapsOf(status), { ...edges, fill: COLOURS[status], shapeRendering: "crispEdges" }),
    ),
    Plot.gridY({ ticks: y.ticks }),
    Plot.rect(ranges, {
      ...edges,
      y1: "from",
      y2: "y",
      fill: COLOURS.amber,
      fillOpacity: 0.55,
      clip: true,
      shapeRendering: "crispEdges",
    }),
    level !== undefined && Plot.ruleY([level], { stroke: COLOURS.slate }),
    lines.map(lineMarks),
    endLabels(lines, y),
    offScale(published, y),
    tooltips(points),
  ];
  const legend = [
    ...lines.map((line) => legendEntry(line.label, line.dashed ? "dashed" : "line", line.colour)),
    published.some((point) => point.status === "caveat") &&
      legendEntry("Caveat", "ring", COLOURS.ink),
    ranges.length && legendEntry("How far a finding could move it", "box", COLOURS.amber, 0.55),
    gapsOf("withheld").length && legendEntry("Withheld", "box", COLOURS.withheld),
    gapsOf("undefined").length && legendEntry("Undefined", "box", COLOURS.undefined),
    spec.shade && legendEntry(spec.shade.label, "box", COLOURS.sky, 0.2),
  ];
  const x = stepAxis(extent, width, family ? "Age" : "Year");
  const chart = plot({
    width,
    height: 290,
    marginRight: family ? 36 : 18,
    marginLeft: marginFor(y),
    x,
    y: { ...y, grid: false },
    marks: marks.filter(Boolean),
  });
  return { legend, chart, notes: gapNotes(gaps, family ? "at ages " : "in ") };
}

/** A point for every step, so that a line breaks where the series has none. */
function pointsOf(series, [first, last]) {
  const values = new Map(d3.zip(series.x, series.y));
  return d3
    .range(first, last + 1)
    .map((x) => ({
      x,
      y: values.get(x) ?? null,
      label: series.label,
      ...(values.has(x) && remarkAt(series, x)),
    }));
}

/** From each published value to its value under an assumption. A withheld one stays unseen. */
function rangesOf({ points, adjusted = [] }) {
  const published = new Map(points.map(({ x, y }) => [x, y]));
  const ranges = adjusted.map(([x, y]) => ({ x, y, from: published.get(x) ?? null }));
  return ranges.filter(({ from }) => from !== null);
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

/** One sentence for each status and reason, withheld first. */
function gapNotes(gaps, preposition) {
  const where = ([label, points]) => `${label} ${preposition}${spans(points.map(({ x }) => x))}`;
  const notes = d3
    .flatGroup(
      gaps,
      (gap) => gap.status,
      (gap) => gap.reason,
    )
    .sort((a, b) => d3.descending(a[0], b[0]) || b[2].length - a[2].length)
    .map(([status, reason, points]) => {
      const places = d3
        .groups(points, (point) => point.label)
        .map(where)
        .join("; ");
      return gapNote(status, reason, places);
    });
  const more = notes.length - MOST_GAP_NOTES;
  return more > 1
    ? [...notes.slice(0, MOST_GAP_NOTES), `${more} more reasons: point at a gap.`]
    : notes;
}

/** 2001, 2002, 2003 and 2010 as "2001–2003, 2010". */
function spans(steps) {
  return d3
    .groups(steps, (step, index) => step - index)
    .map(([, run]) => (run.length > 1 ? `${run[0]}–${run.at(-1)}` : run[0]))
    .join(", ");
}
