import type { Operation } from '../../../surfaces/operations/operation.js';
import { getTogglAggregatedData } from './get-toggl-aggregated-data.js';
import { parseReferenceTool } from './parse-reference.js';

export const assistantOperations: readonly Operation[] = [getTogglAggregatedData, parseReferenceTool];
