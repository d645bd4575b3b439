import type { VNode } from 'preact';
import { Icon } from '../../../surfaces/web/controls.js';
import { hrefWith } from '../../../surfaces/web/view.js';
import type { Report } from '../report.js';

export function MoneyToggle({ report: { view, money } }: { report: Report }): VNode {
  return (
    <a
      class={money ? 'button on' : 'button'}
      href={hrefWith(view, { amounts: money ? undefined : true })}
      aria-label={money ? 'Hide amounts' : 'Show amounts'}
    >
      <Icon name="money" />
      <span class="roomy">Amounts</span>
    </a>
  );
}
