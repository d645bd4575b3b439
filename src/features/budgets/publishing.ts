// What `loadBudgets` gives to other features.
export { getBudget } from './operations/get-budget.js';
export { balanceText, describeBudget, formatQuantity, formatRound, outlookText } from './wording.js';
