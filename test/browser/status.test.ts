import { test } from 'tap';
import { setUpFibery } from '../engine/catalog/fibery/set-up.js';
import { barriersIn, listen, openPage } from './chromium.js';

test('the Status page runs the checks, fits the screen and passes axe, light and dark', async (t) => {
  const { api } = await setUpFibery(t, {
    HOURBRIDGE_REFRESH_DAYS: '14',
    HOURBRIDGE_HISTORY_START: '2026-01-01',
    HOURBRIDGE_TIMZONE: 'UTC',
    FIBERY_MATCH_DATABASES: 'W'.repeat(80),
  });
  const { page, errors } = await openPage(t);
  await page.goto(`${await listen(api)}/status`);
  await page.getByRole('button', { name: 'Run the checks' }).click();
  await page.getByRole('heading', { name: '2 problems' }).waitFor();

  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 360],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
    t.same([await barriersIn(page), overflow], [[], 0], colorScheme);
  }
  t.same(errors, []);
});
