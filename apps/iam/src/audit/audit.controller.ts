import { recordAudit } from '#audit';
import { auditOperations } from '#contracts';
import { Database } from '#database';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';

@Controller()
export class AuditController {
  constructor(private readonly database: Database) {}

  @Handles(auditOperations.record)
  record({ body: { author, deed } }: Call<typeof auditOperations.record>): Promise<void> {
    return this.database.transaction((sql) => recordAudit(sql, author, deed));
  }
}
