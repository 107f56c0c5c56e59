export const ERRORS = {
  INVALID_JSON: { status: 400, meaning: 'The body is not JSON' },
  INVALID_REQUEST: { status: 400, meaning: 'A key is unknown or missing, or a value has the wrong form' },
  LIMIT_EXCEEDED: { status: 400, meaning: 'The request passes one of the configured limits' },
  UNAUTHORIZED: { status: 401, meaning: 'The token is missing, unknown, expired or revoked' },
  FORBIDDEN: { status: 403, meaning: 'No grant of the caller allows this' },
  NOT_FOUND: { status: 404, meaning: 'There is no such route or resource' },
  METHOD_NOT_ALLOWED: { status: 405, meaning: 'The route does not take this method' },
  REQUEST_TIMEOUT: { status: 408, meaning: 'The request did not arrive in time' },
  ALREADY_EXISTS: { status: 409, meaning: 'The id, number or key is taken' },
  CONFLICT: { status: 409, meaning: 'The resource has changed since the given ETag' },
  PAYLOAD_TOO_LARGE: { status: 413, meaning: 'The body passes the size limit' },
  HEADERS_TOO_LARGE: { status: 431, meaning: 'The URL and headers pass 128 KB' },
  CANCELLED: { status: 499, meaning: 'The client hung up' },
  INTERNAL_ERROR: { status: 500, meaning: 'A fault in Ordna; the log has it under the request id' },
  SERVICE_UNAVAILABLE: { status: 503, meaning: 'A service or NATS does not answer' },
  DATABASE_UNAVAILABLE: { status: 503, meaning: 'PostgreSQL does not answer' },
  OVERLOADED: { status: 503, meaning: 'Ordna is shedding load; try again shortly' },

  // Graph
  INVALID_QUERY: { status: 400, meaning: 'The parts of a navigation do not fit together' },
  INVALID_FILTER: {
    status: 400,
    meaning: 'A filter cannot be parsed, or compares values of different types',
  },
  INVALID_ORDER_BY: {
    status: 400,
    meaning: 'An ordering cannot be parsed, or names a field that cannot be sorted',
  },
  INVALID_CURSOR: { status: 400, meaning: 'A cursor is damaged, or comes from another ordering' },
  UNKNOWN_NODE: { status: 400, meaning: 'The model has no such node' },
  UNKNOWN_EDGE: { status: 400, meaning: 'The model has no such set or edge' },
  UNKNOWN_FIELD: { status: 400, meaning: 'The node has no such field' },
  NO_SEARCHABLE_FIELDS: { status: 400, meaning: 'No indexed field is in the scope of a phrase' },
  FIELD_INDEX_NOT_READY: { status: 409, meaning: 'The index of a dynamic field is still being built' },

  // Changes
  CURSOR_EXPIRED: { status: 410, meaning: 'The feed cannot go on from this cursor; start again without one' },
  ADDRESS_NOT_ALLOWED: {
    status: 400,
    meaning: "A webhook's address is not public, and ORDNA_WEBHOOK_ALLOW does not list it",
  },

  // Search
  NO_SEARCH_INDEX: { status: 404, meaning: 'The node has no search index of its own' },
  INDEX_BEHIND: { status: 503, meaning: 'The search index did not reach the requested position in time' },
  SEARCH_UNAVAILABLE: { status: 503, meaning: 'The search engine does not answer, or has lost the index' },

  // Actors
  INVALID_MESSAGE_BODY: { status: 400, meaning: 'A message is unknown, malformed, or not possible now' },
  INVALID_COMMAND: { status: 400, meaning: 'A command is unknown, malformed, or not possible now' },
  UNDEFINED_ASSET_TYPE: { status: 400, meaning: 'The registry defines no such asset type' },
  UNDEFINED_TICKET_TYPE: { status: 400, meaning: 'The registry defines no such ticket type' },
  UNDEFINED_ITEM_TYPE: { status: 400, meaning: "The actor's type has no such item type" },
  UNDEFINED_RELATION: { status: 400, meaning: "The actor's type has no such relation" },
  INSUFFICIENT_BALANCE: { status: 400, meaning: 'A refund exceeds the charged balance' },
  DUPLICATE_ID: { status: 409, meaning: 'The id of a new delivery, order line or item is taken' },
  IDEMPOTENCY_KEY_REUSED: { status: 422, meaning: 'The Idempotency-Key was used for another request' },

  // Registry
  INVALID_REGISTRY_VALUE: { status: 400, meaning: 'The value does not fit a key that Ordna reads' },
  REGISTRY_KEY_IN_USE: {
    status: 409,
    meaning: 'Other keys or stored actors depend on what would be removed',
  },

  // Identity
  INVALID_ACE: { status: 400, meaning: 'An entry of an ACL or a scope is malformed' },
  UNKNOWN_ROLE: { status: 400, meaning: 'There is no role with that key' },
  WEAK_PASSWORD: { status: 400, meaning: 'The new password breaks a password rule' },
  INVALID_RESET_TOKEN: { status: 400, meaning: 'The link to reset a password is unknown, expired or used' },
  INVALID_CREDENTIALS: { status: 401, meaning: 'The e-mail address or the password is wrong' },
  SECOND_FACTOR_REQUIRED: {
    status: 401,
    meaning: 'Send the request again with `code`, from the second factor',
  },
  INVALID_CODE: { status: 401, meaning: 'The code of the second factor is wrong, or has been used' },
  WRONG_CODE: {
    status: 403,
    meaning: 'The code, given to change the second factor, is wrong or has been used',
  },
  SECOND_FACTOR_SETUP_REQUIRED: {
    status: 403,
    meaning: 'A role requires a second factor, which must be set up first',
  },
  SIGN_IN_REFUSED: { status: 403, meaning: "The answer of a company's provider does not admit the person" },
  WRONG_PASSWORD: {
    status: 403,
    meaning: 'The current password, given to change it or the second factor, is wrong',
  },
  ACCOUNT_SUSPENDED: { status: 403, meaning: 'The password is right, but the principal is suspended' },
  PASSWORD_CHANGE_REQUIRED: { status: 403, meaning: 'The session must change its temporary password first' },
  EMAIL_NOT_UNIQUE: { status: 409, meaning: 'Another principal has the e-mail address' },
  PHONE_NOT_UNIQUE: { status: 409, meaning: 'Another principal has the phone number' },
  LAST_OWNER: { status: 409, meaning: 'The change would leave no active owner' },
  PRECONDITION_REQUIRED: { status: 428, meaning: 'The request needs an ETag, in If-Match or as `etag`' },
  TOO_MANY_ATTEMPTS: {
    status: 429,
    meaning: 'Too many wrong passwords or codes; Retry-After says when to try again',
  },
  PROVIDER_UNAVAILABLE: {
    status: 502,
    meaning: "A company's provider does not answer as OpenID Connect asks",
  },

  // Signals
  RESERVED_SIGNAL_KEY: { status: 403, meaning: 'Only Ordna itself reports under this prefix' },
} satisfies Record<string, { status: number; meaning: string }>;

export type ErrorCode = keyof typeof ERRORS;
