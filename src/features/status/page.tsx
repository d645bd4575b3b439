import type { VNode } from 'preact';
import { plural } from '../../core/text.js';
import { VERSION } from '../../core/version.js';
import { Card, Empty } from '../../surfaces/web/controls.js';
import type { Status } from './gather.js';
import { HistoryCard, JobsCard, QuotaCard } from './mirror-cards.js';
import { capitalised, CheckList, Row } from './rows.js';
import type { Wording } from './wording.js';

interface Props {
  status: Status;
  isChecking: boolean;
  words: Wording;
}

function Problems({ status: { problems, checks, mirror }, words }: Props): VNode | null {
  if (problems.length > 0) {
    return (
      <Card title={plural(problems.length, 'problem')}>
        <CheckList checks={problems} words={words} />
      </Card>
    );
  }
  if (mirror?.source !== 'api') return null;
  return (
    <p class={checks?.isCurrent ? 'notice good' : 'notice'} role="status">
      No problem is known{checks?.isCurrent ? '.' : ', but the checks have not been run with these settings.'}
    </p>
  );
}

function ChecksCard({ status: { checks }, isChecking, words }: Props): VNode {
  const button = (
    <form method="post" action="/status/checks">
      <button class={checks?.isCurrent ? 'button' : 'button primary'} disabled={isChecking}>
        {isChecking ? 'Checking…' : 'Run the checks'}
      </button>
    </form>
  );
  return (
    <Card title="Checks" aside={button}>
      <p class="hint">
        These are the checks of <code>hourbridge doctor</code>.{' '}
        {checks ? `They last ran ${words.ago(checks.at)}` : 'They have not been run yet'}
        {checks?.isCurrent === false && <strong>, with other settings than this server has</strong>}. A run uses two
        requests of the Toggl quota, and opening this page uses none.
      </p>
      {checks && <CheckList checks={checks.checks} words={words} />}
    </Card>
  );
}

export function StatusPage(props: Props): VNode {
  const { words, status } = props;
  const { mirror, jobs, sections } = status;
  return (
    <>
      <div class="toolbar">
        <div class="heading">
          <h1>Status</h1>
          <p class="freshness">
            <span>hourbridge {VERSION}</span>
            {mirror?.workspace_id && <span>Toggl workspace {mirror.workspace_id}</span>}
            <span>Times in {words.timeZone}</span>
          </p>
        </div>
      </div>
      <Problems {...props} />
      {mirror?.source === 'api' ? (
        <div class="columns status">
          <ChecksCard {...props} />
          <div class="stack">
            <HistoryCard mirror={mirror} words={words} />
            <QuotaCard mirror={mirror} words={words} />
            <JobsCard jobs={jobs} words={words} />
            {sections.map(({ name, facts }) => (
              <Card title={capitalised(name.replaceAll('_', ' '))}>
                <ul class="items">
                  {facts.map(([fact, text]) => (
                    <Row name={fact} text={words.say(text)} />
                  ))}
                </ul>
              </Card>
            ))}
          </div>
        </div>
      ) : (
        <Empty title="Toggl is not connected">
          <p>
            Run <code>hourbridge init</code> to connect your team, and start the server again. This page then shows the
            checks, the history, the quota and the jobs.
          </p>
        </Empty>
      )}
    </>
  );
}
