// The form's Open and Recent menus.
window.orbitoptOpening = (() => {
  const { keep, recall } = window.orbitoptMemory;
  const RECENT = "orbitopt-recent";
  const RECENT_SOLVES = 12;

  const element = (id) => document.getElementById(id);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const recent = () => recall(RECENT) ?? [];

  function listRecent() {
    const items = recent().map(({ link, name, detail }) => {
      const item = make("a", { className: "item", href: link, textContent: name });
      item.append(make("small", { textContent: detail }));
      return item;
    });
    element("recent-list").replaceChildren(...items);
  }

  // A file past the limit is refused by its size alone, unread.
  function read(file, send) {
    if (!file) return;
    const { size } = file;
    if (size > Number(element("file").dataset.limit)) return send({ size, content_base64: "" });
    const reader = new FileReader();
    reader.onload = () => send({ size, content_base64: reader.result.split("base64,")[1] ?? "" });
    reader.readAsDataURL(file);
  }

  return {
    mount(send) {
      element("recent-list").closest(".menu").querySelector("summary").onclick = listRecent;
      element("read-pasted").onclick = () => read(new Blob([element("pasted").value]), send);
      element("file").onchange = ({ target }) => {
        read(target.files[0], send);
        target.value = ""; // so that the same file can be chosen again
      };
      element("form").ondragover = element("form").ondrop = (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        if (event.type === "drop") read(event.dataTransfer.files[0], send);
      };
    },

    // The menu stays open only to say why a file was refused.
    conclude({ link, refusal = "" }) {
      element("upload-message").textContent = refusal;
      element("open-menu").open = Boolean(refusal);
      if (link) dash_clientside.set_props("open", { data: { link, at: Date.now() } });
    },

    remember(entry) {
      const isOther = ({ name, detail }) => name !== entry.name || detail !== entry.detail;
      const entries = [entry, ...recent().filter(isOther)].slice(0, RECENT_SOLVES);
      keep(RECENT, entries);
    },
  };
})();
