import type { VNode } from 'preact';

export interface MoneyView {
  isAllowed: boolean;
  isShown: boolean;
}

export function AmountsSwitch({ path, isAllowed, isShown }: MoneyView & { path: string }): VNode | null {
  return isAllowed ? (
    <a class="button" href={isShown ? path : `${path}?amounts=true`}>
      {isShown ? 'Hide' : 'Show'} amounts
    </a>
  ) : null;
}
