import { searchRoutes, type SearchVerification } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { RequestedIndex } from './requested-index.js';
import { Verifier } from './verifier.js';

@Controller()
export class VerificationController {
  constructor(
    private readonly requested: RequestedIndex,
    private readonly verifier: Verifier,
  ) {}

  @Handles(searchRoutes.verify)
  async verify(call: Call<typeof searchRoutes.verify>): Promise<SearchVerification> {
    return this.verifier.verifyPage(await this.requested.nodeOf(call), call.body?.after ?? null, call.signal);
  }
}
