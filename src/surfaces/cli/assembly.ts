import type { Command } from 'commander';
import type { Config, ConfigSources, WrittenSettings } from '../../core/settings/index.js';
import type { Feature } from '../feature.js';
import type { Serving } from '../http/serve.js';
import type { App, SourceOptions } from '../operations/services.js';

/** What the command line is given of the assembled program, which it cannot import. */
export interface Assembly {
  features: readonly Feature[];
  readSettings(sources: ConfigSources): WrittenSettings;
  loadConfig(sources: ConfigSources): Config;
  createApp(config: Config, options: SourceOptions): Promise<App>;
  startServer(app: App): Promise<Serving>;
}

const assemblies = new WeakMap<Command, Assembly>();

export function attachAssembly(program: Command, assembly: Assembly): void {
  assemblies.set(program, assembly);
}

export function assemblyOf(command: Command): Assembly {
  const assembly = command.parent ? assemblyOf(command.parent) : assemblies.get(command);
  if (!assembly) throw new Error(`The command ${command.name()} belongs to no program.`);
  return assembly;
}
