import { Module } from '@nestjs/common';
import { HashingSlots } from './hashing-slots.js';
import { PasswordAttempts } from './password-attempts.js';

/** Checks passwords, within limits on guessing and on load. */
@Module({ providers: [HashingSlots, PasswordAttempts], exports: [HashingSlots, PasswordAttempts] })
export class PasswordsModule {}
