import type { VNode } from 'preact';
import { SECOND } from '../../core/clock.js';
import { describeWait } from '../../core/durations.js';
import { formatCount, formatDay } from '../../core/format.js';
import type { JobState } from '../../core/job-runs.js';
import { plural } from '../../core/text.js';
import { Card } from '../../surfaces/web/controls.js';
import type { MirrorStatus } from '../sync/index.js';
import { isWaiting } from './gather.js';
import { Row, type Badge } from './rows.js';
import type { Wording } from './wording.js';

interface Props {
  mirror: MirrorStatus;
  words: Wording;
}

function describeHistory({ start_date: start, complete, expected_at: at }: MirrorStatus['history']): string {
  const byHand = '`hourbridge sync --period all-time --wait`';
  if (start === null) return `Its first day is not known yet. The history job looks for it, and so does ${byHand}.`;
  if (complete) return `Every day since ${formatDay(start)} is stored.`;
  return `It begins on ${formatDay(start)}. ${at ? `The rest should be here by ${at}.` : `To fetch the rest, run ${byHand}.`}`;
}

export function HistoryCard({ mirror: { history, coverage, checks_stopped: stopped }, words }: Props): VNode {
  const { last_fetched_at: fetchedAt } = coverage;
  const stored = `${plural(coverage.entries, 'entry', 'entries')}.`;
  return (
    <Card title="History">
      {history.start_date !== null && (
        <label class="progress">
          <progress max={history.days} value={history.stored_days} />
          {formatCount(history.stored_days)} of {plural(history.days, 'day')}
        </label>
      )}
      <ul class="items">
        <Row
          name="All time"
          text={words.say(describeHistory(history))}
          badge={history.complete ? ['good', 'Whole'] : ['warn', 'Incomplete']}
        />
        <Row
          name="Stored"
          text={fetchedAt ? `${stored} The last fetch was ${words.ago(Date.parse(fetchedAt))}.` : 'Nothing yet.'}
        />
        {stopped && (
          <Row name="Renewal" text={words.say(`Days are read in full until ${stopped.until}. ${stopped.reason}`)} />
        )}
      </ul>
    </Card>
  );
}

export function QuotaCard({ mirror: { quota }, words }: Props): VNode {
  return (
    <Card title="Toggl quota">
      {quota && (
        <label class="progress">
          <progress max={quota.total} value={quota.remaining} />
          {formatCount(quota.remaining)} of {plural(quota.total, 'request')} left
        </label>
      )}
      <p class="hint">
        {quota ? words.say(`It is renewed on ${quota.resets_at}.`) : 'Toggl has not said what is left of this hour.'}
      </p>
    </Card>
  );
}

function badgeOf(job: JobState): Badge {
  if (job.failure) return isWaiting(job) ? ['warn', 'Waiting'] : ['bad', 'Failed'];
  if (job.isRunning) return ['', 'Running'];
  return job.endedAt === undefined ? ['', 'Not run yet'] : ['good', 'OK'];
}

export function JobsCard({ jobs, words }: { jobs: readonly JobState[]; words: Wording }): VNode {
  const describe = ({ everyMs, endedAt, failure }: JobState): string =>
    `Looks for work every ${describeWait(everyMs / SECOND)}` +
    `${endedAt === undefined ? '' : `, and last did so ${words.ago(endedAt)}`}. ${failure?.message ?? ''}`;
  return (
    <Card title="Jobs">
      {jobs.length === 0 && (
        <p class="hint">
          None is set up. With <code>HOURBRIDGE_REFRESH_DAYS</code> above 0, recent days and the history are kept fresh.
        </p>
      )}
      <ul class="items">
        {jobs.map((job) => (
          <Row name={job.name} text={words.say(describe(job))} badge={badgeOf(job)} />
        ))}
      </ul>
    </Card>
  );
}
