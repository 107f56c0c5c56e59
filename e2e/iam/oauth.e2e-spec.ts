import { authorizationCodeTests } from './oauth/authorization-code.js';
import { clientCredentialsTests } from './oauth/client-credentials.js';
import { ordna, startSystem } from './oauth/flows.js';
import { refreshAndRevocationTests } from './oauth/refresh-and-revocation.js';
import { signInPageTests } from './oauth/sign-in-page.js';
import { tokenFactTests } from './oauth/token-facts.js';

beforeAll(startSystem);
afterAll(() => ordna?.stop());

describe('authorization code with PKCE', authorizationCodeTests);
describe('the sign-in page', signInPageTests);
describe('refresh and revocation', refreshAndRevocationTests);
describe('client credentials', clientCredentialsTests);
describe('further endpoints', tokenFactTests);
