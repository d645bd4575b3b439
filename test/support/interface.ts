import { FEATURES } from '../../src/features.js';
import { operationsOf } from '../../src/surfaces/feature.js';
import { describeApi } from '../../src/surfaces/http/openapi.js';

export const OPERATIONS = await operationsOf(FEATURES);

export const openApiDocument = () => describeApi(OPERATIONS);
