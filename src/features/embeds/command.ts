import type { Command } from 'commander';
import { createEmbed } from './operations/create-embed.js';
import type { EmbedShape } from './operations/embed-shape.js';
import { listEmbeds } from './operations/list-embeds.js';
import { revokeEmbed } from './operations/revoke-embed.js';
import { addCommand, addInputFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderFacts, renderTable } from '../../surfaces/cli/table.js';

const OPTIONS = { needsDatabase: true };

function describeQuery({ query }: EmbedShape): string {
  return Object.entries(query)
    .map(([name, value]) => `${name}=${String(value)}`)
    .join(', ');
}

function describeExpiry({ expires_at: at, expired }: EmbedShape): string {
  return at === null ? 'never' : expired ? `${at} (expired)` : at;
}

function renderEmbeds(embeds: EmbedShape[]): string {
  if (embeds.length === 0) return 'There are no embeds. Publish one with `hourbridge embeds create`.';
  return renderTable({
    headings: ['Id', 'Widget', 'Title', 'Shows', 'Created', 'Expires'],
    rows: embeds.map((embed) => {
      const { id, widget, title, created_at: createdAt } = embed;
      return [id, widget, title ?? '', describeQuery(embed), createdAt.slice(0, 10), describeExpiry(embed)];
    }),
  });
}

export function register(program: Command): void {
  const embeds = program.command('embeds').description("Publish widgets for other tools' pages");

  const create = addCommand(embeds, 'create', 'Publish a widget. Its addresses are shown only once', [
    'embeds create --widget people --period this-month',
    'embeds create --widget timeline --period this-year --client "Example Books" --expires-in-days 90',
    'embeds create --widget entity --entity fibery:scrum/task/456',
    'embeds create --widget budget --budget 3',
  ]);
  addInputFlags(create, createEmbed).action(() =>
    runOperation(
      create,
      createEmbed,
      (embed) =>
        renderFacts([
          ['Id', embed.id],
          ['Shows', `${embed.widget}: ${describeQuery(embed)}`],
          ['Expires', describeExpiry(embed)],
          ['Page', embed.url],
          ['Image', embed.image_url],
          ['Data', embed.data_url],
          ['Badge', embed.badge_markdown],
          ['Iframe', embed.iframe],
        ]),
      OPTIONS,
    ),
  );

  const list = addCommand(embeds, 'list', 'List what has been published', ['embeds list']);
  list.action(() => runOperation(list, listEmbeds, renderEmbeds, OPTIONS));

  const revoke = addCommand(embeds, 'revoke <id>', 'End an embed at once', ['embeds revoke 3 --yes']);
  revoke.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `end embed ${id} wherever it has been pasted`);
    return runOperation(revoke, revokeEmbed, (embed) => `Revoked embed ${embed.id}.`, { ...OPTIONS, input: { id } });
  });
}
