// Page /trades: which point is selected, and redrawing while a sweep runs.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.trades = {
  noteSweep(view) {
    if (view && location.pathname === "/trades") window.orbitoptAddress.note(view);
  },

  whileRunning: (progress, idle) => (idle === !progress ? dash_clientside.no_update : !progress),

  // A new sweep selects nothing, and the server then shows the point nearest to the problem.
  select(plan, onTrade, onMap, previous, next, selected, shown) {
    const source = dash_clientside.callback_context.triggered_id;
    const click = { "sweep-trade": onTrade, "sweep-map": onMap }[source];
    const step = { "sweep-previous": -1, "sweep-next": 1 }[source];
    if (click) return click.points[0].customdata;
    if (!step || !shown) return null;
    return (Math.max((selected ?? shown.index) + step, -1) + shown.size) % shown.size;
  },
};
