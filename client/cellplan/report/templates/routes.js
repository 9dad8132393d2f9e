// Finds any part's routes. Names go into the page only as text.
(() => {
  const MOST = 10;
  const data = JSON.parse(document.getElementById("route-data").textContent);
  const [[cells, machines, parts], colours, compared] = data;
  const search = document.getElementById("part-search");
  const [input, output] = search.querySelectorAll("input, output");
  const rows = document.querySelector("#routes tbody");
  const firstRows = [...rows.children];

  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
  }

  function leg([cell, ...stops]) {
    const visits = stops.map((n) => machines[n]).join(" → ");
    const node = element("span", element("strong", cells[cell]), " ", visits);
    node.style.setProperty("--cell", colours[cell] ?? "gray");
    return node;
  }

  function route(legs) {
    const node = element("td", ...(legs?.length ? legs.map(leg) : [legs ? "Bought" : "Not known"]));
    node.className = "route";
    return node;
  }

  function row([part, note, today, planned]) {
    const heading = element("th", part, element("small", note.replaceAll(" %", "\u00a0%")));
    return element("tr", heading, ...(compared ? [today, planned] : [planned]).map(route));
  }

  function show() {
    const asked = input.value.trim().toLowerCase();
    const found = parts.filter(([part]) => part.toLowerCase().includes(asked));
    // The shortest names first, so that P1 is not lost among P10 to P199.
    found.sort(([one], [other]) => one.length - other.length);
    rows.replaceChildren(...(asked ? found.slice(0, MOST).map(row) : firstRows));
    output.value = `Showing ${rows.children.length} of ${found.length.toLocaleString("en")}`;
  }

  input.addEventListener("input", show);
  search.hidden = false;
  show();
})();
