import type { VNode } from 'preact';
import { formatHours, formatShare } from '../../core/format.js';
import { percent } from './scales.js';

/** Every second is in exactly one of the three parts. */
export interface Standing {
  duration_seconds: number;
  linked_seconds: number;
  overhead_seconds: number;
  unreviewed_seconds: number;
}

const PARTS = [
  { name: 'linked', label: 'Linked' },
  { name: 'overhead', label: 'Overhead' },
  { name: 'unreviewed', label: 'Still to review' },
] as const;

export function StandingBar({ standing }: { standing: Standing }): VNode {
  const { duration_seconds: whole, linked_seconds: linked, overhead_seconds: overhead } = standing;
  const width = (seconds: number): string => percent((100 * seconds) / (whole || 1));
  // Each part is drawn over the next, so that no seam shows between them.
  return (
    <svg class="standing-bar" aria-hidden="true">
      <rect class="is-unreviewed" width="100%" height="100%" />
      <rect class="is-overhead" width={width(linked + overhead)} height="100%" />
      <rect class="is-linked" width={width(linked)} height="100%" />
    </svg>
  );
}

interface LegendProps {
  standing: Standing;
  hrefs?: Partial<Record<(typeof PARTS)[number]['name'], string | undefined>>;
}

export function StandingLegend({ standing, hrefs = {} }: LegendProps): VNode {
  return (
    <ul class="standing-legend">
      {PARTS.map(({ name, label }) => {
        const [seconds, target] = [standing[`${name}_seconds`], hrefs[name]];
        return (
          <li class={`is-${name}`}>
            {target && seconds > 0 ? <a href={target}>{label}</a> : label} <strong>{formatHours(seconds)} h</strong>{' '}
            {formatShare(seconds, standing.duration_seconds)}
          </li>
        );
      })}
    </ul>
  );
}
