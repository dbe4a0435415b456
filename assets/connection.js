// Dash gives up in silence when the server does not answer. Say so, and ask again until it does:
// every callback here is safe to repeat, so the page carries on where it was after a restart.
window.orbitoptConnection = (() => {
  const RETRY_MS = 1500;
  const PROXY_FOUND_NO_SERVER = [502, 503, 504];
  const send = window.fetch.bind(window);

  const alert = Object.assign(document.createElement("div"), {
    className: "connection notice failure",
    role: "alert",
    textContent:
      "The server is not answering. Your inputs are kept, and this page carries on by itself " +
      "when the server is back.",
  });

  window.fetch = async (address, options) => {
    if (!/_dash-update-component|_live/.test(address)) return send(address, options);
    for (let failures = 0; ; failures++) {
      const response = await send(address, options).catch(() => null);
      if (response && !PROXY_FOUND_NO_SERVER.includes(response.status)) {
        alert.remove();
        return response;
      }
      if (failures && !alert.isConnected) document.body.append(alert); // leaving a page fails one
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  };

  // One of the routes of web/live/routes.py. The answer is null if there is none.
  async function ask(name, question) {
    const headers = { "Content-Type": "application/json" };
    const body = JSON.stringify(question);
    const response = await window.fetch(`/_live/${name}`, { method: "POST", headers, body });
    return response.ok ? response.json().catch(() => null) : null;
  }

  return { ask, isDown: () => alert.isConnected };
})();
