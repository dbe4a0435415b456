// The browser's side of web/background.py: routes requests, progress and outcomes of each channel.
window.orbitoptJobs = (() => {
  const SILENT_SECONDS = 15;
  const UNREACHABLE = {
    status: "lost",
    message:
      "The server stopped answering before the job finished. Your inputs are unchanged; " +
      "try again when it is back.",
  };
  const running = new Map(); // channel -> { kind, token, silentSeconds }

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
    finish(channel, outcome);
    write(channel, "dispatched", null);
  }

  // Dash gives up in silence when a poll fails. Ticks are counted, not time, because a hidden
  // tab's polls slow down as much as its timers.
  setInterval(() => {
    for (const [channel, job] of running) {
      if (!job.lost && ++job.silentSeconds > SILENT_SECONDS) {
        job.lost = true; // kept, in case the server was only slow
        write(channel, "progress", null);
        const { kind, token } = job;
        write(channel, "outcome", { key: null, cached: false, ...UNREACHABLE, kind, token });
      }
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
      if (!isCurrent(channel, progress)) return;
      const job = running.get(channel);
      if (job.lost) write(channel, "outcome", null);
      Object.assign(job, { silentSeconds: 0, lost: false });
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
