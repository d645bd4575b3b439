// Other features add sections to the digest, and may need any of the services.
export type { Services as DigestServices } from '../../surfaces/operations/services.js';
