// The controls above the picture, and the notice and the legend that go with it.

class Toolbar {
  constructor(app) {
    this.app = app;
    this.search = new Search(app);
    this.undo = button("Undo", () => app.undo(), { symbol: "undo" });
    this.predicted = button("Predictions", () => app.togglePredictions(), {
      symbol: "dashes",
      class: "predictions",
      title: "Overlay predicted edges",
    });
    this.selects = ["colour", "size"].map((name) =>
      html("select", { name, onchange: (event) => app.ask("set", { [name]: event.target.value }) }),
    );
    this.ends = ["From", "To"].map((name) =>
      html("input", { type: "text", required: true, "aria-label": name, spellcheck: "false" }),
    );
    this.element = html(
      "div",
      { class: "toolbar" },
      this.search.element,
      button("Modules", () => app.open("map", "broad"), {
        symbol: "map",
        title: "The whole network, as a map of its modules",
      }),
      this.menu("Path", "path", this.pathForm(), () => this.fillEnds()),
      this.predicted,
      this.menu("Style", "style", [
        field("Colour by", this.selects[0]),
        field("Size by", this.selects[1]),
      ]),
      this.undo,
      this.menu(
        "Download",
        "download",
        [
          ["SVG", svgFile, "a figure to edit"],
          ["PNG", pngFile, "a figure to paste"],
          ["GraphML", graphmlFile, "for Cytoscape or Gephi"],
        ].map(([name, make, use]) =>
          html(
            "button",
            {
              class: "item",
              onclick: () => {
                this.close();
                download(app, make, name.toLowerCase());
              },
            },
            html("span", {}, name),
            html("small", {}, use),
          ),
        ),
      ),
    );
    app.root.addEventListener("pointerdown", (event) => this.close(event.target.closest(".menu")));
    this.element.addEventListener("keydown", (event) => event.key === "Escape" && this.close());

    const settle = (event) => app.ask("set", { least: event.target.value });
    this.slider = html("input", {
      type: "range",
      "aria-label": "Least weight",
      onchange: settle,
      oninput: () => app.showLeast(Number((this.least.value = this.slider.value))),
    });
    this.least = html("input", {
      type: "number",
      step: "any",
      min: 0,
      "aria-label": "Least weight, typed",
      onchange: settle,
    });
    this.cutoff = html("label", { class: "cutoff" }, "Least weight", this.slider, this.least);
  }

  menu(label, symbol, content, onopen) {
    const toggle = () => menu.classList.toggle("open") && onopen?.();
    const menu = html(
      "div",
      { class: "menu" },
      button(label, toggle, { symbol, "aria-haspopup": "true" }),
      html("div", { class: "sheet" }, content),
    );
    return menu;
  }

  close(but) {
    for (const menu of this.element.querySelectorAll(".menu"))
      if (menu !== but) menu.classList.remove("open");
  }

  pathForm() {
    const onsubmit = (event) => {
      event.preventDefault();
      this.close();
      this.app.open("path", ...this.ends.map((input) => input.value.trim()));
    };
    return html(
      "form",
      { onsubmit },
      field("From", this.ends[0]),
      field("To", this.ends[1]),
      html("button", { class: "primary" }, "Find the strongest paths"),
    );
  }

  fillEnds() {
    this.app.selection.nodes
      .slice(0, 2)
      .forEach((key, at) => (this.ends[at].value = this.app.labelOf(key)));
    (this.ends.find((input) => !input.value) ?? this.ends[1]).focus();
  }

  update() {
    const { data, scene, steps, least } = this.app;
    const { low, high } = scene.weights;
    this.search.update(data);
    this.undo.disabled = !steps.length;
    this.predicted.setAttribute(
      "aria-pressed",
      String(data.predictions === "ready" && !!data.address.predicted),
    );
    for (const select of this.selects) {
      const chosen = data.address[select.name] ?? "";
      refill(
        select,
        data.styles[select.name].map(([value, label]) =>
          html("option", { value, selected: value === chosen }, label),
        ),
      );
    }
    this.cutoff.hidden = scene.kind === "map" || low === high;
    const integers = Number.isInteger(low) && Number.isInteger(high) && high - low > 4;
    const step = Math.max(10 ** Math.floor(Math.log10((high - low) / 200 || 1)), integers ? 1 : 0);
    const rounded = (round, value) => Number((round(value / step) * step).toPrecision(12));
    Object.assign(this.slider, {
      min: rounded(Math.floor, low),
      max: rounded(Math.ceil, high),
      step,
      value: least,
    });
    this.least.value = figures(least, 6);
  }
}

const field = (label, control) => html("label", { class: "field" }, label, control);

function legendElements(app) {
  return legendOf(app.drawing).map(({ swatch, width, text, heading, newLine, group }) => {
    const content = [
      swatch && svg("svg", { width, height: 16, viewBox: `0 -8 ${width} 16` }, swatch),
      clipped(text, group === undefined ? 70 : 34),
    ];
    const choose = () =>
      app.select(app.scene.nodes.filter((node) => node.group === group).map((node) => node.key));
    return [
      newLine && html("hr"),
      group === undefined
        ? html(heading ? "b" : "span", {}, content)
        : html(
            "button",
            { class: "plain", title: `${text}: select its nodes`, onclick: choose },
            content,
          ),
    ];
  });
}
