import { Reply, type Message, type RequestHead, type Work } from '#bus';
import {
  ApiError,
  LIVE_HEADER,
  SMALL_BODY_BYTES,
  type ErrorDescription,
  type Operation,
  type Route,
} from '#contracts';
import { onBehalfOf, retry, Semaphore } from '#waiting';
import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { Server, type CustomTransportStrategy, type MessageHandler } from '@nestjs/microservices';
import { isObservable, lastValueFrom, throwError, type Observable } from 'rxjs';
import { Call } from './call.js';
import { failureReply } from './failure-reply.js';
import { requestLogLevel } from './request-log.js';
import type { ServiceContext } from './service-context.js';

/** Nest's transport over our bus. Its stock NATS transport re-serializes bodies and fails past 1 MB. */
export class BusTransport extends Server implements CustomTransportStrategy {
  /**
   * Parsed, a body can take twenty times its size. So the large bodies that are being worked on add up to no more
   * than the largest request, and the others wait unparsed.
   */
  private readonly largeBodies: Semaphore;

  constructor(private readonly context: ServiceContext) {
    super();
    const { requestBytes, bytesInFlight } = context.settings.limits;
    const error = () => new ApiError('OVERLOADED', 'Too many large requests are waiting');
    this.largeBodies = new Semaphore(requestBytes, { backlog: { weight: bytesInFlight, error } });
  }

  listen(ready: (error?: unknown) => void): void {
    const { bus } = this.context;
    for (const handler of this.messageHandlers.values()) {
      const operation = handler.extras?.operation as Operation;
      bus.serve(operation, (request, work) => this.answer(operation, handler, request, work));
    }
    // The client subscribes again by itself if it loses the connection meanwhile.
    retry({ when: () => !bus.connection.isClosed() }, () => bus.connection.flush()).then(
      () => ready(),
      ready,
    );
  }

  close(): Promise<void> {
    return this.context.bus.stopServing();
  }

  on(): void {
    // The bus reports its own connection changes.
  }

  unwrap<Native>(): Native {
    return this.context.bus.connection as Native;
  }

  private async answer(
    operation: Operation & Partial<Route>,
    handler: MessageHandler,
    request: Message<RequestHead>,
    work: Work,
  ): Promise<Reply> {
    const { settings, log, metrics, refusals } = this.context;
    const startedAt = performance.now();
    const { requestId } = request.head;
    const bytes = request.body.length;
    const handle = async () => {
      let result: unknown = await handler(new Call(operation, request, work, settings.limits));
      if (isObservable(result)) result = await lastValueFrom(result, { defaultValue: undefined });
      return result instanceof Reply ? result : Reply.json(result, { status: operation.status });
    };
    const reply = await onBehalfOf(request.head.caller?.identityId, () =>
      // Small bodies are bounded by their number, and never wait behind large ones.
      bytes > SMALL_BODY_BYTES ? this.largeBodies.run(handle, work.signal, bytes) : handle(),
    ).catch((error: unknown) => failureReply(error, requestId, log, operation.listsErrors));
    const { status } = reply.head;
    const { method, path } = operation;
    if (status === 403 && method && path && request.head.caller) {
      const { error } = JSON.parse(reply.body.toString()) as { error: ErrorDescription };
      await refusals.note(request.head, { method, path }, error);
    }
    // A step of a live query lasts until its answer changes, which says nothing of its speed.
    const name =
      request.head.headers?.[LIVE_HEADER] === undefined ? operation.name : `${operation.name}.live`;
    metrics.operations.observe({ operation: name, status }, (performance.now() - startedAt) / 1000);
    log[requestLogLevel(operation, status)]({ requestId, operation: operation.name, status }, 'Answered');
    return reply;
  }
}

/** Keeps Nest from flattening what a handler throws, so that the transport can tell errors apart. */
@Catch()
export class KeepErrors implements RpcExceptionFilter<unknown> {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}
