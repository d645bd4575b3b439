import type { VNode } from 'preact';
import { formatCount } from '../../core/format.js';
import type { AttentionSection } from '../../surfaces/operations/attention-sections.js';

/** A list that another feature has added. */
export function OtherSection({ section }: { section: AttentionSection }): VNode {
  const { name, heading, advice, count, items } = section;
  return (
    <section class="card" id={name}>
      <header class="card-head">
        <div>
          <h2>
            {heading} <span class="badge">{formatCount(count)}</span>
          </h2>
          <p class="hint">{advice}</p>
        </div>
      </header>
      <ul class="items">
        {items.map((item) => (
          <li>
            <div>
              <a href={item.path}>{item.name}</a>
              <p class="hint">{item.detail}</p>
            </div>
          </li>
        ))}
      </ul>
      {count > items.length && <p class="hint">And {formatCount(count - items.length)} more.</p>}
    </section>
  );
}
