// Runs in the page before its own scripts. `lap()` waits until a change has been drawn, and gives
// the milliseconds from the key press to the first and to the last update of an exhibit.

(() => {
  const times = { moved: 0, sent: 0, first: 0, drawn: 0 };

  addEventListener("keydown", () => (times.moved = performance.now()), true);

  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    if (times.sent < times.moved) times.sent = performance.now();
    send.call(this, message);
  };

  const changes = new MutationObserver((records) => {
    // Hiding and showing the toolbar or marking a chart as stale is not drawing.
    const drawing = ({ target }) => target.closest?.(".main-svg, .player, .board");
    if (!records.some(drawing)) return;
    times.drawn = performance.now();
    if (times.first < times.sent) times.first = times.drawn;
  });
  const all = { subtree: true, childList: true, attributes: true };
  changes.observe(document, all);

  const attach = Element.prototype.attachShadow;
  Element.prototype.attachShadow = function (options) {
    const root = attach.call(this, options);
    changes.observe(root, all);
    return root;
  };

  window.lap = async () => {
    const idle = () => document.querySelector("[data-test-script-state=notRunning]");
    while (times.drawn < times.sent || times.sent < times.moved || !idle() ||
           performance.now() - times.drawn < 500) {
      await new Promise((resume) => setTimeout(resume, 50));
    }
    return [times.first - times.moved, times.drawn - times.moved];
  };
})();
