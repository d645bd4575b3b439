import type { Client } from '../../connectors/client.js';
import { missingToken } from '../../connectors/toggl/client.js';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import type { Services } from './services.js';

export const hasTogglToken = (settings: Settings): boolean => settings.TOGGL_API_TOKEN !== undefined;

/** For work that the demo and export files cannot stand in for. */
export function requireToggl({ toggl, mirror: { source } }: Services): Client {
  if (toggl) return toggl;
  if (source.kind === 'api') throw source.obstacle?.(0, false) ?? missingToken();
  throw new AppError('SERVICE_NOT_INITIALIZED', 'This needs Toggl itself, not the demo or an export file.');
}
