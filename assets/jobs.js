// The browser's side of web/background.py: routes requests, progress and outcomes of each channel.
window.orbitoptJobs = (() => {
  const SILENT_SECONDS = 45;
  const SILENT = {
    status: "lost",
    message: "The server sends no news of this job. Your inputs are unchanged; try again.",
  };
  const running = new Map(); // channel -> { kind, token, silentSeconds }
  const dropped = new Set(); // tokens

  const write = (channel, part, data) =>
    window.dash_clientside.set_props(`${channel}-${part}`, { data });

  // A server that could not reach its store does not know the token.
  const isCurrent = (channel, news) =>
    news && running.has(channel) && (!news.token || news.token === running.get(channel).token);

  function finish(channel, outcome) {
    const { kind, token } = running.get(channel);
    running.delete(channel);
    write(channel, "progress", null);
    if (outcome) write(channel, "outcome", { key: null, cached: false, ...outcome, kind, token });
  }

  // Dash stops a callback's job when the callback is called again.
  function drop(channel, outcome) {
    if (!running.has(channel)) return;
    dropped.add(running.get(channel).token);
    finish(channel, outcome);
    write(channel, "dispatched", null);
  }

  // Dash ends a poll in silence if the server no longer knows its signature. Ticks are counted,
  // not time, because a hidden tab's polls slow down as much as its timers.
  setInterval(() => {
    if (window.orbitoptConnection.isDown()) return;
    for (const [channel, job] of running) {
      if (++job.silentSeconds > SILENT_SECONDS) drop(channel, SILENT);
    }
  }, 1000);

  return {
    request(channel, request) {
      if (!request || request.outcome) {
        drop(channel, null);
        if (request) write(channel, "outcome", request.outcome);
        return;
      }
      running.set(channel, { kind: request.kind, token: request.token, silentSeconds: 0 });
      write(channel, "dispatched", request);
      write(channel, "outcome", null);
      write(channel, "progress", { stage: "Starting", fraction: 0, place: 0 });
    },
    heard(channel, progress) {
      // Dropped before Dash had its handle, so it could not be stopped then.
      if (dropped.delete(progress?.token) && !running.has(channel)) write(channel, "dispatched", null);
      if (!isCurrent(channel, progress)) return;
      running.get(channel).silentSeconds = 0;
      const { stage, fraction, place } = progress;
      write(channel, "progress", { stage, fraction, place });
    },
    ended(channel, outcome) {
      if (isCurrent(channel, outcome)) finish(channel, outcome);
    },
    cancel(channel, clicks) {
      if (clicks) drop(channel, { status: "cancelled", message: "Cancelled." });
    },
  };
})();
