import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import type { Command } from 'commander';
import { AppError } from '../../core/errors.js';
import { listed } from '../../core/names.js';
import { readableSummary } from '../../engine/reports/exports/readable.js';
import { assemblyOf, type Assembly } from '../../surfaces/cli/assembly.js';
import { addCommand } from '../../surfaces/cli/flags.js';
import { headingOf } from '../../surfaces/cli/heading.js';
import { paint, printResult, tell, tellWarnings } from '../../surfaces/cli/output.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { describeAssistantSettings, mcpServerEntry, type McpServerEntry } from './assistant-settings.js';
import { firstReport, type FirstReport } from './first-report.js';
import { addAnswerFlags, type InitFlags } from './flags.js';
import { createQuestions } from './questions.js';
import { createSession, type Session } from './session.js';
import { connectDigest } from './steps/digest.js';
import { connectFibery } from './steps/fibery.js';
import { connectTodoist } from './steps/todoist.js';
import { connectToggl } from './steps/toggl.js';
import { openTerminal } from './terminal.js';

const STEPS = [connectToggl, connectFibery, connectTodoist, connectDigest];
/** An assistant runs no server. */
const SERVER_ONLY = new Set(['PORT', 'HOURBRIDGE_HOST', 'LOG_LEVEL']);

async function askAndSave(assembly: Assembly, path: string, flags: InitFlags): Promise<Session> {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
    throw new AppError('INVALID_PARAMS', `${path} is not a file. Name one for the settings with --env-file.`);
  }
  const terminal = flags.input && process.stdin.isTTY && process.stderr.isTTY ? openTerminal() : undefined;
  try {
    const session = createSession(assembly, path, createQuestions(terminal));
    // A bad setting that no answer would replace must show now, and not as the fault of a good token.
    tellWarnings(session.configWith({ TOGGL_API_TOKEN: '', TOGGL_WORKSPACE_ID: '' }).warnings);
    tell(`The answers go into ${resolve(path)}. Whatever else it holds is kept.`);
    for (const step of STEPS) await step(session, flags);
    return session;
  } finally {
    terminal?.close();
  }
}

/** An assistant gets the file, but neither this shell's variables nor its folder. */
function assistantWarnings(assembly: Assembly, path: string): string[] {
  const { values } = assembly.readSettings({ envFile: path });
  const inFile = assembly.readSettings({ env: {}, envFile: path }).values;
  const unseen = Object.keys(values).filter((name) => values[name] && !inFile[name] && !SERVER_ONLY.has(name));
  return [
    unseen.length > 0 &&
      `An assistant may not see ${listed(unseen)}, since ${path} does not have what the environment does.`,
    values.HOURBRIDGE_DB !== undefined &&
      !isAbsolute(values.HOURBRIDGE_DB) &&
      'HOURBRIDGE_DB is a relative path, so an assistant would start a database of its own. Make it a full path.',
  ].filter((warning) => typeof warning === 'string');
}

function render({ lastWeek }: FirstReport, entry: McpServerEntry, { envFile }: InitFlags): string {
  const serve = envFile
    ? `\`hourbridge serve --env-file ${envFile}\``
    : '`hourbridge serve`, or `npm start` in a clone';
  const report = lastWeek && [
    `${paint('bold', 'Last week')}, ${headingOf(lastWeek.metadata ?? {})}`,
    renderTable(readableSummary(lastWeek.data, ['user'])),
  ];
  const parts = [
    ...(report ?? []),
    `${paint('bold', 'The dashboard')}\nRun ${serve}.`,
    `${paint('bold', 'An assistant')}\n${describeAssistantSettings(entry)}`,
  ];
  return `\n${parts.join('\n\n')}`;
}

async function run(_flags: unknown, command: Command): Promise<void> {
  const [assembly, flags] = [assemblyOf(command), command.optsWithGlobals<InitFlags>()];
  const path = flags.envFile ?? '.env';
  const session = await askAndSave(assembly, path, flags);
  const report = await session.withApp({}, firstReport);

  const { lastWeek, checks } = report;
  const entry = mcpServerEntry(path);
  const data = {
    env_file: resolve(path),
    saved: session.saved(),
    last_week: lastWeek?.data.totals ?? null,
    checks,
    mcp_server: entry,
  };
  const warnings = new Set([...(lastWeek?.metadata?.warnings ?? []), ...assistantWarnings(assembly, path)]);
  for (const { name, status, message } of checks) {
    if ((status === 'failed' || status === 'warning') && !warnings.has(message)) warnings.add(`${name}: ${message}`);
  }
  printResult({ data, metadata: { ...lastWeek?.metadata, warnings: [...warnings] } }, flags, () =>
    render(report, entry, flags),
  );
  if (checks.some(({ status }) => status === 'failed')) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = addCommand(
    program,
    'init',
    'Connect Toggl, the planners and the digest, and save the settings in .env',
    [
      'init',
      'init --no-input --workspace 1234567 --fibery-url acme.fibery.io --proposals',
      'init --env-file team.env --no-fibery --no-todoist --digest slack',
    ],
  );
  addAnswerFlags(command).action(run);
}
