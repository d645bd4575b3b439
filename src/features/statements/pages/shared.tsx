import type { FastifyInstance, FastifyReply } from 'fastify';
import type { ComponentChildren } from 'preact';
import { render } from 'preact-render-to-string';
import { explain, markFailure } from '../../../surfaces/http/errors.js';
import { sendDownload } from '../../../surfaces/http/operation-routes.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { ASSETS } from '../../../surfaces/web/assets.js';
import { Empty } from '../../../surfaces/web/controls.js';
import { ofRecord, workbookDownload } from '../download.js';
import { sharedStatement } from '../sql.js';
import { titleOf } from '../wording.js';
import { Sheet, SheetTools } from './sheet.js';

const POLICY =
  "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'none'";

/** For a reader from outside: no navigation, and no way into the rest. */
function sendDocument(reply: FastifyReply, title: string, content: ComponentChildren): FastifyReply {
  const html = render(
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title}</title>
        <link rel="icon" href={ASSETS.icon.url} />
        <link rel="stylesheet" href={ASSETS.styles.url} />
        <script type="module" src={ASSETS.script.url} />
      </head>
      <body class="shared-statement">
        <main>{content}</main>
      </body>
    </html>,
  );
  return reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', POLICY)
    .send(`<!doctype html>${html}`);
}

const sendNotice = (reply: FastifyReply, title: string, advice: string): FastifyReply =>
  sendDocument(
    reply,
    title,
    <Empty title={title}>
      <p>{advice}</p>
    </Empty>,
  );

/** A link opens its stored copy and nothing else: no other part of the request is read, and Toggl is never asked. */
export function sharedRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  // The text of a storage fault is for the operator, who has it in the log.
  server.setErrorHandler((error, request, reply) =>
    sendNotice(
      markFailure(reply, explain(error, request)),
      'The statement cannot be shown just now',
      'Try again later.',
    ),
  );

  server.get<{ Params: { token: string } }>(
    '/statement/:token',
    { config: { access: 'public' } },
    async ({ params }, reply) => {
      const token = params.token.replace(/\.xlsx$/, '');
      const statement = sharedStatement(services.db, token, services.clock.now());
      reply.header('x-robots-tag', 'noindex');
      if (!statement)
        return sendNotice(reply.code(404), 'This link no longer works', 'Ask whoever sent it for a new one.');
      if (token !== params.token)
        return sendDownload(reply, await workbookDownload(statement, ofRecord('cache', statement)));
      return sendDocument(reply, titleOf(statement), [
        <SheetTools workbook={`${token}.xlsx`} />,
        <Sheet statement={statement} />,
      ]);
    },
  );
  return Promise.resolve();
}
