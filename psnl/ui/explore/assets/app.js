// The view: what is drawn and where, what is selected, and the talk with the server.

const IN_PLACE = ["add", "expand", "connect", "hide", "more", "set", "recentre", "isolate"]; // nodes stay put
const PATIENCE_MS = 60000, GLIDE_MS = 280, MOST_STEPS = 100;

class App {
  constructor(root) {
    Object.assign(this, { root, places: new Map(), camera: { x: 0, y: 0, k: 1 }, slots: new Map() });
    Object.assign(this, { steps: [], queue: [], selection: { nodes: [], edge: false }, route: 0, panelState: {} });
    this.toolbar = new Toolbar(this);
    this.picture = svg("g");
    this.loop = svg("polygon", { class: "loop" });
    this.canvas = svg("svg", { class: "canvas", tabindex: 0, role: "group", "aria-label": "The network" }, this.picture, this.loop);
    this.lasso = iconButton("Select with a loop (or hold Shift)", "lasso", () => this.setLasso(!this.lassoing));
    for (const name of ["title", "tip", "notice", "legend", "panel"]) this[name] = html("div", { class: name });
    this.notice.setAttribute("role", "status");
    const tools = html("div", { class: "tools" },
      iconButton("Zoom in", "plus", () => this.zoom(1.3)),
      iconButton("Zoom out", "minus", () => this.zoom(1 / 1.3)),
      iconButton("Fit", "fit", () => this.glide(this.places, this.fitted(this.places))),
      iconButton("Lay out afresh", "tidy", () => (this.remember(), this.arrange(new Map(), true))),
      this.lasso);
    refill(root, this.toolbar.element, html("div", { class: "work" },
      html("div", { class: "stage" },
        html("div", { class: "top" }, this.title, this.toolbar.cutoff),
        html("div", { class: "frame" }, this.canvas, tools, this.tip), this.legend, this.notice),
      this.panel));
    listen(this, this.canvas);
    new ResizeObserver(() => this.resized()).observe(this.canvas);
  }

  // One request is out at a time, since each starts from the address that the last one left.
  ask(action, value, selection = this.selection) {
    if (action !== "suggest") this.say();
    this.queue = this.queue.filter((waiting) => !["suggest", "select"].includes(waiting.action));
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
    const before = this.data, answered = this.sent?.serial === data.serial ? this.sent : undefined;
    const changed = (part) => JSON.stringify(before?.[part]) !== JSON.stringify(data[part]);
    if (before && changed("network")) (this.steps = []), (this.places = new Map());
    else if (answered && answered.action !== "restore" && changed("address")) this.remember();
    Object.assign(this, { data, trigger, scene: data.scene, sent: answered ? undefined : this.sent });
    const settled = !this.sent && !this.queue.length;
    if (settled || changed("scene")) this.selection = { nodes: data.details?.nodes ?? [], edge: !!data.details?.edge };
    if (changed("scene")) this.showScene(before?.scene, answered);
    if (changed("scene") || changed("details")) {
      const subject = (each) => `${each?.scene.title} ${each?.scene.detail} ${each?.details?.nodes}`;
      if (subject(before) !== subject(data)) (this.panelState = {}), (this.panel.scrollTop = 0);
      this.showPanel();
    }
    if (data.notice || (!answered && changed("address"))) this.say(data.notice, data.choices.map(
      ([key, label]) => button(label, () => (this.scene.kind === "map" ? this.ask("recentre", key) : this.ask("add", [key])))));
    if (["find", "open"].includes(answered?.action) && changed("address")) this.toolbar.search.input.value = "";
    this.light();
    this.toolbar.update();
    this.keepPlaces();
    this.sendNext();
  }

  showScene(before, answered) {
    const { scene } = this, names = scene.legend?.groups ?? [], restored = answered?.action === "restore" && this.restoring;
    // A group keeps its colour for as long as it is in the legend.
    this.slots = new Map([...this.slots].filter(([name]) => names.includes(name)));
    for (const name of names)
      if (!this.slots.has(name)) this.slots.set(name, SHAPES.findIndex((_, slot) => ![...this.slots.values()].includes(slot)));
    Object.assign(this, { least: scene.weights.least, route: 0 });
    const sameKind = before?.kind === scene.kind && before.detail === scene.detail;
    const stays = sameKind && (answered ? IN_PLACE.includes(answered.action) : before.title === scene.title);
    const stored = restored ? restored.places : !answered && readPlaces(scene);
    if (!sameKind) this.shown = undefined;
    this.redraw();
    const kept = stored || (stays ? this.places : new Map());
    this.arrange(kept, !stays || ["recentre", "isolate"].includes(answered?.action), restored?.camera);
  }

  look() {
    const slots = (this.scene.legend?.groups ?? []).map((name) => this.slots.get(name));
    const page = { ink: "currentColor", paper: "var(--st-background-color)", family: getComputedStyle(this.root).fontFamily };
    return { colours: this.data.colours, slots, least: this.least, route: this.route, size: () => this.extent, ...page };
  }

  redraw() {
    const { scene } = this;
    this.hovered = undefined;
    refill(this.tip);
    this.drawing = new Drawing(this.picture, scene, this.look());
    const count = (kind) => this.drawing.edges.filter((edge) => edge.kind === kind).length;
    const edges = count("known") < scene.total ? `${whole(count("known"))} of ${counted(scene.total, "edge")}` : counted(count("known"), "edge");
    const predicted = this.data.address.predicted && this.data.predictions === "ready" ? `, ${whole(count("predicted"))} predicted` : "";
    const drawn = scene.kind === "map" ? "" : ` Drawn: ${counted(scene.nodes.length, "node")}, ${edges}${predicted}.`;
    refill(this.title, html("h2", { title: scene.title }, scene.title), html("p", {}, `${scene.about && `${scene.about}.`}${drawn}`));
    refill(this.legend, legendElements(this));
    this.lasso.hidden = scene.kind === "map";
  }

  boxes() {
    const map = this.scene.kind === "map";
    return [...this.drawing.nodes].map(([key, { node, radius, label }]) =>
      ({ key, complex: node.complex, drop: label.height / 2, w: Math.max(radius + 8, label.width / 2 + (map ? 9 : 5)), h: radius + label.height / 2 + (map ? 8 : 5) }));
  }

  // Find places for the nodes that have none in `kept`. The camera moves only if it has to.
  arrange(kept, refit, camera) {
    const { scene } = this, { x, y, k } = refit ? { x: 0, y: 0, k: 1 } : this.camera;
    const { width, height } = this.size(), onRoute = new Set(scene.routes?.flatMap((route) => route.nodes));
    const frame = { left: (12 - x) / k, top: (4 - y) / k, width: (width - 56) / k, height: (height - 8) / k };
    if (refit && scene.nodes.some((node) => kept.has(node.key))) {
      const middle = centreOf(scene.nodes.flatMap((node) => kept.get(node.key) ?? []));
      Object.assign(frame, { left: middle.x - frame.width / 2, top: middle.y - frame.height / 2 });
    }
    const strongest = Math.max(...scene.known.map((edge) => edge[2]), 0) || 1;
    const stepped = (a, b) => scene.routes.some(({ nodes }) => Math.abs(nodes.indexOf(a) - nodes.indexOf(b)) === 1 && nodes.includes(a) && nodes.includes(b));
    const edges = this.drawing.edges
      .map(({ a, b, weight }) => [a.node.key, b.node.key, weight === undefined ? 0.6 : Math.max(weight / strongest, 0.01)])
      .filter(([a, b]) => !(onRoute.has(a) && onRoute.has(b)) || stepped(a, b));
    const places = layOut(this.boxes(), edges, kept, frame, scene.routes?.[0]?.nodes[0]);
    const outside = [...places].some(([key, at]) => !kept.has(key) &&
      (at.x !== clamp(at.x, frame.left, frame.left + frame.width) || at.y !== clamp(at.y, frame.top, frame.top + frame.height)));
    this.glide(places, camera ?? (refit || outside ? this.fitted(places) : this.camera));
    this.keepPlaces();
  }

  size() {
    return { width: this.canvas.clientWidth || 700, height: this.canvas.clientHeight || 450 };
  }

  fitted(places) {
    const bounds = boundsOf(this.boxes().map((box) => ({ ...box, x: places.get(box.key).x, y: places.get(box.key).y + box.drop }))), { width, height } = this.size();
    const k = Math.min((width - 56) / bounds.width, (height - 8) / bounds.height, 1);
    return { k, x: (width - 32) / 2 - k * (bounds.left + bounds.width / 2), y: height / 2 - k * (bounds.top + bounds.height / 2), fitted: true };
  }

  resized() {
    const before = this.extent?.width;
    this.extent = this.size();
    if (this.drawing && this.root.isConnected && this.camera.fitted && this.extent.width !== before)
      this.glide(this.places, this.fitted(this.places), false);
  }

  glide(places, camera, gently = true) {
    const from = this.shown, began = performance.now();
    Object.assign(this, { places, camera });
    const still = !gently || !from || this.drawing.edges.length > 1500 || matchMedia("(prefers-reduced-motion)").matches;
    const frame = () => {
      const left = still ? 0 : (1 - Math.min((performance.now() - began) / GLIDE_MS, 1)) ** 3;
      const between = (now, then = now) => Object.fromEntries(["x", "y", "k"].map((axis) => [axis, now[axis] + left * (then[axis] - now[axis])]));
      if (!left) return this.paint();
      this.drawing.place(new Map([...places].map(([key, at]) => [key, between(at, from.places.get(key))])), between(camera, from.camera));
      this.gliding = requestAnimationFrame(frame);
    };
    cancelAnimationFrame(this.gliding);
    this.root.classList.add("moving");
    frame();
  }

  paint(moved) {
    cancelAnimationFrame(this.gliding);
    this.drawing.place(this.places, this.camera, this.root.classList.contains("moving") ? undefined : moved);
    this.root.classList.remove("moving");
    this.shown = { places: this.places, camera: this.camera };
  }

  pan(dx, dy) {
    this.camera = { k: this.camera.k, x: this.camera.x + dx, y: this.camera.y + dy };
    this.paint();
  }

  zoom(factor, about = { x: this.size().width / 2, y: this.size().height / 2 }) {
    const { x, y, k } = this.camera, by = clamp(k * factor, 0.05, 8) / k;
    this.camera = { k: k * by, x: about.x - (about.x - x) * by, y: about.y - (about.y - y) * by };
    this.paint();
  }

  drag(item, dx, dy) {
    const together = item.chosen && !this.selection.edge, keys = together ? this.selection.nodes : [item.node.key];
    for (const key of keys) {
      const { x, y } = this.places.get(key);
      this.places.set(key, { x: x + dx / this.camera.k, y: y + dy / this.camera.k });
    }
    this.paint(keys.map((key) => this.drawing.nodes.get(key)));
  }

  keepPlaces() {
    writePlaces(this.scene, this.places);
  }

  remember() {
    this.steps = [...this.steps.slice(-MOST_STEPS), { address: this.data.address, places: new Map(this.places), camera: this.camera }];
    this.toolbar.undo.disabled = false;
  }

  undo() {
    const step = !this.sent && this.steps.pop();
    if (!step) return;
    this.toolbar.undo.disabled = !this.steps.length;
    if (JSON.stringify(step.address) === JSON.stringify(this.data.address)) return this.arrange(step.places, false, step.camera);
    this.restoring = step;
    this.ask("restore", step.address);
  }

  open(...start) {
    this.ask("open", start);
  }

  press(node, { twice, also }) {
    const others = also && !this.selection.edge ? this.selection.nodes : [];
    if (this.scene.kind === "map") twice || this.open("module", node.id);
    else if (twice) this.ask("expand", "", { nodes: [node.key], edge: false });
    else this.select(others.includes(node.key) ? others.filter((key) => key !== node.key) : [...others, node.key]);
  }

  select(nodes, edge = false) {
    this.selection = { nodes, edge };
    this.light();
    this.ask("select");
  }

  showLoop(points) {
    this.loop.setAttribute("points", points.map(({ x, y }) => `${x},${y}`).join(" "));
  }

  selectLoop(isInside) {
    const nodes = [...this.drawing.nodes].filter(([, item]) => isInside(item)).map(([key]) => key);
    this.setLasso(false);
    if (nodes.length) this.select(nodes);
    else this.say("No node lies inside that loop. Draw it round the nodes that you want.");
  }

  setLasso(on) {
    this.lasso.setAttribute("aria-pressed", String((this.lassoing = on)));
    this.canvas.classList.toggle("lassoing", on);
  }

  light() {
    const { nodes, edge } = this.selection, first = this.drawing.nodes.get(nodes[0]);
    const own = edge ? first.edges.filter(({ a, b }) => nodes.includes(a.node.key) && nodes.includes(b.node.key)) : [];
    this.drawing.light(nodes, this.hovered?.edges ?? (this.hovered ? [this.hovered] : own));
  }

  // `target` is a node's item, an edge, or nothing.
  hover(target, at) {
    if (target && !target.node && this.scene.kind === "map") target = undefined;
    this.canvas.classList.toggle("pointing", !!target);
    if (target) {
      const { node, a, b, weight, kind } = target, left = at.x > this.size().width - 260;
      const about = node ? counted(node.count ?? node.degree, node.count ? "node" : "partner") : weight === undefined ? kind : figures(weight);
      refill(this.tip, html("b", {}, node?.label ?? `${a.node.label} – ${b.node.label}`), ` ${about}`, node?.value !== undefined && ` · ${figures(node.value)}`);
      this.tip.style.cssText = `top: ${at.y - 34}px; left: ${at.x + (left ? -10 : 10)}px; translate: ${left ? "-100%" : 0}`;
    } else refill(this.tip);
    if (target !== this.hovered) (this.hovered = target), this.light();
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
    refill(this.notice, text && [html("p", {}, text), buttons, iconButton("Dismiss", "close", () => this.say())]);
  }

  togglePredictions() {
    const { predictions, address } = this.data;
    if (predictions === "none")
      return this.say("Predictions need a trained run. You can go on exploring while it trains.",
        button("Find missing edges", () => this.ask("train"), { class: "primary" }));
    this.ask("set", { predicted: address.predicted && predictions === "ready" ? "" : "1" });
    if (predictions === "training") this.say("Predicted edges will appear when training has ended.");
    else if (this.scene.kind === "map" && !address.predicted) this.say("Open a module or a node to see its predicted edges.");
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".explore") ?? parentElement.appendChild(html("div", { class: "explore" }));
  (root.app ??= new App(root)).update(data, setTriggerValue);
}
