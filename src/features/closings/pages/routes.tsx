import type { FastifyReply } from 'fastify';
import type { Caller } from '../../../core/callers.js';
import { AppError } from '../../../core/errors.js';
import type { Routes } from '../../../surfaces/feature.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { contextFor, execute, mayUse } from '../../../surfaces/operations/operation.js';
import { sendPage, servePages } from '../../../surfaces/web/pages.js';
import { filledIn } from '../../../surfaces/web/view.js';
import { createClosing } from '../operations/create-closing.js';
import { getClosing } from '../operations/get-closing.js';
import { listClosings } from '../operations/list-closings.js';
import { removeClosing } from '../operations/remove-closing.js';
import { nameOfClosing } from '../wording.js';
import type { MoneyView } from './amounts-switch.js';
import { ClosingPage } from './closing.js';
import { ClosingList, type CloseFormProps } from './list.js';

const section = '/closings';
const READ = { config: { access: 'read' } } as const;
const WRITE = { config: { access: 'write' } } as const;

const moneyView = ({ seesMoney }: Caller, { amounts }: Record<string, unknown>): MoneyView => ({
  isAllowed: seesMoney,
  isShown: amounts === 'true',
});

export const closingRoutes: Routes = async (server, { services }) => {
  await servePages(server, services);

  async function sendList(reply: FastifyReply, form: CloseFormProps): Promise<FastifyReply> {
    const { caller, query } = reply.request;
    const input = filledIn(query);
    const { data } = await execute(listClosings, input, contextFor(services, caller));
    const list = (
      <ClosingList
        closings={data}
        money={moneyView(caller, input)}
        form={mayUse(createClosing, caller) ? form : undefined}
      />
    );
    return sendPage(services, reply, { title: 'Billing', section }, list);
  }

  server.get('/closings', READ, (_request, reply) => sendList(reply, { given: { period: 'last-month' } }));

  server.post('/closings', WRITE, async ({ caller, body }, reply) => {
    const given = filledIn(body);
    try {
      const { data, metadata } = await execute(createClosing, given, contextFor(services, caller));
      const { warnings = [] } = metadata ?? {};
      if (warnings.length === 0) return await reply.redirect(`/closings/${data.id}`, 303);
      return await sendList(reply, { given: {}, done: { id: data.id, warnings } });
    } catch (error) {
      if (!(error instanceof AppError) || error.code === 'FORBIDDEN') throw error;
      return sendList(markFailure(reply, error), { given, problem: error.message });
    }
  });

  server.get<{ Params: { id: string } }>('/closings/:id', READ, async ({ caller, query, params }, reply) => {
    const input = { ...filledIn(query), ...params };
    const { data, metadata = {} } = await execute(getClosing, input, contextFor(services, caller));
    const page = (
      <ClosingPage
        closing={data}
        metadata={metadata}
        money={moneyView(caller, input)}
        mayRemove={mayUse(removeClosing, caller)}
      />
    );
    return sendPage(services, reply, { title: nameOfClosing(data), section }, page);
  });

  server.post('/closings/:id/remove', WRITE, async ({ caller, params }, reply) => {
    await execute(removeClosing, params, contextFor(services, caller));
    return reply.redirect('/closings', 303);
  });
};
