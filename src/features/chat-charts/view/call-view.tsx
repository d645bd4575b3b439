import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import type { EntityReport } from '../../../engine/reports/entity-report.js';
import type { Call } from './call.js';
import { EntityTime } from './entity-time.js';
import type { ReportData } from './rows.js';
import { TimeReport } from './time-report.js';

function Problem({ text }: { text: string }): VNode {
  return (
    <div class="notice bad" role="alert">
      <strong>There are no figures to show.</strong>
      <p>{text}</p>
    </div>
  );
}

export function CallView({ call: { input, answer } }: { call: Call }): VNode {
  const hasFailed = Boolean(useErrorBoundary()[0]);
  if (hasFailed) return <Problem text="This answer cannot be drawn. The assistant has it all the same." />;
  if (!answer) {
    return (
      <p class="progress hint" role="status">
        <progress aria-label="Waiting" /> Adding up the hours…
      </p>
    );
  }
  if ('problem' in answer) return <Problem text={answer.problem} />;
  // A client need not say which tool was called.
  const { data, metadata } = answer;
  return 'stored_totals' in data ? (
    <EntityTime data={data as EntityReport} metadata={metadata} input={input} />
  ) : (
    <TimeReport data={data as ReportData} metadata={metadata} input={input} />
  );
}
