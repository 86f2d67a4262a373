// A view kept: as a figure on white, as GraphML with places, and in the address's fragment.

const PAPER = { ink: "#18212f", paper: "#ffffff", family: "Helvetica, Arial, sans-serif" };
const MARGIN = 24;
const PNG_SCALE = 4;
const MOST_PNG_PIXELS = 8000;

function figureOf(app) {
  const picture = svg("g");
  const drawing = new Drawing(picture, app.scene, { ...app.look(), ...PAPER, size: null });
  const items = [...drawing.nodes.values()];
  // A figure has no hovering, so it is drawn larger until every label has room, within reason.
  for (let k = 1; k < 3; k *= 1.2) {
    drawing.place(app.places, { x: 0, y: 0, k });
    if (items.every((item) => item.box)) break;
  }
  for (const item of items) if (!item.box) item.text.remove();
  const bounds = boundsOf(
    items.flatMap(({ x, y, r, box }) => [{ x, y, w: r, h: r }, ...(box ? [box] : [])]),
  );
  const width = Math.ceil(Math.max(bounds.width, 460) + 2 * MARGIN);
  picture.setAttribute(
    "transform",
    `translate(${(width - bounds.width) / 2 - bounds.left} ${MARGIN - bounds.top})`,
  );

  let x = MARGIN;
  let y = bounds.height + 2 * MARGIN;
  const legend = legendOf(drawing).map(({ swatch, width: lead = 0, text, heading, newLine }) => {
    const words = clipped(text, 70);
    const indent = lead && lead + 5;
    const length = indent + textWidth(words, `${heading ? 700 : 400} 12px ${PAPER.family}`);
    if (x > MARGIN && (newLine || x + length > width - MARGIN)) {
      x = MARGIN;
      y += 20;
    }
    const entry = svg(
      "g",
      { transform: `translate(${x} ${y})` },
      swatch,
      svg("text", { x: indent, y: 4, "font-weight": heading ? 700 : null }, words),
    );
    x += length + 14;
    return entry;
  });
  const height = Math.ceil(y + MARGIN);
  for (const element of picture.querySelectorAll("*"))
    for (const name of ["role", "tabindex", "data-key", "data-pair"]) element.removeAttribute(name);
  return svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": PAPER.family },
    svg("title", {}, app.scene.title),
    svg("rect", { width, height, fill: PAPER.paper }),
    picture,
    svg("g", { "font-size": 12, fill: PAPER.ink }, legend),
  );
}

// XML has no way to write most control characters.
const xmlFile = (root, type) =>
  new Blob(
    [
      '<?xml version="1.0" encoding="UTF-8"?>\n',
      new XMLSerializer()
        .serializeToString(root)
        .replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "\ufffd"),
    ],
    { type },
  );

const svgFile = (app) => xmlFile(figureOf(app), "image/svg+xml");

async function pngFile(app) {
  const image = new Image();
  image.src = URL.createObjectURL(svgFile(app));
  await image.decode();
  const scale = Math.min(PNG_SCALE, MOST_PNG_PIXELS / Math.max(image.width, image.height));
  const canvas = html("canvas", {
    width: Math.round(image.width * scale),
    height: Math.round(image.height * scale),
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

const GRAPHML_KEYS = {
  // Cytoscape labels a node by `name`, and Gephi by `label`.
  node: {
    name: "string",
    label: "string",
    x: "double",
    y: "double",
    colour: "string",
    group: "string",
    value: "double",
    degree: "int",
    members: "int",
  },
  edge: { weight: "double", interaction: "string", result: "string" },
};

function graphmlFile({ scene, drawing, places }) {
  const tag = (name, attributes, ...children) =>
    filled(
      document.createElementNS("http://graphml.graphdrawing.org/xmlns", name),
      attributes,
      children,
    );
  const data = (values) =>
    Object.entries(values).map(
      ([key, value]) => value != null && tag("data", { key }, String(value)),
    );
  const keys = Object.entries(GRAPHML_KEYS).map(([owner, kinds]) =>
    Object.entries(kinds).map(([id, kind]) =>
      tag("key", { id, for: owner, "attr.name": id, "attr.type": kind }),
    ),
  );
  const nodes = scene.nodes.map((node) =>
    tag(
      "node",
      { id: node.id },
      data({
        name: node.label,
        label: node.label,
        x: places.get(node.key).x.toFixed(1),
        y: places.get(node.key).y.toFixed(1),
        colour: styleOf(scene, node, { ...drawing.look, ...PAPER }).fill,
        group: scene.legend?.groups?.[node.group],
        value: node.value,
        degree: node.degree,
        members: node.count,
      }),
    ),
  );
  const edges = drawing.edges.map(({ a, b, weight, kind, result }) =>
    tag(
      "edge",
      { source: a.node.id, target: b.node.id },
      data({ weight, interaction: kind, result }),
    ),
  );
  const graph = tag("graph", { id: fileName(scene), edgedefault: "undirected" }, nodes, edges);
  return xmlFile(tag("graphml", {}, keys, graph), "application/xml");
}

const fileName = (scene) =>
  scene.title
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-")
    .slice(0, 60) || "view";

async function download(app, make, extension) {
  const href = URL.createObjectURL(await make(app));
  html("a", { href, download: `${fileName(app.scene)}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// The fragment never goes to the server. It starts with a check of which nodes it is about.
const signatureOf = (scene) =>
  scene.nodes.reduce((sum, node) => (sum * 31 + node.key + 1) % 32749, (scene.detail ?? "").length);

function writePlaces(scene, places) {
  const numbers = scene.nodes.flatMap(({ key }) => [places.get(key).x, places.get(key).y]);
  const packed = Int16Array.from([signatureOf(scene), ...numbers], (value) =>
    clamp(Math.round(value), -32767, 32767),
  );
  const text = btoa(String.fromCharCode(...new Uint8Array(packed.buffer)));
  const fragment = `#at=${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (location.hash !== fragment) history.replaceState(history.state, "", fragment);
}

function readPlaces(scene) {
  const text = location.hash.match(/^#at=([\w-]+)$/)?.[1] ?? "";
  const bytes = 2 + 4 * scene.nodes.length;
  if (text.length !== Math.ceil((4 * bytes) / 3)) return null;
  const letters = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const [signature, ...numbers] = new Int16Array(
    Uint8Array.from(letters, (letter) => letter.charCodeAt()).buffer,
  );
  if (signature !== signatureOf(scene)) return null;
  return new Map(
    scene.nodes.map(({ key }, at) => [key, { x: numbers[2 * at], y: numbers[2 * at + 1] }]),
  );
}
