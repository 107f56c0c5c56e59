import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { codeSchema, passwordSchema } from './passwords.js';

const enrolmentSchema = z.object({
  secret: z.string().describe('In base32, to type into an authenticator app'),
  uri: z.string().describe('The same as an `otpauth:` URI'),
  qrCode: z.string().describe('That URI as a QR code: a data URL of an SVG image'),
});

export type Enrolment = z.output<typeof enrolmentSchema>;

const own = {
  service: 'iam',
  access: 'any-session',
  method: 'POST',
  path: '/resources/me/second-factor',
} as const;
const bothFactors = z.strictObject({ password: passwordSchema, code: codeSchema });
const recoveryCodes = z.object({
  recoveryCodes: z.array(z.string()).describe('Each works once. They are shown this once'),
});

export const secondFactorRoutes = {
  beginSecondFactor: defineRoute({
    ...own,
    name: 'beginSecondFactor',
    summary: 'Get a secret for an authenticator app',
    description: 'It takes effect once a code confirms it.',
    body: z.strictObject({ password: passwordSchema }),
    response: enrolmentSchema,
  }),
  confirmSecondFactor: defineRoute({
    ...own,
    name: 'confirmSecondFactor',
    path: `${own.path}/confirm`,
    summary: "Turn the second factor on, and end the caller's other sign-ins",
    body: z.strictObject({ code: codeSchema }),
    response: recoveryCodes,
  }),
  renewRecoveryCodes: defineRoute({
    ...own,
    name: 'renewRecoveryCodes',
    access: 'session',
    path: `${own.path}/recovery-codes`,
    summary: 'Replace the recovery codes',
    body: bothFactors,
    response: recoveryCodes,
  }),
  removeSecondFactor: defineRoute({
    ...own,
    name: 'removeSecondFactor',
    access: 'session',
    method: 'DELETE',
    summary: "Turn the caller's second factor off",
    body: bothFactors,
    status: 204,
  }),
};
