import { Global, Module } from '@nestjs/common';
import { AuditRetention } from './audit-retention.js';
import { FailedAttempts } from './failed-attempts.js';
import { RefusalsController } from './refusals.controller.js';

@Global()
@Module({
  controllers: [RefusalsController],
  providers: [AuditRetention, FailedAttempts],
  exports: [FailedAttempts],
})
export class AuditModule {}
