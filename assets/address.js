// Keeps the address and the current problem in step, through reloads, Back and page changes.
(() => {
  let current = null; // the address store's data
  let asked = null; // the link being opened, until the server has read it
  let fromHistory = false; // the address led, so it needs no new entry

  const holdsProblem = (fragment) => fragment.includes("=");

  function open(link) {
    asked = link;
    dash_clientside.set_props("open", { data: { link, at: Date.now() } });
  }

  function follow() {
    const link = holdsProblem(location.hash) ? location.hash : "";
    if (current && (!link || link === current.link)) {
      history.replaceState(null, "", current.link);
    } else if (link !== asked) {
      fromHistory = true;
      open(link);
    }
  }

  function goTo(path, link) {
    if (path === location.pathname) return open(link);
    history.pushState(null, "", path + link);
    window.dispatchEvent(new PopStateEvent("popstate")); // Dash's router listens for this too
    window.scrollTo(0, 0);
  }

  window.addEventListener("popstate", follow);

  // A link to a problem opens it without a reload, even when the address already holds it.
  document.addEventListener("click", (event) => {
    const anchor = event.target.closest("a[href]");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.defaultPrevented;
    if (!anchor || modified || anchor.origin !== location.origin) return;
    const inNavigation = anchor.closest(".masthead");
    if (!inNavigation && !holdsProblem(anchor.hash)) return;
    event.preventDefault();
    if (!inNavigation || anchor.pathname !== location.pathname) goTo(anchor.pathname, anchor.hash);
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
        const replace = fromHistory || address.link === location.hash;
        history[replace ? "replaceState" : "pushState"](null, "", address.link);
        [current, asked, fromHistory] = [address, null, false];
      }
      return [
        tabs.map((tab) => tab.nav + (current?.link ?? "")),
        tabs.map((tab) => (tab.nav === pathname ? "page" : "false")),
      ];
    },
  };
})();
