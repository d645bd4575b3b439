import type { Operation } from '../../../surfaces/operations/operation.js';
import { getDigest } from './get-digest.js';
import { listDigestDeliveries } from './list-digest-deliveries.js';
import { sendDigest } from './send-digest.js';

export const digestOperations: readonly Operation[] = [getDigest, sendDigest, listDigestDeliveries];
