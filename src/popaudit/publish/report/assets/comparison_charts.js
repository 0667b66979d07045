// The charts across populations, by the `kind` that figures.toml gives each.
"use strict";

const MOST_NAMED = 50;
const MOST_IN_A_NOTE = 10;

/** A row for each population, with a dot for each series. Of very many, the two ends are shown. */
function dotChart(spec, labels, rows, width) {
  const sorted = d3.sort(rows, ({ points }) => -points[0].y);
  const cut = sorted.length > MOST_NAMED;
  const shown = cut ? [...sorted.slice(0, MOST_NAMED / 2), ...sorted.slice(-MOST_NAMED / 2)] : sorted;
  const axis = valueAxis(shown.flatMap(({ points }) => points.map(({ y }) => y)), spec.unit, { including: spec.reference });
  const x = (index) => (row) => within(axis.domain, row.points.at(index).y);
  const looks = [{ colour: COLOURS.ink, symbol: "circle" }, { colour: COLOURS.blue, symbol: "square" }];
  const names = new Map(shown.map(({ geo, name }) => [geo, name]));
  const marginLeft = Math.min(0.36 * width, 16 + 7 * d3.max(shown, ({ name }) => name.length));

  const marks = [
    Plot.axisY({ tickSize: 0, tickFormat: (geo) => names.get(geo), lineWidth: (marginLeft - 10) / 12.5, textOverflow: "ellipsis" }),
    spec.reference !== undefined && Plot.ruleX([spec.reference], { stroke: COLOURS.slate }),
    Plot.ruleY(shown, { y: "geo", x1: x(0), x2: x(-1), stroke: COLOURS.grey, strokeWidth: 2 }),
    labels.map((_, index) => {
      const { colour, symbol } = looks[index];
      const fill = (row) => (row.points[index].status === "caveat" ? "white" : colour);
      const text = (row) => (x(index)(row) === row.points[index].y ? null : number(row.points[index].y));
      return [
        Plot.dot(shown, { y: "geo", x: x(index), r: 3.6, symbol, stroke: colour, fill }),
        Plot.text(shown, { y: "geo", x: x(index), text, dy: -9, fontSize: 10 }),
      ];
    }),
    Plot.tip(shown, Plot.pointerY({ y: "geo", x: x(0), title: (row) => summary(row, labels) })),
  ];
  return {
    legend: labels.map((label, index) => legendEntry(label, looks[index].symbol, looks[index].colour)),
    chart: plot({
      width,
      height: 52 + 18 * shown.length,
      marginTop: 10,
      marginLeft,
      x: { ...axis, ticks: width / 110, labelAnchor: "right" },
      y: { domain: [...names.keys()], label: null, padding: 0.5, grid: true },
      color: { type: "identity" },
      marks: marks.filter(Boolean),
    }),
    notes: cut ? [`The highest and the lowest of ${tickNumber(rows.length)} populations. Search for others.`] : [],
  };
}

function scatterChart(spec, labels, rows, width) {
  const axes = spec.units.map((unit, index) => valueAxis(rows.map(({ points }) => points[index].y), unit));
  const [x, y] = axes.map(({ domain }, index) => (row) => within(domain, row.points[index].y));
  const beyond = rows.filter((row) => x(row) !== row.points[0].y || y(row) !== row.points[1].y);
  const shown = rows.filter((row) => !beyond.includes(row));
  const fill = (row) => (hasCaveat(row) ? "white" : COLOURS.blue);
  const [height, marginLeft] = [400, marginFor(axes[1])];
  const pixels = [d3.scaleLinear(axes[0].domain, [marginLeft, width]), d3.scaleLinear(axes[1].domain, [height - 70, 0])];
  const tags = shown.length <= MOST_NAMED ? placeLabels(shown, (row) => [pixels[0](x(row)), pixels[1](y(row))]) : [];
  const marks = [
    Plot.dot(shown, { x, y, r: 3.4, stroke: COLOURS.blue, fill }),
    tags.map(({ row, dx, dy }) => Plot.text([row], { x, y, dx, dy, text: "geo", fontSize: 10.5, lineWidth: 6, textOverflow: "ellipsis" })),
    Plot.tip(shown, Plot.pointer({ x, y, title: (row) => summary(row, labels) })),
  ];
  const far = beyond.map(({ name, points }) => `${name} (${points.map(({ y }) => number(y)).join(", ")})`);
  return {
    legend: [legendEntry(labels[1], "circle", COLOURS.blue)],
    chart: plot({ width, height, marginLeft, x: { ...axes[0], labelAnchor: "right" }, y: axes[1], color: { type: "identity" }, marks }),
    notes: far.length ? [`Beyond the axes: ${someOf(far)}.`] : [],
  };
}

/** Each label takes the first free side of its dot. One that finds none is left to the tooltip. */
function placeLabels(rows, position) {
  const taken = rows.map(position);
  const sides = [[0, -10], [14, 0], [-14, 0], [0, 11]];
  return rows.flatMap((row, index) => {
    const [x, y] = taken[index];
    const free = ([dx, dy]) => taken.every(([a, b], other) => other === index || Math.abs(a - x - dx) > 15 || Math.abs(b - y - dy) > 9);
    const side = sides.find(free);
    if (!side) return [];
    taken.push([x + side[0], y + side[1]]);
    return [{ row, dx: side[0], dy: side[1] }];
  });
}

const hasCaveat = ({ points }) => points.some(({ status }) => status === "caveat");

function summary({ name, points }, labels) {
  return [name, ...points.map((point, index) => `${labels[index]}: ${described(point)}`)].join("\n");
}

function someOf(items) {
  const more = items.length - MOST_IN_A_NOTE;
  return items.slice(0, MOST_IN_A_NOTE).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The populations that have all the series in a year, whether published or not. */
function rowsOf(places, keys, year) {
  return places.flatMap(({ geo, name, series }) => {
    if (!keys.every((key) => series[key]?.x.includes(year))) return [];
    const points = keys.map((key) => ({ y: series[key].y[series[key].x.indexOf(year)], ...remarkAt(series[key], year) }));
    return [{ geo, name, points, gap: points.find(({ y }) => y === null) }];
  });
}

function leftOutNotes(rows) {
  return d3
    .flatGroup(rows.filter(({ gap }) => gap), ({ gap }) => gap.status, ({ gap }) => gap.reason)
    .sort((a, b) => d3.descending(a[0], b[0]))
    .map(([status, reason, all]) => gapNote(status, reason, someOf(all.map(({ name }) => name))));
}

{
  const KINDS = { dots: dotChart, scatter: scatterChart };
  const search = document.querySelector("#filter input");

  function chosenPlaces() {
    const terms = search.value.split(",").map(searchable).filter(Boolean);
    const matches = ({ geo, name }) => terms.some((term) => [geo, name].some((text) => searchable(text).startsWith(term)));
    return terms.length ? pageData.places.filter(matches) : pageData.places;
  }

  function mountComparison(figure) {
    const spec = JSON.parse(figure.dataset.spec);
    const labelsOf = (choice) => choice.series.map((key) => pageData.labels[key]);
    const options = spec.choices.map((choice) => new Option(labelsOf(choice).at(-1)));
    const [measure, year] = [element("select", {}, ...options), element("select")];
    const choice = () => spec.choices[measure.selectedIndex];
    const listYears = () => year.replaceChildren(...choice().years.map((each) => new Option(each, each, false, each === choice().year)));
    const controls = [options.length > 1 && element("label", {}, "Measure", measure), element("label", {}, spec.period ?? "Year", year)];
    figure.querySelector(".legend").before(element("form", { className: "controls" }, ...controls));
    listYears();

    const redraw = mountFigure(figure, (width) => {
      figure.querySelector(".subject").textContent = `${spec.period ?? ""} ${year.value}.`;
      const rows = rowsOf(chosenPlaces(), choice().series, Number(year.value));
      const drawn = rows.filter(({ gap }) => !gap);
      if (!drawn.length) return { notes: ["No value to show for this choice.", ...leftOutNotes(rows)] };
      const { legend, chart, notes } = KINDS[spec.kind](spec, labelsOf(choice()), drawn, width);
      if (drawn.some(hasCaveat)) legend.push(legendEntry("Hollow: caveat", "ring", COLOURS.ink));
      return { legend, chart, notes: [...notes, ...leftOutNotes(rows)] };
    });
    measure.onchange = () => (listYears(), redraw());
    year.onchange = redraw;
    return redraw;
  }

  const redraws = [...document.querySelectorAll("figure")].map(mountComparison);
  search.oninput = () => redraws.forEach((redraw) => redraw());
}
