// Plays a transfer from the samples of figures/scenes/playback.py, without asking the server.
(() => {
  const { coast, mix, norm, orbit } = window.orbitoptKepler;
  const SCRUBBER_STEPS = 2000;
  const SECONDS_A_REVOLUTION = 2.5;
  const [SHORTEST_SHOW_S, LONGEST_SHOW_S] = [8, 60];
  const ARROW_LENGTH = 0.22; // of the largest distance from the centre
  const BEAM = "Shadow beam";
  const HISTORIES = ["control", "elements"];

  let recording = null;
  let fraction = null; // of the transfer's time; null until the player is first used
  let playing = false;
  let drawing = false;
  let turning = false; // a redraw would snatch the view from the hand that turns it

  const element = (id) => document.getElementById(id);
  const plot = (id) => element(id)?.querySelector(".js-plotly-plot");
  const vector = (column, row) => Array.from(column.subarray(3 * row, 3 * row + 3));

  function unpack(value) {
    if (!value.bdata) return value;
    const { buffer } = Uint8Array.from(atob(value.bdata), (letter) => letter.charCodeAt(0));
    return value.dtype === "f4" ? new Float32Array(buffer) : new Float64Array(buffer);
  }

  // Unpacked at first use, so that a long transfer shows sooner.
  function samples() {
    recording.samples ??= Object.fromEntries(
      Object.entries(recording.packed).map(([name, value]) => [name, unpack(value)]),
    );
    return recording.samples;
  }

  // A coast from the sample before, blended with a coast back from the sample after.
  function between(time_h, times, position_km, velocity_km_s) {
    const later = times.findIndex((time) => time > time_h);
    const rows = later > 0 ? [later - 1, later] : [times.length - 1, times.length - 1];
    const weight = later > 0 ? (time_h - times[rows[0]]) / (times[rows[1]] - times[rows[0]]) : 0;
    const blend = (pair) => mix(1 - weight, pair[0], weight, pair[1]);
    const ends = rows.map((row) => {
      const sample = { r: vector(position_km, row), v: vector(velocity_km_s, row) };
      return coast(sample, samples().mu_km3_s2, 3600 * (time_h - times[row]));
    });
    return {
      r: blend(ends.map((end) => end.r)),
      v: blend(ends.map((end) => end.v)),
      vectorOf: (column) => blend(rows.map((row) => vector(column, row))),
      numberOf: (column) => blend(rows.map((row) => [column[row]]))[0],
    };
  }

  function stateAt(time_h) {
    const { time_h: times, position_km, velocity_km_s, thrust, mass_kg, sun_km, dark } = samples();
    const { r, v, vectorOf, numberOf } = between(time_h, times, position_km, velocity_km_s);
    const isDark = Boolean(dark) && numberOf(dark) > 0.5;
    const push = isDark ? [0, 0, 0] : vectorOf(thrust);
    return { r, v, thrust: push, mass_kg: numberOf(mass_kg), sun: sun_km && vectorOf(sun_km), isDark };
  }

  function targetAt(time_h) {
    const { time_h: own, target_km, target_km_s } = samples();
    if (!target_km) return undefined;
    const length = target_km.length / 3;
    const times = Array.from({ length }, (_, row) => (own.at(-1) * row) / (length - 1));
    return between(time_h, times, target_km, target_km_s).r;
  }

  // The Moon and a planet come at even steps, short enough to pass for straight.
  function bodyAt(packed) {
    const places_km = (packed.unpacked ??= unpack(packed));
    const steps = places_km.length / 3 - 1;
    const row = Math.min(Math.floor(fraction * steps), steps - 1);
    const weight = fraction * steps - row;
    return mix(1 - weight, vector(places_km, row), weight, vector(places_km, row + 1));
  }

  // The two rims of the cylinder in figures/scenes/surroundings.py.
  function beam(sun, { radius_km, length_km, sides }) {
    const first = [-sun[1], sun[0], 0];
    const second = [-sun[2] * sun[0], -sun[2] * sun[1], sun[0] ** 2 + sun[1] ** 2];
    const rim = Array.from({ length: sides }, (_, side) => {
      const angle = (2 * Math.PI * side) / sides;
      const [along, across] = [Math.cos(angle) / norm(first), Math.sin(angle) / norm(second)];
      return mix(radius_km * along, first, radius_km * across, second);
    });
    return [...rim, ...rim.map((point) => mix(1, point, -length_km / norm(sun), sun))];
  }

  function arrow({ r, v, thrust }) {
    if (!norm(thrust)) return [];
    const length = ARROW_LENGTH * samples().reach_km;
    const tip = mix(1, r, length / norm(thrust), thrust);
    const neck = mix(0.25, r, 0.75, tip);
    const isRadial = norm(mix(1 / norm(r), r, -1, thrust)) < 1 || norm(mix(1 / norm(r), r, 1, thrust)) < 1;
    const aside = isRadial ? v : r;
    const barb = (side) => mix(1, neck, (0.1 * side * length) / norm(aside), aside);
    return [r, tip, barb(1), tip, barb(-1)];
  }

  function moveCursor(id, time_h) {
    const history = plot(id);
    const area = history?.querySelector('.nsewdrag[data-subplot="xy"]');
    if (!area) return;
    const frame = history.closest(".figure");
    const cursor = frame.querySelector(".cursor") ?? frame.appendChild(document.createElement("div"));
    const [start, end] = history.layout.xaxis.range;
    const across = (time_h / history.layout.meta.unit_h - start) / (end - start);
    const [inner, outer] = [area.getBoundingClientRect(), frame.getBoundingClientRect()];
    cursor.className = "cursor";
    cursor.hidden = !(across >= 0 && across <= 1);
    cursor.style.left = `${inner.left - outer.left + across * inner.width}px`;
    cursor.style.top = `${inner.top - outer.top}px`;
    cursor.style.height = `${inner.height}px`;
  }

  function moveCursors() {
    if (fraction === null || !recording) return;
    for (const id of HISTORIES) moveCursor(id, fraction * samples().time_h.at(-1));
  }

  function draw() {
    drawing = false;
    const scene = plot("trajectory");
    if (turning || !recording || fraction === null || scene?.data.at(-1).name !== "Spacecraft") return;
    const time_h = fraction * samples().time_h.at(-1);
    const now = stateAt(time_h);
    const target = targetAt(time_h);
    const traceOf = (name) => scene.data.findIndex((trace) => trace.name === name);
    const lines = {
      "Osculating orbit": orbit(now, samples().mu_km3_s2, 150),
      "Thrust now": arrow(now),
      Spacecraft: [now.r],
    };
    if (target) lines["Other spacecraft"] = [target];
    for (const [name, packed] of Object.entries(samples().bodies_km)) lines[name] = [bodyAt(packed)];
    if (now.sun) {
      lines["Sun now"] = [now.sun];
      lines[BEAM] = beam(now.sun, scene.data[traceOf(BEAM)].meta);
    }
    const along = (axis) => Object.values(lines).map((points) => points.map((point) => point[axis]));
    const traces = Object.keys(lines).map(traceOf);
    Plotly.restyle(scene, { x: along(0), y: along(1), z: along(2) }, traces);
    const engine = now.isDark ? "in shadow" : norm(now.thrust) ? "burning" : "coasting";
    const { name, hours } = samples().time_unit;
    const time = `${(time_h / hours).toFixed(2)} ${name}`;
    element("clock").textContent = `${time} · ${now.mass_kg.toFixed(1)} kg · ${engine}`;
    scrubber.setAttribute("aria-valuetext", `${time}, ${engine}`);
    moveCursors();
  }

  function setPlaying(on) {
    playing = on;
    if (element("play")) element("play").textContent = on ? "Pause" : "Play";
  }

  function play() {
    const show_s = SECONDS_A_REVOLUTION * samples().revolutions;
    const length_ms = 1000 * Math.min(Math.max(show_s, SHORTEST_SHOW_S), LONGEST_SHOW_S);
    const run = {};
    let last = null;
    if (fraction === null || fraction >= 1) fraction = 0;
    setPlaying(run);
    requestAnimationFrame(function step(now) {
      if (playing !== run) return;
      fraction = Math.min(fraction + (now - (last ?? now)) / length_ms, 1);
      last = now;
      scrubber.value = fraction * SCRUBBER_STEPS;
      draw();
      if (fraction < 1 && element("play")) requestAnimationFrame(step);
      else setPlaying(false);
    });
  }

  // Made here, since React would put a Dash slider back whenever the player moved it.
  const scrubber = Object.assign(document.createElement("input"), {
    type: "range",
    max: SCRUBBER_STEPS,
    ariaLabel: "Time along the transfer",
    oninput() {
      setPlaying(false);
      fraction = scrubber.value / SCRUBBER_STEPS;
      if (!drawing) requestAnimationFrame(draw);
      drawing = true;
    },
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "play" || !recording) return;
    if (playing) setPlaying(false);
    else play();
  });
  document.addEventListener("pointerdown", ({ target }) => {
    turning = Boolean(target.closest("#trajectory"));
  });
  for (const type of ["pointerup", "pointercancel"]) {
    document.addEventListener(type, () => setTimeout(() => (turning = false)));
  }
  window.addEventListener("resize", () => setTimeout(moveCursors, 300));

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.playback = {
    moveCursors,

    load(packed) {
      [recording, fraction, scrubber.value] = [packed ? { packed } : null, null, 0];
      setPlaying(false);
      if (!element("scrubber").contains(scrubber)) element("scrubber").replaceChildren(scrubber);
      element("clock").textContent = "Play, or drag through time";
      for (const cursor of document.querySelectorAll(".cursor")) cursor.remove();
    },
  };
})();
