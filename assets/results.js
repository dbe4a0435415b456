// Shows what the server has drawn for the main page: see web/results/drawing.py.
(() => {
  const { orbitoptLive: live, orbitoptPlots: plots } = window;
  const { ask } = window.orbitoptConnection;
  const LONGEST_PAUSE_MS = 350;
  const [USUAL_ROOT, LARGEST_ROOT] = [10, 40]; // as in web/horizon.py
  const HISTORIES = ["control", "elements"];
  const WAITING = {
    namespace: "dash_html_components",
    type: "P",
    props: { children: "Solving…", className: "waiting" },
  };

  let page = null; // the element that is new each time the page is opened
  let drawing = null; // the newest that has been shown
  let judged = null; // the newest that has come
  let sceneOf = null; // the key, or the form's review, that the 3D view shows
  let projectionsOf = null;
  let detailsOf = null;
  let compared = []; // the keys of the last two solutions shown
  let window_h = null;
  let asked = null; // the newest question about the histories
  let recording = null; // { key, packed }
  let refused = null; // what the form held when it was said to have a mistake

  const set = (id, properties) => dash_clientside.set_props(id, properties);
  const isOpen = () => Boolean(document.getElementById("space"));

  const typed = () => String([...new FormData(document.getElementById("fields") ?? undefined)]);

  // A mistake belongs to one input. Every page forgets it as soon as that is edited.
  function withdrawMistake() {
    if (refused === null || refused === typed()) return;
    refused = null;
    set("solve-outcome", { data: { status: "withdrawn", message: "", key: null } });
  }

  // A thousand rows of Dash components would take seconds.
  function fillTable(table, [headings, ...rows]) {
    const [body] = table.tBodies;
    const heading = (textContent) => Object.assign(document.createElement("th"), { textContent, scope: "col" });
    table.tHead.rows[0].replaceChildren(...headings.map(heading));
    body.replaceChildren();
    for (const cells of rows) {
      const row = body.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
      if (cells.length === 1) row.firstChild.colSpan = body.rows[0].cells.length;
    }
  }

  const loadPlayback = () => dash_clientside.playback.load(recording?.key === sceneOf && recording.packed);

  function showSpace(view) {
    const subject = view.key ?? view;
    if (subject !== projectionsOf && view.projections) {
      plots.draw({ projections: view.projections });
      projectionsOf = subject;
    }
    if (subject === sceneOf) return;
    sceneOf = subject;
    plots.draw({ trajectory: view.scene, pulse: view.pulse });
    if (!view.pulse) plots.clear("pulse");
    loadPlayback();
  }

  async function showDetails(key, whole) {
    const root = document.getElementById("root").value;
    const notation = document.querySelector("#notation :checked").value;
    const question = (asked = { key, root, notation, window_h, whole });
    const details = await ask("details", question);
    if (!details || detailsOf !== key || !isOpen()) return;
    if (asked === question) plots.draw(details.figures);
    if (!whole) return;
    plots.draw({ "burn-map": details.figures["burn-map"] });
    recording = { key, packed: details.playback };
    loadPlayback();
    const plan = ask("plan", { key }); // apart, so that a long one delays no figure
    await plots.drawn();
    if (detailsOf !== key || !isOpen()) return;
    for (const [id, children] of Object.entries(details.children)) set(id, { children });
    const rows = await plan;
    if (rows && detailsOf === key && isOpen()) fillTable(document.querySelector("#burn-table table"), rows);
  }

  function showAnswer({ key, summary, forces = null }) {
    set("summary", { children: summary });
    set("forces", { children: forces }); // not during a drag, when the sliders must stay in place
    if (key === detailsOf) return;
    [detailsOf, window_h] = [key, null];
    document.querySelector("#burn-table tbody").replaceChildren();
    if (key) return showDetails(key, true);
    plots.clear(...HISTORIES, "burn-map");
  }

  function showDrawing(fresh) {
    drawing = fresh;
    refused = drawing.status === "invalid" ? typed() : null;
    document.getElementById("headline").dataset.status = drawing.status ?? "solved";
    showAnswer(drawing);
    if (drawing.compared) set("compared", { data: (compared = drawing.compared) });
    live.followDrawing(drawing);
    window.orbitoptMission.follow(drawing);
    if (drawing.recent) window.orbitoptOpening.remember(drawing.recent);
    dash_clientside.shell.markDrawn(drawing.key);
    set("idle", { disabled: !drawing.key });
  }

  // A long history is sent in outline, so a closer look at it needs the server.
  document.addEventListener("relayout", ({ target, detail }) => {
    if (!HISTORIES.includes(target.id)) return;
    dash_clientside.playback.moveCursors();
    const span = [detail["xaxis.range[0]"], detail["xaxis.range[1]"]];
    const { is_long, unit_h } = target.firstChild.layout.meta;
    const isWhole = detail["xaxis.autorange"] || detail["xaxis.range"];
    if (!is_long || (!isWhole && span[0] === undefined)) return;
    window_h = isWhole ? null : span.map((time) => time * unit_h);
    showDetails(detailsOf, false);
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.results = {
    // The transfer, unless the orbits in the form are no longer its own: then those alone.
    chooseView(fresh, review, edited, answer) {
      const space = document.getElementById("space");
      if (space !== page) [page, sceneOf, projectionsOf, detailsOf] = [space, null, null, null];
      live.followForm(Boolean(edited));
      const causes = dash_clientside.callback_context.triggered.map((cause) => cause.prop_id);
      const isNews = fresh && fresh !== judged;
      judged = fresh;
      if (isNews ? live.isOvertaken(fresh) : live.isAhead()) return;
      if (isNews) showDrawing(fresh);
      else if (drawing === fresh && answer?.status === "invalid") withdrawMistake();
      const isCurrent = drawing?.key && drawing === fresh && drawing.key === answer?.key;
      const isAwaited = answer ? answer.key && !isCurrent : !causes.includes("form-review.data");
      if (edited !== "orbits" && isAwaited) return;
      const view = isCurrent && edited !== "orbits" ? drawing : review;
      if (view) showSpace(view);
    },

    showFrame(frame) {
      if (frame.summary) set("summary", { children: frame.summary });
      if (frame.key) showSpace(frame);
    },

    // Shows the form's answer if it can be had at once. Returns whether the form is still to be
    // submitted, which is put off a moment so that Dash's work doesn't delay the figures.
    async solveAtOnce(values) {
      const early = await live.solve(values, compared);
      if (!early) return early === null && isOpen();
      if (isOpen()) {
        showSpace(early);
        const pause = new Promise((resume) => setTimeout(resume, LONGEST_PAUSE_MS));
        await Promise.race([pause, showAnswer(early)]);
      }
      if (location.pathname === "/") return live.isAhead() && !live.isOvertaken(early);
      set("open", { data: { link: early.link, at: Date.now() } });
      return false;
    },

    followOptions() {
      if (detailsOf && isOpen()) showDetails(detailsOf, false);
    },

    followAddress(address) {
      if (address) live.followAddress(address.link);
    },

    // A solve that goes to the queue has no answer for a while.
    followAnswer(answer) {
      if (answer || live.isAhead() || !isOpen()) return;
      set("summary", { children: WAITING });
      set("idle", { disabled: true });
    },

    // A search of another problem is of no more use.
    followProblem(problem, search) {
      if (search && JSON.stringify(search.problem) !== JSON.stringify(problem)) dash_clientside.results.pauseLooking();
    },

    pauseLooking() {
      if (isOpen()) set("idle", { disabled: true });
      set("search-request", { data: null });
    },

    rootOfAddress() {
      const root = Number(window.orbitoptAddress.view().root);
      return root >= 1 ? Math.min(Math.round(root), LARGEST_ROOT) : USUAL_ROOT;
    },

    showRoot(root) {
      window.orbitoptAddress.note({ root: Number(root) === USUAL_ROOT ? "" : root });
      return String(root);
    },

    showHorizon: (address) => String(address?.horizon_h ?? ""),
  };
})();
