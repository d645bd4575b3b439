import { sumOf } from '../../core/collections.js';
import { formatCount, formatDay, formatHours, formatShare, webAddress } from '../../core/format.js';
import { oneLine, plural, truncate } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import type { Digest, DigestItem } from './shapes.js';

/** Text that may be a user's. With `url` it is a link, and with `key` an entity. */
export interface Span {
  text: string;
  url?: string | undefined;
  key?: string | undefined;
}

export interface Row {
  name: Span;
  hours?: string;
  /** From 0 to 1, against the longest row. */
  bar?: number | undefined;
  detail: Span[];
}

export interface Section {
  about: 'work' | 'people';
  heading: string;
  rows: Row[];
  /** Sentences below the rows. Each begins with our own words. */
  remarks: string[];
}

export const NAME_LENGTH = 64;
const DETAIL_LENGTH = 40;
export const NOTE_LENGTH = 300;

const ATTENTION: Record<Digest['attention'][number]['kind'], [one: string, many: string, after?: string]> = {
  over_estimate: ['entity is over its estimate', 'entities are over their estimate', ' over'],
  finished: ['entity got time after it was finished', 'entities got time after they were finished'],
  not_found: ['reference leads nowhere', 'references lead nowhere'],
  ambiguous: ['id could mean several things', 'ids could mean several things'],
  mismatched: ['reference may name the wrong database', 'references may name the wrong database'],
  unknown_databases: ['database name is unknown to Fibery', 'database names are unknown to Fibery'],
  long_entries: ['entry is longer than 12 hours', 'entries are longer than 12 hours'],
  overlapping: ['entry overlaps another', 'entries overlap another'],
  unmatched: ['activity is still to review', 'activities are still to review'],
};

export const clip = (text: string, length: number): string => truncate(oneLine(text).trim(), length);
export const hours = (seconds: number): string => `${formatHours(seconds)} h`;
const secondsOf = (item: { duration_seconds: number }): number => item.duration_seconds;

function spanOf({ name, url, key }: DigestItem, length: number): Span {
  return { text: clip(name, length) || (key ?? '(no name)'), url: webAddress(url), key: key ?? undefined };
}

function listOf(works: DigestItem[], suffix: (work: DigestItem) => string = () => ''): Span[] {
  return works
    .flatMap((work, index) => [{ text: index > 0 ? ', ' : '' }, spanOf(work, DETAIL_LENGTH), { text: suffix(work) }])
    .filter(({ text }) => text);
}

function ranked<T extends { duration_seconds: number }>(items: T[], rowOf: (item: T) => Row): Row[] {
  const longest = Math.max(1, ...items.map(secondsOf));
  return items.map((item) => ({ ...rowOf(item), hours: hours(secondsOf(item)), bar: secondsOf(item) / longest }));
}

function peopleSection({ people, user }: Digest, length: number): Section {
  // A team that is small enough is listed whole. Nobody reads a long list that is cut off all the same.
  const limit = people.length <= 3 * length ? people.length : length + 3;
  const rest = people.slice(limit);
  const rows = ranked(people.slice(0, limit), ({ user: person, top_work: work }) => ({
    name: { text: clip(nameOfUser(person), NAME_LENGTH) },
    detail: listOf(work),
  }));
  const more = `And ${plural(rest.length, 'more person', 'more people')}, with ${hours(sumOf(rest, secondsOf))} between them.`;
  return { about: 'people', heading: 'People', rows: user ? [] : rows, remarks: rest.length > 0 ? [more] : [] };
}

function workSection({ entities, total_entities: total, totals }: Digest, limit: number): Section {
  const shown = entities.slice(0, limit);
  const rows = ranked(shown, (root) => ({
    name: spanOf(root, NAME_LENGTH),
    detail: root.includes.length > 0 ? [{ text: 'Includes ' }, ...listOf(root.includes)] : [],
  }));
  const rest = totals.matched_seconds - sumOf(shown, secondsOf);
  const unmatched = totals.duration_seconds - totals.matched_seconds;
  const remark = [
    total > shown.length && `And ${formatCount(total - shown.length)} more, with ${hours(rest)}.`,
    total > 0 && unmatched > 0 && `Another ${hours(unmatched)} is not linked to any work.`,
  ]
    .filter(Boolean)
    .join(' ');
  return { about: 'work', heading: 'Top work', rows, remarks: remark ? [remark] : [] };
}

function reviewSection({ totals }: Digest, url: string | undefined): Section {
  const { duration_seconds: whole, matched_seconds: linked, unreviewed_seconds: open } = totals;
  const row = (name: Span, seconds: number): Row => ({
    name: { ...name, text: `${name.text} (${formatShare(seconds, whole)})` },
    hours: hours(seconds),
    bar: seconds > 0 ? seconds / whole : undefined,
    detail: [],
  });
  const rows = [
    row({ text: 'Linked' }, linked),
    row({ text: 'Overhead' }, totals.overhead_seconds),
    row({ text: 'Still to review', url: open > 0 ? url : undefined }, open),
  ];
  // When all of it is linked, the headline has said so.
  return { about: 'people', heading: 'Review', rows: linked < whole ? rows : [], remarks: [] };
}

function changeSections({ changes, user }: Digest, limit: number): Section[] {
  if (!changes) return [];
  const lists = [
    { heading: 'Finished', finished: true, count: changes.finished },
    { heading: 'Changed state', finished: false, count: changes.moved },
  ];
  return lists.map(({ heading, finished, count }) => {
    const items = changes.items
      .filter((item) => item.finished === finished)
      .slice(0, finished ? limit : Math.ceil(limit / 2));
    const rows = items.map((item) => {
      const states = [item.from, item.to].flatMap((state) => (state ? clip(state, DETAIL_LENGTH) : [])).join(' → ');
      return {
        name: spanOf(item, NAME_LENGTH),
        ...(secondsOf(item) > 0 && { hours: hours(secondsOf(item)) }),
        detail: states && states !== 'Done' ? [{ text: states }] : [],
      };
    });
    const rest = count - rows.length;
    const remarks = [
      rest > 0 &&
        (rows.length > 0 ? `And ${formatCount(rest)} more.` : `${plural(rest, 'task')} with no tracked time.`),
      rows.some((row) => row.hours) &&
        `These are ${user ? 'your own' : 'the'} hours tracked since ${formatDay(changes.hours_since)}.`,
    ];
    const remark = remarks.filter(Boolean).join(' ');
    const problems = finished ? changes.problems.map((problem) => clip(problem, NOTE_LENGTH)) : [];
    return { about: 'work', heading, rows, remarks: [...(remark ? [remark] : []), ...problems] };
  });
}

function attentionSection({ attention }: Digest, limit: number): Section {
  const rows = attention.map(({ kind, count, items }) => {
    const [one, many, after = ''] = ATTENTION[kind];
    const shown = items.slice(0, limit - 1);
    const examples = listOf(shown, (item) => ` (${hours(secondsOf(item))}${after})`);
    const lead = shown.length > 0 && count > shown.length ? [{ text: 'Largest: ' }] : [];
    return { name: { text: plural(count, one, many) }, detail: [...lead, ...examples] };
  });
  return { about: 'work', heading: 'Needs attention', rows, remarks: [] };
}

function otherSections({ sections = [] }: Digest, limit: number, publicUrl: string | undefined): Section[] {
  return sections.map(({ heading, items, remarks }) => ({
    about: 'work',
    heading,
    rows: items.slice(0, limit).map(({ name, detail, path }) => ({
      name: { text: clip(name, NAME_LENGTH), url: path && publicUrl !== undefined ? publicUrl + path : undefined },
      detail: [{ text: clip(detail, NOTE_LENGTH) }],
    })),
    remarks: [
      ...(items.length > limit ? [`And ${formatCount(items.length - limit)} more.`] : []),
      ...remarks.map((remark) => clip(remark, NOTE_LENGTH)),
    ],
  }));
}

function idleSection({ tracked_nothing: idle, people }: Digest, limit: number): Section {
  const section: Section = { about: 'people', heading: 'Tracked nothing', rows: [], remarks: [] };
  // When nobody tracked anything, the headline has said so.
  if (!idle?.length || people.length === 0) return section;
  const names = idle.slice(0, limit).map((user) => clip(nameOfUser(user), DETAIL_LENGTH));
  const more = idle.length > limit ? ` and ${formatCount(idle.length - limit)} more` : '';
  return { ...section, remarks: [`No time from ${names.join(', ')}${more}.`] };
}

/** Those that have something to say. `rows` is the most that a list of work may have; the others scale with it. */
export function sectionsOf(
  digest: Digest,
  rows: number,
  publicUrl: string | undefined,
  query: URLSearchParams,
): Section[] {
  return [
    workSection(digest, rows),
    peopleSection(digest, rows),
    ...changeSections(digest, rows),
    ...otherSections(digest, rows, publicUrl),
    reviewSection(digest, publicUrl === undefined ? undefined : `${publicUrl}/review?${query.toString()}`),
    attentionSection(digest, rows),
    idleSection(digest, 2 * rows),
  ].filter((section) => section.rows.length + section.remarks.length > 0);
}
