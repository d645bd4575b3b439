import type { Feature } from '../../surfaces/feature.js';

export const assistant: Feature = {
  order: 40,
  operations: async () => (await import('./operations/index.js')).assistantOperations,
  mcp: async () => (await import('./mcp.js')).registerPromptsAndResources,
};
