import { Global, Module } from '@nestjs/common';
import { AuditRetention } from './audit-retention.js';
import { AuditController } from './audit.controller.js';
import { FailedAttempts } from './failed-attempts.js';

@Global()
@Module({
  controllers: [AuditController],
  providers: [AuditRetention, FailedAttempts],
  exports: [FailedAttempts],
})
export class AuditModule {}
