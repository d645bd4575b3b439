import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import { dayInZone } from '../../../core/days.js';
import { formatDay } from '../../../core/format.js';
import { localOriginOf } from '../../../surfaces/http/local.js';
import { contextFor, execute } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { Card, Copyable, Empty, Menu } from '../../../surfaces/web/controls.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { issuerOf, resourceOf } from '../metadata.js';
import { describeOwner, type GrantShape } from '../operations/grant-shape.js';
import { listGrants } from '../operations/list-grants.js';
import { revokeGrant } from '../operations/revoke-grant.js';

const PATH = '/assistants';

function GrantItem({ grant, timeZone }: { grant: GrantShape; timeZone: string }): VNode {
  const dayOf = (time: string): string => formatDay(dayInZone(Date.parse(time), timeZone));
  return (
    <li>
      <div>
        <p>
          <strong>{grant.client_name}</strong> at {grant.redirect_host}{' '}
          <span class="badge">{grant.user_id === null ? 'Whole team' : 'One person'}</span>{' '}
          {grant.scopes.includes('write') && <span class="badge warn">Makes changes</span>}{' '}
          {grant.scopes.includes('money') && <span class="badge warn">Sees money</span>}
        </p>
        <p class="hint">
          For {describeOwner(grant)} · connected {dayOf(grant.created_at)} · last renewed {dayOf(grant.renewed_at)}
        </p>
      </div>
      <Menu label={['Disconnect', <span class="unseen"> {grant.client_name}</span>]}>
        <form class="fields single" method="post" action={`${PATH}/${grant.id}/revoke`}>
          <p>It loses access at once, and needs a new approval to connect again.</p>
          <button class="button danger">Disconnect now</button>
        </form>
      </Menu>
    </li>
  );
}

function HowToConnect({ issuer }: { issuer: string | undefined }): VNode {
  if (issuer === undefined) {
    return (
      <p class="notice">
        <span>
          Assistants can sign in here once the server has a key or a sign-in, and <code>HOURBRIDGE_PUBLIC_URL</code> is
          its scheme and host.
        </span>
      </p>
    );
  }
  return (
    <Card title="Connect an assistant">
      <div class="stack">
        <p>Add this address to it as a connector or MCP server. It then sends you here to approve.</p>
        <Copyable id="mcp-address" label="Address" value={resourceOf(issuer)} />
      </div>
    </Card>
  );
}

export function assistantsRoutes(server: FastifyInstance, services: Services): void {
  server.get(PATH, { config: { access: listGrants.access } }, async (request, reply) => {
    const { caller, query } = request;
    const { data: grants } = await execute(listGrants, query, contextFor(services, caller));
    const { timeZone } = services.mirror.knownCalendar();
    return sendPage(
      services,
      reply,
      { title: 'Assistants', section: PATH },
      <>
        <div class="heading">
          <h1>Assistants</h1>
          <p class="freshness">{caller.level === 'admin' ? 'Connected by anyone in the team' : 'Connected by you'}</p>
        </div>
        {grants.length === 0 ? (
          <Empty title="None is connected">
            <p>An assistant that was given a key instead is not listed here.</p>
          </Empty>
        ) : (
          <ul class="card items">
            {grants.toReversed().map((grant) => (
              <GrantItem grant={grant} timeZone={timeZone} />
            ))}
          </ul>
        )}
        <HowToConnect issuer={issuerOf(services, localOriginOf(request))} />
      </>,
    );
  });

  server.post(`${PATH}/:id/revoke`, { config: { access: revokeGrant.access } }, async ({ caller, params }, reply) => {
    await execute(revokeGrant, params, contextFor(services, caller));
    return reply.redirect(PATH, 303);
  });
}
