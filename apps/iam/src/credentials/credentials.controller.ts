import { iamRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { replyWithPosition } from '../directory/replies.js';
import { Credentials } from './credentials.js';
import { ForgottenPasswords } from './forgotten-passwords.js';

@Controller()
export class CredentialsController {
  constructor(
    private readonly credentials: Credentials,
    private readonly forgotten: ForgottenPasswords,
  ) {}

  @Handles(routes.resetPassword)
  async resetPassword(request: Call<typeof routes.resetPassword>) {
    const { result, position } = await this.credentials.resetPassword(request);
    return replyWithPosition(position, result);
  }

  @Handles(routes.changePassword)
  async changePassword(request: Call<typeof routes.changePassword>) {
    await this.credentials.demandPassword(request, request.body.currentPassword);
    return replyWithPosition(await this.credentials.choosePassword(request, request.body.newPassword));
  }

  @Handles(routes.forgotPassword)
  forgotPassword({ body, address }: Call<typeof routes.forgotPassword>) {
    return this.forgotten.ask(body.email, address);
  }

  @Handles(routes.resetForgottenPassword)
  resetForgottenPassword({ body, address }: Call<typeof routes.resetForgottenPassword>) {
    return this.forgotten.reset(body, address);
  }

  @Handles(routes.renewClientSecret)
  async renewSecret(request: Call<typeof routes.renewClientSecret>) {
    const { result: secret, position } = await this.credentials.renewSecret(request);
    return replyWithPosition(position, { clientId: request.params.id, secret, clientSecret: secret });
  }
}
