import type { Operation } from '../../../surfaces/operations/operation.js';
import { createEmbed } from './create-embed.js';
import { listEmbeds } from './list-embeds.js';
import { revokeEmbed } from './revoke-embed.js';

export const embedOperations: readonly Operation[] = [createEmbed, listEmbeds, revokeEmbed];
