import { z } from 'zod';
import { defineRoute } from '../operation.js';

export const passwordSchema = z.string().max(1024);
export const codeSchema = z.string().max(100).describe('From the authenticator app, or a recovery code');

const anonymous = { service: 'iam', access: 'public', method: 'POST' } as const;

export const passwordRoutes = {
  changePassword: defineRoute({
    service: 'iam',
    access: 'any-session',
    name: 'changePassword',
    method: 'POST',
    path: '/resources/me/password',
    summary: "Change the caller's password and end its other sessions",
    body: z.strictObject({ currentPassword: passwordSchema, newPassword: passwordSchema }),
    status: 204,
  }),
  forgotPassword: defineRoute({
    ...anonymous,
    name: 'forgotPassword',
    path: '/auth/password/forgot',
    summary: 'Ask for a mail with a link to choose a new password',
    description: 'The answer is the same whether or not the address is known.',
    body: z.strictObject({ email: z.string().max(320) }),
    status: 202,
  }),
  resetForgottenPassword: defineRoute({
    ...anonymous,
    name: 'resetForgottenPassword',
    path: '/auth/password/reset',
    summary: "Choose a new password with the mail's token, and end all sessions",
    body: z.strictObject({
      token: z.string().max(512),
      newPassword: passwordSchema,
      code: codeSchema.nullish(),
    }),
    status: 204,
  }),
};
