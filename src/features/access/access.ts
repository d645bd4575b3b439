import { randomBytes } from 'node:crypto';
import { LOCAL_ADMIN } from '../../core/callers.js';
import type { Clock } from '../../core/clock.js';
import { sha256 } from '../../core/secrets.js';
import type { Settings } from '../../core/settings/index.js';
import type { Database } from '../../store/database.js';
import { SESSION_MS, type Access, type KeyHolder, type StoredKey } from '../../surfaces/operations/access.js';
import { liveKeyByHash, liveKeyById, hasKeys, saveKey } from './sql/keys.js';
import { deleteExpiredSessions, deleteSession, findSession, saveSession } from './sql/sessions.js';

/** Lets people and secret scanners tell what a stray key is. */
const KEY_PREFIX = 'hbk_';

const newSecret = (): string => randomBytes(32).toString('base64url');

function holderOf(key: StoredKey | undefined): KeyHolder | undefined {
  return key && { keyId: key.id, level: key.level, person: key.person ?? undefined, seesMoney: key.seesMoney };
}

export function createAccess({ settings, db, clock }: { settings: Settings; db: Database; clock: Clock }): Access {
  const adminKey = settings.HOURBRIDGE_API_KEY;
  // Only hashes are compared, so the time that a comparison takes says nothing about a key.
  const adminHash = adminKey === undefined ? undefined : sha256(adminKey);
  const sealOf = (token: string): string | null => (adminHash === undefined ? null : sha256(token + adminHash));
  let isOn = adminKey !== undefined;

  return {
    isOn: () => (isOn ||= hasKeys(db)),

    callerWith(key) {
      const hash = sha256(key);
      return hash === adminHash ? LOCAL_ADMIN : holderOf(liveKeyByHash(db, hash));
    },

    createKey({ name, level, person = null, money = false }) {
      const key = KEY_PREFIX + newSecret();
      return { ...saveKey(db, { name, level, person, money, hash: sha256(key), createdAt: clock.now() }), key };
    },

    startSession({ keyId = null }) {
      const [token, now] = [newSecret(), clock.now()];
      const seal = keyId === null ? sealOf(token) : null;
      db.write(() => {
        deleteExpiredSessions(db, now);
        saveSession(db, { hash: sha256(token), keyId, seal, expiresAt: now + SESSION_MS });
      });
      return token;
    },

    callerInSession(token) {
      const session = findSession(db, sha256(token), clock.now());
      if (!session) return undefined;
      if (session.keyId !== null) return holderOf(liveKeyById(db, session.keyId));
      return session.seal === sealOf(token) ? LOCAL_ADMIN : undefined;
    },

    endSession: (token) => deleteSession(db, sha256(token)),
  };
}
