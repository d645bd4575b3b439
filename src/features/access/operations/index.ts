import type { Operation } from '../../../surfaces/operations/operation.js';
import { createKey } from './create-key.js';
import { listKeys } from './list-keys.js';
import { revokeKey } from './revoke-key.js';

export const keyOperations: readonly Operation[] = [createKey, listKeys, revokeKey];
