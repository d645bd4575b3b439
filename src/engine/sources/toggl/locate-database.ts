import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClientContext } from '../../../connectors/client.js';
import { fetchProfile, type Profile } from '../../../connectors/toggl/account.js';
import { createTogglClient, tokenProblem } from '../../../connectors/toggl/client.js';
import { rateLimitsInMemory } from '../../../core/rate-limit-state.js';
import { fingerprint } from '../../../core/secrets.js';
import type { Settings } from '../../../core/settings/index.js';
import { cannotOpen, IN_MEMORY } from '../../../store/database.js';
import { workspaceOf } from './api-source.js';

/**
 * Each workspace has its own file. Only Toggl knows a token's default workspace, so the answer is noted beside the
 * databases and asked for once.
 */
export async function locateDatabase(
  settings: Settings & { dataFolder: string },
  context: Omit<ClientContext, 'rateLimits'>,
): Promise<{ path: string; profile?: Profile }> {
  const { HOURBRIDGE_DB, TOGGL_WORKSPACE_ID, TOGGL_API_TOKEN: token, dataFolder } = settings;
  const fileOf = (workspaceId: number): string => join(dataFolder, `workspace-${workspaceId}.db`);
  if (HOURBRIDGE_DB) return { path: HOURBRIDGE_DB };
  if (TOGGL_WORKSPACE_ID) return { path: fileOf(TOGGL_WORKSPACE_ID) };
  if (!token || tokenProblem(token)) return { path: IN_MEMORY };

  const note = join(dataFolder, `token-${fingerprint(token)}.workspace`);
  const noted = existsSync(note) ? Number(readFileSync(note, 'utf8')) : 0;
  if (noted > 0) return { path: fileOf(noted) };

  const toggl = createTogglClient(token, settings, { ...context, rateLimits: rateLimitsInMemory() });
  const profile = await fetchProfile(toggl, { patienceMs: settings.HOURBRIDGE_WAIT_SECONDS * 1000 });
  const workspaceId = workspaceOf(profile, settings);
  try {
    mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
    writeFileSync(note, String(workspaceId), { mode: 0o600 });
  } catch (error) {
    throw cannotOpen(fileOf(workspaceId), error);
  }
  return { path: fileOf(workspaceId), profile };
}
