import type { ComponentChildren, VNode } from 'preact';
import { formatCount, formatDay, formatHours } from '../../core/format.js';
import { foldName, plural } from '../../core/text.js';
import type { Attention } from '../../engine/reports/attention.js';
import type { ListedEntry } from '../../engine/reports/entry-list.js';
import { nameOfEntity, nameOfUser, type Entity } from '../../engine/reports/shapes.js';
import { aliasAdvice } from '../../engine/reports/wrong-references.js';
import { execute, mayUse } from '../../surfaces/operations/operation.js';
import { Empty, Menu } from '../../surfaces/web/controls.js';
import { referenceOf } from '../../surfaces/web/entity-parts.js';
import { asDates, entityHref, href, hrefWith } from '../../surfaces/web/view.js';
import { addLink, listLinks } from '../links/index.js';
import { OtherSection } from './attention-section.js';
import { getAttentionReport } from '../reports/index.js';
import { timeOf } from './entry-table.js';
import { EntityOptions, Linked, LinkForm, parseLinked } from './linking.js';
import { NoTime } from './notices.js';
import { entriesHref, NO_DESCRIPTION } from './rankings.js';
import type { ReportPage } from './report-page.js';
import { timeByLink, type Report } from './report.js';
import { loadStanding, reviewHref, StandingSummary } from './standing.js';

const ITEMS = 10;
const MAX_ITEMS = 1000;
const SUGGESTED_ENTITIES = 200;

type Kind = keyof Attention['counts'];

interface Item {
  name: string;
  href: string;
  detail: string;
  action?: ComponentChildren;
}

function Lists({ report, attention, limit }: { report: Report; attention: Attention; limit: number }): VNode {
  const { view, caller } = report;
  const onEntity = (entity: Entity, detail: string): Item => ({
    name: nameOfEntity(entity),
    href: entityHref(view, entity.key),
    detail: `${referenceOf(entity)} · ${detail}`,
  });
  const onEntry = (entry: ListedEntry, more = '', since = entry.day): Item => ({
    name: entry.description.trim() || NO_DESCRIPTION,
    href: href('/entries', {
      ...asDates({ start: since < entry.day ? since : entry.day, end: entry.day }),
      user_id: entry.user.id,
    }),
    detail: `${nameOfUser(entry.user)} · ${formatDay(entry.day, 'weekday')} ${timeOf(entry)}${more}`,
  });
  const entries = (count: number): string => plural(count, 'entry', 'entries');

  function list<K extends Kind>(
    kind: K,
    title: string,
    why: string,
    describe: (found: Attention[K][number]) => Item,
  ): VNode | null {
    const shown: Attention[K][number][] = attention[kind];
    const count = attention.counts[kind];
    if (count === 0) return null;
    return (
      <section class="card" id={kind}>
        <header class="card-head">
          <div>
            <h2>
              {title} <span class="badge">{formatCount(count)}</span>
            </h2>
            <p class="hint">{why}</p>
          </div>
          {kind === 'unmatched' && <a href={reviewHref(view)}>Review with suggestions</a>}
        </header>
        <ul class="items">
          {shown.map((found) => {
            const item = describe(found);
            return (
              <li>
                <div>
                  <a class="clamp" href={item.href} title={item.name}>
                    {item.name}
                  </a>
                  <p class="hint clamp" title={item.detail}>
                    {item.detail}
                  </p>
                </div>
                {item.action}
                <span class="number">{formatHours(found.duration_seconds)} h</span>
              </li>
            );
          })}
        </ul>
        {shown.length < count && limit < MAX_ITEMS && (
          <p class="more">
            <a class="button" href={`${hrefWith(view, { limit: Math.min(5 * limit, MAX_ITEMS) })}#${kind}`}>
              Show more
            </a>
          </p>
        )}
      </section>
    );
  }

  return (
    <>
      {list(
        'unmatched',
        'Still to review',
        'Neither linked nor overhead. Link adds a rule, for a description that always means the same.',
        (found) => ({
          name: found.description.trim() || NO_DESCRIPTION,
          href: entriesHref(report, found.description),
          detail: entries(found.entries) + (found.candidates[0] ? ` · perhaps ${found.candidates[0].title}` : ''),
          action: found.description.trim() && mayUse(addLink, caller) && (
            <Menu label={['Link', <span class="unseen"> {found.description}</span>]}>
              <LinkForm view={view} description={found.description} candidates={found.candidates} />
            </Menu>
          ),
        }),
      )}
      <div class="columns even">
        {list(
          'not_found',
          'References to nothing',
          'No such entity was found. Correct the reference in Toggl.',
          (found) => onEntity(found.entity, entries(found.entries)),
        )}
        {list(
          'ambiguous',
          'Ambiguous ids',
          'Several entities have this id. Add the database and type in Toggl.',
          (found) => onEntity(found.entity, `could be ${found.options.join(' or ')}`),
        )}
        {list(
          'mismatched',
          'References to the wrong database',
          'The same id in another database may be meant. Correct it in Toggl, or link it by an exact rule.',
          (found) =>
            onEntity(
              found.entity,
              `“${found.label}” ${found.reason === 'title' ? 'is the title of' : 'dates from a rename and may mean'} ${found.likely.key}`,
            ),
        )}
        {list(
          'unknown_databases',
          'Unknown database names',
          'Many references use a name that Fibery does not have. An alias mends them all, with no change in Toggl.',
          (found) => ({
            name: found.name,
            href: href('/entries', { ...view.selection, database: found.name.split('/')[0] }),
            detail: `${plural(found.references, 'reference')} · ${aliasAdvice(found)}`,
          }),
        )}
        {list('over_estimate', 'Over the estimate', 'Counted over the whole history, children included.', (found) =>
          onEntity(
            found.entity,
            `${formatCount(found.over_hours)} h over its ${formatCount(found.entity.estimate_hours ?? 0)} h`,
          ),
        )}
        {list('finished', 'Time on finished work', 'Tracked after the day on which the work was finished.', (found) =>
          onEntity(found.entity, entries(found.entries)),
        )}
        {list(
          'overlapping',
          'Overlapping entries',
          'The same minutes are counted twice for one person.',
          ({ earlier, later }) =>
            onEntry(later, ` · overlaps ${earlier.description.trim() || NO_DESCRIPTION}`, earlier.day),
        )}
        {list('long_entries', 'Entries over 12 hours', 'Often a timer that was left running.', (entry) =>
          onEntry(entry),
        )}
      </div>
    </>
  );
}

/** An alias mends every reference to an unknown name, so those are not also listed as mistakes to correct in Toggl. */
async function withoutAliased(report: Report, attention: Attention, limit: number): Promise<Attention> {
  const { counts } = attention;
  if (counts.unknown_databases === 0) return attention;
  const isCut = Math.max(counts.not_found, counts.unknown_databases) > limit;
  const whole = isCut ? (await report.ask(getAttentionReport, { limit: MAX_ITEMS, matched: true })).data : attention;
  const fold = (name: string): string => name.split('/').map(foldName).join('/');
  const unknown = new Set(whole.unknown_databases.map(({ name }) => fold(name)));
  const others = whole.not_found.filter(
    ({ entity }) => !unknown.has(fold([entity.database, entity.type].filter(Boolean).join('/'))),
  );
  const count = whole.counts.not_found - (whole.not_found.length - others.length);
  return { ...attention, not_found: others.slice(0, limit), counts: { ...counts, not_found: count } };
}

export const attentionPage: ReportPage = {
  url: '/attention',
  title: 'Needs attention',
  section: '/attention',
  async load(report) {
    const { view, caller, freshness } = report;
    const { limit = ITEMS, linked } = view.params;
    const { sections = [], ...found } = (await report.ask(getAttentionReport, { limit })).data;
    const others = sections.map((section) => <OtherSection section={section} />);
    if (freshness.entries_fetched === 0 && linked === undefined) return { body: [others, <NoTime report={report} />] };
    const attention = await withoutAliased(report, found, limit);
    const canLink = mayUse(addLink, caller);
    const rules = canLink && linked ? (await execute(listLinks, {}, report.context)).data : [];
    const added = parseLinked(linked);
    const rule = rules.find(({ id }) => id === added.id);
    const known =
      canLink && attention.counts.unmatched > 0 ? await timeByLink(report, true, SUGGESTED_ENTITIES) : undefined;
    const standing = await loadStanding(report);
    return {
      body: (
        <>
          {rule && <Linked view={view} rule={rule} moved={added.moved} />}
          <section class="card">
            <StandingSummary report={report} standing={standing} />
          </section>
          {others}
          {sections.length === 0 && Object.values(attention.counts).every((count) => count === 0) && (
            <Empty title={freshness.complete ? 'Nothing needs attention' : 'Nothing found in the days fetched so far'}>
              <p>Every entry is linked or overhead, and none looks wrong.</p>
            </Empty>
          )}
          <Lists report={report} attention={attention} limit={limit} />
          {known && <EntityOptions entities={known.rows.flatMap(({ entity }) => entity ?? [])} />}
        </>
      ),
    };
  },
};
