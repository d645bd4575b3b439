import type { Check } from '../../core/checks.js';
import { toAppError } from '../../core/errors.js';
import { fingerprint } from '../../core/secrets.js';
import { redactorFor, type Config } from '../../core/settings/index.js';
import { metaSlot } from '../../store/meta.js';
import type { Services } from './services.js';

const SLOT = 'checks';
/** These often differ between a server and a command beside it, and no check depends on them. */
const INCIDENTAL = new Set(['PORT', 'HOURBRIDGE_HOST', 'LOG_LEVEL', 'HOURBRIDGE_DB', 'dataFolder', 'warnings']);

interface StoredChecks {
  checks: Check[];
  at: number;
  signature: string;
}

export interface LatestChecks extends Omit<StoredChecks, 'signature'> {
  /** False if they ran with other settings than this process has. */
  isCurrent: boolean;
}

function signatureOf(settings: Config): string {
  return fingerprint(JSON.stringify(Object.entries(settings).filter(([name]) => !INCIDENTAL.has(name))));
}

export function checkSettingNames({ warnings }: Config): Check[] {
  return warnings.length > 0
    ? warnings.map((message) => ({ name: 'settings', status: 'warning', message }))
    : [{ name: 'settings', status: 'ok', message: 'All are valid.' }];
}

/** Every feature's checks. They cost requests, so the result is kept for the Status page. */
export async function runChecks(services: Services): Promise<Check[]> {
  const { db, settings, clock, log } = services;
  const found: Check[] = [];
  // One feature after another, since their checks share the outside services' limits.
  for (const feature of services.features) found.push(...((await feature.checks?.(services)) ?? []));
  const redact = redactorFor(settings);
  const checks = found.map((check) => ({ ...check, message: redact(check.message) }));

  services.closing.throwIfAborted();
  try {
    metaSlot<StoredChecks>(db, SLOT).set({ checks, at: clock.now(), signature: signatureOf(settings) });
  } catch (error) {
    // A database that cannot be written is just when the checks are wanted.
    log.debug({ err: error }, 'could not keep the checks');
    checks.push({ name: 'storage', status: 'failed', message: toAppError(error).message });
  }
  return checks;
}

/** From whichever process ran them last. It makes no request. */
export function latestChecks({ db, settings }: Services): LatestChecks | undefined {
  const stored = metaSlot<StoredChecks>(db, SLOT).get();
  return stored && { checks: stored.checks, at: stored.at, isCurrent: stored.signature === signatureOf(settings) };
}
