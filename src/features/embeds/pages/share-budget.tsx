import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { amountsInput, id } from '../../../surfaces/operations/inputs.js';
import { contextFor, execute, parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { Problem } from '../../../surfaces/web/form-parts.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { filledIn } from '../../../surfaces/web/view.js';
import { loadBudgets } from '../../budgets/index.js';
import { createEmbed } from '../operations/create-embed.js';
import { EmbedFields, PAGE, Shared } from './share.js';

const params = z.strictObject({ budget: id, ...amountsInput });

export function shareBudgetRoutes(server: FastifyInstance, services: Services): void {
  const config = { access: createEmbed.access };

  async function sendForm(reply: FastifyReply, given = {}, problem?: string): Promise<FastifyReply> {
    const { caller, query, url } = reply.request;
    const { budget, amounts } = parseInput(params, filledIn(query));
    const { getBudget, describeBudget } = await loadBudgets();
    const { data } = await execute(getBudget, { id: budget, amounts }, contextFor(services, caller));
    const isMoney = 'cents' in data.budget;
    const form = (
      <form class="card stack sheet" method="post" action={url}>
        <div>
          <h1>Share this budget</h1>
          <p class="hint">Anyone who has the link sees this one widget, with no key, until you revoke it.</p>
        </div>
        <Problem>{problem}</Problem>
        <p class={isMoney ? 'notice warn' : 'notice'}>
          <strong>{describeBudget(data)}</strong>
          It shows {isMoney ? 'the money that is' : 'the hours that are'} used and left, and the day it runs out.
        </p>
        <EmbedFields given={given} />
        <button class="button primary">Create the link</button>
      </form>
    );
    return sendPage(services, reply, PAGE, form);
  }

  server.get('/share/budget', { config }, (_request, reply) => sendForm(reply));

  server.post('/share/budget', { config }, async ({ query, body, caller, protocol, host }, reply) => {
    const given = filledIn(body);
    const context = contextFor(services, { ...caller, origin: `${protocol}://${host}` });
    try {
      const { data, metadata } = await execute(
        createEmbed,
        { ...given, ...filledIn(query), widget: 'budget' },
        context,
      );
      return await sendPage(services, reply, PAGE, <Shared embed={data} warnings={metadata?.warnings} />);
    } catch (error) {
      if (!(error instanceof AppError) || error.code === 'FORBIDDEN') throw error;
      return sendForm(markFailure(reply, error), given, error.message);
    }
  });
}
