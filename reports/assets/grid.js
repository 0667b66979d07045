// The overview's grid: other views of the same rows, search, order and paging.
"use strict";

{
  const section = document.getElementById("populations");
  const table = section.querySelector("table");
  const { view, order, search } = section.querySelector("form").elements;
  const rows = [...table.tBodies[0].rows];
  const legend = () => JSON.parse(view.selectedOptions[0].dataset.legend);

  function painted(row) {
    const letters = row.dataset.views.split(" ")[view.selectedIndex];
    row.querySelectorAll(".strip i").forEach((cell, at) => (cell.className = letters[at]));
    return row;
  }

  const show = listing(table, { rowOf: painted, pageSize: 100, noun: "population" });

  function update() {
    const wanted = searchable(search.value);
    const matching = rows.filter((row) =>
      searchable(`${row.dataset.geo} ${row.cells[0].textContent}`).includes(wanted),
    );
    if (order.value === "errors") matching.sort((a, b) => b.dataset.errors - a.dataset.errors);
    show(matching);
    const entries = Object.entries(legend()).map(([className, label]) =>
      element("span", {}, element("i", { className }), label),
    );
    section.querySelector(".key").replaceChildren(...entries);
  }

  table.addEventListener("mouseover", ({ target }) => {
    if (!target.matches(".strip i")) return;
    const year = Number(table.dataset.firstYear) + [...target.parentNode.children].indexOf(target);
    const name = target.closest("tr").cells[0].textContent;
    target.title = `${name}, ${year}: ${legend()[target.className] ?? "No data"}`;
  });
  section.addEventListener("input", update);
  update();
}
