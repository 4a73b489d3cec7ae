
// Links that unfold, the filter, local times, and the live page's updates. The page reads well without all of them.

// Each format is made once, since that is slow and a hundred phones have thousands of times.
const MINUTE = { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
const TO_THE_MINUTE = new Intl.DateTimeFormat("en-US", MINUTE);
const TO_THE_SECOND = new Intl.DateTimeFormat("en-US", { ...MINUTE, second: "2-digit", timeZoneName: "short" });
const localTime = (millis, withSeconds) => (withSeconds ? TO_THE_SECOND : TO_THE_MINUTE).format(millis);

(() => {
  const ANSWER_WITHIN_MILLIS = 60000;
  // A page that is costly to make is asked for less often, so that looking at it does not slow the daemon down.
  const WAIT_PER_MILLI_TAKEN = 5;
  const byId = (id) => document.getElementById(id);

  function showLocalTimes(root) {
    for (const time of root.querySelectorAll("time[datetime]")) {
      time.title = time.textContent;
      time.textContent = localTime(Date.parse(time.dateTime), time.classList.contains("exact"));
    }
  }

  function filter() {
    const words = (byId("filter")?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    for (const item of document.querySelectorAll("[data-search]")) {
      item.hidden = !words.every((word) => item.dataset.search.toLowerCase().includes(word));
    }
    const shown = (items, noun) =>
      `${document.querySelectorAll(items + ":not([hidden])").length} of ${document.querySelectorAll(items).length} ${noun}`;
    if (byId("matches")) byId("matches").textContent = words.length ? `${shown(".bug", "bugs")}, ${shown(".device", "devices")}` : "";
    charts.update();
  }

  function unfold(id) {
    const target = byId(id);
    if (!target) return;
    if (target.closest("[hidden]")) byId("filter").value = "";
    for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    filter();
    target.scrollIntoView();
    target.querySelector(":scope > summary")?.focus({ preventScroll: true });
  }

  // Makes an element like its new version in place, which keeps what the reader has unfolded, zoomed, typed and selected.
  function patch(old, fresh) {
    if (old.nodeType !== Node.ELEMENT_NODE) {
      if (old.data !== fresh.data) old.data = fresh.data;
      return;
    }
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      if (["open", "hidden", "style"].includes(name)) continue;
      if (!fresh.hasAttribute(name)) old.removeAttribute(name);
      else if (old.getAttribute(name) !== fresh.getAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
    }
    if (old.matches(".chart, #connection")) return;
    const key = (node) => `${node.nodeName} ${node.id || node.classList?.[0] || ""}`;
    const unused = new Map();
    for (const child of old.childNodes) unused.set(key(child), [...(unused.get(key(child)) ?? []), child]);
    const children = [...fresh.childNodes].map((child) => {
      const same = unused.get(key(child))?.shift();
      if (same) patch(same, child);
      return same ?? child;
    });
    [...unused.values()].flat().forEach((child) => child.remove());
    children.forEach((child, i) => old.childNodes[i] === child || old.insertBefore(child, old.childNodes[i] ?? null));
  }

  function show(fresh) {
    const policy = (page) => page.querySelector("meta[http-equiv]").content;
    // Another release of the daemon has other scripts.
    if (policy(fresh) !== policy(document)) return location.reload();
    const focused = document.activeElement;
    showLocalTimes(fresh);
    document.title = fresh.title;
    patch(document.body, fresh.body);
    filter();
    if (document.activeElement !== focused) focused.focus({ preventScroll: true });
  }

  function sayConnection(problem, lastAnswer) {
    const since = localTime(lastAnswer, true);
    document.documentElement.classList.toggle("stale", problem != null);
    byId("connection").textContent = problem ? `not live since ${since}` : `live, updated ${since}`;
    byId("notice").hidden = !problem;
    byId("notice").textContent = problem ? `${problem} This is its page of ${since}. It will update again as soon as the daemon answers.` : "";
  }

  async function stayLive() {
    let lastAnswer = Date.now();
    let taken = 0;
    sayConnection(null, lastAnswer);
    for (;;) {
      const wait = Math.max(1000 * document.body.dataset.refreshSeconds, WAIT_PER_MILLI_TAKEN * taken);
      await new Promise((resolve) => setTimeout(resolve, wait));
      while (document.hidden) await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
      const asked = Date.now();
      let problem = "The daemon does not answer.";
      taken = 0;
      try {
        // Without the user and password that the address may hold, which fetch refuses.
        const answer = await fetch(location.origin + location.pathname, { signal: AbortSignal.timeout(ANSWER_WITHIN_MILLIS) });
        const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
        problem = `The daemon's address answers with status ${answer.status} and no report.`;
        if (answer.ok && fresh.body.dataset.refreshSeconds) {
          lastAnswer = Date.now();
          taken = lastAnswer - asked;
          show(fresh);
          problem = null;
        }
      } catch (failure) {
        console.debug(failure);
      }
      sayConnection(problem, lastAnswer);
    }
  }

  showLocalTimes(document);
  document.addEventListener("toggle", charts.update, true);
  document.addEventListener("input", filter);
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && byId("filter") && event.target !== byId("filter")) {
      event.preventDefault();
      byId("filter").focus();
    }
  });
  // A link to where the address already points fires no hashchange, and its target may have been folded since.
  document.addEventListener("click", (event) => event.target.closest("a")?.getAttribute("href") === location.hash && unfold(location.hash.slice(1)));
  addEventListener("hashchange", () => unfold(location.hash.slice(1)));
  filter();
  unfold(location.hash.slice(1));
  if (document.body.dataset.refreshSeconds) stayLive();
})();
