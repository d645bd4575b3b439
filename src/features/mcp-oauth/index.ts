import type { Feature } from '../../surfaces/feature.js';

export const mcpOauth: Feature = {
  order: 75,
  operations: async () => [
    (await import('./operations/list-grants.js')).listGrants,
    (await import('./operations/revoke-grant.js')).revokeGrant,
  ],
  commands: { grants: () => import('./command.js') },
  routes: async () => (await import('./http/routes.js')).oauthRoutes,
  accessTokens: async (services) => (await import('./access-tokens.js')).accessTokens(services),
  links: [{ label: 'Assistants', path: '/assistants', place: 'account' }],
};
