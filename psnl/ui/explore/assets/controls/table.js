const PAGE_OF_ROWS = 100;

// A table that sorts by any column, can be searched once it is long, and shows more rows when asked.
// A column has a `title`, a row's `value`, and perhaps its `cell`. `state` outlasts a redraw.
function table(name, rows, columns, state) {
  const head = html("tr");
  const body = html("tbody");
  const end = html("div");
  const draw = () => {
    const wanted = state.filter?.toLowerCase() ?? "";
    const by = columns[state.by];
    const kept = rows.filter((row) =>
      row.some((cell) => typeof cell === "string" && cell.toLowerCase().includes(wanted)),
    );
    if (by)
      kept.sort(
        (a, b) =>
          state.sign *
          (typeof by.value(a) === "string"
            ? by.value(a).localeCompare(by.value(b), "en", { numeric: true })
            : by.value(a) - by.value(b)),
      );
    refill(
      head,
      columns.map(({ title, value }, at) => {
        const order = state.by === at && (state.sign > 0 ? "ascending" : "descending");
        const sort = () => {
          Object.assign(state, { sign: state.by === at ? -state.sign : at ? -1 : 1, by: at });
          draw();
        };
        return html("th", { "aria-sort": order }, value && button(title, sort));
      }),
    );
    const shown = kept.slice(0, (state.rows ??= PAGE_OF_ROWS));
    refill(
      body,
      shown.map((row) =>
        html(
          "tr",
          {},
          columns.map(({ value, cell }) => html("td", {}, cell ? cell(row) : whole(value(row)))),
        ),
      ),
    );
    const showMore = () => {
      state.rows += 4 * PAGE_OF_ROWS;
      draw();
    };
    refill(
      end,
      !kept.length && note("None matches."),
      kept.length > shown.length && link(`Show more of the ${whole(kept.length)}`, showMore),
    );
  };
  draw();
  const oninput = (event) => {
    state.filter = event.target.value;
    draw();
  };
  return [
    rows.length > 25 &&
      html("input", {
        type: "search",
        placeholder: "Filter",
        "aria-label": `Filter the ${name}`,
        value: state.filter,
        oninput,
      }),
    html("table", { class: name }, html("thead", {}, head), body),
    end,
  ];
}
