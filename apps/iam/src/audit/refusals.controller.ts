import { auditOperations } from '#contracts';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { actingAs } from './deeds.js';
import { FailedAttempts } from './failed-attempts.js';

@Controller()
export class RefusalsController {
  constructor(private readonly failures: FailedAttempts) {}

  @Handles(auditOperations.noteRefusal)
  note({ body }: Call<typeof auditOperations.noteRefusal>): Promise<void> {
    const { identityId, address, method, path, code, required, count } = body;
    const route = `${method} ${path}`;
    const [resource = path.replace(/^\/(resources\/)?|\/[:*].*/g, ''), permission] =
      required?.split(':') ?? [];
    // Trying one order after another is one kind of refusal.
    const kind = [route, code, resource.split('/', 2), permission].join();
    const deed = {
      action: 'refusal',
      resource,
      outcome: 'refused',
      details: { route, code, required },
    } as const;
    return this.failures.refusals.add(identityId, kind, actingAs(identityId, address), deed, count);
  }
}
