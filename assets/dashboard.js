// Conveniences only: every page can be read and used without this script.
/* global document, navigator, fetch, setTimeout, clearTimeout, location, print, DOMParser */

function closeMenus(except) {
  for (const menu of document.querySelectorAll('.menu[open]')) if (!menu.contains(except)) menu.open = false;
}

document.addEventListener('click', ({ target }) => closeMenus(target));
document.addEventListener('focusin', ({ target }) => closeMenus(target));
document.addEventListener('keydown', ({ key }) => {
  if (key !== 'Escape') return;
  document.querySelector('.tip')?.remove();
  document.querySelector('.menu[open] > summary')?.focus();
  closeMenus(null);
});

// Keeps empty filters out of the address.
document.addEventListener('formdata', ({ target, formData }) => {
  if (target.method === 'get') for (const [name, value] of [...formData]) if (value === '') formData.delete(name);
});

for (const button of document.querySelectorAll('[data-copy]')) {
  const field = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.addEventListener('click', async () => {
    field.select();
    // There is no clipboard over plain http, where the selection is the next best thing.
    const copied = await navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    );
    button.firstChild.data = copied ? 'Copied' : 'Selected';
    setTimeout(() => (button.firstChild.data = 'Copy'), 2000);
  });
}

for (const button of document.querySelectorAll('[data-print]')) {
  button.hidden = false;
  button.addEventListener('click', () => print());
}

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** A column's figures, read from the table behind the chart. */
function tipFor(chart, column) {
  const index = [...chart.querySelectorAll('.column')].indexOf(column);
  const [when, total, ...values] = [...chart.querySelector('tbody').rows[index].cells].map((cell) => cell.textContent);
  const legend = chart.querySelector('.legend').children;
  const line = (className, name, value) =>
    element('p', className, element('span', 'clip', name), element('b', '', value));
  const lines = values.flatMap((value, at) =>
    value === '–' ? [] : line(legend[at].className, legend[at].textContent, value),
  );
  return element('div', 'tip', line('sum', when, total), ...lines.reverse());
}

document.addEventListener('pointerover', ({ target, pointerType }) => {
  document.querySelector('.tip')?.remove();
  const column = pointerType === 'mouse' && target.closest('.column');
  if (!column) return;
  column.querySelector('title')?.remove();
  const chart = column.closest('.chart');
  const tip = chart.appendChild(tipFor(chart, column));
  const [frame, band] = [chart, column.querySelector('.band')].map((node) => node.getBoundingClientRect());
  const fitsRight = band.right + tip.offsetWidth < frame.right;
  tip.style.left = `${Math.max(0, (fitsRight ? band.right + 4 : band.left - tip.offsetWidth - 4) - frame.left)}px`;
  tip.style.top = `${band.top - frame.top}px`;
});

/** Swaps in the next version of a page that is still filling in, keeping the reader's place. */
async function refresh() {
  const main = document.querySelector('main');
  if (document.hidden || document.querySelector('.menu[open]')) return planRefresh();
  const response = await fetch(main.dataset.refreshUrl, { headers: { accept: 'text/html' } }).catch(() => undefined);
  if (response?.redirected) return location.reload();
  const page = response && new DOMParser().parseFromString(await response.text(), 'text/html');
  if (!main.isConnected) return;
  const next = page?.querySelector('main');
  // A server that is restarting, or a proxy that answers for it, will be back.
  if (!next || document.querySelector('.menu[open]')) return setTimeout(planRefresh, 2000);

  const controlsOf = (root) => [...root.querySelectorAll('a, summary, button, [data-row]')];
  const focused = controlsOf(main).find((control) => control === document.activeElement);
  if (main.querySelector('.reveal[open]')) next.querySelector('.reveal')?.setAttribute('open', '');
  main.replaceWith(next);
  document.title = page.title;
  if (focused)
    controlsOf(next)
      .find((control) => control.isEqualNode(focused))
      ?.focus({ preventScroll: true });
  planRefresh();
}

let refreshTimer;

function planRefresh() {
  clearTimeout(refreshTimer);
  const { refreshUrl, refreshSeconds } = document.querySelector('main').dataset;
  if (refreshUrl) refreshTimer = setTimeout(refresh, refreshSeconds * 1000);
}

document.addEventListener('pageswapped', planRefresh);
planRefresh();
