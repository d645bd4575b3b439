import type { VNode } from 'preact';
import { groupBy, sumOf } from '../../../core/collections.js';
import { formatCount, formatDay, formatHours, formatTime } from '../../../core/format.js';
import { compareText, plural } from '../../../core/text.js';
import { nameOfUser, type Metadata } from '../../../engine/reports/shapes.js';
import { Card, Empty, Figure, Menu } from '../../../surfaces/web/controls.js';
import { formatBilled, type BilledTotals } from '../billed.js';
import type { Change, ComparedClosing } from '../shapes.js';
import { countChanges, detailsOf, entryOf, nameOfClosing, signedClock, signedMoney } from '../wording.js';
import { AmountsSwitch, type MoneyView } from './amounts-switch.js';

const SHOWN_CHANGES = 500;
const BADGES: Record<Change['kind'], string> = { added: 'good', removed: 'bad', changed: 'warn' };

function Totals({ label, totals }: { label: string; totals: BilledTotals }): VNode {
  const unrated = totals.unrated_seconds ? `${formatHours(totals.unrated_seconds)} h unrated` : '';
  return (
    <Figure label={label} value={`${formatHours(totals.duration_seconds)} h`}>
      <p class="hint">{[formatBilled(totals.amounts), unrated].filter(Boolean).join(', ')}</p>
    </Figure>
  );
}

function Changes({ changes }: { changes: Change[] }): VNode {
  return (
    <Card title="Changes since" aside={<p class="hint">{countChanges(changes)}</p>}>
      <ul class="items changes">
        {changes.slice(0, SHOWN_CHANGES).map((change) => {
          const { day, user, description } = entryOf(change);
          return (
            <li>
              <div>
                <p>
                  <span class={`badge ${BADGES[change.kind]}`}>{change.kind}</span>{' '}
                  {description.trim() || '(no description)'}
                </p>
                <p class="hint">{[nameOfUser(user), formatDay(day, 'weekday'), ...detailsOf(change)].join(' · ')}</p>
              </div>
              <span class="number">{signedClock(change.difference_seconds)}</span>
            </li>
          );
        })}
      </ul>
      {changes.length > SHOWN_CHANGES && (
        <p class="hint">These are the first {SHOWN_CHANGES}. The command and the API give them all.</p>
      )}
    </Card>
  );
}

function Clients({ closing: { id, entries }, money }: Pick<ClosingProps, 'closing' | 'money'>): VNode {
  const clients = [...groupBy(entries, ({ client }) => client ?? '')].sort(
    ([a], [b]) => Number(!a) - Number(!b) || compareText(a, b),
  );
  const statementOf = (client: string): string =>
    `/statements?${new URLSearchParams({ closing: id, client, ...(money.isShown && { amounts: 'true' }) }).toString()}`;
  return (
    <Card title="As recorded">
      <ul class="items">
        {clients.map(([client, own]) => (
          <li>
            <div>
              <p>{client || 'No client'}</p>
              <p class="hint">{plural(own.length, 'entry', 'entries')}</p>
            </div>
            {client && (
              <a class="button" href={statementOf(client)}>
                Statement<span class="unseen"> for {client}</span>
              </a>
            )}
            <span class="number hours">{formatHours(sumOf(own, (entry) => entry.duration_seconds))} h</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

interface ClosingProps {
  closing: ComparedClosing;
  metadata: Partial<Metadata>;
  money: MoneyView;
  mayRemove: boolean;
}

export function ClosingPage({ closing, metadata, money, mayRemove }: ClosingProps): VNode {
  const { id, note, changes } = closing;
  const doubt = !metadata.complete ? 'incomplete' : metadata.stale ? 'out of date' : undefined;
  return (
    <>
      <div class="toolbar">
        <div class="heading">
          <h1>{nameOfClosing(closing)}</h1>
          <p class="freshness">{[`Closed ${formatTime(closing.closed_at)}`, note].filter(Boolean).join(' · ')}</p>
        </div>
        <div class="tools">
          <AmountsSwitch path={`/closings/${id}`} {...money} />
          {mayRemove && (
            <Menu label="Remove">
              <form class="fields single" method="post" action={`/closings/${id}/remove`}>
                <p>The record of what was billed is deleted. This cannot be undone.</p>
                <button class="button danger">Remove for good</button>
              </form>
            </Menu>
          )}
        </div>
      </div>
      {(doubt ?? metadata.warnings?.[0]) && (
        <div class="notice warn" role="status">
          {doubt && <strong>The difference may be {doubt}.</strong>}
          {metadata.warnings?.map((warning) => (
            <p>{warning}</p>
          ))}
        </div>
      )}
      <section class="card" aria-label="Totals">
        <dl class="figures">
          <Totals label="Recorded" totals={closing.totals} />
          <Totals label="Now" totals={closing.current_totals} />
          <Figure label="Difference" value={signedClock(closing.difference_seconds)}>
            <p class="hint">{signedMoney(closing.difference_amounts)}</p>
          </Figure>
          <Figure label="Changes" value={formatCount(changes.length)} />
        </dl>
      </section>
      {changes.length > 0 ? (
        <Changes changes={changes} />
      ) : (
        <Empty title={doubt ? 'No change is known' : 'Nothing has changed'}>
          <p>{doubt ? 'Some may be missing, for the reason above.' : 'Every entry is as it was recorded.'}</p>
        </Empty>
      )}
      {closing.entries.length > 0 && <Clients closing={closing} money={money} />}
    </>
  );
}
