import { LOCAL_ADMIN, type Caller } from '../core/callers.js';
import { isSameSecret } from '../core/secrets.js';
import type { Settings } from '../settings/index.js';

export interface Access {
  /** Whether callers need a key. */
  isOn(): boolean;
  callerWith(key: string): Caller | undefined;
}

export function createAccess({ settings }: { settings: Settings }): Access {
  const adminKey = settings.HOURBRIDGE_API_KEY;
  return {
    isOn: () => adminKey !== undefined,
    callerWith: (key) => (adminKey !== undefined && isSameSecret(key, adminKey) ? LOCAL_ADMIN : undefined),
  };
}
