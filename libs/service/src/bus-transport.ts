import { Reply, type Message, type RequestHead, type Work } from '#bus';
import type { Operation, Route } from '#contracts';
import { onBehalfOf } from '#waiting';
import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { Server, type CustomTransportStrategy, type MessageHandler } from '@nestjs/microservices';
import { isObservable, lastValueFrom, throwError, type Observable } from 'rxjs';
import { BodyBudget } from './body-budget.js';
import { Call } from './call.js';
import { failureReply } from './failure-reply.js';
import { requestLogLevel } from './request-log.js';
import type { ServiceContext } from './service-context.js';

/** Nest's transport over our bus. Its stock NATS transport re-serializes bodies and fails past 1 MB. */
export class BusTransport extends Server implements CustomTransportStrategy {
  private readonly budget: BodyBudget;

  constructor(private readonly context: ServiceContext) {
    super();
    this.budget = new BodyBudget(context.settings.limits);
  }

  listen(ready: (error?: unknown) => void): void {
    const { bus } = this.context;
    for (const handler of this.messageHandlers.values()) {
      const operation = handler.extras?.operation as Operation;
      bus.serve(operation, (request, work) => this.answer(operation, handler, request, work));
    }
    bus.connection.flush().then(() => ready(), ready);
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
    const { settings, log, metrics } = this.context;
    const startedAt = performance.now();
    const { requestId } = request.head;
    const caller = request.head.caller?.identityId;
    const bodyBytes = request.body.length;
    let reply: Reply;
    let release: (() => void) | undefined;
    try {
      if (BodyBudget.covers(bodyBytes)) release = await this.budget.reserve(bodyBytes, work.signal, caller);
      const call = new Call(operation, request, work, settings.limits);
      let result: unknown = await onBehalfOf(caller, () => handler(call));
      if (isObservable(result)) result = await lastValueFrom(result, { defaultValue: undefined });
      reply = result instanceof Reply ? result : Reply.json(result, { status: operation.status });
    } catch (error) {
      reply = failureReply(error, requestId, log, operation.listsErrors);
    }
    release?.();
    const { status } = reply.head;
    metrics.operations.observe({ operation: operation.name, status }, (performance.now() - startedAt) / 1000);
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
