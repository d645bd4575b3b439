import type { ComponentChildren, VNode } from 'preact';
import { z } from 'zod';

export const decisionField = z.enum(['approve', 'deny']);

interface ConsentProps {
  title: string;
  action: string;
  /** The request, which the form sends back beside the `decision`. */
  fields: Record<string, string | undefined>;
  /** How to undo an approval. */
  hint: ComponentChildren;
  children: ComponentChildren;
}

/** The page on which someone lets another program in by OAuth. */
export function ConsentForm({ title, action, fields, hint, children }: ConsentProps): VNode {
  return (
    <form class="card stack" method="post" action={action}>
      <h1>{title}</h1>
      {children}
      {Object.entries(fields).map(
        ([name, value]) => value !== undefined && <input type="hidden" name={name} value={value} />,
      )}
      <div class="row">
        <button class="button primary" name="decision" value="approve">
          Approve
        </button>
        <button class="button" name="decision" value="deny">
          Deny
        </button>
      </div>
      <p class="hint">{hint}</p>
    </form>
  );
}
