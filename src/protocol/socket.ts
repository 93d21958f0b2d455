// Constants of the WebSocket handshake. Free of imports, so that a browser bundle stays small.

export const SUBPROTOCOL = 'tailwatch';

/** A browser cannot set headers, so it offers its token as a second subprotocol: this, then the token in base64url. */
export const TOKEN_SUBPROTOCOL_PREFIX = 'bearer.';

export const CLOSE_CODES = { goingAway: 1001, refused: 1008, tryAgainLater: 1013 } as const;
