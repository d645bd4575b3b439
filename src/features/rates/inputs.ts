// What `loadRateInputs` gives to other features.
export { readPrice } from './price.js';
export { findProjectOf } from './scope.js';
