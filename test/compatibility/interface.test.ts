import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'tap';
import { breaksBetween, currentInterface } from './interface.js';

const RELEASES = new URL('../fixtures/releases/', import.meta.url);
const current = await currentInterface();

for (const release of readdirSync(RELEASES)) {
  test(`the routes, tools, flags, settings and exports of ${release} are all still there`, async (t) => {
    t.strictSame(
      breaksBetween(JSON.parse(readFileSync(new URL(`${release}/interface.json`, RELEASES), 'utf8')), current),
      [],
    );
  });
}

test('a removal, a change of type or a new demand is a break, and an addition is not', async (t) => {
  const breaksAfter = (change: (next: any) => unknown) => {
    const next = structuredClone(current);
    change(next);
    return breaksBetween(current, next).join('\n');
  };
  const summary = (next: any) => next.openapi['/api/v1/reports/summary'].get;
  t.match(
    breaksAfter((next) => delete next.tools.get_time_report.output.properties.totals),
    /^gone: .*totals/,
  );
  t.match(
    breaksAfter((next) => (next.tools.get_workspace_users.output.items.properties.id.type = 'number')),
    /^gone: .*id\/type = string/,
  );
  t.match(
    breaksAfter((next) => summary(next).parameters.shift()),
    /^gone: .*start_date/,
  );
  t.match(
    breaksAfter((next) => (next.flags = next.flags.filter((flag: string) => !flag.includes('--from')))),
    /^gone: .*--from/,
  );
  t.match(
    breaksAfter((next) => (next.tools.get_time_report.input.required = ['period'])),
    /^demanded: .*period/,
  );
  t.match(
    breaksAfter((next) => summary(next).parameters.push({ name: 'team', required: true })),
    /^demanded: .*team/,
  );
  t.match(
    breaksAfter((next) => next.flags.push('hourbridge users argument 1 (required)')),
    /^demanded: .*users/,
  );
  t.equal(
    breaksAfter((next) => summary(next).parameters.push({ name: 'team', required: false })),
    '',
  );
  t.equal(
    breaksAfter((next) => (next.tools.another = { input: { required: ['id'] } })),
    '',
  );
});
