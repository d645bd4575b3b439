import type { Feature } from '../../surfaces/feature.js';
import { addLink } from './operations/add-link.js';
import { listLinks } from './operations/list-links.js';
import { removeLink } from './operations/remove-link.js';

export { addLink, listLinks, removeLink };
export { describeTime } from './describe-time.js';
export type { linkSchema } from './operations/link-shape.js';

export const links: Feature = {
  order: 30,
  operations: () => [addLink, listLinks, removeLink],
  commands: { link: () => import('./command.js') },
  checks: async (services) => (await import('./checks.js')).checkPlanners(services),
};
