// What is selected and what is pointed at. `App` tells the server, and shows what it answers.

class Selecting extends Stage {
  press(node, { twice, also }) {
    const others = also && !this.selection.edge ? this.selection.nodes : [];
    if (this.scene.kind === "map") {
      if (!twice) this.open("module", node.id);
    } else if (twice) this.ask("expand", "", { nodes: [node.key], edge: false });
    else
      this.select(
        others.includes(node.key)
          ? others.filter((key) => key !== node.key)
          : [...others, node.key],
      );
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
    const { nodes, edge } = this.selection;
    const first = this.drawing.nodes.get(nodes[0]);
    const own = edge
      ? first.edges.filter(({ a, b }) => nodes.includes(a.node.key) && nodes.includes(b.node.key))
      : [];
    this.drawing.light(nodes, this.hovered?.edges ?? (this.hovered ? [this.hovered] : own));
  }

  // `target` is a node's item, an edge, or nothing.
  hover(target, at) {
    if (target && !target.node && this.scene.kind === "map") target = undefined;
    this.canvas.classList.toggle("pointing", !!target);
    if (target) {
      const { node, a, b, weight, kind } = target;
      const left = at.x > this.size().width - 260;
      const about = node
        ? counted(node.count ?? node.degree, node.count ? "node" : "partner")
        : weight === undefined
          ? kind
          : figures(weight);
      refill(
        this.tip,
        html("b", {}, node?.label ?? `${a.node.label} – ${b.node.label}`),
        ` ${about}`,
        node?.value !== undefined && ` · ${figures(node.value)}`,
      );
      this.tip.style.cssText = `top: ${at.y - 34}px; left: ${at.x + (left ? -10 : 10)}px; translate: ${left ? "-100%" : 0}`;
    } else refill(this.tip);
    if (target !== this.hovered) {
      this.hovered = target;
      this.light();
    }
  }
}
