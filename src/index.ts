export { createApp, type App, type AppOptions } from './app.js';
export { loadConfig, type Config, type ConfigSources } from './config.js';
export type { EntityIdentity } from './core/entities.js';
export { AppError, type ErrorCode } from './core/errors.js';
export { formatReference, parseReference, type Reference, type ReferenceOptions } from './core/references.js';
