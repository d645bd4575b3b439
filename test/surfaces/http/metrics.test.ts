import { test } from 'tap';
import { setUp, tempFolder } from '../../support/app.js';
import { WEEK } from '../../support/clock.js';

test('metrics count requests, cache hits and outside calls, and read quota, data age and digests', async (t) => {
  const { api, clock } = await setUp(t, { env: { DIGEST_DIR: tempFolder(t) } });
  const scrape = async () =>
    (await api.get('/metrics')).text.split('\n').filter((line) => /^hourbridge_(?!\S*_(bucket|sum))/.test(line));
  t.strictSame(await scrape(), []);

  for (let round = 0; round < 3; round++) await api.get('reports/summary', WEEK);
  await api.get('/embed/an-invented-token');
  t.strictSame(await scrape(), [
    'hourbridge_http_request_duration_seconds_count{method="GET",route="/metrics",status="200"} 1',
    'hourbridge_http_request_duration_seconds_count{method="GET",route="/api/v1/reports/summary",status="200"} 3',
    'hourbridge_http_request_duration_seconds_count{method="GET",route="/embed/:token",status="404"} 1',
    'hourbridge_cache_lookups_total{cache="answers",result="miss"} 3',
    'hourbridge_cache_lookups_total{cache="days",result="miss"} 1',
    'hourbridge_cache_lookups_total{cache="days",result="hit"} 1',
    'hourbridge_cache_lookups_total{cache="answers",result="hit"} 1',
    'hourbridge_outside_requests_total{service="Toggl",outcome="200"} 3',
    'hourbridge_toggl_quota_remaining 598',
    'hourbridge_data_age_seconds 0',
  ]);

  await api.post('digest/send');
  clock.advance(90);
  t.strictSame((await scrape()).slice(-2), [
    'hourbridge_data_age_seconds 90',
    'hourbridge_digest_deliveries{channel="file",state="sent"} 1',
  ]);
});
