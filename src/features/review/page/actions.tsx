import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { plural } from '../../../core/text.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { contextFor, execute, parseInput, type Context } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { addLink, removeLink } from '../../links/index.js';
import { assignTime } from '../operations/assign-time.js';
import { undoAssignment } from '../operations/undo-assignment.js';
import { hrefAt, parseReviewView, PATH, placeOf, type Place } from './address.js';
import { CONFIDENT_PATH, MAX_AT_ONCE } from './confident.js';

const optional = z.string().optional();
const assignFields = z.strictObject({
  entry_ids: z.string(),
  entity: optional,
  overhead: optional,
  /** What was typed, for when no name of overhead was pressed. */
  name: optional,
  /** The description, to make a rule of. */
  always: optional,
});
const acceptFields = z.strictObject({
  choice: z.preprocess((value) => [value ?? []].flat(), z.array(z.string()).max(MAX_AT_ONCE)),
});
const undoFields = z.strictObject({ ids: optional, rule: optional });

/** Notes in `outcome` what it has done as it goes, so that a failure half way can still be undone. */
type Action = (body: unknown, context: Context, outcome: Place) => Promise<void>;

const assign: Action = async (body, context, outcome) => {
  const { name, always, overhead = name, ...input } = parseInput(assignFields, body);
  if (always === undefined) outcome.made = (await execute(assignTime, { ...input, overhead }, context)).data.id;
  else outcome.rule = String((await execute(addLink, { pattern: always, exact: true, overhead }, context)).data.id);
};

const acceptAll: Action = async (body, context, outcome) => {
  const { choice: choices } = parseInput(acceptFields, body);
  const problems: AppError[] = [];
  for (const choice of choices) {
    const [, ids = choice, entity] = /^(\S+) (.+)$/s.exec(choice) ?? [];
    try {
      const { data } = await execute(assignTime, { entry_ids: ids, entity }, context);
      outcome.made = outcome.made ? `${outcome.made}-${data.id}` : data.id;
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      problems.push(error);
    }
  }
  const [first] = problems;
  if (!first) return;
  const count = `${problems.length} of ${plural(choices.length, 'suggestion')}`;
  throw new AppError(first.code, `${count} could not be accepted. For the first of those: ${first.message}`);
};

const undo: Action = async (body, context, outcome) => {
  const { ids, rule } = parseInput(undoFields, body);
  if (rule !== undefined) await execute(removeLink, { id: rule }, context);
  else for (const id of (ids ?? '').split(',')) await execute(undoAssignment, { id }, context);
  outcome.undone = '1';
};

export function actionRoutes(server: FastifyInstance, services: Services): void {
  const actions = { [`${PATH}/assign`]: assign, [CONFIDENT_PATH]: acceptAll, [`${PATH}/undo`]: undo };
  for (const [path, act] of Object.entries(actions)) {
    server.post(path, { config: { access: assignTime.access } }, async ({ query, body, caller }, reply) => {
      const view = parseReviewView(query);
      const outcome: Place = { at: placeOf(view).at };
      try {
        await act(body, contextFor(services, caller), outcome);
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        return sendPage(
          services,
          markFailure(reply, error),
          { title: 'Review', section: PATH },
          <section class="card empty">
            <h1>That did not work</h1>
            <p role="alert">{error.message}</p>
            <a class="button" href={hrefAt(view, outcome)}>
              Back to the review
            </a>
          </section>,
        );
      }
      return reply.redirect(hrefAt(view, outcome), 303);
    });
  }
}
