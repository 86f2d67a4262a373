// Where the nodes are, and the camera that looks at them. `App` gives it a scene and its drawing.

const GLIDE_MS = 280;

class Stage {
  constructor(root) {
    Object.assign(this, { root, places: new Map(), camera: { x: 0, y: 0, k: 1 } });
    this.picture = svg("g");
    this.loop = svg("polygon", { class: "loop" });
    this.canvas = svg(
      "svg",
      { class: "canvas", tabindex: 0, role: "group", "aria-label": "The network" },
      this.picture,
      this.loop,
    );
    new ResizeObserver(() => this.resized()).observe(this.canvas);
  }

  boxes() {
    const map = this.scene.kind === "map";
    return [...this.drawing.nodes].map(([key, { node, radius, label }]) => ({
      key,
      complex: node.complex,
      drop: label.height / 2,
      w: Math.max(radius + 8, label.width / 2 + (map ? 9 : 5)),
      h: radius + label.height / 2 + (map ? 8 : 5),
    }));
  }

  // Find places for the nodes that have none in `kept`. The camera moves only if it has to.
  arrange(kept, refit, camera) {
    const { scene } = this;
    const { x, y, k } = refit ? { x: 0, y: 0, k: 1 } : this.camera;
    const { width, height } = this.size();
    const onRoute = new Set(scene.routes?.flatMap((route) => route.nodes));
    const frame = {
      left: (12 - x) / k,
      top: (4 - y) / k,
      width: (width - 56) / k,
      height: (height - 8) / k,
    };
    if (refit && scene.nodes.some((node) => kept.has(node.key))) {
      const middle = centreOf(scene.nodes.flatMap((node) => kept.get(node.key) ?? []));
      Object.assign(frame, { left: middle.x - frame.width / 2, top: middle.y - frame.height / 2 });
    }
    const strongest = Math.max(...scene.known.map((edge) => edge[2]), 0) || 1;
    const stepped = (a, b) =>
      scene.routes.some(
        ({ nodes }) =>
          Math.abs(nodes.indexOf(a) - nodes.indexOf(b)) === 1 &&
          nodes.includes(a) &&
          nodes.includes(b),
      );
    const edges = this.drawing.edges
      .map(({ a, b, weight }) => [
        a.node.key,
        b.node.key,
        weight === undefined ? 0.6 : Math.max(weight / strongest, 0.01),
      ])
      .filter(([a, b]) => !(onRoute.has(a) && onRoute.has(b)) || stepped(a, b));
    const places = layOut(this.boxes(), edges, kept, frame, scene.routes?.[0]?.nodes[0]);
    const outside = [...places].some(
      ([key, at]) =>
        !kept.has(key) &&
        (at.x !== clamp(at.x, frame.left, frame.left + frame.width) ||
          at.y !== clamp(at.y, frame.top, frame.top + frame.height)),
    );
    this.glide(places, camera ?? (refit || outside ? this.fitted(places) : this.camera));
    this.keepPlaces();
  }

  size() {
    return { width: this.canvas.clientWidth || 700, height: this.canvas.clientHeight || 450 };
  }

  fitted(places) {
    const bounds = boundsOf(
      this.boxes().map((box) => ({
        ...box,
        x: places.get(box.key).x,
        y: places.get(box.key).y + box.drop,
      })),
    );
    const { width, height } = this.size();
    const k = Math.min((width - 56) / bounds.width, (height - 8) / bounds.height, 1);
    return {
      k,
      x: (width - 32) / 2 - k * (bounds.left + bounds.width / 2),
      y: height / 2 - k * (bounds.top + bounds.height / 2),
      fitted: true,
    };
  }

  resized() {
    const before = this.extent?.width;
    this.extent = this.size();
    if (this.drawing && this.root.isConnected && this.camera.fitted && this.extent.width !== before)
      this.glide(this.places, this.fitted(this.places), false);
  }

  glide(places, camera, gently = true) {
    const from = this.shown;
    const began = performance.now();
    Object.assign(this, { places, camera });
    const still =
      !gently ||
      !from ||
      this.drawing.edges.length > 1500 ||
      matchMedia("(prefers-reduced-motion)").matches;
    const frame = () => {
      const left = still ? 0 : (1 - Math.min((performance.now() - began) / GLIDE_MS, 1)) ** 3;
      const between = (now, then = now) =>
        Object.fromEntries(
          ["x", "y", "k"].map((axis) => [axis, now[axis] + left * (then[axis] - now[axis])]),
        );
      if (!left) return this.paint();
      this.drawing.place(
        new Map([...places].map(([key, at]) => [key, between(at, from.places.get(key))])),
        between(camera, from.camera),
      );
      this.gliding = requestAnimationFrame(frame);
    };
    cancelAnimationFrame(this.gliding);
    this.root.classList.add("moving");
    frame();
  }

  paint(moved) {
    cancelAnimationFrame(this.gliding);
    this.drawing.place(
      this.places,
      this.camera,
      this.root.classList.contains("moving") ? undefined : moved,
    );
    this.root.classList.remove("moving");
    this.shown = { places: this.places, camera: this.camera };
  }

  pan(dx, dy) {
    this.camera = { k: this.camera.k, x: this.camera.x + dx, y: this.camera.y + dy };
    this.paint();
  }

  zoom(factor, about = { x: this.size().width / 2, y: this.size().height / 2 }) {
    const { x, y, k } = this.camera;
    const by = clamp(k * factor, 0.05, 8) / k;
    this.camera = { k: k * by, x: about.x - (about.x - x) * by, y: about.y - (about.y - y) * by };
    this.paint();
  }

  drag(item, dx, dy) {
    const together = item.chosen && !this.selection.edge;
    const keys = together ? this.selection.nodes : [item.node.key];
    for (const key of keys) {
      const { x, y } = this.places.get(key);
      this.places.set(key, { x: x + dx / this.camera.k, y: y + dy / this.camera.k });
    }
    const moved = keys.map((key) => this.drawing.nodes.get(key));
    this.drawing.lift(moved);
    this.paint(moved);
  }

  keepPlaces() {
    writePlaces(this.scene, this.places);
  }
}
