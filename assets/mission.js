// The browser's side of web/mission/card.py. The address holds the legs, under the key `legs`.
window.orbitoptMission = (() => {
  const { orbitoptAddress: address } = window;
  const { ask } = window.orbitoptConnection;
  const FAILED = "The next leg could not be started. Reload the page.";

  let drawn = null; // the link of the page's problem, and its solution's key
  let listed = null; // the newest question about the table

  const element = (id) => document.getElementById(id);
  const set = (id, children) => dash_clientside.set_props(id, { children });
  const question = () => ({ legs: address.view().legs ?? "", ...drawn });

  async function list() {
    if (!element("legs") || !drawn) return;
    const own = (listed = question());
    if (!own.legs && !element("legs").firstChild) return;
    const children = own.legs ? await ask("legs", own) : null;
    if (listed === own && element("legs")) set("legs", children);
  }

  async function goOn() {
    const [button, from] = [element("next-leg"), drawn];
    if (!from?.key || button.disabled) return;
    button.disabled = true;
    const reply = await ask("next-leg", { ...question(), stay: element("stay").value });
    button.disabled = false;
    if (drawn !== from || !button.isConnected) return;
    set("stay-message", reply?.link ? "" : (reply?.refusal ?? FAILED));
    if (!reply?.link) return;
    dash_clientside.set_props("stay", { value: "" }); // or it would pass for the next leg's
    address.goTo("/", reply.link);
    window.scrollTo(0, 0);
    document.querySelector('.named[data-section="target"] summary').focus({ preventScroll: true });
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "next-leg") goOn();
    if (target.id !== "add-leg") return;
    element("stay").scrollIntoView({ block: "center" });
    element("stay").focus();
  });
  document.addEventListener("keydown", ({ target, key }) => target.id === "stay" && key === "Enter" && goOn());
  document.addEventListener("input", ({ target }) => target.id === "stay" && set("stay-message", ""));
  // Back may change the legs and not the problem. If it changes both, a drawing follows.
  window.addEventListener("popstate", () => address.problem() === drawn?.link && list());

  return {
    follow({ link, key }) {
      drawn = { link, key };
      list();
    },
  };
})();
