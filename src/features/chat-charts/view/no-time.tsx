import type { VNode } from 'preact';
import type { Metadata } from '../../../engine/reports/shapes.js';

export function NoTime({ metadata: { complete } }: { metadata: Metadata }): VNode {
  return (
    <section class="card empty">
      <h2>{complete ? 'No time was found' : 'No time in the days fetched so far'}</h2>
      <p>{complete ? 'A running timer counts once it has stopped.' : 'The missing days may hold some.'}</p>
    </section>
  );
}
