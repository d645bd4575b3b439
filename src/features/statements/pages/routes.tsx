import type { FastifyReply } from 'fastify';
import type { ComponentChildren } from 'preact';
import { AppError } from '../../../core/errors.js';
import type { Routes } from '../../../surfaces/feature.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { sendDownload } from '../../../surfaces/http/operation-routes.js';
import { contextFor, download, execute, mayUse, type Context } from '../../../surfaces/operations/operation.js';
import { sendPage, servePages } from '../../../surfaces/web/pages.js';
import { filledIn } from '../../../surfaces/web/view.js';
import { loadBilling } from '../../closings/index.js';
import { getStatement } from '../operations/get-statement.js';
import { listStatementLinks } from '../operations/list-statement-links.js';
import { revokeStatementLink } from '../operations/revoke-statement-link.js';
import { shareStatement } from '../operations/share-statement.js';
import { knownClients } from '../sql.js';
import { titleOf } from '../wording.js';
import { StatementForm, type Fields } from './form.js';
import { LinkList, NewLink, ShareMenu } from './links.js';
import { sharedRoutes } from './shared.js';
import { Sheet, SheetTools } from './sheet.js';

const section = '/closings';
const READ = { config: { access: 'read' } } as const;
const WRITE = { config: { access: 'write' } } as const;

/** The form sends all its fields, also those that another has made idle. */
function fieldsIn(query: unknown): Fields {
  const given = filledIn(query) as Fields;
  const idle = [
    ...(given.round ? [] : ['round_minutes', 'round_per']),
    ...(given.closing ? ['period'] : []),
    ...((given.closing ?? given.period) ? ['start_date', 'end_date'] : []),
  ];
  return Object.fromEntries(Object.entries(given).filter(([name]) => !idle.includes(name)));
}

async function formFor(given: Fields, context: Context): Promise<ComponentChildren> {
  const { services, caller } = context;
  const { listClosings, nameOfClosing } = await loadBilling();
  const isOfTeam = mayUse(listClosings, caller);
  const closings = isOfTeam ? (await execute(listClosings, {}, context)).data : [];
  return (
    <StatementForm
      given={given}
      closings={closings.map((closing) => [closing.id, `Closing ${closing.id}: ${nameOfClosing(closing)}`])}
      clients={isOfTeam ? knownClients(services.db) : []}
      seesMoney={caller.seesMoney}
    />
  );
}

async function statementFor(given: Fields, context: Context): Promise<{ title: string; content: ComponentChildren }> {
  const { data, metadata } = await execute(getStatement, given, context);
  // What is downloaded or shared is of the days on show, even if the month has turned meanwhile.
  const { period, ...rest } = given;
  const fields = given.closing ? given : { ...rest, start_date: data.start_date, end_date: data.end_date };
  const content = [
    metadata?.warnings?.map((warning) => <p class="notice warn">{warning}</p>),
    <SheetTools workbook={`/statements/download?${new URLSearchParams(fields).toString()}`}>
      {mayUse(shareStatement, context.caller) && <ShareMenu fields={fields} />}
    </SheetTools>,
    <Sheet statement={data} />,
  ];
  return { title: titleOf(data), content };
}

const pageRoutes: Routes = async (server, { services }) => {
  await servePages(server, services);

  server.get('/statements', READ, async ({ caller, query }, reply): Promise<FastifyReply> => {
    const [given, context] = [fieldsIn(query), contextFor(services, caller)];
    const form = await formFor(given, context);
    const send = (title: string, ...content: ComponentChildren[]): FastifyReply =>
      sendPage(services, reply, { title, section }, content);
    if ((given.client ?? given.closing) === undefined) {
      const links = mayUse(listStatementLinks, caller) ? (await execute(listStatementLinks, {}, context)).data : [];
      return send('Statements', <h1>Statements</h1>, form, links.length > 0 && <LinkList links={links} />);
    }
    try {
      const { title, content } = await statementFor(given, context);
      return await send(title, form, content);
    } catch (error) {
      if (!(error instanceof AppError) || error.code === 'FORBIDDEN') throw error;
      markFailure(reply, error);
      return send(
        'Statements',
        <h1>Statements</h1>,
        form,
        <p class="notice bad" role="alert">
          {error.message}
        </p>,
      );
    }
  });

  server.get('/statements/download', READ, async ({ caller, query }, reply) =>
    sendDownload(reply, await download(getStatement, fieldsIn(query), 'xlsx', contextFor(services, caller))),
  );

  server.post('/statements/links', WRITE, async ({ caller, body, protocol, host }, reply) => {
    const context = contextFor(services, { ...caller, origin: `${protocol}://${host}` });
    const { data, metadata } = await execute(shareStatement, filledIn(body), context);
    return sendPage(
      services,
      reply,
      { title: 'Share', section },
      <NewLink link={data} warnings={metadata?.warnings ?? []} />,
    );
  });

  server.post('/statements/links/:id/revoke', WRITE, async ({ caller, params }, reply) => {
    await execute(revokeStatementLink, params, contextFor(services, caller));
    return reply.redirect('/statements', 303);
  });
};

export const statementRoutes: Routes = async (server, { services }) => {
  await server.register(pageRoutes, { services });
  await server.register(sharedRoutes, { services });
};
