import type { VNode } from 'preact';

/** A label and its value. A figure without a value is left out. */
type Figure = [label: string, value: string | undefined];

export function Figures({ figures, isComplete }: { figures: Figure[]; isComplete: boolean }): VNode {
  return (
    <dl class="figures">
      {figures.map(
        ([label, value]) =>
          value && (
            <div>
              <dt>{isComplete ? label : `${label} so far`}</dt>
              <dd class="figure">{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
