import { AppError } from '../../core/errors.js';

/** A proxy or a certificate stopped the request on its way, so it surely had no effect. */
export class NotSent extends AppError {
  /** Whether another try may get through with nothing changed. */
  readonly isPassing: boolean;

  constructor(message: string, { isPassing = false } = {}) {
    super('API_ERROR', message, { retryAfterSeconds: 30 });
    this.isPassing = isPassing;
  }
}
