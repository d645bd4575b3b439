import { defineQueries } from '../../engine/reports/query.js';
import { buildTimesheet } from './build.js';

export const QUERIES = defineQueries(import.meta.url, { buildTimesheet });
