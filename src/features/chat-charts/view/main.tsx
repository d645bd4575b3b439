import { App, type McpUiHostContext } from '@modelcontextprotocol/ext-apps';
import { render } from 'preact';
import { answerIn, type Call } from './call.js';
import { CallView } from './call-view.js';

// The entry of the bundle. It runs in the client's sandboxed frame, and never on the server.

const main = document.querySelector('main') ?? document.body;

/** The dashboard's styles follow the system. A chat has a theme of its own, which then decides instead. */
const darkRules = Array.from(document.styleSheets)
  .flatMap((sheet) => Array.from(sheet.cssRules))
  .filter((rule) => rule instanceof CSSMediaRule)
  .filter((rule) => rule.conditionText.includes('prefers-color-scheme: dark'));

function applyTheme({ theme }: McpUiHostContext = {}): void {
  if (!theme) return;
  document.documentElement.style.colorScheme = theme;
  for (const { media } of darkRules) media.mediaText = theme === 'dark' ? 'all' : 'not all';
}

let call: Call = { input: {} };
let hasInput = false;
let draws = 0;

function show(next: Call): void {
  call = next;
  // A new key starts afresh, so that nothing of an earlier answer can stay on the page.
  render(<CallView key={draws++} call={call} />, main);
}

const app = new App({ name: 'hourbridge-charts', version: '1' });
app.addEventListener('toolinput', ({ arguments: input = {} }) => {
  // A second input is a new call. The first may merely be late.
  show(hasInput ? { input } : { ...call, input });
  hasInput = true;
});
app.addEventListener('toolresult', (result) => show({ ...call, answer: answerIn(result) }));
app.addEventListener('toolcancelled', () => show({ ...call, answer: { problem: 'The call was cancelled.' } }));
app.addEventListener('hostcontextchanged', applyTheme);

show(call);
await app.connect();
applyTheme(app.getHostContext());
