import { iamRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { replyWithPosition } from '../directory/replies.js';
import { Credentials } from './credentials.js';

@Controller()
export class CredentialsController {
  constructor(private readonly credentials: Credentials) {}

  @Handles(routes.resetPassword)
  async resetPassword(request: Call<typeof routes.resetPassword>) {
    const { result, position } = await this.credentials.resetPassword(request);
    return replyWithPosition(position, result);
  }

  @Handles(routes.changePassword)
  async changePassword({ caller, address, body }: Call<typeof routes.changePassword>) {
    return replyWithPosition(
      await this.credentials.changePassword(caller, address, body.currentPassword, body.newPassword),
    );
  }

  @Handles(routes.renewClientSecret)
  async renewSecret(request: Call<typeof routes.renewClientSecret>) {
    const { result: secret, position } = await this.credentials.renewSecret(request);
    return replyWithPosition(position, { clientId: request.params.id, secret, clientSecret: secret });
  }
}
