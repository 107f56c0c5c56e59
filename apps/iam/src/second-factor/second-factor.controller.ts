import { iamRoutes as routes } from '#contracts';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { Credentials } from '../credentials/credentials.js';
import { changeReplier } from '../directory/replies.js';
import { describePrincipal } from '../identities/identity-views.js';
import { SecondFactorCommands } from './second-factor-commands.js';

@Controller()
export class SecondFactorController {
  constructor(
    private readonly commands: SecondFactorCommands,
    private readonly credentials: Credentials,
  ) {}

  @Handles(routes.beginSecondFactor)
  async begin(request: Call<typeof routes.beginSecondFactor>) {
    await this.credentials.demandPassword(request, request.body.password);
    return this.commands.begin(request);
  }

  @Handles(routes.confirmSecondFactor)
  async confirm(request: Call<typeof routes.confirmSecondFactor>) {
    return { recoveryCodes: await this.commands.confirm(request, request.body.code) };
  }

  @Handles(routes.renewRecoveryCodes)
  async renewRecoveryCodes(request: Call<typeof routes.renewRecoveryCodes>) {
    return { recoveryCodes: await this.commands.renewRecoveryCodes(request, request.body) };
  }

  @Handles(routes.removeSecondFactor)
  remove(request: Call<typeof routes.removeSecondFactor>) {
    return this.commands.remove(request, request.body);
  }

  @Handles(routes.resetSecondFactor)
  reset(request: Call<typeof routes.resetSecondFactor>) {
    return changeReplier(describePrincipal)(this.commands.reset(request));
  }
}
