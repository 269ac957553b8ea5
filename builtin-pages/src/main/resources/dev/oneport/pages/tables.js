// Sorts tables, unfolds their rows, and patches in fresh HTML without losing focus or charts.
import { drawCharts } from './charts.js';

const MOST_UNFOLDED = 50;
const orders = new Map(); // A table's id, to its sorted column and direction.
const collator = new Intl.Collator('en', { numeric: true });

/** Returns the main element of a page, in a document that runs no script. */
export async function fetchMain(address) {
  const url = new URL(address, location.href);
  url.searchParams.set('dataonly', '');
  url.searchParams.set('format', 'html');
  const response = await fetch(url, { signal: AbortSignal.timeout(15000) });
  const html = await response.text();
  if (!response.ok) {
    throw new Error(`${url} answered ${response.status}`);
  }
  return new DOMParser().parseFromString(html, 'text/html').querySelector('main');
}

const isDetail = (node) => node?.classList?.contains('detail');
const identity = (node) => node.dataset?.key ?? (node.id || undefined);

// Whether something is unfolded is the reader's choice, and not the server's.
function patchAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === 'open' || name === 'aria-expanded' || value === shown.getAttribute(name)) {
      continue;
    }
    if (value === null) {
      shown.removeAttribute(name);
    } else {
      shown.setAttribute(name, value);
    }
  }
}

function patchNode(shown, fresh) {
  if (shown.nodeType === Node.TEXT_NODE) {
    if (shown.data !== fresh.data) {
      shown.data = fresh.data;
    }
  } else if (!shown.hasAttribute('data-keep') && !shown.isEqualNode(fresh)) {
    patchAttributes(shown, fresh);
    patch(shown, fresh);
  }
}

/** Makes the children of `shown` those of `fresh`, keeping the nodes that are in both. */
export function patch(shown, fresh) {
  const old = [...shown.childNodes].filter((node) => !isDetail(node));
  const named = new Map(old.filter(identity).map((node) => [identity(node), node]));
  const unnamed = old.filter((node) => !identity(node));
  const wanted = [...fresh.childNodes].flatMap((node) => {
    const match = identity(node) ? named.get(identity(node)) : unnamed.shift();
    named.delete(identity(node));
    if (match?.nodeName !== node.nodeName) {
      return [node];
    }
    patchNode(match, node);
    return withDetail(match);
  });
  arrange(shown, wanted);
}

const withDetail = (row) => (isDetail(row.nextSibling) ? [row, row.nextSibling] : [row]);

// Moves as little as it can, since a node that moves loses the focus.
function arrange(parent, wanted) {
  const kept = new Set(wanted);
  [...parent.childNodes].filter((node) => !kept.has(node)).forEach((node) => node.remove());
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next) {
      next = next.nextSibling;
    } else {
      parent.insertBefore(node, next);
    }
  }
}

function sortTable(table) {
  const order = orders.get(table.closest('[id]').id);
  if (!order) {
    return;
  }
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header) => header.removeAttribute('aria-sort'));
  headers[order.column]?.setAttribute('aria-sort', order.sign > 0 ? 'ascending' : 'descending');
  const numeric = headers[order.column]?.matches('.number');
  const valueOf = (cell) =>
    numeric ? Number(cell.dataset.sort) || 0 : (cell.dataset.sort ?? cell.textContent);
  const compare = numeric ? (a, b) => a - b : collator.compare;
  const rows = [...table.tBodies[0].rows]
    .filter((row) => !isDetail(row))
    .map((row) => ({ nodes: withDetail(row), value: valueOf(row.cells[order.column]) }))
    .sort((a, b) => order.sign * compare(a.value, b.value));
  arrange(table.tBodies[0], rows.flatMap((row) => row.nodes));
}

export function sortTables(root) {
  root.querySelectorAll('.scroll > table').forEach(sortTable);
}

function sortBy(header) {
  const table = header.closest('table');
  const id = table.closest('[id]').id;
  const before = orders.get(id);
  const first = header.matches('.number') ? -1 : 1;
  const sign = before?.column === header.cellIndex ? -before.sign : first;
  orders.set(id, { column: header.cellIndex, sign });
  sortTable(table);
}

async function toggle(button) {
  const row = button.closest('tr');
  const unfolded = isDetail(row.nextSibling);
  button.setAttribute('aria-expanded', !unfolded);
  if (unfolded) {
    row.nextSibling.remove();
    return;
  }
  const detail = document.createElement('tr');
  detail.className = 'detail';
  const cell = detail.insertCell();
  cell.colSpan = row.cells.length;
  row.after(detail);
  try {
    cell.append((await fetchMain(button.dataset.detail)).querySelector('.charts'));
    await drawCharts();
  } catch {
    cell.textContent = 'The charts could not be loaded.';
  }
}

export async function unfoldAll() {
  for (const button of [...document.querySelectorAll('[data-detail]')].slice(0, MOST_UNFOLDED)) {
    await toggle(button);
  }
}

document.addEventListener('click', ({ target }) => {
  if (target.matches('[data-detail]')) {
    toggle(target);
  } else if (target.matches('th[data-column] button')) {
    sortBy(target.parentNode);
  }
});
