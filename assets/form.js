// The browser's side of web/form/callbacks.py: fills the form, and shows what is said about it.
(() => {
  const SETTLING_MS = 160;
  const NO_SERVER = "The server is not answering. Your inputs are kept: try again when it is back.";
  const ORBIT_CONTROL = /^(departure|target|model)-/;
  const ORBITS = ["departure", "target"];

  let token = null; // of the address that the form was last filled from
  let asked = {}; // the values that the current answer belongs to
  let draft = {}; // the values now, kept while another page shows
  let reviewed = "";
  let suggested = null;
  let settling = null;
  let standard = {}; // the values that restore the usual constants
  let planets = {}; // by orbit, while its elements are still the planet's
  let uploading = false;
  const measured = new Set(); // orbits read from a file, whose elements are what it says they are

  const element = (id) => document.getElementById(id);

  const isSpan = (text) => /[a-z]$/.test(text); // a duration has a unit, and revolutions have none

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
    if (store !== "settled") uploading = store === "upload";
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
    const place = draft["target-notation"] === "equinoctial" ? "longitude_rad" : "anomaly_deg";
    const isRendezvous = !/^\s*(free)?\s*$/i.test(draft[`target-${place}`]);
    element("form").toggleAttribute("data-rendezvous", isRendezvous);
    for (const angle of ["raan_deg", "argp_deg"]) {
      element(`target-${angle}`).placeholder = isRendezvous ? "0" : "free";
    }
    const needsDuration = isRendezvous || draft.ending === "open";
    element("transfer-duration_h").placeholder = `${needsDuration ? "needed:" : "free; or"} 120 d, say`;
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

  // What a choice most likely means for the other controls, which can still be set back.
  function consequences({ name, value, checked }) {
    if (name === "objective" && value === "time") return { ending: "open" };
    if (name === "ending" && value === "burns" && !draft["transfer-burns"]) return { "transfer-burns": "2" };
    if (name === "eclipses" && checked && !draft["departure-epoch"]) {
      return { "departure-epoch": new Date().toISOString().slice(0, 10) };
    }
    if (name !== "oblate") return {};
    const typed = ORBITS.filter((orbit) => !measured.has(orbit) && !draft[`${orbit}-frame`]);
    return Object.fromEntries(typed.map((orbit) => [`${orbit}-mean`, checked]));
  }

  function onInput({ target }) {
    const [section, part] = target.name.split("-");
    if (target.id === "body") return chooseBody(target);
    if (part === "choice") return send("converting", { section, notation: target.value });
    if (planets[section] && target.closest(".orbit")) {
      planets[section] = null;
      write({}, { [section]: "" });
    }
    edit(consequences(target));
  }

  function chooseBody({ value, selectedOptions }) {
    edit(JSON.parse(selectedOptions[0].dataset.constants));
    if (value) return;
    element("more").open = true;
    element("model-mu_km3_s2").focus();
  }

  function pickOrbit(button) {
    const picks = { [button.closest(".named").dataset.section]: button.dataset.orbit };
    send("naming", { picks, amount: button.parentElement.querySelector("input")?.value ?? "" });
  }

  function movePlanets() {
    const picks = Object.fromEntries(Object.entries(planets).filter(([, name]) => name));
    if (Object.keys(picks).length) send("naming", { picks });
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
    element("fields").oninput = onInput;
    element("fields").onclick = ({ target }) => target.dataset.orbit && pickOrbit(target);
    element("departure-epoch").addEventListener("input", movePlanets);
    for (const box of element("fields").querySelectorAll(".picks input")) {
      box.onkeydown = (event) => event.key === "Enter" && event.preventDefault(); // not yet a solve
    }
    element("use-standard").onclick = () => edit(standard);
    element("fields").onsubmit = async (event) => {
      event.preventDefault();
      const values = read();
      checkServer();
      const wrong = element("fields").querySelector('[aria-invalid="true"]');
      if (wrong && reviewed === JSON.stringify(draft)) wrong.focus();
      else element("headline").scrollIntoView({ block: "nearest" });
      if (await dash_clientside.results.solveAtOnce(values)) send("submitted", { values });
    };
    element("use-estimate").onclick = () =>
      edit(isSpan(suggested) ? { "transfer-duration_h": suggested } : { ending: "revolutions", "transfer-revolutions": suggested });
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
      else {
        write(address.values, { departure: "", target: "" });
        planets = {};
        measured.clear();
      }
      if (address.token !== token) [token, asked] = [address.token, address.values];
      return takeStock();
    },

    applyPatch(patch) {
      if (!patch) return;
      window.orbitoptOpening.conclude(patch);
      if (!patch.values) return;
      for (const orbit of Object.keys(patch.remarks ?? {})) {
        if (uploading) measured.add(orbit);
        else if (patch.planets) measured.delete(orbit);
        if (uploading || patch.planets) planets[orbit] = patch.planets?.[orbit];
      }
      if (patch.planets) for (const orbit of measured) delete patch.values[`${orbit}-mean`];
      const wasUnedited = !differences().some((name) => name in patch.values);
      if (patch.exact && wasUnedited) asked = { ...asked, ...patch.values };
      edit(patch.values, patch.remarks);
    },

    showReview(said) {
      if (!said) return;
      for (const input of element("fields").querySelectorAll(".field input[name]")) {
        const sentence = said.mistakes[input.id] ?? "";
        element(`${input.id}-message`).textContent = sentence;
        input.ariaInvalid = Boolean(sentence);
        if (sentence && input.closest("#folded")) element("more").open = true;
      }
      ({ suggested } = said);
      ({ standard } = said.constants);
      element("body").value = said.constants.body;
      element("constants").textContent = said.constants.unusual;
      element("constants-notice").hidden = !said.constants.unusual;
      element("form-message").textContent = said.general;
      element("estimate").textContent = said.estimate;
      element("use-estimate").textContent = `Use ${suggested}`;
      element("use-estimate").hidden = !suggested;
    },
  };
})();
