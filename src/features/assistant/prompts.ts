import { completable, type McpServer } from '@modelcontextprotocol/server';
import { z } from 'zod';
import { isPeriod, PERIOD_FORMS } from '../../core/periods.js';

const NAMED_PERIODS = PERIOD_FORMS.split(/, | or /).filter((form) => /^[a-z-]+$/.test(form));

const weeklyReview = (period: string): string => `Review where the team's time went in the period ${period}.

1. Call get_time_report for that period three times, with group_by user, entity and project, and with compact true and \
compare previous.
2. Call get_attention_report for the period.

Then write a short review: the total and how it changed, the work that took the most time and who did it, the share \
of time that matches no entity, and what needs attention. Quote totals as given, and do not add up rounded hours. \
If an answer is stale, incomplete or has warnings, say so first. Hours show where time went, not how well anyone worked.`;

const tidyUp = (period: string, canLink: boolean): string => `Help me tidy up the time in the period ${period} that \
matches no entity.

1. Call get_attention_report for that period with limit 25. Its unmatched list has the largest activities with likely \
candidates; not_found and ambiguous have the references that lead nowhere.
2. If there is more, call get_time_report with matched false and group_by description.
3. Check each wording that you would suggest with parse_reference.

Then show a table, longest first: the description, its hours, the entity that you propose and why. Leave meetings and \
other overhead unmatched, and say so where you are guessing. ${
  canLink
    ? 'Ask me which to accept, and only then call add_link for each. A rule changes nothing in Toggl, and remove_link undoes it.'
    : 'For each, give the description to type in Toggl instead.'
}`;

interface Prompt {
  name: string;
  title: string;
  description: string;
  defaultPeriod: string;
  write(period: string, canLink: boolean): string;
}

const PROMPTS: Prompt[] = [
  {
    name: 'weekly_review',
    title: 'Weekly review',
    description: 'Where the time went, what changed, and what needs attention.',
    defaultPeriod: 'last-week',
    write: weeklyReview,
  },
  {
    name: 'tidy_unmatched_time',
    title: 'Tidy up unmatched time',
    description: 'Find the time that matches no entity, and propose where it belongs.',
    defaultPeriod: 'last-30-days',
    write: tidyUp,
  },
];

export function registerPrompts(server: McpServer, canLink: boolean): void {
  for (const prompt of PROMPTS) {
    const { name, title, description, defaultPeriod } = prompt;
    // A client's form sends an empty string for a field that was left blank.
    const period = z.string().refine((given) => given === '' || isPeriod(given), `Use ${PERIOD_FORMS}`);
    const argsSchema = z.object({
      period: completable(period, (typed) => NAMED_PERIODS.filter((form) => form.startsWith(typed)))
        .optional()
        .describe(`Such as this-week or 2026-W41. Default ${defaultPeriod}`),
    });
    server.registerPrompt(name, { title, description, argsSchema }, ({ period: given = '' }) => ({
      messages: [{ role: 'user', content: { type: 'text', text: prompt.write(given || defaultPeriod, canLink) } }],
    }));
  }
}
