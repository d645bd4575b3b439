import { AppBridge, PostMessageTransport } from '@modelcontextprotocol/ext-apps/app-bridge';

// The page of an assistant, on the SDK's own bridge. It is bundled, and runs in Chromium.

/** What the MCP Apps specification has a host enforce on a view that declares no origins. */
const POLICY =
  "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; " +
  "img-src 'self' data:; media-src 'self' data:; connect-src 'none'";

async function openView(html: string, theme?: 'light' | 'dark') {
  const frame = document.body.appendChild(document.createElement('iframe'));
  frame.sandbox.add('allow-scripts');
  frame.title = 'View';
  frame.style.cssText = 'display:block;width:100%;border:0';
  document.body.style.margin = '0';

  const bridge = new AppBridge(null, { name: 'test', version: '1' }, {}, { hostContext: { theme } });
  bridge.addEventListener('sizechange', ({ height }) => (frame.style.height = `${height}px`));
  const initialized = new Promise((resolve) => bridge.addEventListener('initialized', resolve));
  await bridge.connect(new PostMessageTransport(frame.contentWindow!, frame.contentWindow!));
  frame.srcdoc = html.replace('<head>', `<head><meta http-equiv="content-security-policy" content="${POLICY}">`);
  await initialized;
  Object.assign(window, { bridge });
}

Object.assign(window, { openView });
