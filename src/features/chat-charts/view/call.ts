import type { Metadata } from '../../../engine/reports/shapes.js';
import type { Failure, Success } from '../../../surfaces/operations/envelope.js';

export interface Report<Data = object> {
  data: Data;
  metadata: Metadata;
}

/** A tool call, as far as the client has told of it. */
export interface Call {
  input: Record<string, unknown>;
  answer?: Report | { problem: string };
}

interface ToolResult {
  content?: { type: string; text?: string }[];
  structuredContent?: unknown;
  isError?: boolean | undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Some clients pass on only the text, and a failure of the client's own has no envelope. */
export function answerIn({ content, structuredContent, isError }: ToolResult): NonNullable<Call['answer']> {
  const text = content?.find(({ type }) => type === 'text')?.text ?? '';
  const envelope = (structuredContent ?? parseJson(text)) as Success<object> | Failure | null | undefined;
  if (envelope?.status === 'success') return { data: envelope.data, metadata: envelope.metadata as Metadata };
  if (envelope?.status === 'error') return { problem: envelope.error.message };
  return { problem: isError && text ? text : 'The answer did not reach the chart whole.' };
}
