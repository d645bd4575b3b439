import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';

export interface McpServerEntry {
  command: string;
  args: string[];
}

/** In full paths, since an assistant starts it from a folder of its own, and often without the shell's PATH. */
export function mcpServerEntry(envFile: string): McpServerEntry {
  const executable = realpathSync(process.argv[1] ?? '');
  // The `--` keeps Node from taking our `--env-file` for its own.
  return { command: process.execPath, args: ['--', executable, 'mcp', '--env-file', resolve(envFile)] };
}

function forShell(word: string): string {
  if (/^[\w@%+:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Neither form holds a secret. */
export function describeAssistantSettings({ command, args }: McpServerEntry): string {
  const words = args.map((word) => JSON.stringify(word)).join(', ');
  return `For Claude Code, run:

  claude mcp add --scope user hourbridge -- ${[command, ...args].map(forShell).join(' ')}

For Claude Desktop or Cursor, paste this into its MCP settings:

  {
    "mcpServers": {
      "hourbridge": {
        "command": ${JSON.stringify(command)},
        "args": [${words}]
      }
    }
  }`;
}
