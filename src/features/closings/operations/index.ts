import { createClosing } from './create-closing.js';
import { getClosing } from './get-closing.js';
import { listClosings } from './list-closings.js';
import { removeClosing } from './remove-closing.js';

export const closingOperations = [createClosing, listClosings, getClosing, removeClosing];
