import { createInterface } from 'node:readline';
import { inTurns, printAtMost } from './measure.js';
import { baseline, MAIN, start, type Env } from './processes.js';

const clientInfo = { name: 'bench', version: '1.0.0' };

async function timeToToolList(script: string, args: string[], env: Env) {
  const began = performance.now();
  const { child, ended } = start(script, args, env);
  const send = (message: object) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  send({ id: 1, method: 'initialize', params: { protocolVersion: '2025-11-25', capabilities: {}, clientInfo } });
  for await (const line of createInterface(child.stdout)) {
    const { id, result } = JSON.parse(line);
    if (id === 2 && result.tools.length > 0) break;
    send({ method: 'notifications/initialized' });
    send({ id: 2, method: 'tools/list' });
  }
  const ms = performance.now() - began;
  child.stdin.end();
  await ended;
  return ms;
}

export async function benchMcp(env: Env) {
  // With a Todoist token every tool is listed. Listing them sends no request.
  const everything = { ...env, TODOIST_API_TOKEN: 'invented', TODOIST_BASE_URL: env.TOGGL_BASE_URL! };
  const [ours, oneTool] = await inTurns(11, [
    () => timeToToolList(MAIN, ['mcp'], everything),
    () => timeToToolList(baseline('one-tool'), [], {}),
  ]);
  printAtMost('`hourbridge mcp`, from start to tool list', ours!, oneTool!, 'ms', 2);
}
