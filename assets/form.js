// The browser's side of web/form/callbacks.py: fills the form, and shows what is said about it.
(() => {
  const SETTLING_MS = 160;
  const ORBIT_CONTROL = /^(departure|target|model)-/;

  let token = null; // of the address that the form was last filled from
  let asked = null; // the values that the current answer belongs to
  let draft = null; // the values now, kept while another page shows
  let suggested = null;
  let settling = null;

  const element = (id) => document.getElementById(id);
  const set = (id, value) => dash_clientside.set_props(id, { value });
  const same = (one, other) => String(one ?? "") === String(other ?? "");

  // A notation's radio buttons lead its text by a moment, and change nothing by themselves.
  const differences = (values) =>
    Object.keys(values).filter((id) => !id.endsWith("-choice") && !same(values[id], asked[id]));

  function remark(remarks) {
    for (const [orbit, text] of Object.entries(remarks)) element(`${orbit}-remark`).textContent = text;
  }

  function wanted(address, patch, now) {
    const causes = dash_clientside.callback_context.triggered.map((cause) => cause.prop_id);
    if (patch && causes.includes("form-patch.data")) {
      remark(patch.remarks);
      const wasUnedited = !differences(now).some((id) => id in patch.values);
      if (patch.exact && wasUnedited) asked = { ...asked, ...patch.values };
      return patch.values;
    }
    if (address.token === token) return draft ?? asked;
    const typedHere = address.typed && element("form").dataset.filled;
    [token, asked, draft] = [address.token, address.values, null];
    if (typedHere) return { name: asked.name };
    remark({ departure: "", target: "" });
    return asked;
  }

  function showMistake(input, sentence) {
    element(`${input.id}-message`).textContent = sentence;
    input.setAttribute("aria-invalid", Boolean(sentence));
    input.setAttribute("aria-describedby", `${input.id}-message`);
    if (sentence && input.closest("#more")) element("more").open = true;
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "use-estimate") {
      set("transfer-revolutions", suggested);
      set("ending", "revolutions");
    }
    if (target.id === "drop-guess") for (const key of ["p_r", "p_v", "p_m"]) set(`guess-${key}`, "");
    if (target.id === "solve") document.querySelector('#form [aria-invalid="true"]')?.focus();
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("#form .field input")) element("solve").click();
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.form = {
    fill(address, patch, ...current) {
      const { outputs_list } = dash_clientside.callback_context;
      const ids = outputs_list.map((output) => output.id);
      const now = Object.fromEntries(ids.map((id, index) => [id, current[index]]));
      const values = address ? wanted(address, patch, now) : {};
      if (address) element("form").dataset.filled = "true";
      return ids.map((id) =>
        id in values && !same(values[id], now[id]) ? values[id] : dash_clientside.no_update,
      );
    },

    gather(...given) {
      const inputs = dash_clientside.callback_context.inputs_list.slice(0, -1);
      const before = given.at(-1);
      if (!element("form")?.dataset.filled) return dash_clientside.no_update;
      const values = Object.fromEntries(inputs.map(({ id }, index) => [id, given[index]]));
      draft = values;
      clearTimeout(settling);
      settling = setTimeout(() => {
        if (element("form")) dash_clientside.set_props("form-settled", { data: values });
      }, SETTLING_MS);

      const changed = differences(values);
      const orbitsChanged = changed.some((id) => ORBIT_CONTROL.test(id));
      const edited = orbitsChanged ? "orbits" : changed.length ? "others" : "";
      element("form").parentElement.dataset.edited = edited;
      element("guess-notice").hidden = !values["guess-p_v"];
      element("spacecraft-isp_s").disabled = values["constant-mass"].length > 0;
      return edited === before ? dash_clientside.no_update : edited;
    },

    showReview(review) {
      if (!review) return;
      for (const input of document.querySelectorAll("#form .field input")) {
        showMistake(input, review.mistakes[input.id] ?? "");
      }
      suggested = review.suggested;
      element("form-message").textContent = review.general;
      element("estimate").textContent = review.estimate;
      element("use-estimate").textContent = `Use ${suggested}`;
      element("use-estimate").hidden = !suggested;
    },
  };
})();
