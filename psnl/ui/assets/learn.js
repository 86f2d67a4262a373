// The Learn page's figures. They only draw: every state comes from the solver, as `data`.
// Nothing here is a user's text.

const CELL = 27;

const text = (x, y, content, kind = "") => `<text x="${x}" y="${y}" class="${kind}">${content}</text>`;
const range = (count) => [...Array(count).keys()];
const fixed = (value, digits = 2) =>
  (Math.abs(value) < 100 ? value.toFixed(digits) : value.toFixed(0)).replace("-", "−");
const short = (value) => {
  if (Math.abs(value) < 0.005) return "0";
  if (Math.abs(value) < 0.995) return fixed(value).replace("0.", ".");
  return fixed(value, Math.abs(value) < 9.95 ? 1 : 0);
};
const lookup = (edges) =>
  new Map(edges.flatMap(([m, n, weight]) => [[`${m},${n}`, weight], [`${n},${m}`, weight]]));
const product = (a, m, n) => a[m].reduce((sum, value, d) => sum + value * a[n][d], 0);

function cell(x, y, width, value, full = 1) {
  const box = `x="${x + 0.5}" y="${y + 0.5}" width="${width - 1}" height="${CELL - 1}" rx="3"`;
  if (value === undefined) return `<rect ${box} class="blank"/>`;
  const depth = Math.min(1, Math.abs(value) / full);
  const kind = value < -0.005 ? "negative" : "positive";
  const label = short(value);
  const fits = width > 20 && label.length * 5.5 <= width + 1;
  return (
    `<rect ${box} class="${kind}" fill-opacity="${0.07 + 0.93 * depth}"/>` +
    (fits ? text(x + width / 2, y + CELL / 2, label, depth > 0.72 ? "value deep" : "value") : "")
  );
}

// A nodes × nodes matrix. `value(m, n)` is undefined where the cell is blank.
function matrix(x, y, count, title, value, held, name) {
  let out = text(count * CELL / 2, -34, title, "title");
  for (const m of range(count)) {
    out += text(-12, (m + 0.5) * CELL, m + 1, "tick") + text((m + 0.5) * CELL, -10, m + 1, "tick");
    for (const n of range(count).filter((n) => n !== m)) {
      out += `<g data-pair="${m},${n}">${cell(n * CELL, m * CELL, CELL, value(m, n))}`;
      if (held?.has(`${m},${n}`))
        out += `<rect x="${n * CELL + 1}" y="${m * CELL + 1}" width="25" height="25" rx="3" class="held"/>`;
      out += "</g>";
    }
  }
  return `<g transform="translate(${x},${y})" data-matrix="${name}">${out}</g>`;
}

function onPair(root, show) {
  root.onpointerover = (event) => {
    const pair = event.target.closest("[data-pair]")?.dataset.pair;
    if (pair) show(...pair.split(",").map(Number));
  };
}

function mark(root, m, n) {
  for (const each of root.querySelectorAll("[data-pair]"))
    each.classList.toggle("chosen", [`${m},${n}`, `${n},${m}`].includes(each.dataset.pair));
  for (const each of root.querySelectorAll("[data-node]"))
    each.classList.toggle("chosen", [m, n].includes(Number(each.dataset.node)));
}

function holes(root, data) {
  const known = lookup(data.known), at = data.places;
  const lines = data.known.map(([m, n, weight]) => {
    const ends = `x1="${at[m][0]}" y1="${at[m][1]}" x2="${at[n][0]}" y2="${at[n][1]}"`;
    return `<g data-pair="${m},${n}"><line ${ends} class="edge" stroke-width="${1 + 6 * weight}"
      stroke-opacity="${0.25 + 0.6 * weight}"/><line ${ends} class="reach"/></g>`;
  });
  const nodes = at.map(([x, y], m) =>
    `<g data-node="${m}"><circle cx="${x}" cy="${y}" r="15" class="node"/>${text(x, y, m + 1)}</g>`);
  root.innerHTML = `<div class="frame"><svg viewBox="0 0 1000 380" role="img" aria-label="A graph beside its matrix">
    ${text(295, 16, "The network", "title")}${lines.join("")}${nodes.join("")}
    ${matrix(650, 50, at.length, "Its matrix <tspan class='symbol'>Y</tspan>",
      (m, n) => known.get(`${m},${n}`), null, "known")}
    </svg></div><p class="readout">Point at an edge or a cell.</p>`;
  onPair(root, (m, n) => {
    const weight = known.get(`${m},${n}`);
    mark(root, m, n);
    root.querySelector(".readout").innerHTML = `Nodes ${m + 1} and ${n + 1}: ` + (weight === undefined
      ? "<b>unknown</b>. Nobody measured this pair, so it could be weak or strong."
      : `weight <b>${fixed(weight)}</b>. One edge fills two cells, so the matrix is symmetric.`);
  });
}

function zeros(root, data) {
  const held = lookup(data.held), known = lookup(data.known), last = data.stages.length - 1;
  root.innerHTML = `<div class="controls"><label for="zeros">Blanks taken for zeros</label>
    <input id="zeros" type="range" min="0" max="${last}" value="0"><output></output></div>
    <div class="frame"><svg viewBox="0 0 1000 380" role="img" aria-label="The fitted matrix and the filled-in one"></svg></div>`;
  const slider = root.querySelector("input");
  slider.oninput = () => {
    const stage = data.stages[slider.value], fitted = lookup(stage.fitted), count = stage.filled.length;
    const blanks = data.stages[last].fitted.length - known.size / 2;
    root.querySelector("output").textContent = `${stage.fitted.length - known.size / 2} of ${blanks}`;
    root.querySelector("svg").innerHTML =
      matrix(24, 50, count, "What the model is told", (m, n) => fitted.get(`${m},${n}`), held, "told") +
      text(382, 212, "→", "arrow") +
      matrix(432, 50, count, "What it fills in", (m, n) => stage.filled[m][n], held, "filled") +
      text(885, 160, "Error on the", "note") + text(885, 180, "held-out edges", "note") +
      text(885, 222, fixed(stage.error), "figure") +
      text(885, 262, `${fixed(data.stages[0].error)} with blanks left alone`, "note");
  };
  slider.oninput();
}

const sub = (letter, index) => `<i>${letter}</i><sub>${index}</sub>`;
const [X, A, W] = ["x", "a", "w"].map((letter) => sub(letter, "md"));
const ALPHA = sub("α", "m"), SUM = "<span class='sum'>Σ</span><sub>n</sub>";
const EQUATIONS = [
  [
    "6a", "Fit the known edges",
    `${X} ← <span class="fraction"><span>${SUM} (${sub("y", "mn")} − Σ<sub>l≠d</sub>
      ${sub("x", "ml")}${sub("x", "nl")}) ${sub("x", "nd")} + ${ALPHA}${A} − ${W} + <i>μ</i>${X}</span>
      <span>${SUM} (${sub("x", "nd")}² + <i>λ</i>) + ${ALPHA} + <i>μ</i></span></span>`,
  ],
  ["6b", "Cut off the negatives", `${A} ← max(0, ${X} + ${W} / ${ALPHA})`],
  ["6c", "Remember the gap", `${W} ← ${W} + <i>η</i> ${ALPHA} (${X} − ${A})`],
];

// In the paper's order each equation writes one column once in an iteration. So the state between
// two equations is exactly some columns of the next recorded state, and the rest of the last.
function stateAt(data, position) {
  const rank = data.tables[0][0][0].length, past = position - 1;
  if (!position) return { iteration: 0, tables: data.tables.map((table) => table[0]) };
  const before = Math.floor(past / (3 * rank)), column = Math.floor(past / 3) % rank, equation = past % 3;
  const tables = data.tables.map((table, k) => table[before].map((row, m) => row.map((old, d) =>
    d < column || (d === column && k <= equation) ? table[before + 1][m][d] : old)));
  return { iteration: before + 1, column, equation, tables };
}

function factorTable(x, values, k, state) {
  const rank = values[0].length, width = Math.min(34, 92 / rank), left = x - rank * width / 2;
  let out = text(x, 16, `<tspan class="symbol">${"XAW"[k]}</tspan>`, "title");
  out += text(x, 39, ["free", "nonnegative", "multipliers"][k], "tick");
  values.forEach((row, m) => {
    out += `<g data-node="${m}">`;
    row.forEach((value, d) => (out += cell(left + d * width, 50 + m * CELL, width, value, k < 2 ? 1 : 0.3)));
    out += "</g>";
  });
  if (state.equation === k)
    out += `<rect x="${left + state.column * width - 1}" y="49" width="${width + 2}"
      height="${values.length * CELL + 2}" rx="4" class="active"/>`;
  return `<g data-table="${"XAW"[k]}">${out}</g>`;
}

function curves(data, done) {
  const x = (t) => 34 + 226 * t / data.iterations, y = (error) => 128 - 116 * Math.min(error, 0.62) / 0.6;
  let out = text(147, 160, "Iteration", "tick") + text(34, 142, 0, "tick");
  out += text(260, 142, data.iterations, "tick");
  for (const level of [0, 0.2, 0.4, 0.6])
    out += `<path d="M34 ${y(level)}H260" class="grid"/>` + text(16, y(level), level, "tick");
  [["held", "Held out", 40], ["known", "Known", 96]].forEach(([kind, title, top]) => {
    const errors = data.errors[kind].slice(0, done + 1), now = errors.at(-1);
    out += `<g class="curve ${kind}-curve"><polyline points="${errors.map((e, t) => [x(t), y(e)]).join(" ")}"/>
      <circle cx="${x(done)}" cy="${y(now)}" r="3.5"/>${text(322, top - 10, `${title} RMSE`, "tick")}
      ${text(322, top + 12, fixed(now, 3), "reading")}</g>`;
  });
  return out;
}

function admm(root, data, memory) {
  const known = lookup(data.known), held = lookup(data.held), count = data.tables[0][0].length;
  const round = 3 * data.tables[0][0][0].length, end = (data.tables[0].length - 1) * round;
  root.innerHTML = `<div class="controls">
      <button class="primary" data-do="play"></button><button data-do="step">Next equation</button>
      <button data-do="iterate">Next iteration</button><button data-do="restart">Restart</button>
      <label><input type="checkbox" ${memory.slow ? "checked" : ""}> Slowly</label>
      <input type="range" min="0" max="${end}" aria-label="Position"><output class="status"></output></div>
    <div class="frame"><svg viewBox="0 0 1000 378" class="state" role="img"
      aria-label="The known matrix, X, A, W and the filled-in matrix"></svg></div>
    <p class="readout"></p>
    <div class="below"><div class="equations">${EQUATIONS.map(([number, title, formula]) =>
      `<div class="equation"><span class="name"><b>(${number})</b> ${title}</span><span class="formula">${formula}</span></div>`).join("")}
    </div><svg viewBox="0 0 375 168" class="errors" role="img" aria-label="RMSE after each iteration"></svg></div>`;
  const find = (selector) => root.querySelector(selector), slider = find("[type=range]");
  // The memory counts iterations, so that it keeps its place when the rank changes.
  const position = () => Math.min(end, Math.round(memory.progress * round));

  function explain() {
    const [m, n] = memory.pair, a = stateAt(data, position()).tables[1], key = `${m},${n}`;
    const terms = a[m].map((value, d) => `${fixed(value)} × ${fixed(a[n][d])}`).join(" + ");
    const truth = known.has(key) ? `Known: ${fixed(known.get(key))}.`
      : held.has(key) ? `Held out, and truly ${fixed(held.get(key))}.` : "Unknown.";
    find(".readout").innerHTML = `Rows ${m + 1} and ${n + 1} of <i>A</i>: ${terms} =
      <b>${fixed(product(a, m, n))}</b>. ${truth}`;
    mark(root, m, n);
  }

  function draw() {
    const now = position(), state = stateAt(data, now), a = state.tables[1];
    find(".state").innerHTML =
      matrix(22, 50, count, "Known <tspan class='symbol'>Y</tspan>", (m, n) => known.get(`${m},${n}`), held, "known") +
      state.tables.map((values, k) => factorTable(402 + 100 * k, values, k, state)).join("") +
      matrix(675, 50, count, "Filled in <tspan class='symbol'>AAᵀ</tspan>", (m, n) => product(a, m, n), held, "filled");
    find(".errors").innerHTML = curves(data, Math.floor(now / round));
    root.querySelectorAll(".equation").forEach((each, k) => each.classList.toggle("now", k === state.equation));
    const broke = data.diverged && now === end;
    find(".status").classList.toggle("broke", broke);
    find(".status").textContent = broke ? `Diverged in iteration ${state.iteration + 1}`
      : now ? `Iteration ${state.iteration}, column ${state.column + 1}` : "The random start";
    find("[data-do=play]").textContent = memory.playing ? "Pause" : "Play";
    slider.value = now;
    explain();
  }

  function go(to, playing = false) {
    clearTimeout(memory.timer);
    // At the end it stays at the end, wherever the next settings put that.
    memory.progress = to >= end && to > 0 ? data.iterations : to / round;
    memory.playing = playing && to < end;
    draw();
    if (!memory.playing) return;
    // The first iterations change the most, so they are shown the longest.
    const pause = memory.slow ? 900 : Math.max(60, 700 / (1 + to / round / 2));
    memory.timer = setTimeout(() => root.isConnected && go(memory.slow ? to + 1 : nextRound(), true), pause);
  }

  const nextRound = () => (Math.floor(position() / round) + 1) * round;
  const actions = {
    play: () => go(!memory.playing && position() === end ? 0 : position(), !memory.playing),
    step: () => go(position() + 1),
    iterate: () => go(nextRound()),
    restart: () => go(0),
  };
  for (const button of root.querySelectorAll("button")) button.onclick = actions[button.dataset.do];
  slider.oninput = () => go(Number(slider.value));
  find("[type=checkbox]").onchange = (event) => (memory.slow = event.target.checked);
  onPair(find(".state"), (m, n) => ((memory.pair = [m, n]), explain()));
  memory.playing ? go(position(), true) : draw();
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".figure-root"), drawn = JSON.stringify(data);
  if (root.drawn === drawn) return;
  root.drawn = drawn;
  root.memory ??= { progress: 0, playing: false, slow: false, pair: [0, 3] };
  ({ holes, admm, zeros })[data.figure](root, data, root.memory);
}
