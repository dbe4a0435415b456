// Page /guidance: the sliders of the nudge, and whether the results are the current answer's.
(() => {
  const REST_MS = 60; // a slider that is dragged asks for a flight whenever it rests this long
  let resting = null;

  function shown(slider, value) {
    const { unit } = slider.closest(".knob").dataset;
    const amount = Number(Number(value).toPrecision(6));
    const sign = amount > 0 ? "+" : amount < 0 ? "−" : "";
    slider.ariaValueText = `${sign}${Math.abs(amount)}${unit === "°" ? "" : " "}${unit}`;
    return slider.ariaValueText;
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.guidance = {
    // Returns the text beside each slider.
    nudge(guided, ...values) {
      const sliders = [...document.querySelectorAll(".nudges input")];
      if (sliders.length !== values.length) throw dash_clientside.PreventUpdate;
      const data = guided?.key ? { key: guided.key, values } : null;
      clearTimeout(resting);
      resting = setTimeout(() => sliders[0].isConnected && dash_clientside.set_props("nudged", { data }), REST_MS);
      return sliders.map((slider, place) => shown(slider, values[place]));
    },

    follow(guided) {
      if (guided) dash_clientside.shell.markDrawn(guided.key);
    },
  };
})();
