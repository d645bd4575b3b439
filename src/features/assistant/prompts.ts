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

/** What the caller's key allows. One that is limited to a person may assign, but not add rules. */
export interface Rights {
  canAssign: boolean;
  canLink: boolean;
}

const ASSIGN =
  'Ask me which to accept, and only then call assign_time for each, with its entry_ids and an entity or an overhead. ' +
  'That changes nothing in Toggl, and undo_assignment takes it back.';
const ADD_RULE = ' For a description that always means the same, such as a daily meeting, offer add_link instead.';

const tidyUp = (period: string, { canAssign, canLink }: Rights): string => `Help me tidy up the time in the period \
${period} that is neither linked to an entity nor overhead.

1. Call get_review for that period with limit 25. Each item is one person's entries of one description, with up to three \
suggestions and their reasons. A confidence is not a probability.
2. Where no suggestion fits, look for the work with find_entities.
3. Call get_attention_report for the period. not_found and ambiguous have the references that lead nowhere.
4. Call get_timesheet for the period, and tell me briefly who has time missing, and on which days.

Then show a table, longest first: the person, the description, its hours, what you propose and why. Propose meetings and \
the like as overhead, under one of overhead_names where it fits, and say so where you are guessing. ${
  canAssign ? ASSIGN + (canLink ? ADD_RULE : '') : 'For each entity, give the description to type in Toggl instead.'
}`;

interface Prompt {
  name: string;
  title: string;
  description: string;
  defaultPeriod: string;
  write(period: string, rights: Rights): string;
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
    description: 'Find the time that is still to review, and propose where it belongs.',
    defaultPeriod: 'last-30-days',
    write: tidyUp,
  },
];

export function registerPrompts(server: McpServer, rights: Rights): void {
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
      messages: [{ role: 'user', content: { type: 'text', text: prompt.write(given || defaultPeriod, rights) } }],
    }));
  }
}
