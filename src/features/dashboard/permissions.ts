import { hasLevel, type Caller } from '../../core/callers.js';
import type { Operation } from '../../surfaces/operations/operation.js';

/** Whether to offer a control. The operation itself still decides. */
export function mayCall(caller: Caller, { access, personal }: Pick<Operation, 'access' | 'personal'>): boolean {
  return hasLevel(caller, access) && (caller.person === undefined || personal === true);
}
