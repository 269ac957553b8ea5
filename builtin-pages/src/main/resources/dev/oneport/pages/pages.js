// Keeps a page live. The server writes all of the HTML; this fetches it again and patches it in.
import { setUpCallForm } from './call.js';
import { drawCharts } from './charts.js';
import { setUpFlameGraph } from './flame.js';
import { fetchMain, patch, sortTables, unfoldAll } from './tables.js';

const main = document.querySelector('main');
const liveButton = document.getElementById('live');
const toast = document.getElementById('toast');
let paused = false;
let latestRequest = 0;
let toastTimer;

function say(text, failed) {
  toast.textContent = text;
  toast.className = failed ? 'shown bad' : 'shown';
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.className = ''), failed ? 8000 : 2500);
}

function showState(state) {
  if (liveButton) {
    liveButton.textContent = state;
    liveButton.className = state.toLowerCase();
  }
  main.classList.toggle('stale', state === 'Offline');
}

async function refresh() {
  const request = ++latestRequest;
  try {
    const fresh = await fetchMain(location.href);
    if (request === latestRequest) {
      sortTables(fresh);
      patch(main, fresh);
    }
    await drawCharts();
    showState(paused ? 'Paused' : 'Live');
  } catch {
    showState('Offline');
  }
}

// A page that is slow to make or to show is fetched less often.
async function keepLive() {
  const began = performance.now();
  // What is being selected or aimed at must not move away.
  if (paused || getSelection().toString() || main.querySelector('#calls :is(a:hover, a:focus)')) {
    showState('Paused');
  } else if (!document.hidden) {
    await refresh();
  }
  const took = performance.now() - began;
  setTimeout(keepLive, Math.min(Math.max(1000 - took, 4 * took), 10000));
}

function applyFilter(form) {
  const url = new URL(location.href);
  for (const [name, value] of new FormData(form)) {
    if (value) {
      url.searchParams.set(name, value);
    } else {
      url.searchParams.delete(name);
    }
  }
  history.replaceState(null, '', url);
  refresh();
}

async function changeSetting(form) {
  const query = new URLSearchParams(new FormData(form));
  query.set('format', 'text');
  try {
    const response = await fetch(`${form.action}?${query}`, { method: 'POST' });
    say(await response.text(), !response.ok);
    if (response.ok) {
      await refresh();
      form.reset();
    }
  } catch {
    say('The server does not answer.', true);
  }
}

let typingTimer;
main.addEventListener('input', ({ target }) => {
  if (target.form?.matches('.filter') && target.form.checkValidity()) {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(applyFilter, 120, target.form);
  }
});

main.addEventListener('submit', (event) => {
  const form = event.target;
  if (form.matches('.actions')) {
    say(`Recording for ${form.elements.seconds.value} s…`);
    clearTimeout(toastTimer);
  } else if (form.matches('.filter, .setter')) {
    event.preventDefault();
    (form.matches('.filter') ? applyFilter : changeSetting)(form);
  }
});

// The back button shows a page as it was left, in the middle of recording.
addEventListener('pageshow', () => (toast.className = ''));

document.addEventListener('keydown', (event) => {
  const search = main.querySelector('input[type=search]');
  if (event.key === '/' && search && !event.target.matches('input, textarea')) {
    event.preventDefault();
    search.focus();
  }
});

liveButton?.addEventListener('click', () => {
  paused = !paused;
  showState(paused ? 'Paused' : 'Live');
});

document.querySelector('nav [aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'center' });
main.querySelectorAll('form.call').forEach((form) => setUpCallForm(form, say));
main.querySelectorAll('.flames').forEach(setUpFlameGraph);
if (new URLSearchParams(location.search).has('expand')) {
  unfoldAll();
}
if ('live' in document.body.dataset) {
  drawCharts().catch(() => showState('Offline'));
  setTimeout(keepLive, 1000);
}
