// The browser's side of web/form/callbacks.py: fills the form, and shows what is said about it.
(() => {
  const SETTLING_MS = 160;
  const NO_SERVER = "The server is not answering. Your inputs are kept: try again when it is back.";
  const ORBIT_CONTROL = /^(departure|target|model)-/;

  let token = null; // of the address that the form was last filled from
  let asked = {}; // the values that the current answer belongs to
  let draft = {}; // the values now, kept while another page shows
  let reviewed = "";
  let suggested = null;
  let settling = null;

  const element = (id) => document.getElementById(id);

  function read() {
    const values = Object.fromEntries(new FormData(element("fields")));
    for (const box of element("fields").querySelectorAll("[type=checkbox]")) {
      values[box.name] = box.checked;
    }
    return values;
  }

  function write(values, remarks = {}) {
    for (const [name, value] of Object.entries(values)) {
      const control = element("fields").elements[name];
      control[control.type === "checkbox" ? "checked" : "value"] = value;
    }
    for (const [orbit, text] of Object.entries(remarks)) {
      element(`${orbit}-remark`).textContent = text;
    }
  }

  // The time makes a repeated message count as a new one.
  function send(store, extras = {}) {
    const data = { arguments: { values: read(), ...extras }, at: Date.now() };
    dash_clientside.set_props(`form-${store}`, { data });
  }

  // A notation's radio buttons lead its text by a moment, and change nothing by themselves.
  const differences = () =>
    Object.keys(draft).filter((name) => !name.endsWith("-choice") && draft[name] !== asked[name]);

  function review() {
    if (!element("fields") || reviewed === JSON.stringify(draft)) return;
    reviewed = JSON.stringify(draft);
    send("settled");
  }

  // Returns what now differs from the problem last asked: "orbits", "others" or "".
  function takeStock() {
    draft = read();
    clearTimeout(settling);
    settling = setTimeout(review, SETTLING_MS);
    element("guess-notice").hidden = !draft["guess-p_v"];
    element("spacecraft-isp_s").readOnly = draft["constant-mass"];
    const changed = differences();
    const movesOrbits = changed.some((name) => ORBIT_CONTROL.test(name));
    const edited = movesOrbits ? "orbits" : changed.length ? "others" : "";
    element("form").parentElement.dataset.edited = edited;
    return edited;
  }

  function edit(values = {}, remarks = {}) {
    const before = element("form").parentElement.dataset.edited;
    write(values, remarks);
    const edited = takeStock();
    if (edited !== before) dash_clientside.set_props("form-edited", { data: edited });
  }

  // Dash says nothing when a request fails.
  function checkServer() {
    const message = element("form-message");
    if (message.textContent === NO_SERVER) message.textContent = "";
    fetch(location.pathname, { method: "HEAD" }).catch(() => (message.textContent = NO_SERVER));
  }

  function mount(markup) {
    element("form").innerHTML = markup;
    reviewed = "";
    element("fields").oninput = ({ target }) => {
      const [section, part] = target.name.split("-");
      if (part === "choice") send("converting", { section, notation: target.value });
      else edit();
    };
    element("fields").onsubmit = (event) => {
      event.preventDefault();
      send("submitted");
      checkServer();
      const wrong = element("fields").querySelector('[aria-invalid="true"]');
      if (wrong) wrong.focus();
      else element("headline").scrollIntoView({ block: "nearest" });
    };
    element("use-estimate").onclick = () =>
      edit({ ending: "revolutions", "transfer-revolutions": suggested });
    element("drop-guess").onclick = () => edit({ "guess-p_r": "", "guess-p_v": "", "guess-p_m": "" });
    window.orbitoptOpening.mount((upload) => send("upload", upload));
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.form = {
    follow(address, markup) {
      if (!address) return dash_clientside.no_update;
      const isNewPage = !element("fields");
      if (isNewPage) mount(markup);
      if (address.token === token) write(draft);
      else if (address.typed && !isNewPage) write({ name: address.values.name });
      else write(address.values, { departure: "", target: "" });
      if (address.token !== token) [token, asked] = [address.token, address.values];
      return takeStock();
    },

    applyPatch(patch) {
      if (!patch) return;
      window.orbitoptOpening.conclude(patch);
      if (!patch.values) return;
      const wasUnedited = !differences().some((name) => name in patch.values);
      if (patch.exact && wasUnedited) asked = { ...asked, ...patch.values };
      edit(patch.values, patch.remarks);
    },

    showReview(said) {
      if (!said) return;
      for (const input of element("fields").querySelectorAll(".field input")) {
        const sentence = said.mistakes[input.id] ?? "";
        element(`${input.id}-message`).textContent = sentence;
        input.ariaInvalid = Boolean(sentence);
        if (sentence && input.closest("#more")) element("more").open = true;
      }
      suggested = said.suggested;
      element("form-message").textContent = said.general;
      element("estimate").textContent = said.estimate;
      element("use-estimate").textContent = `Use ${suggested}`;
      element("use-estimate").hidden = !suggested;
    },
  };
})();
