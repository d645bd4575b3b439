// The Review page's keys, and its forms without a page load. All of it also works without this script.
/* global document, fetch, history, location, DOMParser, Event, FormData, URLSearchParams */

const rows = () => [...document.querySelectorAll('[data-row]')];
const review = () => document.querySelector('.review');
let isBusy = false;

/** Outside `main`, since a live region is read out only if it was there before its text changed. */
const announcer = Object.assign(document.createElement('p'), { className: 'unseen', role: 'status' });

function moveTo(row) {
  row?.focus({ preventScroll: true });
  row?.scrollIntoView({ block: 'nearest' });
}

function complain(text) {
  const message = document.querySelector('.dock .message');
  message?.classList.add('bad');
  message?.replaceChildren(text);
  announcer.textContent = text;
}

function show(page, url) {
  document.querySelector('main').replaceWith(page.querySelector('main'));
  history.replaceState(null, '', url);
  document.dispatchEvent(new Event('pageswapped'));
  moveTo(document.querySelector('[data-row][autofocus]'));
  const parts = [...document.querySelectorAll('.dock :is(.message, .left)')];
  announcer.textContent = parts.map((part) => part.textContent).join('. ');
}

/** One at a time: a key that is pressed meanwhile would act on a row that the reviewer has not seen yet. */
async function load(url, options) {
  if (isBusy) return;
  isBusy = true;
  review().ariaBusy = 'true';
  try {
    const response = await fetch(url, { ...options, headers: { accept: 'text/html' } });
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    if (page.querySelector('.review')) show(page, response.url);
    else if (response.ok) location.assign(response.url);
    else if (response.status === 401) location.reload();
    else complain(page.querySelector('main p')?.textContent ?? `The server answered ${response.status}.`);
  } catch {
    complain('The server did not answer. Load the page again to see whether that was saved.');
  } finally {
    isBusy = false;
    review().ariaBusy = null;
  }
}

function submit(event) {
  const form = event.target;
  if (!form.closest('.review')) return;
  event.preventDefault();
  const fields = new URLSearchParams(new FormData(form, event.submitter));
  if (form.method === 'post') load(form.action, { method: 'POST', body: fields });
  else load(`${form.action}?${fields}`);
}

function follow(event) {
  const link = event.target.closest('[data-row] a');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  load(link.href);
}

function stepThrough(list, from, step) {
  return list[Math.max(0, Math.min(list.length - 1, list.indexOf(from) + step))];
}

/** Keys that change something act only on the row that has the focus, which is the one that is marked. */
function press(event) {
  const { key, target } = event;
  if (!review() || event.ctrlKey || event.metaKey || event.altKey) return;
  const row = target.closest('[data-row]');
  const menu = target.closest('.menu[open]');
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (menu && row && step) {
    event.preventDefault();
    return stepThrough([...menu.querySelectorAll('input:not([type=hidden]), .options button')], target, step).focus();
  }
  if (menu || target.matches('input, select, textarea')) return;

  const move = { j: 1, k: -1 }[key] ?? (row ? step : undefined);
  const selector = `[aria-keyshortcuts="${/^[\w/]$/.test(key) ? key : ''}"]`;
  const control = (['a', 'u'].includes(key) ? review() : row)?.querySelector(selector);
  if (!move && !control) return;
  event.preventDefault();
  if (isBusy) return;
  if (move) return moveTo(stepThrough(rows(), row, move));
  if (event.repeat) return;
  control.click();
  control.closest('.menu')?.querySelector('[data-first]').focus();
}

if (location.pathname === '/review') {
  document.documentElement.classList.add('has-keys');
  document.body.append(announcer);
  document.addEventListener('submit', submit);
  document.addEventListener('click', follow);
  document.addEventListener('keydown', press);
  if (!document.querySelector('[autofocus]')) rows()[0]?.focus({ preventScroll: true });
}
