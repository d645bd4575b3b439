import { MAIN_BUCKET, type Call, type Client } from '../../../connectors/client.js';
import {
  fetchMembers,
  fetchProfile,
  fetchTimeZones,
  fetchWorkspace,
  type Profile,
} from '../../../connectors/toggl/account.js';
import { fetchNames } from '../../../connectors/toggl/names.js';
import { fetchDailyTotals, fetchFirstDay, readLatestChanges } from '../../../connectors/toggl/probes.js';
import { PAGE_SIZE, reportPages, type PageMemory, type ReportPages } from '../../../connectors/toggl/report-page.js';
import { findEntries, readWholeDays } from '../../../connectors/toggl/whole-days.js';
import { DAY, isRecent, type Clock } from '../../../core/clock.js';
import type { Directory } from '../../../core/entries.js';
import { AppError } from '../../../core/errors.js';
import { fingerprint } from '../../../core/secrets.js';
import type { Settings } from '../../../core/settings/index.js';
import type { Database } from '../../../store/database.js';
import { ALL_DAYS, overviewOfDays } from '../../../store/days.js';
import { metaSlot } from '../../../store/meta.js';
import { listPeople } from '../../../store/people.js';
import { saveTags, storedTags } from '../../../store/tags.js';
import type { Probes, Source } from '../source.js';

interface ApiSourceOptions {
  db: Database;
  toggl: Client;
  token: string;
  settings: Settings;
  clock: Clock;
  /** The profile, if finding the database has just cost a request for it. */
  profile?: Profile | undefined;
}

export function workspaceOf(profile: Profile, settings: Settings): number {
  const id = settings.TOGGL_WORKSPACE_ID ?? profile.defaultWorkspaceId;
  if (id !== null) return id;
  throw new AppError('SERVICE_NOT_INITIALIZED', 'This Toggl account has no default workspace. Set TOGGL_WORKSPACE_ID.');
}

/** The workspace whose entries the database holds. Undefined until that is known. */
export function boundWorkspace(db: Database): number | undefined {
  return metaSlot<number>(db, 'workspace').get();
}

/** Ties a database to its workspace, and refuses another's. One that holds nothing yet, as after a mistyped id, is free. */
export function bindWorkspace(db: Database, workspaceId: number): void {
  const slot = metaSlot<number>(db, 'workspace');
  if (slot.get() === workspaceId) return;
  const bound = db.write(() => {
    const isEmpty = overviewOfDays(db, ALL_DAYS).days === 0 && listPeople(db).length <= 1;
    if (isEmpty || slot.get() === undefined) slot.set(workspaceId);
    return slot.get() ?? workspaceId;
  });
  if (bound === workspaceId) return;
  throw new AppError(
    'SERVICE_NOT_INITIALIZED',
    `${db.path} holds Toggl workspace ${bound}, not ${workspaceId}. ` +
      `Set HOURBRIDGE_DB to another file, or TOGGL_WORKSPACE_ID to ${bound}.`,
  );
}

export function createApiSource({ db, toggl, token, settings, clock, profile }: ApiSourceOptions): Source {
  const id = fingerprint(token);
  const stored = metaSlot<{ profile: Profile; fetchedAt: number }>(db, `profile:${id}`);
  if (profile) stored.set({ profile, fetchedAt: clock.now() });
  const knownProfile = stored.get()?.profile;
  const knownWorkspace = settings.TOGGL_WORKSPACE_ID ?? knownProfile?.defaultWorkspaceId;
  if (knownWorkspace) bindWorkspace(db, knownWorkspace);

  async function renewProfile(call: Call): Promise<Profile> {
    const renewed = await fetchProfile(toggl, call);
    stored.set({ profile: renewed, fetchedAt: clock.now() });
    return renewed;
  }

  function checkedWorkspace(owner: Profile): number {
    const workspaceId = workspaceOf(owner, settings);
    bindWorkspace(db, workspaceId);
    return workspaceId;
  }

  async function directory(call: Call): Promise<Directory> {
    const known = stored.get();
    const cached = known && isRecent(known.fetchedAt, clock.now() - DAY, clock.now()) ? known.profile : undefined;
    /** The profile has a small quota of its own, and the stored one will do while Toggl withholds it. */
    const renewOrKeep = (): Promise<Profile> =>
      renewProfile({ ...call, ...(known && { patienceMs: 0 }) }).catch((error: unknown) => {
        if (known && error instanceof AppError && error.retryAfterSeconds !== undefined) return known.profile;
        throw error;
      });
    const owner = cached ?? (await renewOrKeep());
    const workspaceId = checkedWorkspace(owner);

    const listed = await fetchMembers(toggl, workspaceId, call);
    // A 403 means either "not an admin" or "no longer a token"; only the profile tells which.
    if (!listed && cached) await renewOrKeep();
    // Webhook events carry UTC times only, so the author's day has to come from the author's zone.
    const zones =
      listed && settings.TOGGL_WEBHOOK_SECRET
        ? await fetchTimeZones(toggl, workspaceId, call)
        : new Map<number, null>();
    const members = listed ?? [{ id: owner.id, email: owner.email, name: owner.name, active: true, admin: false }];

    return {
      workspaceId,
      ownerId: owner.id,
      admin: members.some((member) => member.id === owner.id && member.admin),
      timeZone: owner.timeZone,
      weekStart: owner.weekStart,
      members: members.map(({ id, email, name, active }) => {
        return { id, email, name, active, timeZone: zones.get(id) ?? (id === owner.id ? owner.timeZone : null) };
      }),
    };
  }

  const pageSize = metaSlot<number>(db, 'page-size');
  const memory: PageMemory = {
    tags: () => storedTags(db),
    saveTags: (tags) => saveTags(db, tags),
    notePageSize(size) {
      if (size !== (pageSize.get() ?? PAGE_SIZE)) pageSize.set(size);
    },
  };
  const workspaceFor = async (call: Call): Promise<number> =>
    checkedWorkspace(stored.get()?.profile ?? (await renewProfile(call)));
  const pagesFor = async (call: Call): Promise<ReportPages> =>
    reportPages(toggl, await workspaceFor(call), call, memory);

  const probes: Probes = {
    async *latestChanges(window, call) {
      yield* readLatestChanges(await pagesFor(call), window);
    },
    dailyTotals: async (window, call) => fetchDailyTotals(toggl, await workspaceFor(call), window, call),
    firstDay: async (window, call) => fetchFirstDay(await pagesFor(call), window),
    names: async (kind, call, since) => fetchNames(toggl, await workspaceFor(call), kind, call, since),
    retentionDays: async (call) => (await fetchWorkspace(toggl, await workspaceFor(call), call)).retentionDays,
  };

  return {
    kind: 'api',
    // Rights belong to a token in one workspace.
    id: `${id}:${settings.TOGGL_WORKSPACE_ID ?? 'default'}`,
    directory,
    probes,
    pageSize: () => pageSize.get() ?? PAGE_SIZE,
    async *read(range, call, onShift) {
      yield* readWholeDays(await pagesFor(call), range, settings.TOGGL_WINDOW_DAYS, onShift);
    },
    locate: async (ids, window, call) => findEntries(await pagesFor(call), ids, window),
    obstacle: (patienceMs, background, spare) => toggl.limits.obstacle(patienceMs, MAIN_BUCKET, background, spare),
    limits: () => toggl.limits.view(MAIN_BUCKET),
  };
}
