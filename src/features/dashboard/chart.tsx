import type { VNode } from 'preact';
import { TimelineChart } from '../../surfaces/web/timeline-chart.js';
import { asDates, hrefWith, STACKS, type Stack, type View } from '../../surfaces/web/view.js';
import type { StackedTimeline } from './timeline.js';

export function Chart({ view, timeline }: { view: View; timeline: StackedTimeline }): VNode {
  return (
    <TimelineChart timeline={timeline} hrefOf={(range) => hrefWith(view, asDates(range))}>
      <nav class="tabs" aria-label="Stack the chart by">
        {Object.entries(STACKS).map(([name, label]) => (
          <a href={hrefWith(view, { by: name as Stack })} aria-current={name === timeline.by ? 'true' : undefined}>
            {label}
          </a>
        ))}
      </nav>
    </TimelineChart>
  );
}
