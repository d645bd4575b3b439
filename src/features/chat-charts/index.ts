import type { Feature } from '../../surfaces/feature.js';

export const chatCharts: Feature = {
  order: 45,
  async mcp() {
    const { registerView } = await import('../../surfaces/mcp/views.js');
    return (server) =>
      registerView(server, {
        name: 'charts',
        title: 'Charts of tracked time',
        tools: ['get_time_report', 'get_entity_time'],
        page: async () => (await import('./page.js')).chartPage(),
      });
  },
};
