// Shows what the server has drawn for the main page.
(() => {
  let showing = null;

  // A thousand rows of Dash components would take seconds.
  function fillTable(body, rows) {
    body.replaceChildren();
    for (const cells of rows) {
      const row = body.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
    }
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.results = {
    // The transfer, unless the orbits in the form are no longer its own: then those alone.
    chooseView(drawing, review, edited, answer) {
      const keep = [dash_clientside.no_update, dash_clientside.no_update];
      const causes = dash_clientside.callback_context.triggered.map((cause) => cause.prop_id);
      const isCurrent = drawing?.key && drawing.key === answer?.key;
      const isAwaited = answer ? answer.key && !isCurrent : !causes.includes("form-review.data");
      if (edited !== "orbits" && isAwaited) return keep;
      const view = isCurrent && edited !== "orbits" ? drawing : review;
      if (!view || view.scene === showing) return keep;
      showing = view.scene;
      dash_clientside.playback.load(view.flight);
      return [view.scene, view.projections];
    },

    showDrawing(drawing) {
      if (!drawing) return dash_clientside.no_update;
      fillTable(document.querySelector("#burn-table tbody"), drawing.burns ?? []);
      if (drawing.recent) window.orbitoptOpening.remember(drawing.recent);
      dash_clientside.shell.markDrawn(drawing.key);
      return drawing.key;
    },

    showRoot: (root) => String(root),
    showHorizon: (address) => String(address?.horizon_h ?? ""),
  };
})();
