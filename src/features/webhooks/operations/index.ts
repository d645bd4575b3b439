import type { Operation } from '../../../surfaces/operations/operation.js';
import { getWebhookStatus } from './get-webhook-status.js';
import { installWebhook } from './install-webhook.js';
import { removeWebhook } from './remove-webhook.js';

export const webhookOperations: readonly Operation[] = [installWebhook, getWebhookStatus, removeWebhook];
