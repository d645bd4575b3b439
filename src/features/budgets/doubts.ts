import { formatHours } from '../../core/format.js';
import { formatMoney } from '../../core/money.js';
import { listed, quoted } from '../../core/names.js';
import type { Budget } from './budget.js';
import type { Use } from './queries.js';
import type { Standing } from './shapes.js';

/** Something that a reader of one budget should know. `isShort` if time that belongs to it may not be counted. */
export interface Doubt {
  text: string;
  isShort: boolean;
}

/** Toggl's reports name a client without its id, so a new name cannot be told from a project that changed hands. */
function aboutClient({ days, client: known }: Use, name: string): Doubt[] {
  if (!known || (known.hasProjects && known.former.length === 0)) return [];
  const moves = known.former.map(
    (project) =>
      `${quoted(project.name)} is now under ${project.client === null ? 'no client' : quoted(project.client)}`,
  );
  const where = moves.length > 0 ? ` ${listed(moves)}.` : '';
  if (known.hasProjects && days.length > 0)
    return [{ text: `Not all that was under this client still counts.${where}`, isShort: false }];
  const advice = 'If it was renamed, set the budget for the new name and remove this one.';
  return [{ text: `No time is under the client ${quoted(name)} any more.${where} ${advice}`, isShort: true }];
}

function aboutMoney({
  unrated_seconds: unrated,
  other_currencies: others,
}: NonNullable<Standing['uncounted']>): Doubt[] {
  const amounts = others.map(({ cents, currency }) => formatMoney(cents, currency)).join(' and ');
  return [
    unrated > 0 && `${formatHours(unrated)} billable hours have no rate, and are not counted.`,
    amounts !== '' && `Time billed at ${amounts} is not counted, because currencies are never converted.`,
  ].flatMap((text) => (text === false ? [] : { text, isShort: true }));
}

function aboutEntity({ entity }: Budget): Doubt[] {
  if (entity?.found !== 0) return [];
  const text = `${entity.key} ${entity.ambiguous ? 'is ambiguous' : 'was not found'}, so work below it may not be counted.`;
  return [{ text, isShort: true }];
}

/** `historyStart` is the setting, before which no day is fetched. */
export function doubtsAbout(
  budget: Budget,
  use: Use,
  uncounted: Standing['uncounted'],
  historyStart: string | undefined,
): Doubt[] {
  const isCut = budget.startDay !== null && historyStart !== undefined && budget.startDay < historyStart;
  return [
    ...aboutEntity(budget),
    ...aboutClient(use, budget.client ?? ''),
    ...(uncounted ? aboutMoney(uncounted) : []),
    ...(isCut
      ? [{ text: `Time before HOURBRIDGE_HISTORY_START, ${historyStart}, is not counted.`, isShort: true }]
      : []),
  ];
}
