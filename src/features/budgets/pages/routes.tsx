import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { timeLeft, waitFor } from '../../../core/wait.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { amountsInput, count, MAX_PAGE_SIZE, text } from '../../../surfaces/operations/inputs.js';
import { contextFor, execute, mayUse, parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { Empty } from '../../../surfaces/web/controls.js';
import { sendPage, servePages } from '../../../surfaces/web/pages.js';
import { filledIn } from '../../../surfaces/web/view.js';
import { currentDay } from '../frame.js';
import { endInput } from '../operations/answer.js';
import { getBudgets, MONEY_LEFT_OUT } from '../operations/get-budgets.js';
import { removeBudget } from '../operations/remove-budget.js';
import { setBudget } from '../operations/set-budget.js';
import { pathOf } from '../paths.js';
import { currencyOf, toNamedBudget } from '../shapes.js';
import { projectAndClientNames, storedBudgets } from '../sql.js';
import { BudgetForm, fieldsOf, toInput, type Fields } from './form.js';
import { BudgetList, listHref } from './list.js';

const PAGE = { title: 'Budgets', section: '/budgets' };
const WAIT_SECONDS = 3;
/** About half an hour. A tab that was left open must not ask for ever. */
const MAX_POLLS = 200;

const listParams = z.strictObject({ ...amountsInput, ...endInput, poll: count(MAX_POLLS).optional() });
const formParams = z.strictObject({ id: text.optional(), entity: text.optional() });
const field = text.optional();
const formFields = z.strictObject({
  scope: field,
  name: field,
  size: field,
  currency: field,
  per: field,
  start_date: field,
});

function addListPage(server: FastifyInstance, services: Services): void {
  server.get('/budgets', { config: { access: 'read' } }, async ({ query, caller }, reply) => {
    const { poll = 0, ...params } = parseInput(listParams, filledIn(query));
    // Polling waits as background work does, so that it does not repeat a failed fetch.
    const context = { services, caller, wait: waitFor(WAIT_SECONDS, { background: poll > 0 }) };
    const next = { url: listHref(params, { poll: String(poll + 1) }), seconds: Math.min(1 + Math.floor(poll / 5), 8) };
    const refresh = poll < MAX_POLLS ? next : undefined;
    try {
      const { data, metadata = {} } = await execute(
        getBudgets,
        { ...params, burn_up: true, limit: MAX_PAGE_SIZE },
        context,
      );
      // A failure ends the wait early.
      const isFetching = metadata.complete === false && timeLeft(context.wait) === 0;
      const own = data.budgets.flatMap(({ warnings }) => warnings);
      const isShared = (warning: string): boolean =>
        warning !== MONEY_LEFT_OUT && !own.some((one) => warning.endsWith(one));
      const money = caller.seesMoney && !params.amounts ? storedBudgets(services.db).filter((one) => one.currency) : [];
      const list = (
        <BudgetList
          budgets={data.budgets}
          params={params}
          caller={caller}
          today={await currentDay(context)}
          hidden={money.length}
          isFetching={isFetching}
          warnings={metadata.warnings?.filter(isShared) ?? []}
        />
      );
      return await sendPage(services, reply, { ...PAGE, refresh: isFetching ? refresh : undefined }, list);
    } catch (error) {
      if (!(error instanceof AppError) || error.code !== 'INCOMPLETE_RANGE') throw error;
      const waiting = (
        <Empty title="Fetching from Toggl">
          <p role="status">This page fills in by itself.</p>
        </Empty>
      );
      return sendPage(services, reply, { ...PAGE, refresh }, [<h1>Budgets</h1>, waiting]);
    }
  });
}

function addFormPages(server: FastifyInstance, services: Services): void {
  const { db } = services;
  const config = { access: setBudget.access };

  function sendForm(reply: FastifyReply, given?: Fields, problem?: string): FastifyReply {
    const { caller, query, url } = reply.request;
    if (!mayUse(setBudget, caller)) throw new AppError('FORBIDDEN', 'Budgets concern the whole team.');
    const { id, entity } = parseInput(formParams, filledIn(query));
    const old = storedBudgets(db).find((one) => one.id === id && (one.currency === null || caller.seesMoney));
    if (id !== undefined && !old) throw new AppError('NOT_FOUND', 'No budget has that id.');
    const form = (
      <BudgetForm
        fields={given ?? (old ? fieldsOf(old) : { name: entity })}
        changing={old && toNamedBudget(old).name}
        action={url}
        names={projectAndClientNames(db)}
        seesMoney={caller.seesMoney}
        problem={problem}
      />
    );
    return sendPage(services, reply, { ...PAGE, title: 'Set a budget' }, form);
  }

  server.get('/budgets/set', { config }, (_request, reply) => sendForm(reply));

  server.post('/budgets/set', { config }, async ({ body, caller }, reply) => {
    const fields = parseInput(formFields, filledIn(body));
    try {
      const { data } = await execute(setBudget, toInput(fields), contextFor(services, caller));
      return await reply.redirect(pathOf(data), 303);
    } catch (error) {
      if (!(error instanceof AppError) || error.code === 'FORBIDDEN') throw error;
      return sendForm(markFailure(reply, error), fields, error.message);
    }
  });

  server.post('/budgets/:id/remove', { config }, async ({ params, caller }, reply) => {
    const { data } = await execute(removeBudget, params, contextFor(services, caller));
    return reply.redirect(listHref({ amounts: currencyOf(data.budget) !== null }), 303);
  });
}

export async function budgetRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await servePages(server, services);
  addListPage(server, services);
  addFormPages(server, services);
}
