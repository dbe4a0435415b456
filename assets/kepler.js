// Two-body motion, for playing a transfer between its samples. Vectors are arrays of three.
window.orbitoptKepler = (() => {
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const norm = (a) => Math.sqrt(dot(a, a));
  const mix = (x, a, y, b) => a.map((_, axis) => x * a[axis] + y * b[axis]);

  // The ellipse through a state, as a function of the eccentric anomaly swept since.
  function ellipse({ r, v }, mu) {
    const distance = norm(r);
    const a = 1 / (2 / distance - dot(v, v) / mu);
    const rate = Math.sqrt(mu / a ** 3);
    const [eCos, eSin] = [1 - distance / a, dot(r, v) / Math.sqrt(mu * a)];
    const seconds = (swept) =>
      (swept - eCos * Math.sin(swept) + eSin * (1 - Math.cos(swept))) / rate;

    function state(swept) {
      const [sin, versine] = [Math.sin(swept), 1 - Math.cos(swept)];
      const g = seconds(swept) - (swept - sin) / rate;
      const position = mix(1 - (a / distance) * versine, r, g, v);
      const fRate = (-Math.sqrt(mu * a) * sin) / (norm(position) * distance);
      return { r: position, v: mix(fRate, r, 1 - (a / norm(position)) * versine, v) };
    }
    return { rate, seconds, state };
  }

  // Bisection, because the eccentric anomaly is always within 2 rad of the mean one.
  function coast(start, mu, elapsed) {
    const { rate, seconds, state } = ellipse(start, mu);
    if (!Number.isFinite(rate)) return { r: mix(1, start.r, elapsed, start.v), v: start.v };
    let [low, high] = [rate * elapsed - 2, rate * elapsed + 2];
    while (high - low > 1e-10) {
      const middle = (low + high) / 2;
      if (seconds(middle) < elapsed) low = middle;
      else high = middle;
    }
    return state(low);
  }

  function orbit(state, mu, points) {
    const path = ellipse(state, mu);
    return Array.from({ length: points + 1 }, (_, n) => path.state((2 * Math.PI * n) / points).r);
  }

  return { coast, mix, norm, orbit };
})();
