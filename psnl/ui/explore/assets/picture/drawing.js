// A scene as SVG. All that a figure needs is in attributes, so the page and a download look alike.

class Drawing {
  // `look` has colours, slots, least and route, and the ink, paper, font family and size of its place.
  constructor(root, scene, look) {
    Object.assign(this, { root, scene, look, lit: [] });
    this.nodes = new Map(scene.nodes.map((node) => [node.key, this.node(node)]));
    this.edges = this.allEdges();
    this.edgeLayer = svg(
      "g",
      { class: "edges", stroke: look.colours.known },
      this.edges.map((edge) => edge.line),
    );
    this.liftedLayer = svg("g", { class: "lifted", stroke: look.colours.known });
    this.litLayer = svg("g", { class: "lit" });
    const items = [...this.nodes.values()];
    refill(
      root,
      this.edgeLayer,
      this.liftedLayer,
      this.litLayer,
      svg(
        "g",
        {},
        this.edges.map((edge) => edge.mark),
      ),
      svg(
        "g",
        {},
        items.map((item) => item.shape),
      ),
      svg(
        "g",
        { class: "labels", fill: look.ink, "font-size": 13, "text-anchor": "middle" },
        items.map((item) => item.text),
      ),
    );
  }

  node(node) {
    const { scene, look } = this;
    const map = scene.kind === "map";
    const radius = radiusOf(scene, node);
    const { fill, corners, rim, hollow } = styleOf(scene, node, look);
    const label = labelOf(scene, node, look.family);
    const d = outline(corners, radius);
    const ringed = node.focus && scene.nodes.filter((each) => each.focus).length <= 2;
    const ring = outline(corners, radius + 3.5);
    const round = { "stroke-linejoin": "round" };
    const shape = svg(
      "g",
      {
        class: "node",
        "data-key": node.key,
        role: "button",
        "aria-label": node.label,
        tabindex: map || node.focus ? 0 : -1,
      },
      map && svg("path", { d, fill: look.paper }),
      ringed &&
        svg("path", { d: ring, fill: look.paper, stroke: look.ink, "stroke-width": 1.3, ...round }),
      svg("path", {
        class: "body",
        d,
        fill,
        ...round,
        ...(map
          ? { "fill-opacity": 0.24, stroke: fill, "stroke-width": 2 }
          : {
              stroke: rim ?? look.paper,
              "stroke-width": rim ? 1 : 1.5,
              "stroke-dasharray": hollow && "2 2",
            }),
      }),
      map &&
        svg(
          "text",
          { y: 4, fill: look.ink, "font-size": 12, "text-anchor": "middle" },
          whole(node.count),
        ),
    );
    const plate = { x: -label.width / 2 - 2, width: label.width + 4, height: label.height, rx: 4 };
    const text = svg(
      "g",
      { "font-weight": node.focus || map ? 600 : null },
      svg("rect", { ...plate, fill: look.paper, "fill-opacity": 0.7 }),
      label.lines.map((line, at) => svg("text", { y: 11 + LINE * at }, line)),
    );
    return { node, radius: radius + (ringed ? 3 : 0), label, shape, text, edges: [] };
  }

  allEdges() {
    const { scene, look } = this;
    const edges = new Map();
    const steps = (nodes) => nodes.slice(1).map((node, at) => pairKey(node, nodes[at]));
    const routes = (scene.routes ?? []).map((route) => steps(route.nodes));
    const routed = new Set(routes.flat());
    const chosen = new Set(routes[look.route]);
    const add = (a, b, kind, style, weight) => {
      const key = pairKey(a, b);
      const line = svg("line", { class: kind, "data-pair": key, ...style });
      edges.set(key, { a: this.nodes.get(a), b: this.nodes.get(b), kind, weight, line });
    };
    const known = scene.known.filter(
      ([a, b, weight]) => weight >= look.least || routed.has(pairKey(a, b)),
    );
    for (const [a, b, weight] of known) {
      const style = edgeStyle(scene, weight, known.length);
      const key = pairKey(a, b);
      if (chosen.has(key))
        Object.assign(style, {
          stroke: look.colours.route,
          "stroke-width": 4,
          "stroke-opacity": 1,
        });
      else if (routes.length) style["stroke-opacity"] = routed.has(key) ? 0.8 : 0.15;
      add(a, b, "known", style, weight);
    }
    for (const [a, b] of scene.predicted ?? [])
      add(a, b, "predicted", {
        ...predictedStyle(look.colours),
        ...(chosen.has(pairKey(a, b)) && { "stroke-width": 4 }),
      });
    for (const [a, b, result] of scene.tested ?? []) {
      if (!edges.has(pairKey(a, b)))
        add(a, b, "tested", {
          stroke: look.colours[result],
          "stroke-width": 1.5,
          "stroke-dasharray": "2 3",
        });
      Object.assign(edges.get(pairKey(a, b)), { result, mark: resultMark(result, look.colours) });
    }
    for (const edge of edges.values()) {
      edge.a.edges.push(edge);
      edge.b.edges.push(edge);
    }
    return [...edges.values()];
  }

  // Put everything, or only the `moved` items, where the camera sees it. Nodes grow less than gaps.
  place(places, camera, moved) {
    const zoom =
      this.scene.kind === "map" ? Math.min(camera.k, 1.3) : clamp(camera.k ** 0.6, 0.4, 1.5);
    this.lettering = this.scene.kind === "map" ? clamp(camera.k, 0.75, 1) : 1;
    for (const item of moved ?? this.nodes.values()) {
      const { x, y } = places.get(item.node.key);
      item.x = Math.round(10 * (x * camera.k + camera.x)) / 10;
      item.y = Math.round(10 * (y * camera.k + camera.y)) / 10;
      item.r = item.radius * zoom;
      item.shape.setAttribute(
        "transform",
        `translate(${item.x} ${item.y}) scale(${zoom.toFixed(2)})`,
      );
    }
    for (const edge of [...(moved?.flatMap((item) => item.edges) ?? this.edges), ...this.lit])
      placeEdge(edge);
    this.placeLabels();
  }

  // The edges of dragged nodes leave the layer of the others, which the browser then need not redraw.
  lift(items) {
    for (const { line } of items.flatMap((item) => item.edges))
      if (line.parentNode !== this.liftedLayer) this.liftedLayer.append(line);
  }

  // The most important first, each on the first side that is free. One with no free side is hidden.
  placeLabels() {
    const merit = (item) => 4 * !!item.chosen + 2 * !!item.node.focus + item.node.size;
    const items = [...this.nodes.values()].sort((a, b) => merit(b) - merit(a));
    const taken = items.map(({ x, y, r }) => ({ x, y, w: r - 1, h: r - 1 }));
    const { lettering } = this;
    const size = this.look.size?.();
    const isCut = ({ x, y, w, h }) =>
      size && (x < w || x > size.width - w || y < h || y > size.height - h);
    const isFree = (box) =>
      !isCut(box) &&
      !taken.some(
        (other) =>
          Math.abs(box.x - other.x) < box.w + other.w &&
          Math.abs(box.y - other.y) < box.h + other.h,
      );
    for (const item of items) {
      const { x, y, r } = item;
      const w = (lettering * item.label.width) / 2 + 1;
      const h = (lettering * item.label.height) / 2;
      const sides = [
        [0, r + h + 2],
        [0, -r - h - 2],
        [r + w + 2, 0],
        [-r - w - 2, 0],
      ].map(([dx, dy]) => ({ x: x + dx, y: y + dy, w, h }));
      const box = sides.find(isFree) ?? (item.chosen ? sides[0] : undefined);
      const transform =
        box && `translate(${box.x.toFixed(1)} ${(box.y - h).toFixed(1)}) scale(${lettering})`;
      if (box) taken.push(box);
      if (transform === item.transform && "box" in item) continue;
      Object.assign(item, { box, transform });
      item.text.setAttribute("display", box ? "inline" : "none");
      if (box) item.text.setAttribute("transform", transform);
    }
  }

  // Ring the selected nodes, and bring out these edges.
  light(keys, edges) {
    for (const [key, item] of this.nodes)
      item.shape.classList.toggle("chosen", (item.chosen = keys.includes(key)));
    this.lit = edges.map(({ a, b, kind, line }) => {
      const copy = line.cloneNode();
      copy.removeAttribute("data-pair");
      copy.setAttribute(
        "class",
        `${kind === "known" ? "solid" : "broken"}${edges.length === 1 ? " alone" : ""}`,
      );
      return { a, b, line: copy };
    });
    refill(
      this.litLayer,
      this.lit.map((edge) => edge.line),
    );
    this.lit.forEach(placeEdge);
    this.placeLabels();
  }

  // The edge under a point. A predicted or tested one wins a close call.
  edgeAt(x, y) {
    let best;
    let least = 6;
    for (const edge of this.edges) {
      const { a, b } = edge;
      const dx = b.x - a.x;
      const dy = b.y - a.y;
      const along = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      const off =
        Math.hypot(x - a.x - along * dx, y - a.y - along * dy) - (edge.kind === "known" ? 0 : 2);
      if (off < least) {
        best = edge;
        least = off;
      }
    }
    return best;
  }
}

function placeEdge({ a, b, line, mark }) {
  line.setAttribute("x1", a.x);
  line.setAttribute("y1", a.y);
  line.setAttribute("x2", b.x);
  line.setAttribute("y2", b.y);
  mark?.setAttribute("transform", `translate(${(a.x + b.x) / 2} ${(a.y + b.y) / 2})`);
}
