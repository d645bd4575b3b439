import { defineQueries } from '../../engine/reports/query.js';
import { reviewItems } from './items.js';
import { replay } from './replay.js';
import { findWork } from './search.js';

export const QUERIES = defineQueries(import.meta.url, { reviewItems, replay, findWork });
