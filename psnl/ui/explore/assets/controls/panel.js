// The panel beside the picture: about the whole view, or about what is selected.

function panelOf(app) {
  const {
    scene,
    data: { details },
  } = app;
  if (scene.kind === "map") return mapPanel(app);
  if (details.edge) return edgePanel(app, details);
  return details.nodes.length === 1 ? nodePanel(app, details) : groupPanel(app, details);
}

const section = (title, ...content) => html("section", {}, html("h3", {}, title), content);
const note = (...content) => html("p", { class: "note" }, content);
const actions = (...buttons) => html("div", { class: "actions" }, buttons);
const link = (label, onclick, title) => button(label, onclick, { class: "link", title });
const facts = (rows) =>
  html(
    "dl",
    {},
    rows.filter(Boolean).map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
  );
const heading = (app, title, closable) =>
  html(
    "header",
    {},
    html("h2", {}, title),
    closable && iconButton("Clear the selection", "close", () => app.select([])),
  );

function moduleTable(app) {
  return table(
    "modules",
    app.scene.parts,
    [
      {
        title: "Module",
        value: (row) => row[1],
        cell: ([id, name]) => link(name, () => app.open("module", id)),
      },
      { title: "Nodes", value: (row) => row[2] },
    ],
    app.panelState,
  );
}

function mapPanel(app) {
  const { detail } = app.scene;
  const choice = (value, label) =>
    button(label, () => app.open("map", value), { "aria-pressed": String(detail === value) });
  return [
    html(
      "header",
      {},
      html("h2", {}, "Modules"),
      html("div", { class: "switch" }, choice("broad", "Broad"), choice("fine", "Fine")),
    ),
    note(
      detail === "broad"
        ? "Large groups of nodes with many edges among them."
        : "Tight groups, the size of protein complexes.",
      " Click one to open it.",
    ),
    moduleTable(app),
  ];
}

function groupPanel(app, { nodes, terms }) {
  const { scene } = app;
  const some = nodes.length > 0;
  return [
    heading(app, some ? `${whole(nodes.length)} selected nodes` : "This view", some),
    some
      ? note(clipped(nodes.map((key) => app.labelOf(key)).join(", "), 160))
      : note("Click a node or an edge for details. Double-click a node to add its partners."),
    actions(
      nodes.length === 2 &&
        button("Strongest paths", () =>
          app.open("path", ...nodes.map((key) => app.drawing.nodes.get(key).node.id)),
        ),
      !some && scene.undrawn > 0 && !scene.full && button("Draw more", () => app.ask("more")),
      button("Add connectors", () => app.ask("connect"), {
        title: "Add the partners that best connect these nodes",
      }),
      some && [
        button("Expand", () => app.ask("expand")),
        button("Only these", () => app.ask("isolate")),
        button("Hide", () => app.ask("hide")),
      ],
      button("Send to Predict", () => app.ask("predict")),
    ),
    !some && scene.routes.length > 0 && routesSection(app),
    section("Leading terms", termsOf(app, terms)),
    !some && scene.parts.length > 0 && section("Fine modules within it", moduleTable(app)),
  ];
}

function termsOf(app, terms) {
  const below = () =>
    document
      .querySelector(".st-key-enrichment")
      ?.scrollIntoView({ behavior: "smooth", block: "center" });
  if (!terms) return note("This network has no terms. ", link("How to add them", below));
  if (!terms.length) return note("No term is enriched here.");
  const rows = terms.map(({ term, name, count, size, fdr }) =>
    html(
      "tr",
      {},
      html(
        "td",
        {},
        link(
          name,
          () => app.ask("set", { colour: `term:${term}` }),
          "Colour the nodes that have this term",
        ),
      ),
      html("td", { title: `${whole(count)} of the network's ${whole(size)}` }, whole(count)),
      html("td", {}, fdr < 1e-300 ? "<1e-300" : fdr.toExponential(0)),
    ),
  );
  const titles = html(
    "tr",
    {},
    ["Term", "Nodes", "FDR"].map((title) => html("th", {}, title)),
  );
  return [
    html("table", { class: "terms" }, html("thead", {}, titles), html("tbody", {}, rows)),
    link("All terms, and a dot plot ↓", below),
  ];
}

function routesSection(app) {
  const { routes, strength } = app.scene;
  const predicted = new Set(app.scene.predicted.map((pair) => pairKey(...pair)));
  const words = (nodes) =>
    nodes
      .map(
        (key, at) =>
          (at ? (predicted.has(pairKey(key, nodes[at - 1])) ? " ┄ " : " – ") : "") +
          app.labelOf(key),
      )
      .join("");
  const onchange = (event) => app.ask("set", { strength: event.target.value });
  return section(
    "Paths",
    routes.map((route, at) =>
      html(
        "button",
        {
          class: "route",
          "aria-pressed": String(at === app.route),
          onclick: () => app.showRoute(at),
        },
        words(route.nodes),
        html(
          "small",
          {},
          `Strength ${figures(route.strength, 3)} · ${counted(route.nodes.length - 1, "step")}`,
        ),
      ),
    ),
    note("Strength is the product of a path's weights, each over the network's largest."),
    strength != null &&
      html(
        "label",
        { class: "field" },
        "A predicted edge counts as",
        html("input", { type: "number", min: 0, max: 1, step: "any", value: strength, onchange }),
      ),
  );
}
