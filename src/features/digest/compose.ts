import { groupBy, sumOf } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import type { Dimension } from '../../core/dimensions.js';
import { toDuration } from '../../core/durations.js';
import { formatDay } from '../../core/format.js';
import { asRangeInput } from '../../core/periods.js';
import { compareText } from '../../core/text.js';
import { LIMITED_VIEW } from '../../engine/mirror/freshness.js';
import type { Attention } from '../../engine/reports/attention.js';
import type { ListedEntry } from '../../engine/reports/entry-list.js';
import { QUERIES } from '../../engine/reports/queries.js';
import { nameOfEntity, nameOfUser, toUser, type Entity, type User } from '../../engine/reports/shapes.js';
import type { Summary, SummaryQuery, SummaryRow } from '../../engine/reports/summary.js';
import { listPeople, peopleById } from '../../store/people.js';
import type { Material } from './gather.js';
import { nameOfRange } from './period.js';
import type { DigestServices } from './services.js';
import type { Digest, DigestItem, Figures } from './shapes.js';

const LIST_LENGTH = 10;
const EXAMPLES = 2;

const secondsOf = ({ duration_seconds: seconds }: { duration_seconds: number }): number => seconds;
const longestFirst = (a: { duration_seconds: number }, b: { duration_seconds: number }): number =>
  secondsOf(b) - secondsOf(a);
/** An account that was closed and opened again is still one person. */
const whoIs = ({ id, email }: User): string => email?.toLowerCase() ?? id;

function toItem(entity: Entity, seconds: number): DigestItem {
  return { key: entity.key, name: nameOfEntity(entity), url: entity.url, ...toDuration(seconds) };
}

/** The rows summed by one of their entities, longest first. */
function entitiesIn(rows: SummaryRow[], dimension: 'entity' | 'root'): (DigestItem & { rows: SummaryRow[] })[] {
  return [...groupBy(rows, (row) => row[dimension]?.key).values()]
    .flatMap((own) => {
      const [entity, seconds] = [own[0]?.[dimension], sumOf(own, secondsOf)];
      return entity && seconds > 0 ? { ...toItem(entity, seconds), rows: own } : [];
    })
    .sort(longestFirst);
}

function topWork(rows: SummaryRow[]): DigestItem[] {
  return entitiesIn(rows, 'entity')
    .slice(0, EXAMPLES)
    .map(({ rows: _, ...work }) => work);
}

function peopleIn(rows: SummaryRow[]): Digest['people'] {
  return [...groupBy(rows, ({ user }) => user && whoIs(user)).values()]
    .flatMap((own) => {
      const [user, seconds] = [own[0]?.user, sumOf(own, secondsOf)];
      return user && seconds > 0 ? { user, ...toDuration(seconds), top_work: topWork(own) } : [];
    })
    .sort(longestFirst);
}

function figuresOf({ rows, totals }: Summary): Figures {
  const matched = sumOf(rows, (row) => (row.entity ? secondsOf(row) : 0));
  const overhead = sumOf(rows, (row) => (row.overhead ? secondsOf(row) : 0));
  return {
    ...totals,
    matched_seconds: matched,
    overhead_seconds: overhead,
    unreviewed_seconds: totals.duration_seconds - matched - overhead,
    people: peopleIn(rows).length,
  };
}

function changesOf({ changes: found }: Material, userIds: number[] | undefined): Digest['changes'] {
  if (!found) return null;
  const own = found.time.filter(({ userId }) => userIds?.includes(userId) ?? true);
  const time = groupBy(own, ({ key }) => key);
  const all = found.changes
    .filter(({ key }) => !userIds || time.has(key))
    .map(({ remoteId, ...change }) => ({
      ...change,
      ...toDuration(sumOf(time.get(change.key) ?? [], (t) => t.seconds)),
    }))
    .sort((a, b) => Number(b.finished) - Number(a.finished) || longestFirst(a, b) || compareText(a.key, b.key));
  // A Todoist account holds its owner's private errands too. Those that nobody tracked time on are counted, not named.
  const named = all.filter(({ key }) => time.has(key) || !key.startsWith('todoist:'));
  const first = (finished: boolean): typeof all =>
    named.filter((item) => item.finished === finished).slice(0, LIST_LENGTH);
  const finished = all.filter((item) => item.finished).length;
  return {
    items: [...first(true), ...first(false)],
    finished,
    moved: all.length - finished,
    hours_since: found.since,
    problems: found.problems,
  };
}

function attentionOf(report: Attention): Digest['attention'] {
  const plain = (name: string, seconds: number): DigestItem => ({ key: null, name, url: null, ...toDuration(seconds) });
  const whose = ({ user, day }: ListedEntry, seconds: number): DigestItem =>
    plain(`${nameOfUser(user)} on ${formatDay(day, 'short')}`, seconds);
  const onEntities = (list: Attention['not_found']): DigestItem[] =>
    list.map((item) => toItem(item.entity, secondsOf(item)));
  const lists: [keyof Attention['counts'], DigestItem[]][] = [
    [
      'over_estimate',
      report.over_estimate.map(({ entity, over_hours: over }) => toItem(entity, Math.round(over * 3600))),
    ],
    ['finished', onEntities(report.finished)],
    ['not_found', onEntities(report.not_found)],
    ['ambiguous', onEntities(report.ambiguous)],
    ['mismatched', onEntities(report.mismatched)],
    ['unknown_databases', report.unknown_databases.map((item) => plain(item.name, secondsOf(item)))],
    ['long_entries', report.long_entries.map((entry) => whose(entry, secondsOf(entry)))],
    ['overlapping', report.overlapping.map((pair) => whose(pair.later, secondsOf(pair)))],
    ['unmatched', report.unmatched.map((item) => plain(item.description || '(no description)', secondsOf(item)))],
  ];
  return lists.flatMap(([kind, items]) => (items.length > 0 ? { kind, count: report.counts[kind], items } : []));
}

function queryOf(
  { mirror }: DigestServices,
  range: Range,
  userIds: number[] | undefined,
  by: Dimension[],
): SummaryQuery {
  const selection = { range, userIds, hidesOthers: userIds !== undefined };
  return { selection, groupBy: by, weekStart: mirror.knownCalendar().weekStart, order: 'longest' };
}

/** The team's digest, or with `userIds` one person's, which holds nothing of anybody else. */
export async function composeDigest(services: DigestServices, material: Material, userIds?: number[]): Promise<Digest> {
  const { db, reports } = services;
  const { range, previous, finished, freshness } = material;
  const query = queryOf(services, range, userIds, ['user', 'root', 'entity', 'overhead']);
  query.selection.stamps = material.stamps;
  const summary = await reports.run(QUERIES.summarize, query);
  const figuresIn = async (days: Range): Promise<NonNullable<Digest['previous']>> => ({
    ...asRangeInput(days),
    ...figuresOf(
      await reports.run(QUERIES.summarize, queryOf(services, days, userIds, ['user', 'entity', 'overhead'])),
    ),
  });
  const { report } = await reports.run(QUERIES.findAttention, {
    ...material.attention,
    selection: query.selection,
    limit: EXAMPLES,
  });

  const sections = userIds ? [] : await material.otherSections();
  const people = peopleIn(summary.rows);
  const roots = entitiesIn(summary.rows, 'root');
  const tracked = new Set(people.map(({ user }) => whoIs(user)));
  const idle = listPeople(db).filter((member) => member.active && !tracked.has(whoIs(toUser(member))));
  const isLimited = freshness.warnings.includes(LIMITED_VIEW);
  const [person = { id: 0, name: null, email: null }] = peopleById(db, userIds ?? []).values();
  return {
    start_date: range.start,
    end_date: range.end,
    period: nameOfRange(range, query.weekStart),
    user: userIds ? toUser(person) : null,
    totals: figuresOf(summary),
    previous: previous ? await figuresIn(previous) : null,
    ...(previous && finished && { finished_days: await figuresIn(finished) }),
    people,
    entities: roots.slice(0, LIST_LENGTH).map(({ rows, ...root }) => ({
      ...root,
      includes: topWork(rows.filter(({ entity }) => entity?.key !== root.key)),
    })),
    total_entities: roots.length,
    changes: changesOf(material, userIds),
    attention: attentionOf(report),
    ...(sections.length > 0 && { sections }),
    tracked_nothing: userIds || isLimited ? null : idle.map(toUser),
    notes: [...(freshness.source === 'demo' ? ['This is the demo: an invented team.'] : []), ...freshness.warnings],
  };
}

/** The rows of `reports/summary` behind a digest. */
export async function composeCsv(
  services: DigestServices,
  { range, periodFreshness: freshness }: Material,
  userIds?: number[],
): Promise<string> {
  const body = await services.reports.run(QUERIES.summaryFile, {
    ...queryOf(services, range, userIds, ['user', 'entity']),
    format: 'csv',
    fetchedAt: freshness.fetched_at,
    warning: freshness.warnings.join(' ') || undefined,
  });
  return body.toString();
}
