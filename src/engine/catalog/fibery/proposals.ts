import { displayName, labelOf, splitName } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase, FiberyField } from '../../../connectors/fibery/schema.js';
import { isNumberField } from '../../../connectors/fibery/writer.js';
import { listed } from '../../../core/names.js';
import { compareText, foldName } from '../../../core/text.js';
import { nameOfField, type NamingSetting } from './layout.js';
import { closesLoop, isDerived, NOT_A_HIERARCHY, type Relation } from './parents.js';
import { unitOf } from './units.js';

// Settings that the schema suggests. They count for nothing until someone pastes them.

/** Kinds of work, from the smallest up. Time rolls up only to a later kind. */
const LADDER = [
  /^(sub-?(task|item|issue|ticket)|action-item)s?$/,
  /(^|-)(task|bug|issue|ticket|chore|defect)s?$/,
  /(^|-)stor(y|ies)$/,
  /(^|-)features?$/,
  /(^|-)epics?$/,
  /(^|-)(initiative|project)s?$/,
];
const FEATURE = 3;

/** Work is grouped by these too, but is no part of them. */
const GROUPINGS =
  /(^|-)(sprint|iteration|cycle|release|version|milestone|build|team|squad|department|user|person|people|member|customer|client|company|account|contact|tag|label|component|area|category|priority|severity|status|week|month|quarter|year)s?(-|$)/;

const ESTIMATE = /(^|-)(estimat\p{L}*|est\.?|effort|size|points?|planned|schätzung|aufwand)(-|$)/u;
const NOT_THE_ESTIMATE = /(^|-)(remaining|left|spent|actual|tracked|logged|completed|done|cost|deal|file|team)(-|$)/;

const wordsOf = (named: { name: string }): string => foldName(labelOf(named).replace(/[()]/g, ' '));
const rungOf = (database: FiberyDatabase): number => LADDER.findIndex((kind) => kind.test(wordsOf(database)));

function couldBeParent(field: FiberyField, target: FiberyDatabase): boolean {
  const hasChildren = target.fields.some(({ relation, collection }) => collection && relation === field.relation);
  return !field.collection && !isDerived(field) && !field.dependency && hasChildren && target.kind === 'own';
}

/** Lower is likelier. Undefined for a relation that is no parent. */
function rankOf(database: FiberyDatabase, field: FiberyField, target: FiberyDatabase): number | undefined {
  if (!couldBeParent(field, target) || NOT_A_HIERARCHY.test(wordsOf(field))) return undefined;
  if (/(^|-)parent(-|$)/.test(wordsOf(field))) return 0;
  const [from, to] = [rungOf(database), rungOf(target)];
  // `Story` comes before `Found In Story`.
  const detour = wordsOf(target).endsWith(wordsOf(field)) ? 0 : 0.5;
  if (from >= 0 && to >= 0) return to > from ? to + detour : undefined;
  if (to < 0 && [field, target].some((named) => GROUPINGS.test(wordsOf(named)))) return undefined;
  // With names that say nothing, a parent is other work with a workflow, in the same space.
  const isNeighbour = splitName(target.name)[0] === splitName(database.name)[0] && target.roles.state !== undefined;
  return to >= FEATURE ? to + detour : isNeighbour && to < 0 ? LADDER.length : undefined;
}

/** From the tracked databases upwards. Of several relations, an entity follows the first that is set. */
function proposeParents(
  databases: FiberyDatabase[],
  tracked: FiberyDatabase[],
): { parents: Relation[]; reached: FiberyDatabase[] } {
  const parents: Relation[] = [];
  const reached = new Set(tracked.toSorted((a, b) => rungOf(a) - rungOf(b) || compareText(a.name, b.name)));
  for (const database of reached) {
    const options = database.fields.flatMap((field) => {
      const target = databases.find(({ name }) => name === field.type && name !== database.name);
      const rank = target && rankOf(database, field, target);
      return target && rank !== undefined ? { database, field, target, rank } : [];
    });
    const sure = options.filter(({ rank }) => rank < LADDER.length);
    for (const option of sure.length > 0 ? sure.sort((a, b) => a.rank - b.rank) : options.length === 1 ? options : []) {
      if (closesLoop(option, parents)) continue;
      parents.push(option);
      reached.add(option.target);
    }
  }
  return { parents, reached: [...reached] };
}

/** A sentence on the relations of those tracked databases whose names do not show which one leads upwards. */
export function parentChoices(databases: FiberyDatabase[], tracked: FiberyDatabase[]): string {
  const { parents } = proposeParents(databases, tracked);
  const choices = tracked
    .filter((one) => !parents.some(({ database }) => database === one))
    .flatMap((database) =>
      database.fields
        .filter((field) => databases.some((target) => target.name === field.type && couldBeParent(field, target)))
        .map((field) => nameOfField({ database, field })),
    );
  return choices.length > 0 ? ` Add any of these that leads to a parent: ${listed(choices)}.` : '';
}

function proposeEstimate(database: FiberyDatabase): Relation[] {
  const fields = database.fields.filter(
    (field) =>
      isNumberField(field) && unitOf(field) && ESTIMATE.test(wordsOf(field)) && !NOT_THE_ESTIMATE.test(wordsOf(field)),
  );
  // What people type comes before a formula, and time before points.
  const rank = (field: FiberyField): number => 2 * Number(isDerived(field)) + Number(unitOf(field) === 'points');
  return fields
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, 1)
    .map((field) => ({ database, field }));
}

/** Lines for `.env`, by setting. Without `tracked`, every database that is named like work and has a workflow counts. */
export function proposeSettings(
  databases: FiberyDatabase[],
  tracked: FiberyDatabase[],
): Partial<Record<NamingSetting, string>> {
  const usual = databases.filter(
    (database) => database.kind === 'own' && database.roles.state && rungOf(database) >= 0,
  );
  const used = tracked.length > 0 ? tracked : usual;
  // Work beside and below what is tracked today will have time tomorrow.
  const above = new Set(proposeParents(databases, used).reached);
  const below = usual.filter((database) => proposeParents(databases, [database]).reached.some((one) => above.has(one)));
  const { parents, reached } = proposeParents(databases, [...new Set([...used, ...below])]);
  const lists = {
    FIBERY_PARENT_FIELDS: parents.map(nameOfField),
    FIBERY_ESTIMATE_FIELD: reached.flatMap(proposeEstimate).map(nameOfField),
    FIBERY_MATCH_DATABASES: used.filter(({ roles }) => roles.title).map(displayName),
  };
  return Object.fromEntries(
    Object.entries(lists).flatMap(([name, items]) => {
      // A list cannot hold a name with a comma or a quote in it.
      const value = items.filter((item) => !/[,"]/.test(item)).join(', ');
      return value ? [[name, `${name}="${value}"`]] : [];
    }),
  );
}
