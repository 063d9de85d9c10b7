// Keeps the parts of a page that are marked data-live up to date, and says when it cannot.

const REFRESH_MS = 10_000;
const PATIENCE_MS = 20_000;

export function localTime(date) {
  return date.toLocaleString([], { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
}

export function showOffline(text) {
  const banner = document.getElementById("offline");
  banner.textContent = text;
  banner.hidden = !text;
}

export async function get(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (response.status === 401) location.reload(); // The token has changed: ask for the new one.
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

function localiseTimes() {
  for (const time of document.querySelectorAll("time")) {
    time.textContent = localTime(new Date(time.dateTime));
  }
}

async function replaceLiveParts() {
  const text = await (await get(location.pathname)).text();
  const fresh = new DOMParser().parseFromString(text, "text/html");
  for (const part of document.querySelectorAll("[data-live]")) {
    part.replaceChildren(...fresh.getElementById(part.id).childNodes);
  }
  localiseTimes();
}

export function keepLive(afterRefresh = () => {}) {
  let heard = new Date();
  async function refresh() {
    if (document.hidden) return;
    try {
      await replaceLiveParts();
      await afterRefresh();
      heard = new Date();
      showOffline("");
    } catch {
      showOffline(`No connection to trtlab. This page shows how things stood at ${localTime(heard)}.`);
    }
  }
  async function repeat() {
    await refresh();
    setTimeout(repeat, REFRESH_MS);
  }
  localiseTimes();
  setTimeout(repeat, REFRESH_MS);
  document.addEventListener("visibilitychange", refresh);
}
