import { z } from 'zod';
import { parseDay, type Day } from '../../../core/days.js';
import { entityKey, type EntityIdentity } from '../../../core/entities.js';
import { findReferences, parseReference, winnerOf, type ReferenceOptions } from '../../../core/references.js';
import { foldTitle } from '../../../core/text.js';
import { EVIDENCE, MATCHED_BY, type Evidence } from '../../../engine/catalog/evidence.js';
import { openAround, ruleMatcher } from '../../../engine/catalog/matching.js';
import { overheadKey } from '../../../engine/catalog/targets.js';
import { entitySchema, matchedBySchema } from '../../../engine/reports/shapes.js';
import { candidatesTitled } from '../../../store/candidates.js';
import type { Database } from '../../../store/database.js';
import {
  entitiesById,
  entityIdOf,
  findEntity,
  identityOf,
  isTypeProject,
  type EntityRow,
} from '../../../store/entities.js';
import { listRules } from '../../../store/link-rules.js';
import { MAX_TEXT_LENGTH } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';

/** Something that the description could mean. */
interface Reading {
  evidence: Evidence;
  /** The reference as written, the rule's pattern, or the title. */
  text: string;
  /** Null for a rule that names overhead. */
  entity: EntityIdentity | null;
  overhead?: string;
  /** Whether it counts, unless an earlier reading does. */
  holds: boolean;
  reason: string;
}

const REFERENCE_REASONS = {
  qualified: 'It is the rightmost reference that has brackets or is a URL.',
  url: 'It is the rightmost reference that is a URL or has brackets.',
  bare: 'It is the rightmost bare id, and no reference has brackets or is a URL.',
};
const NO_MATCH =
  'Nothing links it to an entity. End it with a reference such as #456 [Scrum] [Task], or add a link rule.';

function referenceReadings(description: string, { bareIds, fiberyHome }: ReferenceOptions): Reading[] {
  const all = findReferences(description, fiberyHome);
  const winner = winnerOf(all, bareIds);
  return all.map((found) => {
    let reason = 'A reference further to the right wins.';
    if (found === winner) reason = REFERENCE_REASONS[found.form];
    else if (found.form === 'bare' && bareIds === false) reason = 'Bare ids are off (HOURBRIDGE_BARE_IDS=false).';
    else if (found.form === 'bare' && winner?.form !== 'bare') reason = 'A bare id loses to brackets or a URL.';
    const text = description.slice(found.from, found.to);
    return {
      evidence: found.form === 'bare' ? 'bare id' : 'reference',
      text,
      entity: found,
      holds: found === winner,
      reason,
    };
  });
}

function ruleReadings(db: Database, description: string): Reading[] {
  const rule = ruleMatcher(listRules(db))(description);
  if (!rule) return [];
  const reason = `${rule.kind === 'exact' ? 'The' : 'It has no reference, and the'} ${rule.kind} link rule ${rule.id} covers it.`;
  const reading = { evidence: `${rule.kind} rule`, text: rule.pattern, holds: true, reason } as const;
  if (rule.entityId === null) return [{ ...reading, entity: null, overhead: rule.overhead }];
  return entitiesById(db, [rule.entityId]).map((row) => ({
    ...reading,
    entity: { ...identityOf(row), workspace: row.workspace ?? undefined },
  }));
}

function titleReadings(db: Database, description: string, day: Day): Reading[] {
  const titleKey = foldTitle(description);
  const candidates = titleKey ? candidatesTitled(db, titleKey) : [];
  const open = openAround(candidates, day);
  return candidates.map((candidate) => {
    const holds = open.length === 1 && open[0] === candidate;
    let reason = `It has this title, but was not open around ${day}.`;
    if (holds) reason = `It is the title of exactly one entity open around ${day}.`;
    else if (open.includes(candidate)) reason = `${open.length} entities open around ${day} share this title.`;
    return {
      evidence: findReferences(description).length > 0 ? 'title with an id' : 'title',
      text: candidate.title,
      entity: identityOf(candidate),
      holds,
      reason,
    };
  });
}

function beats(winner: Evidence, loser: Evidence): string {
  if (winner === 'exact rule') return `An exact rule beats a ${MATCHED_BY[loser]}.`;
  return winner === 'title with an id' && loser === 'bare id'
    ? 'A whole title beats a bare id inside it.'
    : `A ${MATCHED_BY[winner]} beats a ${MATCHED_BY[loser]}.`;
}

const shownEntity = entitySchema.pick({ key: true, system: true, database: true, type: true, id: true, title: true });

function toShown({ evidence, text, entity }: Reading, row: EntityRow | undefined): z.output<typeof shownEntity> | null {
  if (!entity) return null;
  const { system, database, type, id } = row ? identityOf(row) : entity;
  const title = row?.title ?? (MATCHED_BY[evidence] === 'title' ? text : null);
  return { key: row?.key ?? entityKey(entity), system, database, type, id, title };
}

function doubtsAbout(row: EntityRow | undefined): string[] {
  if (row?.ambiguous) return [`${row.key} could be any of ${(JSON.parse(row.ambiguous) as string[]).join(', ')}.`];
  return row?.found === 0 ? [`${row.key} was not found when it was last looked up.`] : [];
}

export const parseReferenceTool = defineOperation({
  name: 'parse_reference',
  title: 'Explain a description',
  description:
    "Which entity a time entry's description would count towards, and why: by a reference, a link rule or a " +
    'title. Costs no request.',
  input: z.strictObject({
    description: z.string().max(MAX_TEXT_LENGTH).describe('As it would be typed in Toggl'),
    day: z.string().optional().describe("The entry's day, YYYY-MM-DD, for title matches. Default today"),
  }),
  output: z.object({
    matched_by: matchedBySchema.nullable(),
    entity: shownEntity.nullable(),
    overhead: z.string().optional(),
    form: z.enum(['qualified', 'url', 'bare']).nullable(),
    label: z.string(),
    project: z.string().nullable(),
    reason: z.string(),
    passed_over: z.array(z.object({ kind: matchedBySchema, text: z.string(), key: z.string(), reason: z.string() })),
  }),
  access: 'read',
  personal: true,
  tool: true,
  offline: true,

  run({ description, day: given }, { services: { db, linker, mirror, settings }, caller }) {
    const day = given === undefined ? mirror.knownCalendar().today : parseDay(given, 'day');
    // Rules and titles would tell a key limited to one person about work that person has not touched.
    const seesTeam = caller.person === undefined;
    const readings = [
      ...referenceReadings(description, linker.referenceOptions),
      ...(seesTeam ? ruleReadings(db, description) : []),
      ...(seesTeam && settings.HOURBRIDGE_MATCH_TITLES ? titleReadings(db, description, day) : []),
    ];
    const winner = readings
      .toSorted((a, b) => EVIDENCE.indexOf(a.evidence) - EVIDENCE.indexOf(b.evidence))
      .find(({ holds }) => holds);
    const row = winner?.entity && seesTeam ? findEntity(db, entityKey(winner.entity)) : undefined;
    const reference = parseReference(description, linker.referenceOptions);
    const used = winner && MATCHED_BY[winner.evidence] === 'reference' ? reference : null;
    const named = used && seesTeam ? entityIdOf(db, entityKey(used)) : undefined;
    const unchecked = "You may see one person's time only, so link rules and titles were not checked.";

    return {
      data: {
        matched_by: winner ? MATCHED_BY[winner.evidence] : null,
        entity: winner ? toShown(winner, row) : null,
        overhead: winner?.overhead,
        form: used?.form ?? null,
        label: used?.label ?? description.trim(),
        project: (named && isTypeProject(db, named) ? used?.type : used?.project) ?? null,
        reason: winner?.reason ?? NO_MATCH,
        passed_over: readings
          .filter((reading) => reading !== winner)
          .map(({ evidence, text, entity, overhead = '', holds, reason }) => ({
            kind: MATCHED_BY[evidence],
            text,
            key: entity ? entityKey(entity) : overheadKey(overhead),
            reason: holds && winner ? beats(winner.evidence, evidence) : reason,
          })),
      },
      metadata: { warnings: seesTeam || reference ? doubtsAbout(row) : [unchecked] },
    };
  },
});
