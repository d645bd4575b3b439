import type { Day } from '../../core/days.js';
import type { Settings } from '../../core/settings/index.js';
import { candidatesTitled } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import { hasTasks, taskNamed, type StoredDescription } from '../../store/descriptions.js';
import { fullFormOf, identityOf, saveEntity } from '../../store/entities.js';
import type { Link, Occasion } from '../../store/entries.js';
import { listRules } from '../../store/link-rules.js';
import { EVIDENCE, MATCHED_BY, type Evidence } from './evidence.js';
import { openAround, ruleMatcher } from './matching.js';

/** An entity, or how to find it where that depends on the entry's day or task. */
type Answer = number | undefined | ((occasion: Occasion) => number | undefined);

function referenceOf({ entityId, formers }: StoredDescription): Answer {
  if (formers === '[]') return entityId ?? undefined;
  const meanings = JSON.parse(formers) as [until: Day, entityId: number][];
  return ({ day }) => meanings.find(([until]) => day < until)?.[1] ?? entityId ?? undefined;
}

const answerOn = (answer: Answer, occasion: Occasion): number | undefined =>
  typeof answer === 'function' ? answer(occasion) : answer;

/** Gives a description's link, or a function where that is not the same for all its entries. Valid within one transaction. */
export function createResolver(
  db: Database,
  settings: Settings,
): (description: StoredDescription) => Link | ((occasion: Occasion) => Link) {
  const ruleFor = ruleMatcher(listRules(db));

  function titleOf({ titleKey }: StoredDescription): Answer {
    const candidates = titleKey && settings.HOURBRIDGE_MATCH_TITLES ? candidatesTitled(db, titleKey) : [];
    if (candidates.length === 0) return undefined;
    return ({ day }) => {
      const [only, another] = openAround(candidates, day);
      return only && !another ? fullFormOf(db, saveEntity(db, identityOf(only))) : undefined;
    };
  }

  function taskOf(occasion: Occasion): number | undefined {
    const name = occasion.taskId === null ? undefined : taskNamed(db, occasion.taskId);
    return name && answerOn(referenceOf(name), occasion);
  }

  return (description) => {
    const { id: descriptionId, text, titleKey, hasId } = description;
    const rule = ruleFor(text);
    const asks: Record<Evidence, () => Answer> = {
      'exact rule': () => (rule?.kind === 'exact' ? rule.entityId : undefined),
      reference: () => (titleKey === null ? referenceOf(description) : undefined),
      'title with an id': () => (hasId ? titleOf(description) : undefined),
      'bare id': () => (hasId ? referenceOf(description) : undefined),
      task: () => (titleKey !== null && hasTasks(db) ? taskOf : undefined),
      'glob rule': () => rule?.entityId,
      title: () => (hasId ? undefined : titleOf(description)),
    };
    const linkBy = (evidence: Evidence, entityId: number): Link => ({
      descriptionId,
      entityId,
      matchedBy: MATCHED_BY[evidence],
    });

    const open: [Evidence, Answer][] = [];
    let otherwise: Link = { descriptionId, entityId: null, matchedBy: null };
    for (const evidence of EVIDENCE) {
      const answer = asks[evidence]();
      if (typeof answer === 'function') open.push([evidence, answer]);
      if (typeof answer !== 'number') continue;
      otherwise = linkBy(evidence, answer);
      break;
    }
    if (open.length === 0) return otherwise;
    return (occasion) => {
      for (const [evidence, answer] of open) {
        const entityId = answerOn(answer, occasion);
        if (entityId !== undefined) return linkBy(evidence, entityId);
      }
      return otherwise;
    };
  };
}
