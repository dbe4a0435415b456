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
    if (!String(address).includes("_dash-update-component")) return send(address, options);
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

  return { isDown: () => alert.isConnected };
})();
