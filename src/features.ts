import * as listed from './features/index.js';
import type { Feature } from './surfaces/feature.js';
// A bare import survives in the declarations, and with it the settings that features add to `Settings`.
import './features/index.js';

export const FEATURES: readonly Feature[] = Object.values(listed).sort((a, b) => a.order - b.order);
