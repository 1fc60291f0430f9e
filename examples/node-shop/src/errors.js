/** A request that the shop turns down. The message is safe to show. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** A call to a provider that gave no usable answer. The message is for the log only. */
export class ProviderError extends Error {
  /**
   * @param {string} message
   * @param {number} [answered] The provider's HTTP status, if it answered.
   */
  constructor(message, answered) {
    super(message);
    this.answered = answered;
  }
}

/**
 * Returns a function for `.catch` that logs a provider's failure and lets any other error through.
 * @param {string} doing
 * @returns {(error: unknown) => void}
 */
export function carryOn(doing) {
  return (error) => {
    if (!(error instanceof ProviderError)) throw error;
    console.error(`${doing}: ${error.message}`);
  };
}

/**
 * @param {any} error
 * @param {import('express').Request} _req
 * @param {import('express').Response} res
 * @param {import('express').NextFunction} _next Express knows an error handler by its four parameters.
 */
export function answerError(error, _req, res, _next) {
  if (error instanceof ProviderError) {
    // Anything but a 2xx makes a provider send its callback again.
    console.error(error.message);
    res.status(503).json({ error: 'The payment provider is not available. Please try again.' });
  } else if (error instanceof Refusal || error.expose) {
    res.status(error.status).json({ error: error.message });
  } else if (error instanceof URIError) {
    res.status(400).json({ error: 'The address is not well formed.' });
  } else {
    console.error(error);
    res.status(500).json({ error: 'Something went wrong.' });
  }
}
