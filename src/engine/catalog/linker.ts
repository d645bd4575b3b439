import type { Day } from '../../core/days.js';
import { fiberyWorkspaceOf, type FiberyHome } from '../../core/reference-urls.js';
import { parseReference, type ReferenceOptions } from '../../core/references.js';
import { foldTitle } from '../../core/text.js';
import type { Settings } from '../../core/settings/index.js';
import { candidatesTitled } from '../../store/candidates.js';
import type { Database } from '../../store/database.js';
import {
  allDescriptionTexts,
  findDescription,
  saveDescription,
  type StoredDescription,
} from '../../store/descriptions.js';
import { identityOf, saveEntity } from '../../store/entities.js';
import { daysOfDescription, setLink, type Link, type LinkFinder } from '../../store/entries.js';
import { listRules } from '../../store/link-rules.js';
import { metaSlot } from '../../store/meta.js';
import { openAround, ruleMatcher } from './matching.js';

/** Raise this when `parseReference` or `foldTitle` reads some text differently, so that stored links are rebuilt. */
const PARSER_VERSION = 2;

/** Decides which entity an entry belongs to: by its reference, else by a rule, else by a title. */
export interface Linker {
  referenceOptions: ReferenceOptions;
  /** For one write transaction. */
  finder: () => LinkFinder;
  /** Links the entries of these descriptions again. Call it in the transaction that changed what they mean. */
  relink(descriptions: readonly StoredDescription[]): void;
  /** Rebuilds every link if they were made under other settings or by another parser. */
  catchUp(): void;
}

function fiberyHomeOf({ FIBERY_URL, FIBERY_WORKSPACE }: Settings): FiberyHome | undefined {
  if (!FIBERY_URL) return undefined;
  const { host } = new URL(FIBERY_URL);
  return { host, workspace: FIBERY_WORKSPACE ?? fiberyWorkspaceOf(host) ?? host };
}

export function createLinker(db: Database, settings: Settings): Linker {
  const built = metaSlot<{ signature: string; fiberyHome?: FiberyHome }>(db, 'links');
  const ownHome = fiberyHomeOf(settings);
  const referenceOptions = { bareIds: settings.HOURBRIDGE_BARE_IDS, fiberyHome: ownHome ?? built.get()?.fiberyHome };

  function parseAndSave(text: string): StoredDescription {
    const reference = parseReference(text, referenceOptions);
    return saveDescription(db, text, {
      referenceId: reference && saveEntity(db, reference),
      label: reference?.label ?? text.trim(),
      project: reference?.project ?? null,
      database: reference?.database ?? null,
      type: reference?.type ?? null,
      titleKey: reference ? null : foldTitle(text),
    });
  }

  /** A description's link, or a function of the day where it depends on what was open then. */
  function resolver(): (description: StoredDescription) => Link | ((day: Day) => Link) {
    const ruleFor = ruleMatcher(listRules(db));
    return ({ id: descriptionId, text, entityId, titleKey }) => {
      if (entityId !== null) return { descriptionId, entityId, matchedBy: 'reference' };
      const rule = ruleFor(text);
      if (rule) return { descriptionId, entityId: rule.entityId, matchedBy: 'rule' };

      const unmatched = { descriptionId, entityId: null, matchedBy: null };
      const candidates = titleKey && settings.HOURBRIDGE_MATCH_TITLES ? candidatesTitled(db, titleKey) : [];
      if (candidates.length === 0) return unmatched;
      return (day) => {
        const [only, another] = openAround(candidates, day);
        if (!only || another) return unmatched;
        return { descriptionId, entityId: saveEntity(db, identityOf(only)), matchedBy: 'title' };
      };
    };
  }

  function relink(descriptions: readonly StoredDescription[]): void {
    const resolve = resolver();
    for (const description of descriptions) {
      const link = resolve(description);
      if (typeof link !== 'function') setLink(db, link, null);
      else for (const day of daysOfDescription(db, description.id)) setLink(db, link(day), day);
    }
  }

  function catchUp(): void {
    const last = built.get();
    // A process with no Fibery settings goes along with one that has them, instead of undoing its links.
    const fiberyHome = (referenceOptions.fiberyHome = ownHome ?? last?.fiberyHome);
    const signature = JSON.stringify([PARSER_VERSION, referenceOptions, settings.HOURBRIDGE_MATCH_TITLES]);
    if (last?.signature === signature) return;
    db.write(() => {
      relink(allDescriptionTexts(db).map(parseAndSave));
      built.set({ signature, ...(fiberyHome && { fiberyHome }) });
    });
  }

  function finder(): LinkFinder {
    catchUp();
    const resolve = resolver();
    const resolved = new Map<string, ReturnType<typeof resolve>>();
    return (text, day) => {
      let link = resolved.get(text);
      if (!link) resolved.set(text, (link = resolve(findDescription(db, text) ?? parseAndSave(text))));
      return typeof link === 'function' ? link(day) : link;
    };
  }

  return { referenceOptions, finder, relink, catchUp };
}
