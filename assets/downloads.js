// The browser's side of web/results/downloads.py. Files are written one at a time, in the order
// asked for, and each is then fetched from web/file_route.py by the browser itself.
(() => {
  const wanted = []; // the first is being written
  let solutionKey = null;
  let progress = null;
  let asked = 0;

  const set = (id, props) => dash_clientside.set_props(id, props);

  function show() {
    set("downloading", { hidden: !wanted.length });
    if (!wanted.length) return;
    const others = wanted.length > 1 ? ` ${wanted.length - 1} more to follow.` : "";
    const stage = (progress?.stage ?? "Starting").replace(/\.$/, "");
    set("downloading-stage", { children: `${wanted[0].label}. ${stage}.${others}` });
    set("downloading-bar", { value: String(progress?.fraction ?? 0) });
    set("downloading-cancel", { disabled: !progress }); // until then there is no job to cancel
  }

  function askForFirst() {
    progress = null;
    // The count makes a second request for the same file news to Dash.
    if (wanted.length) set("download-wanted", { data: { ...wanted[0], count: ++asked } });
  }

  function add(item) {
    const file = { solution: solutionKey, export: item.dataset.export, label: item.title || item.textContent };
    const isSame = (other) => other.solution === file.solution && other.export === file.export;
    if (!solutionKey || wanted.some(isSame)) return;
    set("download-failure", { hidden: true });
    if (wanted.push(file) === 1) askForFirst();
    show();
  }

  function save(key) {
    const href = `/_download/${key.split(":")[0]}`;
    Object.assign(document.createElement("a"), { href, download: "" }).click();
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-export]")) add(target.closest("[data-export]"));
    if (target.closest("#download-failure-close")) set("download-failure", { hidden: true });
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.downloads = {
    // Returns whether to hide a failure, which was about the answer before.
    followAnswer(answer) {
      solutionKey = answer?.key;
      return true;
    },

    showProgress(news) {
      progress = news;
      if (wanted.length) show();
    },

    finish(outcome) {
      if (!outcome || !wanted.length) return;
      const { label } = wanted.shift();
      if (outcome.status === "solved") {
        save(outcome.key);
      } else if (outcome.status !== "cancelled") {
        set("download-message", { children: `${label} was not written. ${outcome.message}` });
        set("download-failure", { hidden: false });
      }
      askForFirst();
      show();
    },
  };
})();
