import type { VNode } from 'preact';

export function Choice(props: {
  name: string;
  label: string;
  value: string | undefined;
  options: [value: string, label: string][];
}): VNode {
  return (
    <label class="field">
      {props.label}
      <select name={props.name}>
        {props.options.map(([value, label]) => (
          <option value={value} selected={value === props.value}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Why a form was refused, if it was. */
export function Problem({ children }: { children: string | undefined }): VNode | null {
  return children ? (
    <p class="notice bad" role="alert">
      {children}
    </p>
  ) : null;
}
