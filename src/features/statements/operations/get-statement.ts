import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf } from '../../../surfaces/operations/reporting.js';
import { workbookDownload } from '../download.js';
import { gatherStatement } from '../gather.js';
import { statementInput, statementSchema } from '../shapes.js';

export const getStatement = defineOperation({
  name: 'get_statement',
  title: 'Statement for a client',
  description:
    "One client's work in a period, by title, from live data or from a closing. It may round the hours, and never shows cost.",
  input: statementInput,
  output: statementSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/statements' },

  async run(input, context) {
    const { statement, freshness } = await gatherStatement(input, context);
    return { data: statement, metadata: metadataOf(freshness, statement.totals.entries) };
  },

  download: {
    formats: ['xlsx'],
    async run(input, _format, context) {
      const { statement, freshness } = await gatherStatement(input, context);
      return workbookDownload(statement, freshness);
    },
  },
});
