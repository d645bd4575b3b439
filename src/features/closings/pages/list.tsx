import type { VNode } from 'preact';
import { formatHours, formatTime } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { Card, Empty } from '../../../surfaces/web/controls.js';
import { Problem } from '../../../surfaces/web/form-parts.js';
import { formatBilled } from '../billed.js';
import { MAX_NOTE_LENGTH } from '../operations/create-closing.js';
import type { ClosingShape } from '../shapes.js';
import { nameOfClosing } from '../wording.js';
import { AmountsSwitch, type MoneyView } from './amounts-switch.js';

export interface CloseFormProps {
  given: Record<string, unknown>;
  problem?: string;
  /** A closing that has just been made, with what its maker should know. */
  done?: { id: string; warnings: string[] };
}

function CloseForm({ given, problem }: CloseFormProps): VNode {
  const valueOf = (name: string): string => (typeof given[name] === 'string' ? given[name] : '');
  return (
    <Card title="Close a period">
      <form class="stack" method="post" action="/closings">
        <Problem>{problem}</Problem>
        <div class="billing-fields">
          <label class="field">
            Period
            <input name="period" value={valueOf('period')} placeholder="2026-10 or last-month" required />
          </label>
          <label class="field">
            Client
            <input name="client" value={valueOf('client')} placeholder="All" />
          </label>
          <label class="field">
            Note
            <input
              name="note"
              value={valueOf('note')}
              maxlength={MAX_NOTE_LENGTH}
              placeholder="Such as an invoice number"
            />
          </label>
          <button class="button primary">Close the period</button>
        </div>
        <p class="hint">This records the entries as they are now. It locks nothing in Toggl.</p>
      </form>
    </Card>
  );
}

interface ListProps {
  closings: ClosingShape[];
  money: MoneyView;
  /** Left out for someone who may not close. */
  form: CloseFormProps | undefined;
}

export function ClosingList({ closings, money, form }: ListProps): VNode {
  return (
    <>
      <div class="toolbar">
        <div class="heading">
          <h1>Billing</h1>
          <p class="freshness">Closed periods keep their entries as they were billed</p>
        </div>
        <div class="row">
          <AmountsSwitch path="/closings" {...money} />
          <a class="button" href="/statements">
            Make a statement
          </a>
        </div>
      </div>
      {form?.done && (
        <div class="notice warn" role="status">
          <strong>Closing {form.done.id} was made.</strong>
          {form.done.warnings.map((warning) => (
            <p>{warning}</p>
          ))}
        </div>
      )}
      {closings.length === 0 ? (
        <Empty title="No period is closed">
          <p>Close a period when you bill it, and any later change to its entries will show.</p>
        </Empty>
      ) : (
        <ul class="card items">
          {closings.map((closing) => {
            const { id, note, closed_at: at, totals } = closing;
            return (
              <li>
                <div>
                  <a href={`/closings/${id}${money.isShown ? '?amounts=true' : ''}`}>{nameOfClosing(closing)}</a>
                  <p class="hint">
                    {[
                      `Closing ${id}`,
                      note,
                      plural(totals.entries, 'entry', 'entries'),
                      formatTime(at),
                      formatBilled(totals.amounts),
                    ]
                      .filter(Boolean)
                      .join(' · ')}
                  </p>
                </div>
                <span class="number">{formatHours(totals.duration_seconds)} h</span>
              </li>
            );
          })}
        </ul>
      )}
      {form && <CloseForm {...form} />}
    </>
  );
}
