import type { Day } from '../../core/days.js';
import type { Settings } from '../../core/settings/index.js';
import { candidatesTitled } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import { hasTasks, taskNamed, type StoredDescription } from '../../store/descriptions.js';
import { fullFormOf, identityOf, saveEntity } from '../../store/entities.js';
import type { Occasion } from '../../store/entries.js';
import type { Link } from '../../store/entry-writer.js';
import { listRules } from '../../store/link-rules.js';
import { EVIDENCE, MATCHED_BY, type Evidence } from './evidence.js';
import { openAround, ruleMatcher } from './matching.js';

/** An entity's id, the name of overhead, or how to find an entity where that depends on the entry's day or task. */
type Answer = Found | ((occasion: Occasion) => Found);
type Found = number | string | undefined;

function referenceOf({ entityId, formers }: StoredDescription): Answer {
  if (formers === '[]') return entityId ?? undefined;
  const meanings = JSON.parse(formers) as [until: Day, entityId: number][];
  return ({ day }) => meanings.find(([until]) => day < until)?.[1] ?? entityId ?? undefined;
}

const answerOn = (answer: Answer, occasion: Occasion): Found =>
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

  function taskOf(occasion: Occasion): Found {
    const name = occasion.taskId === null ? undefined : taskNamed(db, occasion.taskId);
    return name && answerOn(referenceOf(name), occasion);
  }

  return (description) => {
    const { id: descriptionId, text, titleKey, hasId } = description;
    const rule = ruleFor(text);
    const ruled = rule?.entityId ?? rule?.overhead;
    const asks: Record<Evidence, () => Answer> = {
      'exact rule': () => (rule?.kind === 'exact' ? ruled : undefined),
      reference: () => (titleKey === null ? referenceOf(description) : undefined),
      'title with an id': () => (hasId ? titleOf(description) : undefined),
      'bare id': () => (hasId ? referenceOf(description) : undefined),
      task: () => (titleKey !== null && hasTasks(db) ? taskOf : undefined),
      'glob rule': () => ruled,
      title: () => (hasId ? undefined : titleOf(description)),
    };
    const linkBy = (evidence: Evidence, found: number | string): Link => ({
      descriptionId,
      entityId: typeof found === 'number' ? found : null,
      overhead: typeof found === 'string' ? found : null,
      matchedBy: MATCHED_BY[evidence],
    });

    const open: [Evidence, Answer][] = [];
    let otherwise: Link = { descriptionId, entityId: null, overhead: null, matchedBy: null };
    for (const evidence of EVIDENCE) {
      const answer = asks[evidence]();
      if (typeof answer === 'function') open.push([evidence, answer]);
      if (typeof answer === 'function' || answer === undefined) continue;
      otherwise = linkBy(evidence, answer);
      break;
    }
    if (open.length === 0) return otherwise;
    return (occasion) => {
      for (const [evidence, answer] of open) {
        const found = answerOn(answer, occasion);
        if (found !== undefined) return linkBy(evidence, found);
      }
      return otherwise;
    };
  };
}
