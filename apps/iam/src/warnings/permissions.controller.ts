import { permissionRoutes } from '#contracts';
import { EventStore } from '#event-store';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { heldPermissions } from './held-permissions.js';

@Controller()
export class PermissionsController {
  constructor(private readonly store: EventStore) {}

  @Handles(permissionRoutes.listPermissions)
  async list({ access }: Call<typeof permissionRoutes.listPermissions>) {
    return { resources: heldPermissions(await this.store.models.current(), access) };
  }
}
