import { ApiError } from '#contracts';
import { Semaphore } from '#waiting';
import { Injectable } from '@nestjs/common';

/** Two hashes at a time, since each takes 19 MB and a thread that Node also needs for name lookups and files. */
@Injectable()
export class HashingSlots extends Semaphore {
  constructor() {
    const error = () => new ApiError('OVERLOADED', 'Too many passwords are being checked');
    super(2, { backlog: { weight: 200, error } });
  }
}
