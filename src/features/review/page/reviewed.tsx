import type { ComponentChildren, VNode } from 'preact';
import { sumOf } from '../../../core/collections.js';
import { formatHours } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import { execute, mayUse } from '../../../surfaces/operations/operation.js';
import { Card } from '../../../surfaces/web/controls.js';
import { asDates, type View } from '../../../surfaces/web/view.js';
import type { Report } from '../../dashboard/index.js';
import { listLinks } from '../../links/index.js';
import { listAssignments } from '../operations/list-assignments.js';
import type { Assigned } from '../shapes.js';
import { describeAssigned, nameOfTarget } from '../wording.js';
import { hrefAt, PATH, placeOf } from './address.js';
import { Key } from './choices.js';

const SHOWN = 10;

interface UndoProps {
  view: View;
  fields: { ids: string } | { rule: string };
  children?: ComponentChildren;
  shortcut?: string;
}

export function Undo({ view, fields, shortcut, children }: UndoProps): VNode {
  return (
    <form method="post" action={hrefAt(view, { at: placeOf(view).at }, `${PATH}/undo`)}>
      {Object.entries(fields).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <button class="button" aria-keyshortcuts={shortcut}>
        Undo{children}
        {shortcut && <Key name={shortcut} />}
      </button>
    </form>
  );
}

export interface LastAction {
  message: string;
  undo?: UndoProps['fields'];
}

/** The period's latest assignments, and what the action that led here did. That is read back, so a link cannot forge it. */
export async function loadReviewed(report: Report): Promise<{ latest: Assigned[]; last: LastAction | undefined }> {
  const { view, range, context, caller } = report;
  const { made: madeIds, rule: ruleId, undone } = placeOf(view);
  const ids = madeIds?.split('-') ?? [];
  // Colleagues may have made some since.
  const input = { ...asDates(range), user_id: view.selection.user_id, limit: ids.length + 5 * SHOWN };
  const { data: assignments } = await execute(listAssignments, input, context);
  const rules = ruleId && mayUse(listLinks, caller) ? (await execute(listLinks, {}, context)).data : [];

  function lastAction(): LastAction | undefined {
    const rule = rules.find(({ id }) => id === ruleId);
    if (rule)
      return {
        message: `${rule.pattern} → ${nameOfTarget({ ...rule, entity: null })}, always`,
        undo: { rule: rule.id },
      };
    const made = assignments.filter(({ id }) => ids.includes(id));
    const [first] = made;
    if (!first) return undone ? { message: 'Undone.' } : undefined;
    const hours = `${formatHours(sumOf(made, (one) => one.duration_seconds))} h`;
    const message =
      made.length > 1
        ? `Accepted ${plural(made.length, 'suggestion')}, ${hours}`
        : `${hours} of ${describeAssigned(first)} → ${nameOfTarget(first)}`;
    return { message, undo: { ids: made.map(({ id }) => id).join() } };
  }
  return { latest: assignments.slice(0, SHOWN), last: lastAction() };
}

export function Reviewed(props: { report: Report; latest: Assigned[]; mayAssign: boolean }): VNode | null {
  const { report, latest, mayAssign } = props;
  if (latest.length === 0) return null;
  const namesIn = ({ user_ids: ids }: Assigned): string[] =>
    report.people.filter(({ id }) => ids.includes(id)).map(nameOfUser);
  return (
    <Card title="Latest assignments">
      <ul class="items">
        {latest.map((one) => (
          <li>
            <div>
              <p class="clamp">{describeAssigned(one)}</p>
              <p class="clamp">
                → <strong>{nameOfTarget(one)}</strong>
              </p>
              <p class="hint clip">{[...namesIn(one), plural(one.entries, 'entry', 'entries')].join(' · ')}</p>
            </div>
            <span class="number">{formatHours(one.duration_seconds)} h</span>
            {mayAssign && (
              <Undo view={report.view} fields={{ ids: one.id }}>
                <span class="unseen"> {describeAssigned(one)}</span>
              </Undo>
            )}
          </li>
        ))}
      </ul>
    </Card>
  );
}
