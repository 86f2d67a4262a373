// How nodes, labels and edges look, and the legend that says so.

const LINE = 14; // pixels between a label's lines
const SHAPES = [0, 0, 4, -4, 6, 4, -4, 3]; // corners of each group's shape; negative stands on one
const RESULTS = { positive: "✓", negative: "✕", unclear: "?" };

function outline(corners, radius) {
  if (!corners)
    return `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
  const count = Math.abs(corners);
  const reach = radius * { 3: 1.35, 4: 1.22, 6: 1.08 }[count];
  const points = Array.from({ length: count }, (_, at) => {
    const angle = (2 * Math.PI * (at + (corners === 4 ? 0.5 : 0))) / count;
    return `${(reach * Math.sin(angle)).toFixed(1)} ${(-reach * Math.cos(angle)).toFixed(1)}`;
  });
  return `M${points.join("L")}z`;
}

// `slots` gives each of the legend's groups its place among the colours and shapes.
function styleOf(scene, node, { colours, slots, paper }) {
  const fill = (slot) => colours.groups[slot % colours.groups.length];
  if (scene.kind === "map") return { fill: fill(node.group), corners: 0 };
  if (node.group !== undefined)
    return { fill: fill(slots[node.group]), corners: SHAPES[slots[node.group]] };
  // On a scale, any grey would pass for a value.
  if (scene.legend.stops)
    return { fill: node.fill ?? paper, corners: 0, rim: colours.known, hollow: !node.fill };
  return { fill: scene.legend.groups?.length ? colours.rest : colours.route, corners: 0 };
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
  return {
    lines,
    width: Math.max(...lines.map((line) => textWidth(line, font))),
    height: LINE * lines.length,
  };
}

function edgeStyle(scene, weight, count) {
  const { low, high } = scene.weights;
  const share = high > low ? (weight - low) / (high - low) : 0.5;
  const thin = clamp(Math.sqrt(60 / count), 0.4, 1);
  return {
    "stroke-width": ((1 + 1.8 * share) * thin).toFixed(2),
    "stroke-opacity": ((0.42 + 0.3 * share) * thin).toFixed(2),
  };
}

const predictedStyle = (colours) => ({
  stroke: colours.predicted,
  "stroke-width": 1.8,
  "stroke-dasharray": "6 4",
  "stroke-opacity": 1,
});

function resultMark(result, colours) {
  const glyph = {
    y: 3.5,
    fill: "#fff",
    "font-size": 10,
    "font-weight": 700,
    "text-anchor": "middle",
  };
  return svg(
    "g",
    { class: `tested ${result}` },
    svg("circle", { r: 7, fill: colours[result] }),
    svg("text", glyph, RESULTS[result]),
  );
}

// The legend's entries: a `swatch` drawn about y = 0 from x = 0 to `width`, then `text`.
function legendOf({ scene, look, edges }) {
  const { colours } = look;
  const { legend, weights } = scene;
  const line = (style, text) => ({
    swatch: svg("line", { x2: 22, stroke: colours.known, ...style }),
    width: 22,
    text,
  });
  if (scene.kind === "map")
    return [
      { text: "Each circle is a module, with its number of nodes." },
      scene.known.length &&
        line(edgeStyle(scene, 0.7, 1), "The modules that each is most linked to"),
      scene.detail === "fine" && { text: "Colour: the broad module that it lies in" },
    ].filter(Boolean);
  const dot = (node, text) => {
    const { fill, corners, rim } = styleOf(scene, node, look);
    return {
      swatch: svg("path", {
        d: outline(corners, 5),
        fill,
        stroke: rim,
        "stroke-dasharray": rim && "2 2",
        transform: "translate(6)",
      }),
      width: 12,
      text,
    };
  };
  const entries = [];
  if (legend.groups?.length || legend.stops) {
    entries.push({ text: `${legend.title}:`, heading: true });
    entries.push(
      ...(legend.groups ?? []).map((name, group) => ({ ...dot({ group }, name), group })),
    );
    if (legend.stops) {
      const stops = legend.stops.map((colour, at) =>
        svg("stop", { offset: at / (legend.stops.length - 1), "stop-color": colour }),
      );
      const bar = svg(
        "g",
        {},
        svg("linearGradient", { id: "ramp" }, stops),
        svg("rect", { y: -5, width: 90, height: 10, rx: 2, fill: "url(#ramp)" }),
      );
      entries.push({ text: legend.ends[0] }, { swatch: bar, width: 90, text: legend.ends[1] });
    }
    if (legend.rest) entries.push(dot({}, legend.rest));
  }
  const weighted = weights.low < weights.high;
  const range = weighted
    ? `, thicker by weight (${figures(look.least)} to ${figures(weights.high)})`
    : "";
  entries.push({ ...line(edgeStyle(scene, weights.high, 1), `Known${range}`), newLine: true });
  if (scene.predicted.length) entries.push(line(predictedStyle(colours), "Predicted"));
  if (scene.routes.length)
    entries.push(line({ stroke: colours.route, "stroke-width": 4 }, `Path ${look.route + 1}`));
  for (const result of Object.keys(RESULTS).filter((each) =>
    edges.some((edge) => edge.result === each),
  ))
    entries.push({
      swatch: svg("g", { transform: "translate(7)" }, resultMark(result, colours)),
      width: 14,
      text: `Tested: ${result}`,
    });
  if (scene.nodes.filter((node) => node.focus).length > 2)
    entries.push({ text: "Bold: on your list" });
  if (legend.size) entries.push({ text: legend.size });
  return entries;
}
