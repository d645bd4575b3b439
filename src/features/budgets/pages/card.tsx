import type { ComponentChildren, VNode } from 'preact';
import { hasLevel, type Caller } from '../../../core/callers.js';
import type { Day } from '../../../core/days.js';
import { Figure, Menu } from '../../../surfaces/web/controls.js';
import { anchorOf } from '../paths.js';
import { currencyOf, type Standing } from '../shapes.js';
import * as words from '../wording.js';
import { BurnUp } from './burn-up.js';

const TONES: Record<Standing['status'], string> = { over: 'bad', at_risk: 'warn', unknown: '', on_track: 'good' };

export function StatusBadge({ standing: { status } }: { standing: Standing }): VNode {
  return <span class={`badge ${TONES[status]}`.trim()}>{words.STATUS_NAMES[status]}</span>;
}

function Actions({ standing }: { standing: Standing }): VNode {
  const { id, name, budget, is_estimate: isEstimate } = standing;
  const money = currencyOf(budget) === null ? '' : '&amounts=true';
  const named = <span class="unseen"> the budget for {name}</span>;
  return (
    <div class="row actions">
      <a class="button quiet" href={`/budgets/set?${isEstimate ? 'entity' : 'id'}=${encodeURIComponent(id)}`}>
        {isEstimate ? 'Set a budget' : ['Change', named]}
      </a>
      <a class="button quiet" href={`/share/budget?budget=${encodeURIComponent(id)}${money}`}>
        Share{named}
      </a>
      {!isEstimate && (
        <Menu label={['Remove', named]}>
          <form class="fields single" method="post" action={`/budgets/${id}/remove`}>
            <p>Its alerts and embeds end with it. No time is changed.</p>
            <button class="button danger">Remove the budget</button>
          </form>
        </Menu>
      )}
    </div>
  );
}

interface Props {
  standing: Standing;
  /** The day as of which it stands. */
  day: Day;
  caller: Caller;
  heading: ComponentChildren;
  /** What kind of thing it is for, where the page does not say. */
  scope?: string;
}

export function BudgetCard({ standing, day, caller, heading, scope }: Props): VNode {
  const [balance, outlook] = [words.balanceOf(standing), words.outlookOf(standing)];
  return (
    <section class={`card budget ${standing.status}`} id={anchorOf(standing)}>
      <header>
        <div>
          <h2 class="clamp">{heading}</h2>
          <p class="hint">{[scope, words.termsText(standing)].filter(Boolean).join(' · ')}</p>
        </div>
        <StatusBadge standing={standing} />
      </header>
      <dl class="figures">
        <Figure label="Used" value={words.usedText(standing)}>
          <span class="change">{words.percentText(standing)}</span>
        </Figure>
        <Figure label={balance.isOver ? 'Over' : 'Left'} value={balance.text} />
        <Figure label={outlook.label} value={outlook.text} />
      </dl>
      <BurnUp standing={standing} day={day} />
      {standing.warnings.map((warning) => (
        <p class="notice warn">{warning}</p>
      ))}
      <footer>
        <p class="hint">
          Recent pace: {words.usedText({ ...standing, used: standing.weekly_pace })} a week
          {standing.stale && '. May be out of date'}
        </p>
        {hasLevel(caller, 'write') && <Actions standing={standing} />}
      </footer>
    </section>
  );
}
