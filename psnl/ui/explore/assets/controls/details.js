// The panel of one node, and that of one edge.

function nodePanel(app, details) {
  const { node } = app.drawing.nodes.get(details.nodes[0]);
  const { description, partners, terms } = details;
  const unfold = () => {
    app.panelState.unfolded = true;
    app.showPanel();
  };
  const long = !app.panelState.unfolded && description.length > 150;
  const tabs = {
    Partners: [partners.length, partnersTab],
    Terms: [terms.length, termsTab],
    More: [0, moreTab],
  };
  if (!terms.length) delete tabs.Terms;
  const open = app.tab in tabs ? app.tab : "Partners";
  return [
    heading(app, node.label, true),
    description &&
      html("p", {}, long ? [clipped(description, 120), " ", link("more", unfold)] : description),
    actions(
      button("Expand", () => app.ask("expand"), {
        class: "primary",
        title: "Add its strongest partners",
      }),
      button("Recentre", () => app.ask("recentre", node.key), {
        title: "Start again from this node",
      }),
      button("Hide", () => app.ask("hide")),
      button("Predict", () => app.ask("predict"), {
        title: "List its missing edges on the Predict page",
      }),
    ),
    html(
      "div",
      { role: "tablist" },
      Object.entries(tabs).map(([name, [count]]) =>
        button(
          count ? `${name} (${whole(count)})` : name,
          () => {
            app.tab = name;
            app.showPanel();
          },
          { role: "tab", "aria-selected": String(name === open) },
        ),
      ),
    ),
    tabs[open][1](app, details, node),
  ];
}

function partnersTab(app, { partners, predicted }) {
  const drawn = (key) => app.drawing.nodes.has(key);
  const { low, high } = app.scene.weights;
  const walkTo = (key) =>
    drawn(key) ? app.select([key]) : app.ask("add", [key], { nodes: [key], edge: false });
  const more = partners.filter(([key]) => !drawn(key)).length;
  return [
    predicted.length > 0 &&
      html(
        "div",
        { class: "chips predicted" },
        html("small", {}, "Predicted:"),
        predicted.map(([key, label]) =>
          button(label, () => app.ask("probe", [key]), {
            symbol: !drawn(key) && "plus",
            title: "Draw this predicted edge",
          }),
        ),
      ),
    table(
      "partners",
      partners,
      [
        {
          title: more ? `Partner (${whole(more)} not drawn)` : "Partner",
          value: (row) => row[1],
          cell: ([key, label, , , about]) => [
            link(label, () => walkTo(key)),
            about && html("small", { title: about }, about),
          ],
        },
        low < high && { title: "Weight", value: (row) => row[2], cell: (row) => figures(row[2]) },
        { title: "Degree", value: (row) => row[3] },
        {
          cell: ([key, label]) =>
            !drawn(key) && iconButton(`Add ${label}`, "plus", () => app.ask("add", [key])),
        },
      ].filter(Boolean),
      app.panelState,
    ),
  ];
}

const termsTab = (app, { terms }) => [
  note("The most specific first. Click one to see its nodes."),
  html(
    "div",
    { class: "chips" },
    terms.map(([id, name]) => button(name, () => app.open("term", id), { title: id })),
  ),
];

const moreTab = (app, { modules, values }, node) =>
  facts([
    ["Id", node.id],
    ...modules.map(([id, name, size]) => [
      `${id.split("-")[0]} module`,
      link(`${name} (${whole(size)})`, () => app.open("module", id)),
    ]),
    ...values,
  ]);

function edgePanel(app, details) {
  const { nodes, weight, channels = [], standing, starred } = details;
  const bar = (score) => [html("meter", { max: 1000, value: score }), ` ${score}`];
  const kind = standing ? "Predicted edge" : weight === undefined ? "Tested pair" : "Known edge";
  return [
    heading(app, nodes.map((key) => app.labelOf(key)).join(" – "), true),
    html(
      "p",
      { class: `kind ${standing ? "predicted" : ""}` },
      weight === undefined && !standing && !details.result ? "No known edge" : kind,
    ),
    standing && [
      html("p", {}, details.reason),
      note(standing, " Predict says how often such candidates are right."),
      actions(
        button(starred ? "Starred" : "Star this pair", () => app.ask("star", !starred), {
          symbol: "star",
          class: starred ? "starred" : "primary",
          "aria-pressed": String(starred),
          title: "Keep it on the shortlist in Predict",
        }),
      ),
    ],
    facts([
      weight !== undefined && ["Weight", figures(weight)],
      details.origin && ["From", details.origin],
      details.year && ["First recorded", String(details.year)],
      details.below !== undefined && [
        "In your file",
        `Below the cutoff, at ${figures(details.below)}`,
      ],
      details.result && ["Your result", details.result],
    ]),
    channels.length > 0 &&
      section(
        "Evidence",
        facts(channels.map(([name, score]) => [name.replaceAll("_", " "), bar(score)])),
      ),
    section(counted(details.sharedCount, "shared partner"), html("p", {}, details.shared)),
  ];
}
