import { statSync } from 'node:fs';
import { MAIN_BUCKET, type Client } from '../../connectors/client.js';
import { fetchMembers, fetchProfile, fetchWorkspace } from '../../connectors/toggl/account.js';
import { attempt, type Check } from '../../core/checks.js';
import { isoSeconds } from '../../core/clock.js';
import { toAppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { plural } from '../../core/text.js';
import { clockProblem } from '../../engine/mirror/clock-skew.js';
import { LIMITED_VIEW } from '../../engine/mirror/freshness.js';
import { describeHeld } from '../../engine/mirror/removals.js';
import { bindWorkspace, workspaceOf } from '../../engine/sources/toggl/api-source.js';
import type { Database } from '../../store/database.js';
import { heldDays } from '../../store/days.js';
import type { Services } from '../../surfaces/operations/services.js';

function checkDatabase(db: Database): Promise<Check> {
  return attempt('database', () => {
    if (db.isTemporary) return { status: 'skipped', message: 'There is none until a Toggl token is set.' };
    const [verdict] = db.column<string>('PRAGMA quick_check(1)');
    if (verdict !== 'ok') {
      return { status: 'failed', message: `${db.path} is damaged. Restore a backup, or move it away to start afresh.` };
    }
    const { mode, size } = statSync(db.path);
    if (process.platform !== 'win32' && (mode & 0o077) !== 0) {
      return { status: 'warning', message: `Others on this machine can read it. Run: chmod 600 ${db.path}` };
    }
    return `${db.path} is sound (${(size / 1e6).toFixed(1)} MB).`;
  });
}

function checkQuota(toggl: Client): Check {
  const { quota } = toggl.limits.view(MAIN_BUCKET);
  if (!quota) return { name: 'quota', status: 'skipped', message: 'Toggl has not said what is left.' };
  const until = isoSeconds(quota.resetsAt);
  return quota.remaining > 0
    ? { name: 'quota', status: 'ok', message: `${plural(quota.remaining, 'request')} left until ${until}.` }
    : {
        name: 'quota',
        status: 'warning',
        message: `It is used up. Wait until ${until}; stored days are still served.`,
      };
}

/** Costs two requests of the workspace's quota. */
async function checkToggl(toggl: Client, db: Database, settings: Settings): Promise<Check[]> {
  const call = { patienceMs: 0 };
  const found: { ownerId?: number; workspaceId?: number } = {};
  const token = await attempt('token', async () => {
    const profile = await fetchProfile(toggl, call);
    found.ownerId = profile.id;
    found.workspaceId = workspaceOf(profile, settings);
    return `Toggl knows it as ${profile.email ?? profile.name ?? profile.id}.`;
  });
  const { ownerId, workspaceId } = found;
  if (workspaceId === undefined) return [token];

  const workspace = await attempt('workspace', async () => {
    const { name, retentionDays } = await fetchWorkspace(toggl, workspaceId, call);
    bindWorkspace(db, workspaceId);
    if (!retentionDays) return `${name ?? 'Unnamed'} (${workspaceId}).`;
    return {
      status: 'warning',
      message: `Its Toggl plan keeps ${retentionDays} days, so older days that were never fetched read as empty. A paid plan keeps all.`,
    };
  });
  const rights = await attempt('admin rights', async () => {
    if (workspace.status === 'failed') return { status: 'skipped', message: 'The workspace could not be read.' };
    const members = await fetchMembers(toggl, workspaceId, call);
    if (!members?.some(({ id, admin }) => id === ownerId && admin)) return { status: 'warning', message: LIMITED_VIEW };
    return `The token sees all ${plural(members.length, 'member')}.`;
  });
  const skew = clockProblem(toggl.limits.view(MAIN_BUCKET));
  const clock: Check = { name: 'clock', status: skew ? 'failed' : 'ok', message: skew ?? "It agrees with Toggl's." };
  return [token, workspace, rights, checkQuota(toggl), clock];
}

export async function checkMirror({ db, toggl, settings, mirror }: Services): Promise<Check[]> {
  const held = heldDays(db);
  const noToken: Check = {
    name: 'token',
    status: 'failed',
    message: toAppError(mirror.source.obstacle?.(0, false)).message,
  };
  return [
    ...(toggl ? await checkToggl(toggl, db, settings) : [noToken]),
    await checkDatabase(db),
    ...(held.length > 0 ? [{ name: 'removals', status: 'warning' as const, message: describeHeld(held) }] : []),
  ];
}
