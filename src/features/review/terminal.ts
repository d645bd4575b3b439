import { formatClock } from '../../core/durations.js';
import { formatCount, formatHours, formatShare } from '../../core/format.js';
import { oneLine, plural } from '../../core/text.js';
import { nameOfUser, type Metadata } from '../../engine/reports/shapes.js';
import { headingOf } from '../../surfaces/cli/heading.js';
import { paint } from '../../surfaces/cli/output.js';
import { renderTable } from '../../surfaces/cli/table.js';
import type { Evaluation } from './replay.js';
import type { Assigned, Review, ReviewItem, Work } from './shapes.js';
import { describeAssigned, describeDays, nameOfDescription, nameOfTarget, reasonAbout } from './wording.js';

const MARGIN = ' '.repeat(11);
const dim = (text: string): string => paint('dim', oneLine(text));

function renderItem(item: ReviewItem): string {
  const name = nameOfUser(item.user);
  const lines = [
    dim(`${name}, ${describeDays(item)}, entries ${item.entry_ids.join(',')}`),
    ...(item.last_overhead ? [oneLine(`Last time it was overhead: ${item.last_overhead}`)] : []),
    ...item.suggestions.flatMap(({ entity, confidence, reasons }) => [
      oneLine(`${confidence.toFixed(2)}  ${entity.title}  ${entity.key}`),
      `      ${dim(reasons.map((reason) => reasonAbout(name, reason)).join('; '))}`,
    ]),
  ];
  const title = paint('bold', oneLine(nameOfDescription(item.description)));
  return [`${formatClock(item.duration_seconds).padStart(9)}  ${title}`, ...lines].join(`\n${MARGIN}`);
}

export function renderReview(review: Review, metadata: Partial<Metadata>): string {
  const { items, totals, total_rows: count, next_cursor: cursor } = review;
  const part = (seconds: number, name: string): string =>
    `${formatHours(seconds)} h ${name} (${formatShare(seconds, totals.duration_seconds)})`;
  const standing = [
    part(totals.linked_seconds, 'linked'),
    part(totals.overhead_seconds, 'overhead'),
    part(totals.unreviewed_seconds, 'to review'),
  ];
  return [
    `${headingOf(metadata)}\n${totals.duration_seconds > 0 ? standing.join(', ') : 'No time was tracked in this selection.'}`,
    ...items.map(renderItem),
    cursor && `These are ${formatCount(items.length)} of ${plural(count, 'item')}. For more, add --cursor ${cursor}`,
    items.length > 0 && 'Run `hourbridge review assign <entries> <key>`, or give --overhead <name> instead of a key.',
    items.length === 0 && totals.duration_seconds > 0 && 'Nothing is left to review.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function renderWork(found: Work[]): string {
  if (found.length === 0) return 'No work fits that. Any key, reference or URL can still be assigned to.';
  return renderTable({
    headings: ['Title', 'Part of', 'Key'],
    rows: found.map(({ title, within, key }) => [title, within ?? '', key]),
  });
}

export function renderAssignments(assignments: Assigned[], { next_cursor: cursor }: Partial<Metadata>): string {
  if (assignments.length === 0) return 'There are no assignments. `hourbridge review` lists what could be assigned.';
  const table = renderTable({
    headings: ['Id', 'Made', 'Description', 'Counts towards', 'Key', 'Time', 'Entries'],
    rows: assignments.map((one) => [
      one.id,
      one.created_at.slice(0, 10),
      describeAssigned(one),
      nameOfTarget(one),
      one.entity?.key ?? '',
      formatClock(one.duration_seconds),
      String(one.entries),
    ]),
    firstNumber: 5,
  });
  return cursor ? `${table}\nFor more, add --cursor ${cursor}` : table;
}

export function renderEvaluation(evaluation: Evaluation, metadata: Partial<Metadata>): string {
  const { weeks, described, differently_worded: reworded, undescribed } = evaluation;
  if (weeks === 0)
    return `${headingOf(metadata)}\nNo entry here has a reference, so there is nothing to measure against.`;
  const kinds = { 'With a description': described, '  not just the title': reworded, 'With none': undescribed };
  const table = renderTable({
    headings: ['Referenced time', 'Hours', 'Right first', 'Among the three'],
    rows: Object.entries(kinds)
      .filter(([, score]) => score.duration_seconds > 0)
      .map(([name, { duration_seconds: whole, first_seconds: first, top_three_seconds: topThree }]) => [
        name,
        formatHours(whole),
        formatShare(first, whole),
        formatShare(topThree, whole),
      ]),
    firstNumber: 1,
  });
  return `${headingOf(metadata)}\nReplayed ${plural(weeks, 'week')} with the references hidden.\n\n${table}`;
}
