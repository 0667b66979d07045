// The table of findings: filters, sorting and paging. The page's address can preset the filters.
"use strict";

{
  const form = document.querySelector("form");
  const filters = form.elements;
  const table = document.querySelector("table");
  const severities = [...filters.severity.options].slice(1);
  const places = new Map(pageData.places.map(([geo, name, href]) => [geo, { name, href }]));
  const checks = new Map(pageData.checks.map(([id, title, advice]) => [id, { title, advice }]));

  const columns = Object.entries(pageData.findings);
  const findings = pageData.findings.id.map((_, at) => {
    const own = Object.fromEntries(columns.map(([name, values]) => [name, values[at]]));
    const all = { ...own, ...places.get(own.geo), ...checks.get(own.check) };
    const state = own.waiver ? "waived" : own.severity;
    return {
      ...all,
      state,
      rank: severities.findIndex((option) => option.value === state),
      text: searchable([all.id, all.name, all.title, all.evidence, all.waiver].join(" ")),
    };
  });

  function rowOf({ id, state, severity, rank, name, href, year, check, title, ...said }) {
    const cell = (...children) => element("td", {}, ...children);
    const advice = state === "info" ? "" : said.advice;
    return element(
      "tr",
      {},
      cell(element("span", { className: `badge ${state}` }, severities[rank].text)),
      cell(href ? element("a", { href }, name) : name),
      cell(String(year)),
      cell(element("a", { href: `methods.html#check-${check}` }, title)),
      element(
        "td",
        { className: "text" },
        said.evidence,
        said.waiver && element("strong", {}, ` This ${severity} was waived: ${said.waiver}`),
        element("small", {}, advice && `${advice} `, element("code", {}, id)),
      ),
    );
  }

  const show = listing(table, { rowOf, pageSize: 50, noun: "finding" });

  function filter() {
    const { geo, check, severity, from, to, search } = Object.fromEntries(new FormData(form));
    const words = searchable(search).split(/\s+/);
    const wanted = (finding) =>
      (!geo || finding.geo === geo) &&
      (!check || finding.check === check) &&
      (!severity || finding.state === severity) &&
      (!from || finding.year >= Number(from)) &&
      (!to || finding.year <= Number(to)) &&
      words.every((word) => finding.text.includes(word));
    show(findings.filter(wanted));
  }

  /** The sort is stable, so the earlier order breaks ties. A second click reverses it. */
  function sortBy(button) {
    const [key, heading] = [button.dataset.sort, button.parentNode];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const { compare } = new Intl.Collator("en");
    findings.sort(
      ({ [key]: a }, { [key]: b }) => sign * (typeof a === "number" ? a - b : compare(a, b)),
    );
    table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    filter();
  }

  for (const [geo, { name }] of places) filters.geo.add(new Option(name, geo));
  for (const [id, { title }] of checks) filters.check.add(new Option(title, id));
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (filters.namedItem(name)) filters.namedItem(name).value = value;
  }
  for (const button of table.querySelectorAll("[data-sort]")) button.onclick = () => sortBy(button);
  form.addEventListener("input", filter);
  findings.sort((a, b) => b.year - a.year);
  sortBy(table.querySelector("[data-sort=rank]"));
}
