import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { DESCRIPTOR } from '../descriptor.js';
import { callbackSchema, consentSchema, consentUrl, exchangeCode } from '../oauth.js';
import { contextFor, parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { consentRoutes } from './consent-page.js';
import { ASSETS } from '../../../surfaces/web/assets.js';
import { explain, markFailure } from '../../../surfaces/http/errors.js';
import { accountSchema, authenticateAccount, withAccount } from './account.js';
import { actionSchema, checkPersonalToken, runAction } from './actions.js';
import { synchronizerRoutes } from './synchronizer-routes.js';

const validateRequest = z.object({ fields: accountSchema });
const tokenRequest = z.object({ code: z.string(), fields: z.object({ callback_uri: callbackSchema }) });
const actionRequest = z.object({ action: actionSchema });

function sendInFiberysShape(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const error = explain(thrown, request);
  const tryLater = error.retryAfterSeconds !== undefined;
  void markFailure(reply, error).send({ message: error.message, ...(tryLater && { tryLater }) });
}

/** Fibery signs nothing, so each route is public and takes its proof from the account in the body. */
function protocolRoutes(server: FastifyInstance, { services }: { services: Services }, done: () => void): void {
  const { access } = services;
  const config = { access: 'public' } as const;
  server.setErrorHandler(sendInFiberysShape);
  server.setNotFoundHandler(() => {
    throw new AppError('NOT_FOUND', "This is not one of the Fibery app's routes.");
  });

  server.get('/', { config }, () => DESCRIPTOR);
  server.get('/logo', { config }, (_request, reply) => reply.type(ASSETS.icon.type).send(ASSETS.icon.body));

  server.post('/validate', { config }, async (request) => {
    const { fields: account } = parseInput(validateRequest, request.body);
    const { keyId, person } = await authenticateAccount(request, access, account);
    if (account.togglToken !== undefined) checkPersonalToken(account.togglToken);
    const details = [keyId === undefined ? 'admin key' : `key ${keyId}`, person].filter(Boolean);
    return { name: `hourbridge (${details.join(', ')})` };
  });
  // Any other answer would stop Fibery from removing the account. The key stays: it may be in use elsewhere.
  server.delete('/api/v1/account', { config }, () => ({}));

  server.post('/oauth2/v1/authorize', { config }, (request) => ({
    redirect_uri: consentUrl(services, parseInput(consentSchema, request.body)),
  }));
  server.post('/oauth2/v1/access_token', { config }, (request) => {
    const { code, fields } = parseInput(tokenRequest, request.body);
    return { access_token: exchangeCode(services, code, fields.callback_uri) };
  });

  server.post('/api/v1/automations/action/execute', { config }, async (request) => {
    const { account } = parseInput(withAccount, request.body);
    const context = contextFor(services, await authenticateAccount(request, access, account));
    await runAction(parseInput(actionRequest, request.body).action, account.togglToken, context);
    return {};
  });

  synchronizerRoutes(server, services);
  done();
}

export async function fiberyAppRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  await server.register(protocolRoutes, { services, prefix: '/fibery' });
  await server.register(consentRoutes, { services });
}
