// Where the nodes go. Distances follow the graph's (stress, by stochastic gradient descent: Zheng,
// Pawar and Goodman 2018), and then nodes are pushed apart until each has room for its label.
// The same scene always gets the same places.

// `boxes` are {key, w, h, drop, complex}: half the room that a node and its label need, and how far
// the middle of that lies below the node.
// `edges` are [key, key, 0 to 1].
// Nodes in `kept` stay put, and new ones stay inside `frame` if they fit. Gives key → {x, y}.
function layOut(boxes, edges, kept, frame, leftmost) {
  const random = seeded();
  const row = new Map(boxes.map((box, at) => [box.key, at]));
  const free = (frame.width * frame.height) / areaOf(boxes);
  const ease = clamp(Math.sqrt(free / 4), 1, 1.35);
  const points = boxes.map((box) => {
    const at = kept.get(box.key);
    return { ...box, w: box.w * ease, h: box.h * ease, fixed: !!at, x: at?.x, y: at?.y + box.drop };
  });
  const fixed = points.filter((point) => point.fixed);
  if (fixed.length < points.length) {
    const links = edges.map(([a, b, strength]) => [row.get(a), row.get(b), strength]);
    const apart = distances(points, links);
    const unit = fixed.length > 1 ? unitOf(points, links, apart) : 70;
    const middle = fixed.length ? centreOf(fixed) : { x: 0, y: 0 };
    for (const point of points.filter((each) => !each.fixed))
      Object.assign(point, {
        x: middle.x + (random() - 0.5) * unit,
        y: middle.y + (random() - 0.5) * unit,
      });
    descend(points, apart, unit, random);
    const fits = fixed.length > 0 || spread(points, frame, row.get(leftmost)) <= 1;
    separate(points, fits && free > 1.5 ? frame : null, random);
  }
  return new Map(points.map(({ key, x, y, drop }) => [key, kept.get(key) ?? { x, y: y - drop }]));
}

function seeded() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

const areaOf = (boxes) => boxes.reduce((sum, box) => sum + 4 * box.w * box.h, 0);

function centreOf(points) {
  const mean = (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

function boundsOf(boxes) {
  const left = Math.min(...boxes.map((box) => box.x - box.w));
  const top = Math.min(...boxes.map((box) => box.y - box.h));
  const width = Math.max(...boxes.map((box) => box.x + box.w)) - left;
  return { left, top, width, height: Math.max(...boxes.map((box) => box.y + box.h)) - top };
}

// Shortest paths, in which an edge is short if it is strong and its ends have the same partners.
// In a large view, an edge that leaves a complex is longer, so that complexes stand apart.
function distances(points, links) {
  const count = points.length;
  const leaving = clamp((count - 20) / 15, 0, 2.5);
  const partners = Array.from({ length: count }, (_, node) => new Map([[node, 1]]));
  for (const [a, b, strength] of links) {
    partners[a].set(b, strength ** 3);
    partners[b].set(a, strength ** 3);
  }
  const norms = partners.map((each) => Math.hypot(...each.values()));
  const apart = Array.from({ length: count }, () => new Float32Array(count).fill(Infinity));
  for (const [a, b, strength] of links) {
    let shared = 0;
    for (const [other, weight] of partners[a]) shared += weight * (partners[b].get(other) ?? 0);
    const likeness = (shared / (norms[a] * norms[b])) * Math.sqrt(strength);
    apart[a][b] = apart[b][a] =
      1 + 3 * (1 - likeness) ** 2 + (points[a].complex === points[b].complex ? 0 : leaving);
  }
  for (let via = 0; via < count; via++) {
    const onward = apart[via];
    for (const from of apart) {
      const first = from[via];
      if (first < Infinity)
        for (let to = 0; to < count; to++)
          if (first + onward[to] < from[to]) from[to] = first + onward[to];
    }
  }
  return apart;
}

// How long a unit of distance is in the picture so far.
function unitOf(points, links, apart) {
  const lengths = links
    .filter(([a, b]) => points[a].fixed && points[b].fixed)
    .map(([a, b]) => Math.hypot(points[a].x - points[b].x, points[a].y - points[b].y) / apart[a][b])
    .sort((a, b) => a - b);
  return clamp(lengths[lengths.length >> 2] ?? 50, 25, 70);
}

function descend(points, apart, unit, random) {
  const count = points.length;
  const pairs = [];
  let farthest = 1;
  for (let a = 0; a < count; a++)
    for (let b = 0; b < a; b++) {
      if (!points[a].fixed || !points[b].fixed) pairs.push(a * count + b);
      if (apart[a][b] < Infinity) farthest = Math.max(farthest, apart[a][b]);
    }
  const rounds = count > 150 ? 20 : 60;
  const gap = 1 + farthest / 6;
  for (let round = 0; round < rounds; round++) {
    const rate = farthest ** 2 * (0.05 / farthest ** 2) ** (round / (rounds - 1));
    for (let at = pairs.length - 1; at >= 0; at--) {
      const pick = Math.floor(random() * (at + 1));
      const pair = pairs[pick];
      pairs[pick] = pairs[at];
      pairs[at] = pair;
      const a = points[Math.floor(pair / count)];
      const b = points[pair % count];
      const wanted = apart[Math.floor(pair / count)][pair % count];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const length = Math.sqrt(dx * dx + dy * dy) || 1;
      // Nodes that no path joins keep a gap, and drift together too slowly to disturb the rest.
      const goal = wanted < Infinity ? wanted : gap;
      const pull = wanted < Infinity || length < gap * unit ? 1 : 0.02;
      const step = (pull * Math.min(rate / goal ** 2, 1) * (length - goal * unit)) / length / 2;
      if (!a.fixed) {
        a.x -= step * dx;
        a.y -= step * dy;
      }
      if (!b.fixed) {
        b.x += step * dx;
        b.y += step * dy;
      }
    }
  }
}

// Turn the longest side across, and fill the frame, or as many times it as the nodes need.
// Gives that number.
function spread(points, frame, leftmost) {
  const middle = centreOf(points);
  const sum = (term) =>
    points.reduce((total, { x, y }) => total + term(x - middle.x, y - middle.y), 0);
  const angle =
    Math.atan2(
      2 * sum((x, y) => x * y),
      sum((x, y) => x * x - y * y),
    ) / 2;
  const turn = angle + (frame.width < frame.height ? Math.PI / 2 : 0);
  for (const point of points) {
    const x = point.x - middle.x;
    const y = point.y - middle.y;
    point.x = x * Math.cos(turn) + y * Math.sin(turn);
    point.y = y * Math.cos(turn) - x * Math.sin(turn);
  }
  const flip = points[leftmost]?.x > 0 ? -1 : 1;
  const bounds = boundsOf(points.map(({ x, y }) => ({ x: x * flip, y, w: 1, h: 1 })));
  const needed = areaOf(points);
  // A small view leaves a margin, for the nodes that the next step will add.
  const share = clamp(Math.sqrt((4 * needed) / (frame.width * frame.height)), 0.45, 0.86);
  const grow = Math.max(
    share,
    Math.sqrt(
      ((points[0].complex === undefined ? 1 : 2.2) * needed) / (frame.width * frame.height),
    ),
  );
  const across = (grow * frame.width) / bounds.width;
  const down = (grow * frame.height) / bounds.height;
  for (const point of points) {
    const x = point.x * flip - bounds.left - bounds.width / 2;
    const y = point.y - bounds.top - bounds.height / 2;
    point.x = frame.left + frame.width / 2 + x * Math.min(across, 1.6 * down);
    point.y = frame.top + frame.height / 2 + y * Math.min(down, 1.6 * across);
  }
  return grow;
}

function separate(points, frame, random) {
  for (
    let round = 0, worst = 1;
    round < (points.length > 100 ? 100 : 400) && worst > 0.03;
    round++
  ) {
    worst = 0;
    for (const [at, a] of points.entries()) {
      for (let other = 0; other < at; other++) {
        const b = points[other];
        const w = a.w + b.w;
        const h = a.h + b.h;
        if ((a.fixed && b.fixed) || Math.abs(a.x - b.x) > w || Math.abs(a.y - b.y) > h) continue;
        const dx = (a.x - b.x) / w + (random() - 0.5) / 50;
        const dy = (a.y - b.y) / h + (random() - 0.5) / 50;
        const length = Math.cbrt(Math.abs(dx) ** 3 + Math.abs(dy) ** 3); // between a disc and a box
        if (length >= 1) continue;
        const push = ((1 - length) / length) * (a.fixed || b.fixed ? 1 : 0.55);
        if (!a.fixed) {
          a.x += push * dx * w;
          a.y += push * dy * h;
        }
        if (!b.fixed) {
          b.x -= push * dx * w;
          b.y -= push * dy * h;
        }
        worst = Math.max(worst, 1 - length);
      }
    }
    for (const point of frame ? points.filter((each) => !each.fixed) : []) {
      point.x = clamp(point.x, frame.left + point.w, frame.left + frame.width - point.w);
      point.y = clamp(point.y, frame.top + point.h, frame.top + frame.height - point.h);
    }
  }
}
