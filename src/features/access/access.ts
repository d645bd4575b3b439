import { LOCAL_ADMIN, type Caller } from '../../core/callers.js';
import { newSecret, sha256 } from '../../core/secrets.js';
import { SESSION_MS, type Access, type Owner, type StoredKey } from '../../surfaces/operations/access.js';
import { createMembers, type MembersContext } from './members/members.js';
import { liveKeyByHash, liveKeyById, hasKeys, saveKey } from './sql/keys.js';
import { deleteExpiredSessions, deleteSession, findSession, saveSession } from './sql/sessions.js';

/** Lets people and secret scanners tell what a stray key is. */
const KEY_PREFIX = 'hbk_';
const NOBODY: Owner = { keyId: null, memberId: null, email: null, seal: null };

function holderOf(key: StoredKey | undefined): Caller | undefined {
  return key && { keyId: key.id, level: key.level, person: key.person ?? undefined, seesMoney: key.seesMoney };
}

export function createAccess(context: MembersContext): Access {
  const { settings, db, clock } = context;
  const members = createMembers(context);
  const adminKey = settings.HOURBRIDGE_API_KEY;
  // Only hashes are compared, so the time that a comparison takes says nothing about a key.
  const adminHash = adminKey === undefined ? undefined : sha256(adminKey);
  const sealOf = (secret: string): string | undefined => adminHash && sha256(secret + adminHash);
  let isOn = adminKey !== undefined || members.signInMethod !== undefined;

  function ownerOf({ keyId, member, level }: Caller, secret: string): Owner {
    if (keyId !== undefined) return { ...NOBODY, keyId };
    if (member) return { ...NOBODY, memberId: member.id, email: member.email };
    const seal = sealOf(secret);
    if (level !== 'admin' || seal === undefined) throw new Error('This caller has neither a key nor a membership.');
    return { ...NOBODY, seal };
  }

  async function callerOf({ keyId, memberId, email, seal }: Owner, secret: string): Promise<Caller | undefined> {
    if (keyId !== null) return holderOf(liveKeyById(db, keyId));
    if (email === null) return seal === sealOf(secret) ? LOCAL_ADMIN : undefined;
    const caller = await members.callerFor(email);
    return caller?.member?.id === memberId ? caller : undefined;
  }

  return {
    members,
    ownerOf,
    callerOf,
    isOn: () => (isOn ||= hasKeys(db)),

    callerWith(key) {
      const hash = sha256(key);
      return hash === adminHash ? LOCAL_ADMIN : holderOf(liveKeyByHash(db, hash));
    },

    createKey({ name, level, person = null, money = false }) {
      const key = KEY_PREFIX + newSecret();
      return { ...saveKey(db, { name, level, person, money, hash: sha256(key), createdAt: clock.now() }), key };
    },

    startSession(caller) {
      const [token, now] = [newSecret(), clock.now()];
      db.write(() => {
        deleteExpiredSessions(db, now);
        saveSession(db, { ...ownerOf(caller, token), hash: sha256(token), expiresAt: now + SESSION_MS });
      });
      return token;
    },

    async callerInSession(token) {
      const session = findSession(db, sha256(token), clock.now());
      return session && callerOf(session, token);
    },

    endSession: (token) => deleteSession(db, sha256(token)),
  };
}
