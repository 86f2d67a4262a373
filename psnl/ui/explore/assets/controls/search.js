// The search box. It suggests as one types, and a pasted list opens at once.

const TYPING_PAUSE_MS = 150;

class Search {
  constructor(app) {
    Object.assign(this, { app, items: [], active: -1 });
    this.input = html("input", {
      type: "text",
      role: "combobox",
      "aria-label": "Search the network",
      "aria-controls": "suggestions",
      autocomplete: "off",
      spellcheck: "false",
      oninput: () => this.typed(),
      onkeydown: (event) => this.key(event),
      onpaste: (event) => this.pasted(event),
      onblur: () => this.show([]),
    });
    // A press on the list must not take the focus, which would close it before the click.
    this.list = html("ul", {
      id: "suggestions",
      role: "listbox",
      hidden: true,
      onmousedown: (event) => event.preventDefault(),
    });
    this.element = html("div", { class: "search" }, icon("search"), this.input, this.list);
  }

  update({ suggestions, example }) {
    this.input.placeholder = `Search for ${clipped(example, 20)}, a term or a word, or paste a list`;
    if (suggestions?.text === this.input.value && this.input.matches(":focus"))
      this.show(suggestions.items);
  }

  typed() {
    clearTimeout(this.timer);
    this.active = -1;
    if (this.input.value.trim())
      this.timer = setTimeout(() => this.app.ask("suggest", this.input.value), TYPING_PAUSE_MS);
    else this.show([]);
  }

  key(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      this.show(this.items, clamp(this.active + step, -1, this.items.length - 1));
    } else if (event.key === "Escape") this.show([]);
    else if (event.key === "Enter" && !event.isComposing)
      this.go(this.items[this.active], this.input.value);
  }

  // A one-line box would run a list's lines together.
  pasted(event) {
    const text = event.clipboardData.getData("text");
    if (/[\n\r\t]/.test(text.trim())) {
      event.preventDefault();
      this.go(undefined, text);
    }
  }

  go(item, text) {
    clearTimeout(this.timer);
    this.show([]);
    this.input.select();
    if (item) this.app.open(...item.start);
    else this.app.ask("find", text);
  }

  show(items, active = -1) {
    Object.assign(this, { items, active });
    this.list.hidden = !items.length;
    this.input.setAttribute("aria-expanded", String(items.length > 0));
    refill(
      this.list,
      items.map((item, at) =>
        html(
          "li",
          { role: "option", "aria-selected": String(at === active), onclick: () => this.go(item) },
          html("span", { class: "tag" }, item.kind),
          html("b", {}, item.label),
          html("small", {}, item.note),
        ),
      ),
    );
  }
}
