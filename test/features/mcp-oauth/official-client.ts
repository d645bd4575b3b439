/** What an official MCP client keeps between the steps of OAuth. `sentTo` is where it would open a browser. */
export function memoryOf(redirectUrl: string, metadata: object = {}) {
  const kept: { client?: any; tokens?: any; verifier?: string; discovery?: any; sentTo?: URL } = {};
  const authProvider = {
    redirectUrl,
    sdkLogger: { warn: () => undefined },
    clientMetadata: { client_name: 'Sample assistant', redirect_uris: [redirectUrl], ...metadata },
    state: () => 'a-state',
    clientInformation: () => kept.client,
    saveClientInformation: (client: unknown) => void (kept.client = client),
    tokens: () => kept.tokens,
    saveTokens: (tokens: unknown) => void (kept.tokens = tokens),
    codeVerifier: () => kept.verifier!,
    saveCodeVerifier: (verifier: string) => void (kept.verifier = verifier),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: (discovery: unknown) => void (kept.discovery = discovery),
    redirectToAuthorization: (url: URL) => void (kept.sentTo = url),
    invalidateCredentials: () => void (kept.tokens = undefined),
  };
  return { kept, authProvider };
}
