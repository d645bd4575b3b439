import { getStatement } from './get-statement.js';
import { listStatementLinks } from './list-statement-links.js';
import { revokeStatementLink } from './revoke-statement-link.js';
import { shareStatement } from './share-statement.js';

export const statementOperations = [getStatement, shareStatement, listStatementLinks, revokeStatementLink];
