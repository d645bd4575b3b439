import type { FakeReply } from '../../fakes/http.js';
import { isReport, type FakeToggl } from '../../fakes/toggl.js';

/** Keeps Toggl from answering until the function it returns is called. From then on it gives `reply`, or its own. */
export function hold(toggl: FakeToggl, when = isReport) {
  let release: (reply?: FakeReply) => void = () => undefined;
  const released = new Promise<FakeReply | undefined>((resolve) => (release = resolve));
  toggl.intercept(async (request, proceed) => (when(request) ? await released : undefined) ?? proceed());
  return release;
}
