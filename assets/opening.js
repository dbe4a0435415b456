// The Open and Recent menus. A file's size is checked before it is read, which dcc.Upload can
// only do by ignoring the file in silence.
(() => {
  const send = (upload) =>
    dash_clientside.set_props("upload", { data: { ...upload, at: Date.now() } });
  const limit = () => Number(document.getElementById("choose-file").dataset.limit);

  function read(file) {
    if (!file) return;
    if (file.size > limit()) return send({ size: file.size });
    const reader = new FileReader();
    reader.onload = () => send({ size: file.size, base64: reader.result.split("base64,")[1] ?? "" });
    reader.readAsDataURL(file);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "choose-file") return;
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = () => read(chooser.files[0]);
    chooser.click();
  });

  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.target.closest?.("#form") || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") read(event.dataTransfer.files[0]);
    });
  }

  const html = (type, props) => ({ namespace: "dash_html_components", type, props });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.opening = {
    paste(clicks, text) {
      if (clicks) send({ size: text.length, text: text.length > limit() ? "" : text });
    },

    // The menu stays open only to say why a file was refused.
    closeIfRead(refusal) {
      document.querySelector(".opener").closest(".menu").open = Boolean(refusal);
    },

    listRecent(recent) {
      if (!recent?.length) {
        return html("P", { className: "shelf", children: "Your solves will be listed here." });
      }
      return recent.map(({ link, name, detail }) =>
        html("A", { className: "item", href: link, children: [name, html("Small", { children: detail })] }),
      );
    },
  };
})();
