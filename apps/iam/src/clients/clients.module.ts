import { Module } from '@nestjs/common';
import { EditingModule } from '../editing/editing.module.js';
import { ClientsController } from './clients.controller.js';

@Module({ imports: [EditingModule], controllers: [ClientsController] })
export class ClientsModule {}
