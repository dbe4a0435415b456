// The form's Open and Recent menus.
window.orbitoptOpening = (() => {
  const { keep, recall } = window.orbitoptMemory;
  const RECENT = "orbitopt-recent";
  const RECENT_SOLVES = 12;
  const OBJECTS_LISTED = 50;
  const FIRST_PIECE_BYTES = 50000; // enough to tell the format
  const UNREAD = "The server could not read this file. Check that it is an OEM.";

  let send = null;
  let formValues = null;
  let reading = null; // the file chosen last
  let upload = null; // the last file, which goes again with each pick from it
  let objects = [];

  const element = (id) => document.getElementById(id);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const searchable = (text) =>
    text.toLowerCase().replace(/[\s(),]+/g, " ").trim().replace(/(^| )0+(?=\d+( |$))/g, "$1");

  const recent = () => recall(RECENT) ?? [];

  function listRecent() {
    const items = recent().map(({ link, name, detail }) => {
      const item = make("a", { className: "item", href: link, textContent: name });
      item.append(make("small", { textContent: detail }));
      return item;
    });
    element("recent-list").replaceChildren(...items);
  }

  function ask(wanted = null) {
    const section = element("open-as").querySelector(":checked").value;
    element("upload-message").textContent = "";
    element("open-as").parentElement.ariaBusy = true;
    element("upload-progress").textContent = "Reading the file. A saved solution may take some seconds, to compile its forces.";
    send({ ...upload, section, wanted });
  }

  // A file past the limit must be an OEM. It goes in pieces, and only an excerpt is kept.
  async function excerptOf(file) {
    const question = { size: file.size, values: formValues(), excerpt: "" };
    const pieceBytes = Number(element("file").dataset.piece);
    for (let start = 0, end = FIRST_PIECE_BYTES; start < file.size; start = end, end += pieceBytes) {
      element("upload-progress").textContent = `Reading the file: ${Math.floor((100 * start) / file.size)} %`;
      const piece = await file.slice(start, end).text();
      const reply = (await window.orbitoptConnection.ask("excerpt", { ...question, piece })) ?? { refusal: UNREAD };
      if (reading !== file || !element("file")) return null;
      if (reply.refusal) return conclude(reply);
      question.excerpt = reply.excerpt;
    }
    return new Blob([question.excerpt]);
  }

  async function read(file) {
    if (!file) return;
    reading = file;
    const isLong = file.size > Number(element("file").dataset.limit);
    element("upload-message").textContent = "";
    if (isLong) element("open-menu").open = true; // to show how far it has got
    const whole = isLong ? await excerptOf(file) : file;
    if (!whole) return;
    const reader = new FileReader();
    reader.onload = () => {
      upload = { size: whole.size, content_base64: reader.result.split("base64,")[1] ?? "" };
      offer([]);
      ask();
    };
    reader.readAsDataURL(whole);
  }

  function offer(labels) {
    objects = labels.map((label) => ({ label, text: ` ${searchable(label)} ` }));
    element("catalogue").hidden = !objects.length;
    element("object-search").value = "";
    listObjects();
  }

  // Whole words come first, so that "25" or "ISS" is not buried under all that contains it.
  function listObjects() {
    const words = searchable(element("object-search").value).split(" ");
    const fitting = objects.filter(({ text }) => words.every((word) => text.includes(word)));
    const isExact = ({ text }) => words.every((word) => text.includes(` ${word} `));
    const ranked = [...fitting.filter(isExact), ...fitting.filter((each) => !isExact(each))];
    const items = ranked.slice(0, OBJECTS_LISTED).map(({ label }) => {
      const textContent = label || "The one with no name";
      return make("button", { type: "button", className: "item", textContent, onclick: () => ask(label) });
    });
    element("object-list").replaceChildren(...items);
    const [found, all] = [fitting, objects].map(({ length }) => length.toLocaleString("en"));
    const cut = fitting.length > items.length ? `; the first ${items.length} are listed` : "";
    element("object-count").textContent = `${found} of ${all} objects${cut}.`;
  }

  // The menu stays open only to offer a catalogue's objects, or to say why a file was refused.
  function conclude({ link, objects: labels, refusal = "" }) {
    element("open-as").parentElement.ariaBusy = false;
    element("upload-progress").textContent = "";
    element("upload-message").textContent = refusal;
    element("open-menu").open = Boolean(refusal || labels);
    // Once the menu is shut, a file dropped on the form must not become a target unannounced.
    if (!refusal && !labels) element("open-as").querySelector("input").checked = true;
    if (labels) {
      offer(labels);
      element("object-search").focus();
    }
    if (link) window.orbitoptAddress.goTo("/", `${link}&legs=`);
  }

  return {
    mount(sendUpload, readForm) {
      [send, formValues] = [sendUpload, readForm];
      element("open-menu").oninput = () => (element("upload-message").textContent = "");
      element("recent-list").closest(".menu").querySelector("summary").onclick = listRecent;
      element("read-pasted").onclick = () => read(new Blob([element("pasted").value]));
      element("file").onchange = ({ target }) => {
        read(target.files[0]);
        target.value = ""; // so that the same file can be chosen again
      };
      element("object-search").oninput = listObjects;
      element("object-search").onkeydown = ({ key }) => {
        if (key === "Enter") element("object-list").firstChild?.click();
      };
      element("form").ondragover = element("form").ondrop = (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        if (event.type === "drop") read(event.dataTransfer.files[0]);
      };
    },

    conclude,

    remember(entry) {
      const isOther = ({ name, detail }) => name !== entry.name || detail !== entry.detail;
      const entries = [entry, ...recent().filter(isOther)].slice(0, RECENT_SOLVES);
      keep(RECENT, entries);
    },
  };
})();
