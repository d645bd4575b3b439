import { test } from 'tap';
import { linksOf, linkTo, rowsOf, settled, textOf } from '../dashboard/reading.js';
import { smallTeam } from './set-up.js';

test('the People page is a grid with totals, gaps and links to the entries', async (t) => {
  const { api } = await smallTeam(t);
  await api.post('days-off', { start_date: '2026-10-07', user_id: 'Cho' });
  const { text: html } = await settled(api, '/people?period=last-week');
  const [, ana, , cho, total] = rowsOf(html);
  t.match(textOf(html), '3 people 55.00 hours, 11.00 missing');
  t.match(ana, /^Ana Example 32.00 58% 40.00 10.00 10.00 6.00 −2.00 8.00 0.00 −8.00 8.00 – –$/);
  t.match(cho, /^Cho Example 0.00 0% 32.00 0.00 – – Off – – – –$/);
  t.match(total, /55.00 100% 112.00 11.00 10.00 6.00 16.00 8.00 15.00 – –$/);
  t.match(textOf((await api.get(linkTo(html, '6.00 −2.00')!)).text), '1 entry 6.00 hours');
  t.equal(linkTo(html, 'Timesheet as CSV'), '/downloads/timesheet.csv?start_date=2026-10-05&end_date=2026-10-11');
});

test('a long period has weeks or months for columns, each a link to its days', async (t) => {
  const { api } = await smallTeam(t);
  const columnsOf = async (period: string) =>
    linksOf(/<thead>.*<\/thead>/.exec((await settled(api, `/people?period=${period}`)).text)![0]);
  t.equal((await columnsOf('this-quarter')).length, 14);
  t.strictSame((await columnsOf('this-year'))[9], {
    name: '2026 Oct',
    href: '/people?start_date=2026-10-01&end_date=2026-10-31',
  });
});

test('under a filter it lists only those with such time, and no gaps', async (t) => {
  const { api, toggl } = await smallTeam(t);
  toggl.add({ start: '2026-10-10', seconds: 1800, description: 'Release' });
  const { text: html } = await settled(api, '/people?period=last-week&search=release');
  t.match(textOf(html), '1 person 0.50 hours Person');
  t.match(rowsOf(html)[1], /^Ana Example 0.50 100% – – – – – 0.50 –$/);
});
