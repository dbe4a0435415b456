// Draws the figures of `plot_card`: those in view first, and of each only the newest.
window.orbitoptPlots = (() => {
  const PLOTLY_POLL_MS = 30;
  const waiting = new Map(); // id -> figure
  const awaiting = []; // those who wait for all to be drawn
  let scheduled = false;

  const holder = (id) => document.getElementById(id);

  function isInView(id) {
    const { top, bottom } = holder(id).getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  // A hidden figure waits until it is shown, which changes its size.
  const sizes = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      const plot = target.firstChild;
      if (!target.isConnected) sizes.unobserve(target);
      else if (plot?.layout && target.clientWidth && !waiting.has(target.id)) Plotly.Plots.resize(plot);
    }
    schedule();
  });

  function paint(id) {
    const [frame, { data, layout }] = [holder(id), waiting.get(id)];
    waiting.delete(id);
    const isNew = !frame.firstChild;
    const plot = frame.firstChild ?? frame.appendChild(document.createElement("div"));
    Plotly.react(plot, data, layout, JSON.parse(frame.dataset.config));
    if (!isNew) return;
    plot.on("plotly_relayout", (detail) =>
      frame.dispatchEvent(new CustomEvent("relayout", { detail, bubbles: true })),
    );
  }

  function paintNext() {
    scheduled = false;
    if (!window.Plotly) return schedule(PLOTLY_POLL_MS);
    for (const id of waiting.keys()) if (!holder(id)) waiting.delete(id);
    const shown = [...waiting.keys()].filter((id) => holder(id).clientWidth);
    const inView = shown.filter(isInView);
    const batch = inView.length ? inView : shown.slice(0, 1);
    if (!batch.length) return awaiting.splice(0).forEach((resume) => resume());
    scheduled = true;
    requestAnimationFrame(() => setTimeout(paintNext)); // so that these reach the screen first
    batch.forEach(paint);
  }

  function schedule(delay_ms = 0) {
    if (scheduled || !waiting.size) return;
    scheduled = true;
    setTimeout(paintNext, delay_ms);
  }

  return {
    draw(figures) {
      for (const [id, figure] of Object.entries(figures)) {
        if (!figure || !holder(id)) continue;
        waiting.set(id, figure);
        sizes.observe(holder(id));
      }
      schedule();
    },

    drawn: () => new Promise((resume) => (scheduled ? awaiting.push(resume) : resume())),

    clear(...ids) {
      for (const id of ids) {
        waiting.delete(id);
        if (holder(id)?.firstChild) Plotly.purge(holder(id).firstChild);
        holder(id)?.replaceChildren();
      }
    },
  };
})();
