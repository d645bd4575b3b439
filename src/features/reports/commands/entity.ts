import type { Command } from 'commander';
import { findEntities } from '../operations/find-entities.js';
import { AppError } from '../../../core/errors.js';
import { addExport, asJson, type Export, type Format } from '../../../surfaces/cli/export.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { execute, type Context, type Operation } from '../../../surfaces/operations/operation.js';
import { getEntityTime } from '../operations/get-entity-time.js';
import { asDocument } from './document.js';
import { entityBlocks, entityListBlocks } from './entity-tables.js';
import { readPages } from './pages.js';

type Input = Record<string, unknown>;

/** The command has the flags of two operations. */
function refuseOtherFlags(input: Input, operation: Operation, reason: string): void {
  const other = Object.keys(input).find((name) => !(name in operation.input.shape));
  if (other) throw new AppError('INVALID_PARAMS', `--${other.replaceAll('_', '-')} ${reason}.`);
}

async function showOne(entity: string, input: Input, format: Format, context: Context): Promise<Export> {
  refuseOtherFlags(input, getEntityTime, 'is for the list of entities. Leave out either it or the entity');
  if ('entity' in input) throw new AppError('INVALID_PARAMS', 'The entity is given twice. Leave out --entity.');
  const { data, metadata = {} } = await execute(getEntityTime, { ...input, entity }, context);
  return format === 'json' ? asJson({ data, metadata }) : asDocument(entityBlocks(data), format, metadata);
}

async function showList(input: Input, format: Format, context: Context): Promise<Export> {
  refuseOtherFlags(input, findEntities, 'is for one entity. Name it, as in `hourbridge entity "its title"`');
  const { rows, data, metadata } = await readPages(input, {
    ask: (given) => execute(findEntities, given, context),
    rowsOf: (page) => page.rows,
    stampOf: (page) => page.total_rows,
  });
  const list = { ...data, rows };
  return format === 'json' ? asJson({ data: list, metadata }) : asDocument(entityListBlocks(list), format, metadata);
}

export function register(program: Command): void {
  const command = addCommand(program, 'entity [entity]', 'Show the time on one entity, or with none named list them', [
    'entity "Checkout redesign" --period all-time',
    'entity "#456 [Scrum] [Task]" --period last-month --user ana',
    'entity --type Task --over-estimate',
    'entity --search "payment form" --assignee ben --done false',
  ]);
  addInputFlags(command, findEntities, [], {
    search: "Words of the title. For one entity, text in its entries' descriptions",
    limit: 'Only this many rows of the list',
  });
  addSourceFlags(addInputFlags(command, getEntityTime, Object.keys(findEntities.input.shape)));
  addExport(command, ['table', 'json', 'md'], (format, context) => {
    const [[entity], input] = [command.args, inputFrom(command)];
    return entity === undefined ? showList(input, format, context) : showOne(entity, input, format, context);
  });
}
