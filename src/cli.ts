import type { Command } from 'commander';
import { loadConfig, readSettings } from './config.js';
import { FEATURES } from './features.js';
import type { Assembly } from './surfaces/cli/assembly.js';
import { buildProgram } from './surfaces/cli/program.js';

/** The app and the server are imported on first need, so that `--help` and a mistyped flag need not load them. */
const ASSEMBLY: Assembly = {
  features: FEATURES,
  readSettings,
  loadConfig,
  createApp: async (config, options) => (await import('./app.js')).createApp(config, options),
  startServer: async (app) => (await import('./server.js')).startServer(app),
};

/** With the name of a command, only that one is loaded. */
export function createProgram(only?: string): Promise<Command> {
  return buildProgram(ASSEMBLY, only);
}
