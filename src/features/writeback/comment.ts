import { MAX_COMMENT_LENGTH } from '../../connectors/todoist/commands.js';
import { sumOf } from '../../core/collections.js';
import type { Day } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import { escapeMarkdown, truncate } from '../../core/text.js';
import type { Tally } from './target.js';

/** How our comment is recognised, even by a new database. Changing it would add a second comment to every task. */
const SIGNATURE = 'Kept up to date by hourbridge.';
const ROOM_FOR_THE_REST = 300;

const hours = (seconds: number): string => `${toHours(seconds).toFixed(2)} h`;

export function isOurComment(content: string): boolean {
  return content.startsWith('**Tracked time') && content.trimEnd().endsWith(SIGNATURE);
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
