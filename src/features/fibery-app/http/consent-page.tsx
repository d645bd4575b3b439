import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import { approve, CONSENT_PATH, consentSchema, deny, requireKeys, type Consent } from '../oauth.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { ConsentForm, decisionField } from '../../../surfaces/web/consent-form.js';
import type { Page } from '../../../surfaces/web/layout.js';
import { sendPage, servePages } from '../../../surfaces/web/pages.js';

const decisionSchema = consentSchema.extend({ decision: decisionField });

// Browsers hold every redirect after a form to this, and Fibery's callback may send one on to the workspace.
const PAGE: Page = { title: 'Connect Fibery', narrow: true, formTargets: ['https://*.fibery.io'] };

function FiberyConsent(consent: Consent): VNode {
  const hint = (
    <>
      The key is named “Fibery app” in <code>hourbridge keys list</code>, and you can revoke it at any time.
    </>
  );
  return (
    <ConsentForm title={PAGE.title} action={CONSENT_PATH} fields={consent} hint={hint}>
      <p>
        A Fibery workspace asks for a key to read the whole team’s tracked time: names, emails, hours and the
        descriptions of entries. The key cannot change anything in hourbridge.
      </p>
      <p class="notice warn">
        Fibery does not say which workspace is asking. Approve only if you have just started this in your own.
      </p>
    </ConsentForm>
  );
}

export async function consentRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  const config = { access: 'admin' } as const;
  await servePages(server, services);

  server.get(CONSENT_PATH, { config }, (request, reply) => {
    requireKeys(services.access);
    return sendPage(services, reply, PAGE, <FiberyConsent {...parseInput(consentSchema, request.query)} />);
  });

  server.post(CONSENT_PATH, { config }, (request, reply) => {
    requireKeys(services.access);
    const { decision, ...consent } = parseInput(decisionSchema, request.body);
    return reply.redirect(decision === 'approve' ? approve(services, consent) : deny(consent), 303);
  });
}
