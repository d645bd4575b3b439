import { distance } from 'fastest-levenshtein';
import { compareText, oneLine, truncate } from '../text.js';

const OUR_PREFIX = 'HOURBRIDGE_';
/** Every program has names like these, so a near miss is most likely another program's. */
const GENERIC = /^(PORT|LOG_LEVEL|\w+_PROXY)$/;
/** Kubernetes and Docker's links set these for a service that is called hourbridge. */
const SERVICE_LINK = /_(SERVICE_(HOST|PORT)(_\w+)?|PORT_\d+_(TCP|UDP)\w*)$/;
/** Two letters in the wrong order are two edits. */
const TYPO_EDITS = 2;
const NEAR_SHARE = 1 / 3;

type Values = Record<string, string | undefined>;

const prefixOf = (name: string): string => name.slice(0, name.indexOf('_') + 1);

/** The fewest edits alone would mislead: HOURBRIDGE_PORT is two from HOURBRIDGE_HOST, and means PORT. */
function nearestSetting(name: string, known: readonly string[]): string {
  const prefix = prefixOf(name);
  const rest = name.slice(prefix.length);
  if (prefix === OUR_PREFIX && known.includes(rest)) return rest;

  const ranked = known.toSorted((a, b) => distance(name, a) - distance(name, b) || compareText(a, b));
  const [nearest = ''] = ranked;
  if (distance(name, nearest) <= TYPO_EDITS) return nearest;

  const family = ranked.filter((setting) => prefixOf(setting) === prefix);
  // What one service calls a token, another calls a key.
  const wordsOf = (text: string): string[] => text.replace(/_KEY$/, '_TOKEN').split('_');
  const longer = family.find((setting) => wordsOf(name).every((word) => wordsOf(setting).includes(word)));
  // TOGGL_TIMEZONE means HOURBRIDGE_TIMEZONE, but SMTP_HOST is a part of the one SMTP_URL.
  const misplaced = family.length > 1 && known.includes(OUR_PREFIX + rest) ? OUR_PREFIX + rest : undefined;
  return longer ?? misplaced ?? family[0] ?? nearest;
}

/**
 * A sentence for each name that is no setting but seems meant as one. It never shows a value. `inEffect` has every
 * setting. Other tools for Toggl or Slack have variables too, so a name from the environment has to come closer.
 */
export function unknownSettings(given: Values, inEffect: Values, fileName?: string): string[] {
  const known = Object.keys(inEffect);
  const specific = known.filter((name) => !GENERIC.test(name));
  const prefixes = new Set(specific.map(prefixOf));
  // A file's names count in any case.
  const names = new Set(Object.keys(given).map((name) => (fileName === undefined ? name : name.toUpperCase())));

  return [...names].flatMap((written) => {
    const name = written.toUpperCase().replace(/[.-]/g, '_');
    const value = given[written]?.trim();
    if (!value || known.includes(written) || SERVICE_LINK.test(name) || value.startsWith('tcp://')) return [];
    const hasPrefix = prefixes.has(prefixOf(name));
    const setting = nearestSetting(name, hasPrefix ? known : specific);
    const edits = distance(name, setting);
    const isNearUnset = edits <= setting.length * NEAR_SHARE && inEffect[setting] === undefined;
    const looksOurs =
      edits <= TYPO_EDITS || name.startsWith(OUR_PREFIX) || (hasPrefix && (fileName !== undefined || isNearUnset));
    const shown = `${truncate(oneLine(written), 80)} in ${fileName ?? 'the environment'}`;
    return looksOurs ? `${shown} is not a setting, and is ignored. The nearest is ${setting}.` : [];
  });
}
