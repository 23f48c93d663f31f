// Keeps each [data-live] part of a page up to date. The server renders the part,
// and says how long to pause before asking again; 0 means that it is final.
"use strict";

const retryPause = 1000;
// An answer this late shows the banner, and one much later is given up.
const lateAfter = 5000;
const lostAfter = 20000;

const away = new Set();

function mark(part, isAway) {
  if (isAway) away.add(part);
  else away.delete(part);
  document.getElementById("reconnecting").hidden = away.size === 0;
}

// patch makes old's children like fresh's, in place, so that focus, selection,
// scrolling and open <details> outlast a refresh.
function patch(old, fresh) {
  const have = [...old.childNodes];
  const want = [...fresh.childNodes];
  want.forEach((node, i) => {
    const mine = have[i];
    if (!mine) old.append(node);
    else if (mine.nodeName !== node.nodeName) mine.replaceWith(node);
    else if (mine.isEqualNode(node)) return;
    else if (node.nodeType !== Node.ELEMENT_NODE) mine.nodeValue = node.nodeValue;
    else {
      patchAttributes(mine, node);
      patch(mine, node);
    }
  });
  have.slice(want.length).forEach((node) => node.remove());
}

function patchAttributes(old, fresh) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
}

// refresh returns the next pause, and throws if the cluster is away.
async function refresh(part, allowance) {
  const response = await fetch(part.dataset.live, { signal: AbortSignal.timeout(lostAfter + allowance) });
  if (response.status === 401 || response.status === 404) {
    location.reload(); // To the sign-in form, or to the news that the study is deleted.
    return 0;
  }
  if (response.status !== 200) throw new Error(response.statusText);
  const fresh = document.createElement("template");
  fresh.innerHTML = await response.text();
  patch(part, fresh.content);
  return Number(response.headers.get("Croupier-Pause"));
}

async function follow(part) {
  // A dear part has a long pause, and is allowed that much longer to come.
  let allowance = Number(part.dataset.pause);
  for (let pause = allowance; pause > 0; ) {
    await new Promise((wake) => setTimeout(wake, pause));
    if (document.hidden) continue;
    const late = setTimeout(mark, lateAfter + allowance, part, true);
    try {
      allowance = pause = await refresh(part, allowance);
      mark(part, false);
    } catch (error) {
      if (error.name === "TimeoutError") allowance += lostAfter;
      pause = retryPause;
      mark(part, true);
    }
    clearTimeout(late);
  }
}

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.querySelectorAll("[data-live]").forEach(follow);
