import {
  ApiError,
  graphRoutes,
  isOutage,
  MIN_POSITION_HEADER,
  OPERATION_HEADER,
  type ErrorDescription,
} from '#contracts';
import {
  CloseCode,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  MessageType,
  parseMessage,
  type Message,
  type SubscribeMessage,
} from 'graphql-ws';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import { tokenIn, type Authenticator } from '../authentication/authenticator.js';
import type { SessionWatch } from '../authentication/session-watch.js';
import { refusalOf } from './shared-query.js';
import type { Answer } from './subscriber.js';
import type { SubscriptionLimits } from './subscription-limits.js';
import type { Subscriptions } from './subscriptions.js';

interface SocketServices {
  authenticator: Authenticator;
  subscriptions: Subscriptions;
  limits: SubscriptionLimits;
  onSignedIn(): void;
}

const INIT_MS = 5000;
const CLOSING_MS = 1000;
/** WebSocket's own code for "try again later". A graphql-ws client reconnects after it. */
const TRY_AGAIN = 1013;
const MAX_REASON_CHARACTERS = 120;
/** Answers wait for the client by themselves. This bounds the pongs and errors that a client asks for and never reads. */
const MAX_UNSENT_MESSAGES = 10_000;

/**
 * One connection that speaks graphql-ws. The library's own server would parse each answer, and serialize it again for
 * every subscriber, so only its message format is used.
 */
export class GraphqlSocket {
  private readonly operations = new Map<string, () => void>();
  private readonly initTimer = setTimeout(
    () => this.close(CloseCode.ConnectionInitialisationTimeout, 'Connection initialisation timeout'),
    INIT_MS,
  );
  private session?: SessionWatch;
  /** An idle socket counts as one subscription. */
  private leaveIdlePlace?: () => void;
  private minPosition?: string;
  private isInitialised = false;
  private isAlive = true;
  private unsent = 0;

  constructor(
    private readonly socket: WebSocket,
    private readonly request: IncomingMessage,
    private readonly services: SocketServices,
  ) {
    // After an error the library closes the socket.
    socket.on('error', () => undefined).on('close', () => this.release());
    socket.on('pong', () => (this.isAlive = true)).on('message', (data: Buffer) => this.receive(data));
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL)
      this.close(CloseCode.SubprotocolNotAcceptable, `Use the subprotocol ${GRAPHQL_TRANSPORT_WS_PROTOCOL}`);
  }

  /** Keeps proxies from closing the socket, and ends one whose last ping had no answer. */
  ping(): void {
    if (!this.isAlive) return this.socket.terminate();
    this.isAlive = false;
    this.socket.ping();
  }

  turnAway(): void {
    this.close(TRY_AGAIN, 'Try again later');
  }

  private get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  private receive(data: Buffer): void {
    if (!this.isOpen) return;
    let message: Message;
    try {
      message = parseMessage(data.toString());
    } catch {
      return this.close(CloseCode.BadRequest, 'Invalid message received');
    }
    switch (message.type) {
      case MessageType.ConnectionInit:
        return void this.signIn(message.payload).catch((error: unknown) => this.refuse(error));
      case MessageType.Subscribe:
        return this.subscribe(message);
      case MessageType.Complete:
        return void this.end(message.id);
      case MessageType.Ping:
        return this.send({ type: MessageType.Pong });
      case MessageType.Pong:
        return;
      default:
        this.close(CloseCode.BadRequest, `Unexpected message of type ${message.type}`);
    }
  }

  private async signIn(payload: Record<string, unknown> = {}): Promise<void> {
    if (this.isInitialised)
      return this.close(CloseCode.TooManyInitialisationRequests, 'Too many initialisation requests');
    this.isInitialised = true;
    clearTimeout(this.initTimer);
    const { authenticator, limits } = this.services;
    const given = parametersIn(payload);
    const bare = given.token && `Bearer ${given.token}`;
    const token = tokenIn({
      authorization: given.authorization ?? bare ?? this.request.headers.authorization,
    });
    const caller = await authenticator.authenticate(token);
    if (!this.isOpen) return;
    this.leaveIdlePlace = limits.take(caller.identityId);
    this.minPosition = given[MIN_POSITION_HEADER];
    this.session = authenticator.watch(token, caller, (refusal) => this.refuse(refusal));
    this.services.onSignedIn();
    this.send({ type: MessageType.ConnectionAck });
  }

  private subscribe({ id, payload: { query, variables, operationName } }: SubscribeMessage): void {
    const { session, minPosition } = this;
    if (!session) return this.close(CloseCode.Unauthorized, 'Unauthorized');
    if (this.operations.has(id))
      return this.close(CloseCode.SubscriberAlreadyExists, 'A subscriber with this id already exists');
    const headers = minPosition === undefined ? undefined : { [MIN_POSITION_HEADER]: minPosition };
    const head = { requestId: randomUUID(), caller: session.caller, headers };
    const isCurrent = () => this.operations.get(id) === unsubscribe;
    const write = async (answer: Answer) => {
      if (!(await session.holds()) || !isCurrent()) return;
      const sent = this.sendAnswer(id, answer.body);
      if (answer.head.headers?.[OPERATION_HEADER] === 'query' && this.end(id))
        this.send({ type: MessageType.Complete, id });
      await sent;
    };
    let unsubscribe: () => void;
    try {
      const body = Buffer.from(JSON.stringify({ query, variables, operationName }));
      this.leaveIdlePlace?.();
      this.leaveIdlePlace = undefined;
      unsubscribe = this.services.subscriptions.open(
        { route: graphRoutes.graphql, head, body },
        { write, fail: (refusal) => this.fail(id, refusal) },
      );
      this.operations.set(id, unsubscribe);
    } catch (error) {
      // JSON.stringify overflows the stack on variables that are nested too deep.
      this.fail(
        id,
        refusalOf(
          error instanceof ApiError
            ? error
            : new ApiError('LIMIT_EXCEEDED', 'The variables are nested too deep'),
        ),
      );
    }
  }

  private fail(id: string, { head, body }: Answer): void {
    const { error, errors } = JSON.parse(body.toString()) as {
      error: ErrorDescription;
      errors?: { locations?: unknown }[];
    };
    // An error would end the subscription for good. After a close, the client subscribes again.
    if (head.status === 503) return this.close(TRY_AGAIN, error.message);
    this.end(id);
    const { message, code, details } = error;
    this.send({
      type: MessageType.Error,
      id,
      payload: [{ message, locations: errors?.[0]?.locations, extensions: { code, details } }],
    });
  }

  private end(id: string): boolean {
    this.operations.get(id)?.();
    const wasOpen = this.operations.delete(id);
    if (this.operations.size === 0 && this.session && this.isOpen) {
      // A place has just been given back, so this one is free.
      this.leaveIdlePlace ??= this.services.limits.take(this.session.caller.identityId);
    }
    return wasOpen;
  }

  /** In fragments, so that all subscribers share the answer's bytes. */
  private sendAnswer(id: string, json: Buffer): Promise<void> {
    return new Promise((resolve) => {
      this.request.socket.cork();
      this.socket.send(`{"type":"next","id":${JSON.stringify(id)},"payload":`, { fin: false });
      this.socket.send(json, { fin: false, binary: false });
      this.socket.send('}', () => resolve());
      this.request.socket.uncork();
    });
  }

  private send(message: object): void {
    if (++this.unsent > MAX_UNSENT_MESSAGES) return this.socket.terminate();
    this.socket.send(JSON.stringify(message), () => this.unsent--);
  }

  private refuse(error: unknown): void {
    const reason = error instanceof ApiError ? error.message : 'The session or its rights have changed';
    this.close(isOutage(error) ? TRY_AGAIN : CloseCode.Forbidden, reason);
  }

  private close(code: number, reason: string): void {
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_CHARACTERS));
    this.release();
    setTimeout(() => this.socket.terminate(), CLOSING_MS).unref();
  }

  private release(): void {
    clearTimeout(this.initTimer);
    this.session?.stop();
    for (const id of [...this.operations.keys()]) this.end(id);
    this.leaveIdlePlace?.();
    this.leaveIdlePlace = undefined;
  }
}

/** The texts in `connectionParams`, or in its `headers`, by their names in lower case. */
function parametersIn(payload: Record<string, unknown> | null): Record<string, string | undefined> {
  const headers = typeof payload?.headers === 'object' ? payload.headers : null;
  const texts = Object.entries({ ...headers, ...payload }).filter(([, value]) => typeof value === 'string');
  return Object.fromEntries(texts.map(([name, value]) => [name.toLowerCase(), value as string]));
}
