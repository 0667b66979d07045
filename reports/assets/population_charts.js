// The charts of a population's page, by the `kind` that figures.toml gives each.
"use strict";

function balanceChart(spec, series, { width, steps }) {
  const terms = series
    .map((each) => ({ ...each, points: pointsOf(each, steps).filter(({ y }) => y !== null) }))
    .filter((term) => term.points.length);
  const points = terms.flatMap((term) =>
    term.points.map((point) => ({ ...point, fill: term.colour })),
  );
  const sums = (wanted, label) =>
    d3
      .rollups(
        points.filter(wanted),
        (all) => d3.sum(all, ({ y }) => y),
        ({ x }) => x,
      )
      .map(([x, y]) => ({ x, y, label, status: "ok" }));
  const growth = sums(() => true, "Population change");
  const heights = [...sums(({ y }) => y > 0), ...sums(({ y }) => y < 0)];
  const y = valueAxis(
    heights.map((bar) => bar.y),
    spec.unit,
    { including: 0 },
  );
  const marks = [
    Plot.rectY(points, {
      x1: ({ x }) => x - 0.4,
      x2: ({ x }) => x + 0.4,
      y: "y",
      fill: "fill",
      clip: true,
    }),
    Plot.ruleY([0], { stroke: COLOURS.slate }),
    Plot.dot(growth, {
      x: "x",
      y: "y",
      r: width > 8 * growth.length ? 2.6 : 1.4,
      fill: COLOURS.ink,
      stroke: "white",
      strokeWidth: 0.6,
      clip: true,
    }),
    offScale(heights, y),
    tooltips([...points, ...growth]),
  ];
  const x = stepAxis(d3.extent(steps), width, "Year");
  return {
    legend: [
      ...terms.map((term) => legendEntry(term.label, "box", term.colour)),
      legendEntry("Population change", "circle", COLOURS.ink),
    ],
    chart: plot({
      width,
      height: 320,
      marginLeft: marginFor(y),
      x,
      y,
      color: { type: "identity" },
      marks,
    }),
  };
}

/** Lines by age for several years or cohorts, the latest one darkest. */
function familyChart(spec, series, { width }) {
  const shade = d3.scaleLinear([series.length - 1, -0.5], [0.05, 0.85]);
  const members = series.map((each, index) => ({
    ...each,
    label: `${spec.member} ${each.key.split("/")[1]}`,
    tag: each.key.split("/")[1],
    colour: d3.interpolateViridis(shade(index)),
  }));
  const steps = d3.sort(d3.union(...series.map((each) => each.x)));
  return lineChart(spec, members, { width, steps, family: true });
}

{
  const KINDS = { balance: balanceChart, lexis: lexisChart, lines: lineChart, family: familyChart };
  const period = document.querySelector(".period select");

  const redraws = [...document.querySelectorAll("figure")].map((figure) => {
    const spec = JSON.parse(figure.dataset.spec);
    const series = spec.series.map((key) => ({
      ...pageData[key],
      key,
      colour: COLOURS[pageData[key].colour],
    }));
    const subject = series.filter(({ key }) => !spec.background?.includes(key));
    const [first, last] = d3.extent(subject.flatMap((each) => each.x));
    return mountFigure(figure, (width) => {
      // A series that ended before the chosen years is shown whole, and not as an empty frame.
      const from = Number(period.value);
      const steps = d3.range(from <= last ? Math.max(first, from) : first, last + 1);
      return KINDS[spec.kind](spec, series, { width, steps });
    });
  });
  period.onchange = () => redraws.forEach((redraw) => redraw());
}
