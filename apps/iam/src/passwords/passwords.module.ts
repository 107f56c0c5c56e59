import { Module } from '@nestjs/common';
import { HashingSlots } from './hashing-slots.js';
import { PasswordAttempts } from './password-attempts.js';
import { SecondFactors } from './second-factors.js';

/** Checks passwords and codes, within limits on guessing and on load. */
@Module({
  providers: [HashingSlots, PasswordAttempts, SecondFactors],
  exports: [HashingSlots, PasswordAttempts, SecondFactors],
})
export class PasswordsModule {}
