// Keeps the address and the current problem in step, through reloads, Back and page changes.
// After the problem come the keys of the view, which only the browser writes.
window.orbitoptAddress = (() => {
  const VIEW_KEYS = ["vary", "vary2", "point", "root", "step", "legs"];
  const COPIED_MS = 1600;

  let current = null; // the address store's data
  let asked = null; // the link being opened, until the server has read it
  let fromHistory = false; // the address led, so it needs no new entry
  let brought = {}; // the legs that came with the link being opened
  let told = null; // the address whose view the pages last heard of

  const pairsOf = (fragment) => fragment.slice(1).split("&").filter(Boolean);
  const isOfView = (pair) => VIEW_KEYS.includes(pair.split("=")[0]);

  function problemIn(fragment) {
    const link = `#${pairsOf(fragment).filter((pair) => !isOfView(pair)).join("&")}`;
    return link.includes("=") ? link : "";
  }

  const viewIn = (fragment) =>
    Object.fromEntries(new URLSearchParams(pairsOf(fragment).filter(isOfView).join("&")));

  function joined(link, view) {
    const given = Object.entries(view).filter(([, value]) => value);
    const pairs = [...pairsOf(problemIn(link)), ...pairsOf(`#${new URLSearchParams(given)}`)];
    return `#${pairs.join("&")}`;
  }

  // The root is a habit of the reader's, and goes along to another problem or page.
  // So do a mission's legs, unless the link has its own, or `legs=` to leave them behind.
  function carried(link) {
    const { root, legs } = viewIn(location.hash);
    return joined(link, { root, legs, ...viewIn(link) });
  }

  function open(link, { legs } = {}) {
    [asked, brought] = [link, legs === undefined ? {} : { legs }];
    dash_clientside.set_props("open", { data: { link, at: Date.now() } });
  }

  function follow() {
    const [link, view] = [problemIn(location.hash), viewIn(location.hash)];
    const news = { ...view, path: location.pathname, at: Date.now() };
    if (told !== location.href) dash_clientside.set_props("view", { data: news });
    told = location.href;
    if (current && (!link || link === current.link)) {
      history.replaceState(null, "", joined(current.link, view));
    } else if (link !== asked) {
      fromHistory = true;
      open(link);
    }
  }

  function goTo(path, link) {
    if (path === location.pathname) return open(problemIn(link), viewIn(link));
    history.pushState(null, "", path + carried(link));
    window.dispatchEvent(new PopStateEvent("popstate")); // Dash's router listens for this too
    window.scrollTo(0, 0);
  }

  // Only a secure page has a clipboard, which a class's server on plain HTTP is not.
  async function copy(button) {
    const typed = await window.orbitoptForm.link();
    const address = typed ? location.href.split("#")[0] + carried(typed) : location.href;
    try {
      await navigator.clipboard.writeText(address);
      button.dataset.copied = "";
      setTimeout(() => delete button.dataset.copied, COPIED_MS);
    } catch {
      window.prompt("Copy this link", address);
    }
  }

  window.addEventListener("popstate", follow);

  // A link to a problem opens it without a reload, even when the address already holds it.
  document.addEventListener("click", (event) => {
    if (event.target.closest("#copy-link")) copy(event.target.closest("#copy-link"));
    const anchor = event.target.closest("a[href]");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.defaultPrevented;
    if (!anchor || modified || anchor.origin !== location.origin) return;
    const inNavigation = anchor.closest(".masthead");
    if (!inNavigation && !problemIn(anchor.hash)) return;
    event.preventDefault();
    const link = anchor.closest(".menus, .examples") ? `${anchor.hash}&legs=` : anchor.hash;
    if (!inNavigation || anchor.pathname !== location.pathname) goTo(anchor.pathname, link);
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.address = {
    follow,

    turnPage(opened) {
      if (!opened?.path || opened.path === location.pathname) return;
      asked = opened.link;
      fromHistory = true;
      goTo(opened.path, opened.link);
    },

    show(address, pathname, tabs) {
      if (address && address.token !== current?.token) {
        const view = viewIn(location.hash);
        const isSame = address.link === problemIn(location.hash) && (brought.legs ?? view.legs ?? "") === (view.legs ?? "");
        if (fromHistory || isSame) history.replaceState(null, "", joined(address.link, view));
        else history.pushState(null, "", joined(address.link, { ...viewIn(carried(address.link)), ...brought }));
        [current, asked, fromHistory, brought] = [address, null, false, {}];
      }
      return [
        tabs.map((tab) => tab.nav + (current?.link ?? "")),
        tabs.map((tab) => (tab.nav === pathname ? "page" : "false")),
      ];
    },
  };

  return {
    goTo,

    problem: () => problemIn(location.hash),
    view: () => viewIn(location.hash),

    // Writes keys of the view into the address; an empty value takes its key out.
    note(changes) {
      const fragment = joined(location.hash, { ...viewIn(location.hash), ...changes });
      if (fragment !== (location.hash || "#")) history.replaceState(null, "", fragment);
      told = null;
    },
  };
})();
