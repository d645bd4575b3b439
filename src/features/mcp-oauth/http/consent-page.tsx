import type { FastifyInstance, FastifyReply } from 'fastify';
import type { VNode } from 'preact';
import { z } from 'zod';
import { actingAt, type Caller } from '../../../core/callers.js';
import { localOriginOf } from '../../../surfaces/http/local.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { ConsentForm, decisionField } from '../../../surfaces/web/consent-form.js';
import type { Page } from '../../../surfaces/web/layout.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { answerTo, approve, flawIn, readAuthorization, type Authorization } from '../authorization.js';
import { PATHS, requireIssuer } from '../metadata.js';
import type { OAuthError } from '../oauth-error.js';
import { describeRedirect } from '../redirects.js';
import { scopesOnOffer, type Scope } from '../scopes.js';

// Browsers hold every redirect after a form to this, and an assistant's callback may send one on to anywhere.
const PAGE: Page = { title: 'Connect an assistant', narrow: true, formTargets: ['*'] };

const decisionSchema = z.object({
  decision: decisionField,
  write: z.string().optional(),
  money: z.string().optional(),
});

function Choice({ scope, title, children }: { scope: Scope; title: string; children: string }): VNode {
  return (
    <label>
      <input type="checkbox" name={scope} />
      <span>
        <strong>{title}</strong>
        <span class="hint">{children}</span>
      </span>
    </label>
  );
}

function describeChanges(caller: Caller, { settings }: Services): string {
  if (actingAt(caller, 'write').person !== undefined) return 'Assign your own entries to work.';
  return settings.HOURBRIDGE_ALLOW_WRITES
    ? 'Assign anyone’s entries and edit link rules, and write to Toggl, Fibery and Todoist with this server’s tokens.'
    : 'Assign anyone’s entries and edit link rules.';
}

function Consent({ request, caller, services }: { request: Authorization; caller: Caller; services: Services }): VNode {
  const { client, redirectUri, params } = request;
  const offered = scopesOnOffer(params.scope, caller);
  const place = describeRedirect(redirectUri);
  const hint = (
    <>
      You are signed in {caller.member ? `as ${caller.member.email}` : 'with a key'}. You can disconnect it at any time,
      under Assistants.
    </>
  );
  return (
    <ConsentForm title={PAGE.title} action={PATHS.authorize} fields={params} hint={hint}>
      <p>
        An assistant that calls itself “<bdi>{client.name}</bdi>” asks to read{' '}
        <strong>{caller.person === undefined ? 'the whole team’s' : 'your own'} tracked time</strong>: hours, names and
        the descriptions of entries.
      </p>
      <p class="notice warn">
        <span>
          Access goes to <strong>{place === 'localhost' ? 'a program on this device' : place}</strong>. Anyone can
          choose a name, so approve only if you have just started this there.
        </span>
      </p>
      {offered.length > 1 && (
        <fieldset class="choices">
          <legend>Also let it</legend>
          {offered.includes('write') && (
            <Choice scope="write" title="Make changes">
              {describeChanges(caller, services)}
            </Choice>
          )}
          {offered.includes('money') && (
            <Choice scope="money" title="See money">
              Amounts, rates and budgets.
            </Choice>
          )}
        </fieldset>
      )}
    </ConsentForm>
  );
}

export function consentRoutes(server: FastifyInstance, services: Services): void {
  const config = { access: 'read' } as const;

  /** Anyone can register any address, so going there unasked would make this server an open redirect. */
  function sendFlaw(reply: FastifyReply, request: Authorization, { code, message }: OAuthError): FastifyReply {
    return sendPage(
      services,
      reply.code(400),
      PAGE,
      <section class="card stack">
        <h1>The assistant’s request cannot be used</h1>
        <p>{message}</p>
        <a href={answerTo(request, { error: code, error_description: message })}>
          Go back to {describeRedirect(request.redirectUri)}
        </a>
      </section>,
    );
  }

  server.get(PATHS.authorize, { config }, (sent, reply) => {
    const { query, caller } = sent;
    const request = readAuthorization(services, requireIssuer(services, localOriginOf(sent)), query);
    const flaw = flawIn(request);
    if (flaw) return sendFlaw(reply, request, flaw);
    return sendPage(services, reply, PAGE, <Consent request={request} caller={caller} services={services} />);
  });

  server.post(PATHS.authorize, { config }, (sent, reply) => {
    const { body, caller } = sent;
    const request = readAuthorization(services, requireIssuer(services, localOriginOf(sent)), body);
    const flaw = flawIn(request);
    if (flaw) return sendFlaw(reply, request, flaw);
    const { decision, ...ticked } = parseInput(decisionSchema, body);
    if (decision === 'deny') return reply.redirect(answerTo(request, { error: 'access_denied' }), 303);
    const scopes = scopesOnOffer(request.params.scope, caller).filter((scope) => scope === 'read' || ticked[scope]);
    return reply.redirect(answerTo(request, { code: approve(services, request, caller, scopes) }), 303);
  });
}
