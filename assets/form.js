// The browser's side of web/form/callbacks.py: fills the form, and shows what is said about it.
(() => {
  const SETTLING_MS = 160;
  const NO_SERVER = "The server is not answering. Your inputs are kept: try again when it is back.";
  const ORBIT_CONTROL = /^(departure|target|model)-/;
  const ORBITS = ["departure", "target"];
  const OWNERS = { planet: "planet", satellite: "states", slot: "geo_longitude_deg" }; // and the key that tells
  const NEED_A_DATE = ["eclipses", "third_bodies"];

  let token = null; // of the address that the form was last filled from
  let asked = {}; // the values that the current answer belongs to
  let draft = {}; // the values now, kept while another page shows
  let reviewed = null; // the values last sent for review
  let said = null; // the review of them, once it has come
  const awaiting = []; // what is to be done with that review
  let suggested = null;
  let settling = null;
  let standard = {}; // the values that restore the usual constants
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

  // "planet", "satellite" or "slot" if the orbit's elements follow from the dates, or else "".
  const ownerOf = (orbit, values) => Object.keys(OWNERS).find((owner) => values[`${orbit}-${OWNERS[owner]}`]?.trim()) ?? "";

  const isElement = (name) => Boolean(element(name)?.closest(".orbit"));

  // A mistake that is not the review's belongs to one action, and goes with the next.
  function showMistakes(mistakes = {}) {
    for (const orbit of ORBITS) element(`${orbit}-message`).textContent = mistakes[orbit] ?? "";
    element("upload-message").textContent = "";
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
  // Nor do the elements of a planet or a satellite, which only show where it is.
  const isInput = (name) => !name.endsWith("-choice") && !(isElement(name) && ownerOf(name.split("-")[0], draft));
  const differences = (other) => Object.keys(draft).filter((name) => isInput(name) && draft[name] !== other?.[name]);
  const isReviewed = () => said && !differences(said.values).length;

  function review() {
    if (!element("fields") || !differences(reviewed).length) return;
    [reviewed, said] = [draft, null];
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
    for (const orbit of ORBITS) {
      if (ownerOf(orbit, draft)) element("form").dataset[orbit] = ownerOf(orbit, draft);
      else delete element("form").dataset[orbit];
    }
    const isRendezvous = Boolean(ownerOf("target", draft)) || !/^\s*(free)?\s*$/i.test(draft[`target-${place}`]);
    element("form").toggleAttribute("data-rendezvous", isRendezvous);
    for (const angle of ["raan_deg", "argp_deg"]) {
      element(`target-${angle}`).placeholder = isRendezvous ? "0" : "free";
    }
    element("transfer-burns").placeholder = isRendezvous ? "no limit" : "";
    const needsDuration = isRendezvous || draft.ending === "open";
    element("transfer-duration_h").placeholder = `${needsDuration ? "needed:" : "free; or"} 120 d, say`;
    const changed = differences(asked);
    const movesOrbits = changed.some((name) => ORBIT_CONTROL.test(name));
    const edited = movesOrbits ? "orbits" : changed.length ? "others" : "";
    element("form").parentElement.dataset.edited = edited;
    return edited;
  }

  function edit(values = {}, remarks = {}, mistakes = {}) {
    const before = element("form").parentElement.dataset.edited;
    write(values, remarks);
    showMistakes(mistakes);
    const edited = takeStock();
    if (edited !== before) dash_clientside.set_props("form-edited", { data: edited });
  }

  // What a choice most likely means for the other controls, which can still be set back.
  function consequences({ name, value, checked }) {
    if (name === "objective" && value === "time") return { ending: "open" };
    if (name === "ending" && value === "burns" && !draft["transfer-burns"]) return { "transfer-burns": "2" };
    if (NEED_A_DATE.includes(name) && checked && !draft["departure-epoch"]) {
      return { "departure-epoch": new Date().toISOString().slice(0, 10) };
    }
    if (name !== "oblate") return {};
    const typed = ORBITS.filter((orbit) => !measured.has(orbit) && !ownerOf(orbit, draft) && !draft[`${orbit}-frame`]);
    return Object.fromEntries(typed.map((orbit) => [`${orbit}-mean`, checked]));
  }

  function onInput({ target }) {
    const [section, part] = target.name.split("-");
    if (target.id === "body") return chooseBody(target);
    if (part === "choice") return send("converting", { section, notation: target.value });
    if (isElement(target.name)) {
      const owned = ["satellite", ...Object.values(OWNERS)].map((key) => `${section}-${key}`).filter((name) => name in draft);
      write(Object.fromEntries(owned.map((name) => [name, ""])), { [section]: "" });
    }
    if (/^departure-(epoch|time_scale|frame)$/.test(target.name)) write({}, { departure: "", target: "" });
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

  // Dash says nothing when a request fails.
  function checkServer() {
    const message = element("form-message");
    if (message.textContent === NO_SERVER) message.textContent = "";
    fetch(location.pathname, { method: "HEAD" }).catch(() => (message.textContent = NO_SERVER));
  }

  function mount(markup) {
    element("form").innerHTML = markup;
    element("form").dataset.body = element("body").value;
    reviewed = null;
    element("fields").oninput = onInput;
    element("fields").onclick = ({ target }) => target.dataset.orbit && pickOrbit(target);
    for (const box of element("fields").querySelectorAll(".picks input")) {
      box.onkeydown = (event) => event.key === "Enter" && event.preventDefault(); // not yet a solve
    }
    element("use-standard").onclick = () => edit(standard);
    element("fields").onsubmit = async (event) => {
      event.preventDefault();
      const values = read();
      checkServer();
      const wrong = element("fields").querySelector('[aria-invalid="true"]');
      if (wrong && isReviewed()) wrong.focus();
      else element("headline").scrollIntoView({ block: "nearest" });
      if (await dash_clientside.results.solveAtOnce(values)) send("submitted", { values });
    };
    element("use-estimate").onclick = () =>
      edit(isSpan(suggested) ? { "transfer-duration_h": suggested } : { ending: "revolutions", "transfer-revolutions": suggested });
    element("drop-guess").onclick = () => edit({ "guess-p_r": "", "guess-p_v": "", "guess-p_m": "" });
    window.orbitoptOpening.mount((upload) => send("upload", upload), read);
  }

  window.orbitoptForm = {
    // The link to what is typed, or "" if that is the problem in the address.
    async link() {
      if (!element("fields") || !differences(asked).length) return "";
      if (!isReviewed()) await new Promise((resume) => awaiting.push(resume));
      return said.link;
    },
  };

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
        showMistakes();
        reviewed = null;
        measured.clear();
        for (const orbit of address.measured ?? []) measured.add(orbit);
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
        else if (patch.is_named) measured.delete(orbit);
      }
      if (patch.is_named) for (const orbit of measured) delete patch.values[`${orbit}-mean`];
      const wasUnedited = !differences(asked).some((name) => name in patch.values);
      if (patch.exact && wasUnedited) asked = { ...asked, ...patch.values };
      // What was said of carrying the target to the old departure holds no longer.
      const isOutdated = patch.remarks?.departure !== undefined && !patch.exact && ownerOf("target", draft);
      reviewed = null;
      edit(patch.values, { ...(isOutdated && { target: "" }), ...patch.remarks }, patch.mistakes);
    },

    showReview(fresh) {
      if (!fresh || !element("fields")) return;
      said = fresh;
      if (isReviewed()) {
        write(said.elements);
        draft = read();
        for (const resume of awaiting.splice(0)) resume();
      }
      for (const orbit of ORBITS) element(`${orbit}-whose`).textContent = said.whose[orbit];
      element("cautions").textContent = said.cautions;
      for (const input of element("fields").querySelectorAll(".field input[name]")) {
        const sentence = said.mistakes[input.id] ?? "";
        element(`${input.id}-message`).textContent = sentence;
        input.ariaInvalid = Boolean(sentence);
        if (sentence && input.closest("#folded")) element("more").open = true;
      }
      ({ suggested } = said);
      ({ standard } = said.constants);
      element("body").value = element("form").dataset.body = said.constants.body;
      element("constants").textContent = said.constants.unusual;
      element("constants-notice").hidden = !said.constants.unusual;
      element("form-message").textContent = said.general;
      element("estimate").textContent = said.estimate;
      element("use-estimate").textContent = `Use ${suggested}`;
      element("use-estimate").hidden = !suggested;
    },
  };
})();
