"""A browser that hears the server late, so that what it sends is out of date."""

_LAG = """
window.lag = 0;
window.WebSocket = class extends WebSocket {
    constructor(...all) {
        super(...all);
        let due = 0;
        this.addEventListener("message", event => {
            const now = performance.now();
            if (!event.isTrusted || !lag && due < now) return;
            event.stopImmediatePropagation();
            due = Math.max(due + 1, now + lag);
            const late = new MessageEvent("message", {data: event.data});
            setTimeout(() => this.dispatchEvent(late), due - now);
        });
    }
};
"""


def lagging(app):
    """Call this before a page is opened. It gives a function that sets the delay, in seconds."""
    app.context.add_init_script(_LAG)
    app.reusable = False
    return lambda seconds: app.page.evaluate("ms => window.lag = ms", seconds * 1000)
