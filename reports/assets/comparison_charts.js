// The charts across populations, by the `kind` that figures.toml gives each.
"use strict";

const MOST_IN_A_NOTE = 10;

const hasCaveat = ({ points }) => points.some(({ status }) => status === "caveat");

function summary({ name, points }, labels) {
  return [name, ...points.map((point, index) => `${labels[index]}: ${described(point)}`)].join(
    "\n",
  );
}

function someOf(items) {
  const more = items.length - MOST_IN_A_NOTE;
  return items.slice(0, MOST_IN_A_NOTE).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The populations that have all the series in a year, whether published or not. */
function rowsOf(places, keys, year) {
  return places.flatMap(({ geo, name, series }) => {
    if (!keys.every((key) => series[key]?.x.includes(year))) return [];
    const points = keys.map((key) => ({
      y: series[key].y[series[key].x.indexOf(year)],
      ...remarkAt(series[key], year),
    }));
    return [{ geo, name, points, gap: points.find(({ y }) => y === null) }];
  });
}

function leftOutNotes(rows) {
  const gaps = rows.filter(({ gap }) => gap).map(({ gap, name }) => ({ ...gap, name }));
  return reasonNotes(gaps, (some) => someOf(some.map(({ name }) => name)));
}

{
  const KINDS = { dots: dotChart, scatter: scatterChart };
  const search = document.querySelector("#filter input");

  function chosenPlaces() {
    const terms = search.value.split(",").map(searchable).filter(Boolean);
    const matches = ({ geo, name }) =>
      terms.some((term) => [geo, name].some((text) => searchable(text).startsWith(term)));
    return terms.length ? pageData.places.filter(matches) : pageData.places;
  }

  function mountComparison(figure) {
    const spec = JSON.parse(figure.dataset.spec);
    const labelsOf = (choice) => choice.series.map((key) => pageData.labels[key]);
    const options = spec.choices.map((choice) => new Option(labelsOf(choice).at(-1)));
    const [measure, year] = [element("select", {}, ...options), element("select")];
    const choice = () => spec.choices[measure.selectedIndex];
    const listYears = () =>
      year.replaceChildren(
        ...choice().years.map((each) => new Option(each, each, false, each === choice().year)),
      );
    const controls = [
      options.length > 1 && element("label", {}, "Measure", measure),
      element("label", {}, spec.period ?? "Year", year),
    ];
    figure.querySelector(".legend").before(element("form", { className: "controls" }, ...controls));
    listYears();

    const redraw = mountFigure(figure, (width) => {
      figure.querySelector(".subject").textContent = `${spec.period ?? ""} ${year.value}.`;
      const rows = rowsOf(chosenPlaces(), choice().series, Number(year.value));
      const drawn = rows.filter(({ gap }) => !gap);
      if (!drawn.length)
        return { notes: ["No value to show for this choice.", ...leftOutNotes(rows)] };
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
