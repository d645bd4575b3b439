import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { AppError, systemCode } from './core/errors.js';
import { parseEnvFile } from './core/settings/env-file.js';
import {
  commonSettings,
  isSecretSetting,
  type Config,
  type ConfigSources,
  type Settings,
  type WrittenSettings,
} from './core/settings/index.js';
import { proxySettings } from './core/settings/proxy.js';
import { unknownSettings } from './core/settings/unknown-settings.js';
import { FEATURES } from './features.js';

export type { ConfigSources };

type Environment = Record<string, string | undefined>;

export const settingsSchema = z
  .object({
    ...commonSettings,
    ...Object.fromEntries(FEATURES.flatMap(({ settings = {} }) => Object.entries(settings))),
  })
  .superRefine((settings, context) =>
    FEATURES.forEach((feature) => feature.checkSettings?.(settings as Settings, context)),
  );

function readEnvFile(path: string | undefined): Environment {
  try {
    return parseEnvFile(readFileSync(path ?? '.env'), path ?? '.env');
  } catch (error) {
    const code = systemCode(error);
    if (error instanceof AppError || code === undefined) throw error;
    // A Python virtual environment is often a folder of that name.
    if (path === undefined && (code === 'ENOENT' || code === 'EISDIR')) return {};
    throw new AppError('INVALID_PARAMS', `Cannot read the settings file ${path ?? '.env'} (${code}).`);
  }
}

function dataFolder(env: Environment): string {
  const home = env.HOME ?? homedir();
  if (env.XDG_DATA_HOME) return join(env.XDG_DATA_HOME, 'hourbridge');
  if (process.platform === 'win32') return join(env.LOCALAPPDATA ?? home, 'hourbridge');
  return join(home, process.platform === 'darwin' ? 'Library/Application Support' : '.local/share', 'hourbridge');
}

/** An empty value counts as not set. */
export function readSettings({ env = process.env, envFile, overrides = {} }: ConfigSources = {}): WrittenSettings {
  const file = envFile === null ? {} : readEnvFile(envFile);
  const values: Environment = {};
  for (const name of Object.keys(settingsSchema.shape)) {
    // As in curl, a proxy variable may be in lower case, and that one wins.
    const lower = name in proxySettings ? env[name.toLowerCase()] : undefined;
    const given = name in overrides ? [overrides[name]] : [lower, env[name], file[name]];
    values[name] = given.map((value) => value?.trim()).find(Boolean);
  }
  return { values, warnings: [...unknownSettings(file, values, envFile ?? '.env'), ...unknownSettings(env, values)] };
}

/** Reads and checks the settings. */
export function loadConfig(sources: ConfigSources = {}): Config {
  const { values, warnings } = readSettings(sources);
  const result = settingsSchema.safeParse(values);
  if (result.success)
    return { ...(result.data as Settings), dataFolder: dataFolder(sources.env ?? process.env), warnings };
  const problems = result.error.issues.map(({ path, message }) => {
    const name = String(path[0]);
    // An address may have been given with a password in it.
    const value = values[name];
    const hidden = value === undefined || isSecretSetting(name) || value.includes('@');
    return `${name} must be ${message}${hidden ? '' : `, not ${JSON.stringify(value)}`}.`;
  });
  // A misspelt name may be why a setting is missing.
  throw new AppError('INVALID_PARAMS', [...problems, ...warnings].join('\n'));
}
