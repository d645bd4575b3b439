import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { nameOfEntity, type Entity } from '../../engine/reports/shapes.js';
import { markFailure } from '../../surfaces/http/errors.js';
import { contextFor, execute, parseInput } from '../../surfaces/operations/operation.js';
import type { Services } from '../../surfaces/operations/services.js';
import { sendPage } from '../../surfaces/web/pages.js';
import { changed, entityHref, href, hrefWith, parseView, type View } from '../../surfaces/web/view.js';
import { addLink, describeTime, removeLink, type linkSchema } from '../links/index.js';

const PAGE = { title: 'Link to an entity', section: '/attention' } as const;
const fields = z.strictObject({ description: z.string(), entity: z.string().trim() });

/** Completes what is typed into any link form on the page. */
export function EntityOptions({ entities }: { entities: Entity[] }): VNode {
  return (
    <datalist id="entities">
      {entities.map((entity) => entity.found !== false && <option value={entity.key}>{nameOfEntity(entity)}</option>)}
    </datalist>
  );
}

interface LinkFormProps {
  view: View;
  description: string;
  candidates?: { key: string; title: string }[];
  entity?: string;
}

export function LinkForm({ view, description, candidates = [], entity }: LinkFormProps): VNode {
  const action = href('/attention/links', changed(view, { limit: view.params.limit }));
  const which = <input type="hidden" name="description" value={description} />;
  return (
    <>
      {candidates.length > 0 && (
        <form class="options" method="post" action={action}>
          {which}
          <p class="hint">Link it to a likely entity</p>
          {candidates.map(({ key, title }) => (
            <button name="entity" value={key}>
              <span class="clamp">{title}</span>
              <span class="hint clip">{key}</span>
            </button>
          ))}
        </form>
      )}
      <form class="fields single" method="post" action={action}>
        {which}
        <label class="field">
          {candidates.length > 0 ? 'Another entity' : 'Entity'}
          <input
            name="entity"
            value={entity}
            list="entities"
            placeholder="Key, reference or URL"
            autocomplete="off"
            required
          />
        </label>
        <p class="hint">Past and future entries with this description will count towards it. Toggl is not changed.</p>
        <button class="button primary">Link to this entity</button>
      </form>
    </>
  );
}

type Moved = Parameters<typeof describeTime>[0];

/** What a rule took is known only as it is added, so the `linked` parameter carries it across the redirect. */
const toLinked = (id: string, { entries, duration_seconds }: Moved): string => `${id}-${entries}-${duration_seconds}`;

export function parseLinked(linked = ''): { id: string; moved: Moved | undefined } {
  const [, id = linked, entries, seconds] = /^(\d+)-(\d{1,12})-(\d{1,12})$/.exec(linked) ?? [];
  return { id, moved: entries ? { entries: Number(entries), duration_seconds: Number(seconds) } : undefined };
}

interface LinkedProps {
  view: View;
  rule: Pick<z.output<typeof linkSchema>, 'id' | 'pattern' | 'entity'>;
  moved: Moved | undefined;
  isComplete?: boolean | undefined;
}

export function Linked({ view, rule, moved, isComplete = true }: LinkedProps): VNode {
  const { id, pattern, entity } = rule;
  const scope = isComplete ? 'over the whole history' : 'of those known so far';
  return (
    <form class="notice good split" method="post" action={href(`/attention/links/${id}/remove`, changed(view, {}))}>
      <p role="status">
        <strong>{pattern}</strong> now counts towards{' '}
        <a href={entityHref(view, entity.key)}>{entity.title ?? entity.key}</a>.
        {moved && ` The rule took ${describeTime(moved)} ${scope}.`}
      </p>
      <button class="button">Undo</button>
    </form>
  );
}

export function linkRoutes(server: FastifyInstance, services: Services): void {
  server.post('/attention/links', { config: { access: addLink.access } }, async ({ query, body, caller }, reply) => {
    const view = parseView('/attention', query);
    const { description, entity } = parseInput(fields, body);
    const back = <a href={hrefWith(view)}>Back to what needs attention</a>;
    try {
      const input = { pattern: description, entity, exact: true };
      const { data, metadata } = await execute(addLink, input, contextFor(services, caller));
      const rule = { ...data, id: String(data.id) };
      const warnings = (metadata?.warnings ?? []).map((warning) => <p class="notice warn">{warning}</p>);
      if (warnings.length === 0 && metadata?.complete) {
        reply.redirect(hrefWith(view, { limit: view.params.limit, linked: toLinked(rule.id, rule.moved) }), 303);
      } else {
        const notice = <Linked view={view} rule={rule} moved={rule.moved} isComplete={metadata?.complete} />;
        sendPage(services, reply, PAGE, [<h1>Linked</h1>, notice, warnings, <p>{back}</p>]);
      }
    } catch (error) {
      if (!(error instanceof AppError) || error.code !== 'INVALID_PARAMS') throw error;
      sendPage(
        services,
        markFailure(reply, error),
        PAGE,
        <section class="card stack sheet">
          <h1>Link “{description}”</h1>
          <p class="notice bad" role="alert">
            {error.message}
          </p>
          <LinkForm view={view} description={description} entity={entity} />
          <p>{back}</p>
        </section>,
      );
    }
    return reply;
  });

  server.post('/attention/links/:id/remove', { config: { access: removeLink.access } }, async (request, reply) => {
    const view = parseView('/attention', request.query);
    await execute(removeLink, request.params, contextFor(services, request.caller));
    return reply.redirect(hrefWith(view), 303);
  });
}
