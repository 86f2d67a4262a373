// A scene as SVG. All that a figure needs is in attributes, so the page and a download look alike.

const LINE = 14; // pixels between a label's lines
const SHAPES = [0, 0, 4, -4, 6, 4, -4, 3]; // corners of each group's shape; negative stands on one
const RESULTS = { positive: "✓", negative: "✕", unclear: "?" };

function outline(corners, radius) {
  if (!corners) return `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
  const count = Math.abs(corners), reach = radius * { 3: 1.35, 4: 1.22, 6: 1.08 }[count];
  const points = Array.from({ length: count }, (_, at) => {
    const angle = (2 * Math.PI * (at + (corners === 4 ? 0.5 : 0))) / count;
    return `${(reach * Math.sin(angle)).toFixed(1)} ${(-reach * Math.cos(angle)).toFixed(1)}`;
  });
  return `M${points.join("L")}z`;
}

// `slots` gives each of the legend's groups its place among the colours and shapes.
function styleOf(scene, node, { colours, slots }) {
  const fill = (slot) => colours.groups[slot % colours.groups.length];
  if (scene.kind === "map") return { fill: fill(node.group), corners: 0 };
  if (node.group !== undefined) return { fill: fill(slots[node.group]), corners: SHAPES[slots[node.group]] };
  const coloured = scene.legend.groups?.length || scene.legend.stops;
  return { fill: node.fill ?? (coloured ? colours.rest : colours.route), corners: 0 };
}

function radiusOf(scene, node) {
  if (scene.kind === "map") return 13 + (scene.nodes.length > 14 ? 18 : 32) * node.size;
  return scene.nodes.length > 45 ? 6 + 6 * node.size : 8 + 8 * node.size;
}

function labelOf(scene, node, family) {
  const font = `${node.focus || scene.kind === "map" ? 600 : 400} 13px ${family}`;
  let lines = [clipped(node.label, 24)];
  if (scene.kind === "map") {
    lines = [];
    for (const word of node.label.split(/\s+/))
      if (lines.length && (lines.at(-1) + word).length < 18) lines[lines.length - 1] += ` ${word}`;
      else lines.push(clipped(word, 22));
    if (lines.length > 3) lines.splice(2, Infinity, `${lines[2]}…`);
  }
  return { lines, width: Math.max(...lines.map((line) => textWidth(line, font))), height: LINE * lines.length };
}

function edgeStyle(scene, weight, count) {
  const { low, high } = scene.weights, share = high > low ? (weight - low) / (high - low) : 0.5;
  const thin = clamp(Math.sqrt(70 / count), 0.4, 1);
  return {
    "stroke-width": ((0.8 + 2 * share) * thin).toFixed(2),
    "stroke-opacity": ((0.28 + 0.42 * share) * thin).toFixed(2),
  };
}

const predictedStyle = (colours) =>
  ({ stroke: colours.predicted, "stroke-width": 1.8, "stroke-dasharray": "6 4", "stroke-opacity": 1 });

function resultMark(result, colours) {
  const glyph = { y: 3.5, fill: "#fff", "font-size": 10, "font-weight": 700, "text-anchor": "middle" };
  return svg("g", { class: `tested ${result}` },
    svg("circle", { r: 7, fill: colours[result] }), svg("text", glyph, RESULTS[result]));
}

class Drawing {
  // `look` has colours, slots, least and route, and the ink, paper, font family and size of its place.
  constructor(root, scene, look) {
    Object.assign(this, { root, scene, look, lit: [] });
    this.nodes = new Map(scene.nodes.map((node) => [node.key, this.node(node)]));
    this.edges = this.allEdges();
    this.edgeLayer = svg("g", { class: "edges", stroke: look.colours.known }, this.edges.map((edge) => edge.line));
    this.litLayer = svg("g", { class: "lit" });
    const items = [...this.nodes.values()];
    refill(root, this.edgeLayer, this.litLayer,
      svg("g", {}, this.edges.map((edge) => edge.mark)),
      svg("g", {}, items.map((item) => item.shape)),
      svg("g", { class: "labels", fill: look.ink, "font-size": 13, "text-anchor": "middle" }, items.map((item) => item.text)));
  }

  node(node) {
    const { scene, look } = this, map = scene.kind === "map";
    const radius = radiusOf(scene, node), { fill, corners } = styleOf(scene, node, look);
    const label = labelOf(scene, node, look.family), d = outline(corners, radius);
    const ringed = node.focus && scene.nodes.filter((each) => each.focus).length <= 2;
    const ring = outline(corners, radius + 3.5), round = { "stroke-linejoin": "round" };
    const shape = svg("g", { class: "node", "data-key": node.key, role: "button", "aria-label": node.label, tabindex: map || node.focus ? 0 : -1 },
      map && svg("path", { d, fill: look.paper }),
      ringed && svg("path", { d: ring, fill: look.paper, stroke: look.ink, "stroke-width": 1.3, ...round }),
      svg("path", { class: "body", d, fill, ...round, ...(map
        ? { "fill-opacity": 0.24, stroke: fill, "stroke-width": 2 }
        : { stroke: node.fill ? look.colours.known : look.paper, "stroke-width": node.fill ? 1 : 1.5 }) }),
      map && svg("text", { y: 4, fill: look.ink, "font-size": 12, "text-anchor": "middle" }, whole(node.count)));
    const plate = { x: -label.width / 2 - 2, width: label.width + 4, height: label.height, rx: 4 };
    const text = svg("g", { "font-weight": node.focus || map ? 600 : null },
      svg("rect", { ...plate, fill: look.paper, "fill-opacity": 0.7 }),
      label.lines.map((line, at) => svg("text", { y: 11 + LINE * at }, line)));
    return { node, radius: radius + (ringed ? 3 : 0), label, shape, text, edges: [] };
  }

  allEdges() {
    const { scene, look } = this, edges = new Map();
    const steps = (nodes) => nodes.slice(1).map((node, at) => pairKey(node, nodes[at]));
    const routes = (scene.routes ?? []).map((route) => steps(route.nodes));
    const routed = new Set(routes.flat()), chosen = new Set(routes[look.route]);
    const add = (a, b, kind, style, weight) => {
      const key = pairKey(a, b), line = svg("line", { class: kind, "data-pair": key, ...style });
      edges.set(key, { a: this.nodes.get(a), b: this.nodes.get(b), kind, weight, line });
    };
    const known = scene.known.filter(([a, b, weight]) => weight >= look.least || routed.has(pairKey(a, b)));
    for (const [a, b, weight] of known) {
      const style = edgeStyle(scene, weight, known.length), key = pairKey(a, b);
      if (chosen.has(key)) Object.assign(style, { stroke: look.colours.route, "stroke-width": 4, "stroke-opacity": 1 });
      else if (routes.length) style["stroke-opacity"] = routed.has(key) ? 0.8 : 0.15;
      add(a, b, "known", style, weight);
    }
    for (const [a, b] of scene.predicted ?? [])
      add(a, b, "predicted", { ...predictedStyle(look.colours), ...(chosen.has(pairKey(a, b)) && { "stroke-width": 4 }) });
    for (const [a, b, result] of scene.tested ?? []) {
      if (!edges.has(pairKey(a, b)))
        add(a, b, "tested", { stroke: look.colours[result], "stroke-width": 1.5, "stroke-dasharray": "2 3" });
      Object.assign(edges.get(pairKey(a, b)), { result, mark: resultMark(result, look.colours) });
    }
    for (const edge of edges.values()) edge.a.edges.push(edge), edge.b.edges.push(edge);
    return [...edges.values()];
  }

  // Put everything, or only the `moved` items, where the camera sees it. Nodes grow less than gaps.
  place(places, camera, moved) {
    const zoom = this.scene.kind === "map" ? Math.min(camera.k, 1.3) : clamp(camera.k ** 0.6, 0.4, 1.5);
    this.lettering = this.scene.kind === "map" ? clamp(camera.k, 0.75, 1) : 1;
    for (const item of moved ?? this.nodes.values()) {
      const { x, y } = places.get(item.node.key);
      item.x = Math.round(10 * (x * camera.k + camera.x)) / 10;
      item.y = Math.round(10 * (y * camera.k + camera.y)) / 10;
      item.r = item.radius * zoom;
      item.shape.setAttribute("transform", `translate(${item.x} ${item.y}) scale(${zoom.toFixed(2)})`);
    }
    for (const edge of [...(moved?.flatMap((item) => item.edges) ?? this.edges), ...this.lit]) placeEdge(edge);
    this.placeLabels();
  }

  // The most important first, each on the first side that is free. One with no free side is hidden.
  placeLabels() {
    const merit = (item) => 4 * !!item.chosen + 2 * !!item.node.focus + item.node.size;
    const items = [...this.nodes.values()].sort((a, b) => merit(b) - merit(a));
    const taken = items.map(({ x, y, r }) => ({ x, y, w: r - 1, h: r - 1 }));
    const { lettering } = this, size = this.look.size?.();
    const isCut = ({ x, y, w, h }) => size && (x < w || x > size.width - w || y < h || y > size.height - h);
    const isFree = (box) => !isCut(box) && !taken.some((other) =>
      Math.abs(box.x - other.x) < box.w + other.w && Math.abs(box.y - other.y) < box.h + other.h);
    for (const item of items) {
      const { x, y, r } = item, w = (lettering * item.label.width) / 2 + 1, h = (lettering * item.label.height) / 2;
      const sides = [[0, r + h + 2], [0, -r - h - 2], [r + w + 2, 0], [-r - w - 2, 0]]
        .map(([dx, dy]) => ({ x: x + dx, y: y + dy, w, h }));
      const box = sides.find(isFree) ?? (item.chosen ? sides[0] : undefined);
      const transform = box && `translate(${box.x.toFixed(1)} ${(box.y - h).toFixed(1)}) scale(${lettering})`;
      if (box) taken.push(box);
      if (transform === item.transform && "box" in item) continue;
      Object.assign(item, { box, transform });
      item.text.setAttribute("display", box ? "inline" : "none");
      if (box) item.text.setAttribute("transform", transform);
    }
  }

  // Ring the selected nodes, and bring out these edges.
  light(keys, edges) {
    for (const [key, item] of this.nodes) item.shape.classList.toggle("chosen", (item.chosen = keys.includes(key)));
    this.lit = edges.map(({ a, b, kind, line }) => {
      const copy = line.cloneNode();
      copy.removeAttribute("data-pair");
      copy.setAttribute("class", `${kind === "known" ? "solid" : "broken"}${edges.length === 1 ? " alone" : ""}`);
      return { a, b, line: copy };
    });
    refill(this.litLayer, this.lit.map((edge) => edge.line));
    this.lit.forEach(placeEdge);
    this.placeLabels();
  }

  // The edge under a point. A predicted or tested one wins a close call.
  edgeAt(x, y) {
    let best, least = 6;
    for (const edge of this.edges) {
      const { a, b } = edge, dx = b.x - a.x, dy = b.y - a.y;
      const along = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      const off = Math.hypot(x - a.x - along * dx, y - a.y - along * dy) - (edge.kind === "known" ? 0 : 2);
      if (off < least) (best = edge), (least = off);
    }
    return best;
  }
}

function placeEdge({ a, b, line, mark }) {
  line.setAttribute("x1", a.x), line.setAttribute("y1", a.y);
  line.setAttribute("x2", b.x), line.setAttribute("y2", b.y);
  mark?.setAttribute("transform", `translate(${(a.x + b.x) / 2} ${(a.y + b.y) / 2})`);
}

// The legend's entries: a `swatch` drawn about y = 0 from x = 0 to `width`, then `text`.
function legendOf({ scene, look, edges }) {
  const { colours } = look, { legend, weights } = scene;
  const line = (style, text) =>
    ({ swatch: svg("line", { x2: 22, stroke: colours.known, ...style }), width: 22, text });
  if (scene.kind === "map")
    return [{ text: "Each circle is a module, with its number of nodes." },
      scene.known.length && line(edgeStyle(scene, 0.7, 1), "The modules that each is most linked to"),
      scene.detail === "fine" && { text: "Colour: the broad module that it lies in" }].filter(Boolean);
  const dot = (node, text) => {
    const { fill, corners } = styleOf(scene, node, look);
    return { swatch: svg("path", { d: outline(corners, 5), fill, transform: "translate(6)" }), width: 12, text };
  };
  const entries = [];
  if (legend.groups?.length || legend.stops) {
    entries.push({ text: `${legend.title}:`, heading: true });
    entries.push(...(legend.groups ?? []).map((name, group) => ({ ...dot({ group }, name), group })));
    if (legend.stops) {
      const stops = legend.stops.map((colour, at) => svg("stop", { offset: at / (legend.stops.length - 1), "stop-color": colour }));
      const bar = svg("g", {}, svg("linearGradient", { id: "ramp" }, stops), svg("rect", { y: -5, width: 90, height: 10, rx: 2, fill: "url(#ramp)" }));
      entries.push({ text: legend.ends[0] }, { swatch: bar, width: 90, text: legend.ends[1] });
    }
    if (legend.rest) entries.push(dot({}, legend.rest));
  }
  const weighted = weights.low < weights.high;
  const range = weighted ? `, thicker by weight (${figures(look.least)} to ${figures(weights.high)})` : "";
  entries.push({ ...line(edgeStyle(scene, weights.high, 1), `Known${range}`), newLine: true });
  if (scene.predicted.length) entries.push(line(predictedStyle(colours), "Predicted"));
  if (scene.routes.length) entries.push(line({ stroke: colours.route, "stroke-width": 4 }, `Path ${look.route + 1}`));
  for (const result of Object.keys(RESULTS).filter((each) => edges.some((edge) => edge.result === each)))
    entries.push({ swatch: svg("g", { transform: "translate(7)" }, resultMark(result, colours)), width: 14, text: `Tested: ${result}` });
  if (scene.nodes.filter((node) => node.focus).length > 2) entries.push({ text: "Bold: on your list" });
  if (legend.size) entries.push({ text: legend.size });
  return entries;
}
