
// Asks for this same page again and again, and swaps in the parts that have changed.
(() => {
  const EVERY_MILLIS = 2000;
  const PATIENCE_MILLIS = 10000;
  const shown = new Map();
  let lastHeard = new Date();
  let latest = 0;
  let timer;

  function swap(part, fresh) {
    const html = fresh.innerHTML;
    if (shown.get(part.id) === html) return false;
    shown.set(part.id, html);
    const focused = part.contains(document.activeElement) && document.activeElement.getAttribute("href");
    const scrolled = [...part.querySelectorAll(".wide")].map((table) => table.scrollLeft);
    part.replaceChildren(...fresh.childNodes);
    part.querySelectorAll(".wide").forEach((table, index) => (table.scrollLeft = scrolled[index] || 0));
    [...part.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
    return true;
  }

  function show(page) {
    const parts = [...document.querySelectorAll("[data-live]")];
    // A proxy's page of errors or of signing in has none of these parts.
    if (!parts.every((part) => page.getElementById(part.id))) throw new Error("not a page of gaavi");
    const changed = parts.filter((part) => swap(part, page.getElementById(part.id)));
    if (changed.some((part) => part.id === "test")) dispatchEvent(new Event("redraw"));
    document.title = page.title;
    lastHeard = new Date();
  }

  function showLoss() {
    const fresh = document.createElement("div");
    const line = fresh.appendChild(document.createElement("p"));
    const time = lastHeard.toISOString().slice(0, 19).replace("T", " ");
    line.className = "disconnected";
    line.textContent = `gaavi serve does not answer. What is shown is stale: it dates from ${time} UTC. Trying again.`;
    swap(document.getElementById("freshness"), fresh);
  }

  async function refresh() {
    clearTimeout(timer);
    const turn = ++latest;
    try {
      // Not location.href, which fetch refuses if it holds a password.
      const answer = await fetch(location.origin + location.pathname + location.search, { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
      const text = await answer.text();
      if (turn === latest) show(new DOMParser().parseFromString(text, "text/html"));
    } catch {
      if (turn === latest) showLoss();
    }
    if (turn === latest) timer = setTimeout(refresh, EVERY_MILLIS);
  }

  const form = document.querySelector("form");
  form?.addEventListener("input", () => {
    history.replaceState(null, "", "?" + new URLSearchParams(new FormData(form)));
    clearTimeout(timer);
    latest++;
    timer = setTimeout(refresh, 150);
  });
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => dispatchEvent(new Event("redraw")));
  timer = setTimeout(refresh, EVERY_MILLIS);
})();
