import { MAX_COMMENT_LENGTH } from '../../../connectors/todoist/commands.js';
import type { Comment } from '../../../connectors/todoist/shapes.js';
import { sumOf } from '../../../core/collections.js';
import type { Day } from '../../../core/days.js';
import { toHours } from '../../../core/durations.js';
import { formatPlainHours } from '../../../core/format.js';
import { compareText, escapeMarkdown, truncate } from '../../../core/text.js';
import type { Tally } from '../target.js';

/** How our comment is recognised, even by a new database. Changing it would add a second comment to every task. */
const SIGNATURE = 'Kept up to date by hourbridge.';
const ROOM_FOR_THE_REST = 300;

const hours = (seconds: number): string => `${formatPlainHours(toHours(seconds))} h`;

export function isOurComment(content: string): boolean {
  return content.startsWith('**Tracked time') && content.trimEnd().endsWith(SIGNATURE);
}

/** The total that one of our comments states. */
export function hoursIn(content: string | null | undefined): number | null {
  const [, total] = /^\*\*Tracked time: (\d+\.\d+) h/.exec(content ?? '') ?? [];
  return total === undefined ? null : Number(total);
}

/** A reply in Todoist's apps goes to the people of the comment before it, so ours must carry them on. */
export function recipientsAfter(thread: readonly Comment[], ownerId: string): string[] {
  const last = thread.toSorted((a, b) => compareText(a.posted_at ?? '', b.posted_at ?? '')).at(-1);
  const people = [last?.posted_uid ?? [], last?.uids_to_notify ?? []].flat();
  return [...new Set(people)].filter((id) => id !== ownerId);
}

export function commentFor({ seconds, people }: Tally, since: Day): string {
  const line = (name: string, own: number): string =>
    `- ${name}: ${hours(own)} (${Math.round((100 * own) / (seconds || 1))}%)`;
  let room = MAX_COMMENT_LENGTH - ROOM_FOR_THE_REST;
  const lines = people
    .map((person) => line(escapeMarkdown(truncate(person.name, 80)), person.seconds))
    .filter(({ length }) => (room -= length + 1) >= 0);
  const rest = people.slice(lines.length);
  if (rest.length > 0)
    lines.push(
      line(
        `${rest.length} more`,
        sumOf(rest, (person) => person.seconds),
      ),
    );
  return [`**Tracked time: ${hours(seconds)}**`, ...lines, '', `From Toggl, since ${since}. ${SIGNATURE}`].join('\n');
}
