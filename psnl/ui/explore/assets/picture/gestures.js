// The pointer and the keys on the picture. Dragging, panning and zooming never reach the server.

const CLICK_PIXELS = 4;
const DOUBLE_CLICK_MS = 400;

function listen(app, canvas) {
  const pointers = new Map();
  let gesture;
  let lastClick = {};
  const pointOf = (event) => {
    const box = canvas.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  };
  const itemOf = (event) =>
    app.drawing.nodes.get(Number(event.target.closest(".node")?.dataset.key));

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const start = pointOf(event);
    const item = itemOf(event);
    pointers.set(event.pointerId, start);
    canvas.setPointerCapture(event.pointerId);
    const looping = !item && app.scene.kind === "nodes" && (event.shiftKey || app.lassoing);
    gesture = pointers.size > 1 ? { moved: true } : { start, item, loop: looping ? [start] : null };
  });

  canvas.addEventListener("pointermove", (event) => {
    const now = pointOf(event);
    const before = pointers.get(event.pointerId);
    if (!before) return app.hover(itemOf(event) ?? app.drawing.edgeAt(now.x, now.y), now);
    if (
      !gesture.moved &&
      Math.hypot(now.x - gesture.start.x, now.y - gesture.start.y) < CLICK_PIXELS
    )
      return;
    if (!gesture.moved && gesture.item) app.remember();
    gesture.moved = true;
    app.hover();
    pointers.set(event.pointerId, now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const from = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
    if (other) app.zoom(from(now) / from(before), other);
    else if (gesture.loop) {
      gesture.loop.push(now);
      app.showLoop(gesture.loop);
    } else if (gesture.item) app.drag(gesture.item, now.x - before.x, now.y - before.y);
    else app.pan(now.x - before.x, now.y - before.y);
  });

  const release = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    const { moved, item, loop, start } = gesture;
    if (loop) app.showLoop([]);
    if (event.type === "pointercancel") return;
    if (moved && loop) app.selectLoop((point) => isInside(point, loop));
    else if (moved && item) app.keepPlaces();
    else if (!moved && item) {
      const twice =
        lastClick.key === item.node.key && event.timeStamp - lastClick.time < DOUBLE_CLICK_MS;
      lastClick = twice ? {} : { key: item.node.key, time: event.timeStamp };
      app.press(item.node, { twice, also: event.shiftKey || event.ctrlKey || event.metaKey });
    } else if (!moved && app.scene.kind === "nodes") {
      const edge = app.drawing.edgeAt(start.x, start.y);
      app.select(edge ? [edge.a.node.key, edge.b.node.key] : [], !!edge);
    }
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => app.hover());

  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1); // Ctrl is a pinch
      app.zoom(Math.exp(-clamp(pixels, -200, 200) / 600), pointOf(event));
    },
    { passive: false },
  );

  canvas.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    const action = command
      ? { z: () => app.undo() }[event.key]
      : {
          Enter: () => itemOf(event) && app.press(itemOf(event).node, {}),
          Escape: () => app.select([]),
          Delete: () => app.ask("hide"),
          Backspace: () => app.ask("hide"),
          "+": () => app.zoom(1.3),
          "-": () => app.zoom(1 / 1.3),
          ArrowLeft: () => app.pan(40, 0),
          ArrowRight: () => app.pan(-40, 0),
          ArrowUp: () => app.pan(0, 40),
          ArrowDown: () => app.pan(0, -40),
        }[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  });
}

function isInside({ x, y }, loop) {
  const crossings = loop.filter((a, at) => {
    const b = loop.at(at - 1);
    return a.y > y !== b.y > y && x < a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y);
  });
  return crossings.length % 2 === 1;
}
