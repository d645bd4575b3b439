import type { TogglTask } from '../../core/entries.js';
import { fiberyWorkspaceOf, type FiberyHome } from '../../core/reference-urls.js';
import { parseReference, type ReferenceOptions } from '../../core/references.js';
import type { Settings } from '../../core/settings/index.js';
import { foldTitle } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import {
  allDescriptionTexts,
  descriptionsOpenToRules,
  descriptionsUnderTasks,
  findDescription,
  saveDescription,
  saveTaskName,
  taskNamed,
  type StoredDescription,
} from '../../store/descriptions.js';
import { isTypeProject, saveEntity } from '../../store/entities.js';
import { occasionsOf, setLink, type LinkFinder } from '../../store/entries.js';
import { listRules, type LinkRule } from '../../store/link-rules.js';
import { metaSlot } from '../../store/meta.js';
import type { Stamps } from '../../store/stamps.js';
import { createResolver } from './resolver.js';

/** Raise this when `parseReference` or `foldTitle` reads some text differently, so that stored links are rebuilt. */
const PARSER_VERSION = 2;
const SLOT = 'links';

/** Decides which entity an entry belongs to, by the strongest evidence that it has. */
export interface Linker {
  referenceOptions: ReferenceOptions;
  /** For one write transaction. */
  finder: () => LinkFinder;
  /** Reads and links these descriptions again. Call it in the transaction that changed what they mean. */
  relink(descriptions: readonly StoredDescription[]): void;
  /** The same for those that the rules can decide. `removed` is a rule that has just gone. */
  applyRules(removed?: LinkRule): void;
  /** Rebuilds every link if they were made under other settings or by another parser, and says what they are built under. */
  catchUp(): Stamps;
}

function fiberyHomeOf({ FIBERY_URL, FIBERY_WORKSPACE }: Settings): FiberyHome | undefined {
  if (!FIBERY_URL) return undefined;
  const { host } = new URL(FIBERY_URL);
  return { host, workspace: FIBERY_WORKSPACE ?? fiberyWorkspaceOf(host) ?? host };
}

export function createLinker(db: Database, settings: Settings): Linker {
  const built = metaSlot<{ signature: string; fiberyHome?: FiberyHome }>(db, SLOT);
  const ownHome = fiberyHomeOf(settings);
  const referenceOptions = { bareIds: settings.HOURBRIDGE_BARE_IDS, fiberyHome: ownHome ?? built.get()?.fiberyHome };

  function parseAndSave(text: string): StoredDescription {
    const reference = parseReference(text, referenceOptions);
    const referenceId = reference && saveEntity(db, reference);
    const form = (reference ?? parseReference(text, { ...referenceOptions, bareIds: true }))?.form;
    return saveDescription(db, text, {
      referenceId,
      label: reference?.label ?? text.trim(),
      project: (referenceId && isTypeProject(db, referenceId) ? reference.type : reference?.project) ?? null,
      database: reference?.database ?? null,
      type: reference?.type ?? null,
      titleKey: form === undefined || form === 'bare' ? foldTitle(text) : null,
      hasId: Number(form === 'bare'),
    });
  }

  function relinkParsed(descriptions: readonly StoredDescription[]): void {
    const resolve = createResolver(db, settings);
    for (const description of descriptions) {
      const link = resolve(description);
      if (typeof link !== 'function') setLink(db, link);
      else for (const occasion of occasionsOf(db, description.id)) setLink(db, link(occasion), occasion);
    }
  }

  function catchUp(): Stamps {
    const last = built.get();
    // A process with no Fibery settings goes along with one that has them, instead of undoing its links.
    const fiberyHome = (referenceOptions.fiberyHome = ownHome ?? last?.fiberyHome);
    const signature = JSON.stringify([PARSER_VERSION, referenceOptions, settings.HOURBRIDGE_MATCH_TITLES]);
    if (last?.signature !== signature) {
      db.write(() => {
        relinkParsed(allDescriptionTexts(db).map(parseAndSave));
        built.set({ signature, ...(fiberyHome && { fiberyHome }) });
      });
    }
    return { [SLOT]: signature };
  }

  function finder(): LinkFinder {
    catchUp();
    const resolve = createResolver(db, settings);
    const resolved = new Map<string, ReturnType<typeof resolve>>();
    const noted = new Set<number>();
    const stored = (text: string): StoredDescription => findDescription(db, text) ?? parseAndSave(text);

    function noteTask({ id, name }: TogglTask): void {
      if (name === null || noted.has(id)) return;
      noted.add(id);
      const after = stored(name);
      if (taskNamed(db, id)?.id === after.id) return;
      saveTaskName(db, id, after.id);
      resolved.clear();
      relinkParsed(descriptionsUnderTasks(db, [after.id]));
    }
    return {
      noteTask,
      linkOf({ description, day, task }) {
        if (task) noteTask(task);
        let link = resolved.get(description);
        if (!link) resolved.set(description, (link = resolve(stored(description))));
        return typeof link === 'function' ? link({ day, taskId: task?.id ?? null }) : link;
      },
    };
  }

  return {
    referenceOptions,
    finder,
    catchUp,
    relink(descriptions) {
      catchUp();
      const parsed = descriptions.map(({ text }) => parseAndSave(text));
      relinkParsed([
        ...parsed,
        ...descriptionsUnderTasks(
          db,
          parsed.map(({ id }) => id),
        ),
      ]);
    },
    applyRules(removed) {
      catchUp();
      const exact = [...listRules(db), ...(removed ? [removed] : [])].filter(({ kind }) => kind === 'exact');
      relinkParsed(
        descriptionsOpenToRules(
          db,
          exact.map(({ pattern }) => pattern),
        ),
      );
    },
  };
}
