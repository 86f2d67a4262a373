// The panel beside the picture: about the whole view, or about what is selected.

const PAGE_OF_ROWS = 100;

function panelOf(app) {
  const { scene, data: { details } } = app;
  if (scene.kind === "map") return mapPanel(app);
  if (details.edge) return edgePanel(app, details);
  return details.nodes.length === 1 ? nodePanel(app, details) : groupPanel(app, details);
}

const section = (title, ...content) => html("section", {}, html("h3", {}, title), content);
const note = (...content) => html("p", { class: "note" }, content);
const actions = (...buttons) => html("div", { class: "actions" }, buttons);
const link = (label, onclick, title) => button(label, onclick, { class: "link", title });
const facts = (rows) =>
  html("dl", {}, rows.filter(Boolean).map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));
const heading = (app, title, closable) =>
  html("header", {}, html("h2", {}, title), closable && iconButton("Clear the selection", "close", () => app.select([])));

// A table that sorts by any column, can be searched once it is long, and shows more rows when asked.
// A column has a `title`, a row's `value`, and perhaps its `cell`. `state` outlasts a redraw.
function table(name, rows, columns, state) {
  const head = html("tr"), body = html("tbody"), end = html("div");
  const draw = () => {
    const wanted = state.filter?.toLowerCase() ?? "", by = columns[state.by];
    const kept = rows.filter((row) => row.some((cell) => typeof cell === "string" && cell.toLowerCase().includes(wanted)));
    if (by) kept.sort((a, b) => state.sign * (typeof by.value(a) === "string"
      ? by.value(a).localeCompare(by.value(b), "en", { numeric: true }) : by.value(a) - by.value(b)));
    refill(head, columns.map(({ title, value }, at) => {
      const order = state.by === at && (state.sign > 0 ? "ascending" : "descending");
      const sort = () => {
        Object.assign(state, { sign: state.by === at ? -state.sign : at ? -1 : 1, by: at });
        draw();
      };
      return html("th", { "aria-sort": order }, value && button(title, sort));
    }));
    const shown = kept.slice(0, (state.rows ??= PAGE_OF_ROWS));
    refill(body, shown.map((row) => html("tr", {}, columns.map(({ value, cell }) => html("td", {}, cell ? cell(row) : whole(value(row)))))));
    const showMore = () => ((state.rows += 4 * PAGE_OF_ROWS), draw());
    refill(end, !kept.length && note("None matches."), kept.length > shown.length && link(`Show more of the ${whole(kept.length)}`, showMore));
  };
  draw();
  const oninput = (event) => ((state.filter = event.target.value), draw());
  return [
    rows.length > 25 && html("input", { type: "search", placeholder: "Filter", "aria-label": `Filter the ${name}`, value: state.filter, oninput }),
    html("table", { class: name }, html("thead", {}, head), body), end];
}

function moduleTable(app) {
  return table("modules", app.scene.parts, [
    { title: "Module", value: (row) => row[1], cell: ([id, name]) => link(name, () => app.open("module", id)) },
    { title: "Nodes", value: (row) => row[2] },
  ], app.panelState);
}

function mapPanel(app) {
  const { detail } = app.scene;
  const choice = (value, label) => button(label, () => app.open("map", value), { "aria-pressed": String(detail === value) });
  return [
    html("header", {}, html("h2", {}, "Modules"), html("div", { class: "switch" }, choice("broad", "Broad"), choice("fine", "Fine"))),
    note(detail === "broad" ? "Large groups of nodes with many edges among them." : "Tight groups, the size of protein complexes.", " Click one to open it."),
    moduleTable(app),
  ];
}

function groupPanel(app, { nodes, terms }) {
  const { scene } = app, some = nodes.length > 0;
  return [
    heading(app, some ? `${whole(nodes.length)} selected nodes` : "This view", some),
    some ? note(clipped(nodes.map((key) => app.labelOf(key)).join(", "), 160))
      : note("Click a node or an edge for details. Double-click a node to add its partners."),
    actions(
      nodes.length === 2 && button("Strongest paths", () => app.open("path", ...nodes.map((key) => app.drawing.nodes.get(key).node.id))),
      !some && scene.undrawn > 0 && !scene.full && button("Draw more", () => app.ask("more")),
      button("Add connectors", () => app.ask("connect"), { title: "Add the partners that best connect these nodes" }),
      some && [button("Expand", () => app.ask("expand")), button("Only these", () => app.ask("isolate")), button("Hide", () => app.ask("hide"))],
      button("Send to Predict", () => app.ask("predict"))),
    !some && scene.routes.length > 0 && routesSection(app),
    section("Leading terms", termsOf(app, terms)),
    !some && scene.parts.length > 0 && section("Fine modules within it", moduleTable(app)),
  ];
}

function termsOf(app, terms) {
  const below = () => document.querySelector(".st-key-enrichment")?.scrollIntoView({ behavior: "smooth", block: "center" });
  if (!terms) return note("This network has no terms. ", link("How to add them", below));
  if (!terms.length) return note("No term is enriched here.");
  const rows = terms.map(({ term, name, count, size, fdr }) => html("tr", {},
    html("td", {}, link(name, () => app.ask("set", { colour: `term:${term}` }), "Colour the nodes that have this term")),
    html("td", { title: `${whole(count)} of the network's ${whole(size)}` }, whole(count)),
    html("td", {}, fdr < 1e-300 ? "<1e-300" : fdr.toExponential(0))));
  const titles = html("tr", {}, ["Term", "Nodes", "FDR"].map((title) => html("th", {}, title)));
  return [html("table", { class: "terms" }, html("thead", {}, titles), html("tbody", {}, rows)), link("All terms, and a dot plot ↓", below)];
}

function routesSection(app) {
  const { routes, strength } = app.scene, predicted = new Set(app.scene.predicted.map((pair) => pairKey(...pair)));
  const words = (nodes) => nodes.map((key, at) =>
    (at ? (predicted.has(pairKey(key, nodes[at - 1])) ? " ┄ " : " – ") : "") + app.labelOf(key)).join("");
  const onchange = (event) => app.ask("set", { strength: event.target.value });
  return section("Paths",
    routes.map((route, at) => html("button", { class: "route", "aria-pressed": String(at === app.route), onclick: () => app.showRoute(at) },
      words(route.nodes), html("small", {}, `Strength ${figures(route.strength, 3)} · ${counted(route.nodes.length - 1, "step")}`))),
    note("Strength is the product of a path's weights, each over the network's largest."),
    strength != null && html("label", { class: "field" }, "A predicted edge counts as",
      html("input", { type: "number", min: 0, max: 1, step: "any", value: strength, onchange })));
}

function nodePanel(app, details) {
  const { node } = app.drawing.nodes.get(details.nodes[0]), { description, partners, terms } = details;
  const unfold = () => ((app.panelState.unfolded = true), app.showPanel());
  const long = !app.panelState.unfolded && description.length > 150;
  const tabs = { Partners: [partners.length, partnersTab], Terms: [terms.length, termsTab], More: [0, moreTab] };
  if (!terms.length) delete tabs.Terms;
  const open = app.tab in tabs ? app.tab : "Partners";
  return [
    heading(app, node.label, true),
    description && html("p", {}, long ? [clipped(description, 120), " ", link("more", unfold)] : description),
    actions(
      button("Expand", () => app.ask("expand"), { class: "primary", title: "Add its strongest partners" }),
      button("Recentre", () => app.ask("recentre", node.key), { title: "Start again from this node" }),
      button("Hide", () => app.ask("hide")),
      button("Predict", () => app.ask("predict"), { title: "List its missing edges on the Predict page" })),
    html("div", { role: "tablist" }, Object.entries(tabs).map(([name, [count]]) =>
      button(count ? `${name} (${whole(count)})` : name, () => ((app.tab = name), app.showPanel()),
        { role: "tab", "aria-selected": String(name === open) }))),
    tabs[open][1](app, details, node),
  ];
}

function partnersTab(app, { partners, predicted }) {
  const drawn = (key) => app.drawing.nodes.has(key), { low, high } = app.scene.weights;
  const walkTo = (key) => (drawn(key) ? app.select([key]) : app.ask("add", [key], { nodes: [key], edge: false }));
  const more = partners.filter(([key]) => !drawn(key)).length;
  return [
    predicted.length > 0 && html("div", { class: "chips predicted" }, html("small", {}, "Predicted:"),
      predicted.map(([key, label]) => button(label, () => app.ask("add", [key]), { symbol: !drawn(key) && "plus", disabled: drawn(key) }))),
    table("partners", partners, [
      { title: more ? `Partner (${whole(more)} not drawn)` : "Partner", value: (row) => row[1],
        cell: ([key, label, , , about]) => [link(label, () => walkTo(key)), about && html("small", { title: about }, about)] },
      low < high && { title: "Weight", value: (row) => row[2], cell: (row) => figures(row[2]) },
      { title: "Degree", value: (row) => row[3] },
      { cell: ([key, label]) => !drawn(key) && iconButton(`Add ${label}`, "plus", () => app.ask("add", [key])) },
    ].filter(Boolean), app.panelState),
  ];
}

const termsTab = (app, { terms }) => [
  note("The most specific first. Click one to see its nodes."),
  html("div", { class: "chips" }, terms.map(([id, name]) => button(name, () => app.open("term", id), { title: id })))];

const moreTab = (app, { modules, values }, node) => facts([
  ["Id", node.id],
  ...modules.map(([id, name, size]) => [`${id.split("-")[0]} module`, link(`${name} (${whole(size)})`, () => app.open("module", id))]),
  ...values]);

function edgePanel(app, details) {
  const { nodes, weight, channels = [], standing, starred } = details;
  const bar = (score) => [html("meter", { max: 1000, value: score }), ` ${score}`];
  const kind = standing ? "Predicted edge" : weight === undefined ? "Tested pair" : "Known edge";
  return [
    heading(app, nodes.map((key) => app.labelOf(key)).join(" – "), true),
    html("p", { class: `kind ${standing ? "predicted" : ""}` }, weight === undefined && !standing && !details.result ? "No known edge" : kind),
    standing && [html("p", {}, details.reason), note(standing, " Predict says how often such candidates are right."),
      actions(button(starred ? "Starred" : "Star this pair", () => app.ask("star", !starred),
        { symbol: "star", class: starred ? "starred" : "primary", "aria-pressed": String(starred), title: "Keep it on the shortlist in Predict" }))],
    facts([
      weight !== undefined && ["Weight", figures(weight)],
      details.origin && ["From", details.origin],
      details.year && ["First recorded", String(details.year)],
      details.below !== undefined && ["In your file", `Below the cutoff, at ${figures(details.below)}`],
      details.result && ["Your result", details.result]]),
    channels.length > 0 && section("Evidence", facts(channels.map(([name, score]) => [name.replaceAll("_", " "), bar(score)]))),
    section(counted(details.sharedCount, "shared partner"), html("p", {}, details.shared)),
  ];
}
