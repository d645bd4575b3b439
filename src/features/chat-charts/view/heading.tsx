import type { ComponentChildren, VNode } from 'preact';
import { formatRange, formatTime } from '../../../core/format.js';
import { nameOfUser, type Metadata } from '../../../engine/reports/shapes.js';
import type { Call } from './call.js';
import { wordsFor } from './dimension-words.js';

/** Every other argument narrows what is counted, so a filter that is added later is shown without a change here. */
const NOT_FILTERS = new Set([
  ...['start_date', 'end_date', 'period', 'allow_partial'],
  ...['group_by', 'order', 'limit', 'cursor', 'compare', 'compact'],
]);

function filtersIn(input: Call['input']): [name: string, value: string][] {
  return Object.entries(input).flatMap(([name, value]): [string, string][] => {
    if (NOT_FILTERS.has(name) || value === null || value === undefined || value === '') return [];
    const text = [value]
      .flat()
      .map((one) => (typeof one === 'string' ? one : JSON.stringify(one)))
      .join(', ');
    const label = wordsFor(name === 'user_id' ? 'user' : name).heading;
    return [[label, text === 'true' ? 'yes' : text === 'false' ? 'no' : text]];
  });
}

/** A time and not an age, since a chat is read again days later. */
function originOf({ source, fetched_at: fetchedAt }: Metadata): string {
  if (source === 'demo') return 'Invented data';
  if (source === 'file') return 'From Toggl export files';
  return fetchedAt ? `Fetched from Toggl ${formatTime(fetchedAt)}` : 'Not fetched yet';
}

function Doubts({ metadata: { complete, stale, warnings } }: { metadata: Metadata }): VNode | null {
  if (complete && !stale && warnings.length === 0) return null;
  return (
    <div class="notice warn" role="status">
      {!complete && <strong>These figures are incomplete.</strong>}
      {stale && <strong>These are the last known figures, and may be out of date.</strong>}
      {warnings.map((warning) => (
        <p>{warning}</p>
      ))}
    </div>
  );
}

interface HeadingProps {
  title: string;
  metadata: Metadata;
  input: Call['input'];
  /** List items that go before the filters. */
  children?: ComponentChildren;
}

/** What was counted, and every reason to doubt it. */
export function Heading({ title, metadata, input, children }: HeadingProps): VNode {
  const { user, entity } = metadata.resolved ?? {};
  const filters = filtersIn({
    ...input,
    ...(user && { user_id: nameOfUser(user) }),
    ...(entity && 'entity' in input && { entity: entity.title ?? entity.key }),
  });
  return (
    <>
      <header class="heading">
        <h1>{title}</h1>
        <p class="freshness">
          <span>{formatRange({ start: metadata.start_date, end: metadata.end_date })}</span>
          <span class={metadata.complete && !metadata.stale ? 'dot good' : 'dot warn'}>{originOf(metadata)}</span>
        </p>
        {(Boolean(children) || filters.length > 0) && (
          <ul class="facts">
            {children}
            {filters.map(([name, value]) => (
              <li>
                {name}{' '}
                <strong class="clip" title={value}>
                  {value}
                </strong>
              </li>
            ))}
          </ul>
        )}
      </header>
      <Doubts metadata={metadata} />
    </>
  );
}
