// Page /trades: which point is selected, and redrawing while a sweep runs.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.trades = {
  opening: null, // the point of a porkchop plot that was clicked, until the server has its link

  openClicked(shown) {
    const { trades } = dash_clientside;
    if (!shown || shown.index !== trades.opening) return;
    trades.opening = null;
    if (shown.pin.key) window.orbitoptAddress.goTo("/", shown.pin.href.slice(1));
  },

  noteSweep(view) {
    if (view && location.pathname === "/trades") window.orbitoptAddress.note(view);
  },

  whileRunning: (progress, idle) => (idle === !progress ? dash_clientside.no_update : !progress),

  // The address keeps the choice for Back and for a copied link. A sweep that is run has none, and
  // the server then shows the point nearest to the problem.
  select(plan, onTrade, onMap, onPorkchop, previous, next, selected, shown) {
    const { orbitoptAddress: address } = window;
    const source = dash_clientside.callback_context.triggered_id;
    const click = { "sweep-trade": onTrade, "sweep-map": onMap, "sweep-porkchop": onPorkchop }[source];
    const step = { "sweep-previous": -1, "sweep-next": 1 }[source];
    let index = null;
    dash_clientside.trades.opening = source === "sweep-porkchop" && click ? click.points[0].customdata : null;
    if (click) index = click.points[0].customdata;
    else if (step && shown) index = (Math.max((selected ?? shown.index) + step, -1) + shown.size) % shown.size;
    else if (!plan?.token) {
      const size = plan?.axes.reduce((product, axis) => product * axis.count, 1);
      const { point } = address.view();
      return /^(-1|\d+)$/.test(point) && Number(point) < size ? Number(point) : null;
    }
    address.note({ point: String(index ?? "") });
    return index;
  },
};
