// The view: what is drawn, the steps that can be undone, and the talk with the server.

// After these, the nodes that are still drawn stay put.
const IN_PLACE = "add probe expand connect hide more set recentre isolate".split(" ");
const PATIENCE_MS = 10000; // after so long, a request may have been lost with the connection
const MOST_STEPS = 100;

const setsLeast = ({ action, value }) => action !== "restore" && value?.least !== undefined;

class App extends Selecting {
  constructor(root) {
    super(root);
    this.slots = new Map();
    Object.assign(this, {
      steps: [],
      queue: [],
      selection: { nodes: [], edge: false },
      route: 0,
      panelState: {},
    });
    this.toolbar = new Toolbar(this);
    this.lasso = iconButton("Select with a loop (or hold Shift)", "lasso", () =>
      this.setLasso(!this.lassoing),
    );
    for (const name of ["title", "tip", "notice", "legend", "panel"])
      this[name] = html("div", { class: name });
    this.notice.setAttribute("role", "status");
    const tools = html(
      "div",
      { class: "tools" },
      iconButton("Zoom in", "plus", () => this.zoom(1.3)),
      iconButton("Zoom out", "minus", () => this.zoom(1 / 1.3)),
      iconButton("Fit", "fit", () => this.glide(this.places, this.fitted(this.places))),
      iconButton("Lay out afresh", "tidy", () => {
        this.remember();
        this.arrange(new Map(), true);
      }),
      this.lasso,
    );
    refill(
      root,
      this.toolbar.element,
      html(
        "div",
        { class: "work" },
        html(
          "div",
          { class: "stage" },
          html("div", { class: "top" }, this.title, this.toolbar.cutoff),
          html("div", { class: "frame" }, this.canvas, tools, this.tip),
          this.legend,
          this.notice,
        ),
        this.panel,
      ),
    );
    listen(this, this.canvas);
  }

  // One request is out at a time, since each starts from the address that the last one left.
  ask(action, value, selection = this.selection) {
    if (action !== "suggest") this.say();
    const outdated = (waiting) =>
      ["suggest", "select"].includes(waiting.action) ||
      (setsLeast(waiting) && setsLeast({ action, value }));
    this.queue = this.queue.filter((waiting) => !outdated(waiting));
    this.queue.push({ action, value, ...selection, serial: Math.random().toString(36).slice(2) });
    this.sendNext();
  }

  sendNext() {
    if (!this.sent || performance.now() - this.sentAt > PATIENCE_MS) {
      this.sent = this.queue.shift();
      this.sentAt = performance.now();
      if (this.sent) this.trigger("request", this.sent);
    }
    this.root.setAttribute("aria-busy", String(!!this.sent));
  }

  update(data, trigger) {
    const before = this.data?.network === data.network ? this.data : undefined;
    const answered = this.sent?.serial === data.serial ? this.sent : undefined;
    const changed = (part) => JSON.stringify(before?.[part]) !== JSON.stringify(data[part]);
    if (!before) this.steps = [];
    else if (answered && answered.action !== "restore" && changed("address")) this.remember();
    Object.assign(this, {
      data,
      trigger,
      scene: data.scene,
      sent: answered ? undefined : this.sent,
    });
    const settled = !this.sent && !this.queue.length;
    if (settled || changed("scene"))
      this.selection = { nodes: data.details?.nodes ?? [], edge: !!data.details?.edge };
    if (changed("scene")) this.showScene(before?.scene, answered);
    if (changed("scene") || changed("details")) {
      const subject = (each) =>
        `${each?.scene.title} ${each?.scene.detail} ${each?.details?.nodes}`;
      if (subject(before) !== subject(data)) {
        this.panelState = {};
        this.panel.scrollTop = 0;
      }
      this.showPanel();
    }
    if (data.notice || (!answered && changed("address")))
      this.say(
        data.notice,
        data.choices.map(([key, label]) =>
          button(label, () =>
            this.scene.kind === "map" ? this.ask("recentre", key) : this.ask("add", [key]),
          ),
        ),
      );
    if (["find", "open"].includes(answered?.action) && changed("address"))
      this.toolbar.search.input.value = "";
    this.light();
    this.toolbar.update();
    this.keepPlaces();
    this.sendNext();
  }

  showScene(before, answered) {
    const { scene } = this;
    const names = scene.legend?.groups ?? [];
    const restored = answered?.action === "restore" && this.restoring;
    if (!this.queue.some(setsLeast)) this.least = scene.weights.least; // else the slider has moved on
    this.route = 0;
    const sameKind = before?.kind === scene.kind && before.detail === scene.detail;
    const stays =
      sameKind && (answered ? IN_PLACE.includes(answered.action) : before.title === scene.title);
    // During a walk, a group keeps its colour for as long as it is in the legend.
    this.slots = new Map([...this.slots].filter(([name]) => stays && names.includes(name)));
    for (const name of names)
      if (!this.slots.has(name))
        this.slots.set(
          name,
          SHAPES.findIndex((_, slot) => ![...this.slots.values()].includes(slot)),
        );
    const stored = restored ? restored.places : !answered && readPlaces(scene);
    if (!sameKind) this.shown = undefined;
    this.redraw();
    const kept = stored || (stays ? this.places : new Map());
    this.arrange(
      kept,
      !stays || ["recentre", "isolate"].includes(answered?.action),
      restored?.camera,
    );
  }

  look() {
    const slots = (this.scene.legend?.groups ?? []).map((name) => this.slots.get(name));
    const page = {
      ink: "currentColor",
      paper: "var(--st-background-color)",
      family: getComputedStyle(this.root).fontFamily,
    };
    return {
      colours: this.data.colours,
      slots,
      least: this.least,
      route: this.route,
      size: () => this.extent,
      ...page,
    };
  }

  redraw() {
    const { scene } = this;
    this.hovered = undefined;
    refill(this.tip);
    this.drawing = new Drawing(this.picture, scene, this.look());
    const count = (kind) => this.drawing.edges.filter((edge) => edge.kind === kind).length;
    const edges =
      count("known") < scene.total
        ? `${whole(count("known"))} of ${counted(scene.total, "edge")}`
        : counted(count("known"), "edge");
    const predicted =
      this.data.address.predicted && this.data.predictions === "ready"
        ? `, ${whole(count("predicted"))} predicted`
        : "";
    const drawn =
      scene.kind === "map"
        ? ""
        : ` Drawn: ${counted(scene.nodes.length, "node")}, ${edges}${predicted}.`;
    refill(
      this.title,
      html("h2", { title: scene.title }, scene.title),
      html("p", {}, `${scene.about && `${scene.about}.`}${drawn}`),
    );
    refill(this.legend, legendElements(this));
    this.lasso.hidden = scene.kind === "map";
  }

  remember() {
    this.steps = [
      ...this.steps.slice(-MOST_STEPS),
      { address: this.data.address, places: new Map(this.places), camera: this.camera },
    ];
    this.toolbar.undo.disabled = false;
  }

  undo() {
    const step = !this.sent && this.steps.pop();
    if (!step) return;
    this.toolbar.undo.disabled = !this.steps.length;
    if (JSON.stringify(step.address) === JSON.stringify(this.data.address))
      return this.arrange(step.places, false, step.camera);
    this.restoring = step;
    this.ask("restore", step.address);
  }

  open(...start) {
    this.ask("open", start);
  }

  showLeast(least) {
    this.least = least;
    this.repaint();
  }

  showRoute(route) {
    this.route = route;
    this.repaint();
    this.showPanel();
  }

  repaint() {
    this.redraw();
    this.paint();
    this.light();
  }

  showPanel() {
    const top = this.panel.scrollTop;
    refill(this.panel, panelOf(this)).scrollTop = top;
  }

  labelOf(key) {
    return this.drawing.nodes.get(key).node.label;
  }

  say(text, buttons) {
    refill(
      this.notice,
      text && [html("p", {}, text), buttons, iconButton("Dismiss", "close", () => this.say())],
    );
  }

  togglePredictions() {
    const { predictions, address } = this.data;
    if (predictions === "none")
      return this.say(
        "Predictions need a trained run. You can go on exploring while it trains.",
        button("Find missing edges", () => this.ask("train"), { class: "primary" }),
      );
    this.ask("set", { predicted: address.predicted && predictions === "ready" ? "" : "1" });
    if (predictions === "training")
      this.say("Predicted edges will appear when training has ended.");
    else if (this.scene.kind === "map" && !address.predicted)
      this.say("Open a module or a node to see its predicted edges.");
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root =
    parentElement.querySelector(".explore") ??
    parentElement.appendChild(html("div", { class: "explore" }));
  (root.app ??= new App(root)).update(data, setTriggerValue);
}
