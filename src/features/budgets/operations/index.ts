import { getBudget } from './get-budget.js';
import { getBudgets } from './get-budgets.js';
import { removeBudget } from './remove-budget.js';
import { setBudget } from './set-budget.js';

export const budgetOperations = [getBudgets, getBudget, setBudget, removeBudget];
