import { Module } from '@nestjs/common';
import { LeasesModule } from '../leases/leases.module.js';
import { RoleCommands } from './role-commands.js';
import { RoleRecords } from './role-records.js';
import { RolesController } from './roles.controller.js';

@Module({ imports: [LeasesModule], controllers: [RolesController], providers: [RoleCommands, RoleRecords] })
export class RolesModule {}
