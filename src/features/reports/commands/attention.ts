import type { Command } from 'commander';
import type { z } from 'zod';
import { formatClock } from '../../../core/durations.js';
import { oneLine, plural } from '../../../core/text.js';
import type { Attention } from '../../../engine/reports/attention.js';
import type { ListedEntry } from '../../../engine/reports/entry-list.js';
import { nameOfEntity, nameOfUser, type Entity, type Metadata } from '../../../engine/reports/shapes.js';
import { aliasAdvice } from '../../../engine/reports/wrong-references.js';
import { addCommand, addInputFlags, addSourceFlags } from '../../../surfaces/cli/flags.js';
import { headingOf } from '../../../surfaces/cli/heading.js';
import { paint } from '../../../surfaces/cli/output.js';
import { runOperation } from '../../../surfaces/cli/session.js';
import { getAttentionReport } from '../operations/get-attention-report.js';

const named = (entity: Entity): string => `${nameOfEntity(entity)} (${entity.key})`;
const whose = (entry: ListedEntry): string => `${nameOfUser(entry.user)}, ${entry.day}: "${entry.description}"`;
const rest = (more: number): string[] =>
  more > 0 ? [paint('dim', `${' '.repeat(13)}and ${more} more; raise --limit to see them`)] : [];

function render(report: z.output<typeof getAttentionReport.output>, metadata: Partial<Metadata>): string {
  function section<Name extends keyof Attention['counts']>(
    name: Name,
    title: string,
    say: (item: Attention[Name][number]) => string,
  ): string[] {
    const items: Attention[Name][number][] = report[name];
    if (items.length === 0) return [];
    return [
      `\n${paint('bold', title)}`,
      ...items.map((item) => `${formatClock(item.duration_seconds).padStart(11)}  ${oneLine(say(item))}`),
      ...rest(report.counts[name] - items.length),
    ];
  }
  const lines = [
    ...(report.sections ?? []).flatMap(({ heading, items, count }) => [
      `\n${paint('bold', heading)}`,
      ...items.map(({ name, detail }) => `${' '.repeat(13)}${oneLine(`${name}: ${detail}`)}`),
      ...rest(count - items.length),
    ]),
    ...section('not_found', 'References to nothing', ({ entity }) => named(entity)),
    ...section(
      'ambiguous',
      'Ambiguous ids',
      ({ entity, options }) => `${named(entity)} could be ${options.join(' or ')}`,
    ),
    ...section(
      'mismatched',
      'References that may name the wrong database',
      ({ entity, label, likely, reason }) =>
        `"${label}" counts towards ${named(entity)}, but ${reason === 'title' ? 'is the title of' : 'dates from a rename and may mean'} ${likely.key}`,
    ),
    ...section(
      'unknown_databases',
      'Database names that Fibery does not have',
      (item) => `${item.name}, in ${plural(item.references, 'reference')}. ${aliasAdvice(item)}`,
    ),
    ...section('finished', 'Time logged after the work was finished', ({ entity }) => named(entity)),
    ...section(
      'over_estimate',
      'Over the estimate',
      ({ entity, over_hours }) => `${named(entity)}, ${over_hours} h over`,
    ),
    ...section(
      'overlapping',
      'Overlapping entries',
      ({ earlier, later }) => `${whose(earlier)} and "${later.description}"`,
    ),
    ...section('long_entries', 'Entries over 12 hours', whose),
    ...section(
      'unmatched',
      'Largest unmatched activities',
      ({ description, candidates: [likely] }) =>
        `${description || '(no description)'}${likely ? `, perhaps ${likely.title} (${likely.key})` : ''}`,
    ),
  ];
  return [headingOf(metadata), ...(lines.length > 0 ? lines : ['Nothing needs attention.'])].join('\n');
}

export function register(program: Command): void {
  const command = addCommand(program, 'attention', 'List what looks wrong or unmatched in the tracked time', [
    'attention --period last-month',
    'attention --user ana@example.com --limit 50',
  ]);
  addSourceFlags(addInputFlags(command, getAttentionReport)).action(() =>
    runOperation(command, getAttentionReport, render),
  );
}
