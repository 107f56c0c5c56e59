import { bodyOf } from '#testing';
import { startCompanyProvider } from '../../iam/company-provider.js';
import { createRole, pathOf, signIn } from '../../iam/iam-api.js';
import { codeOf, freshCode, resetLink, wrongCodeFor } from '../../iam/second-factors.js';
import { excuse, useConsole } from './console-system.js';

const system = useConsole();

describe("through a company's provider", () => {
  let company;
  beforeAll(async () => {
    const { owner, url } = system.ordna;
    company = await startCompanyProvider([`${url}/auth/providers/acme/callback`]);
    await createRole(owner, ['channelKey@graph'], 'shop:agent');
    const mappings = [
      {
        claim: 'groups',
        value: 'support',
        roles: ['shop:agent'],
        accessAttributes: { channelKey: ["O'HARE"] },
      },
    ];
    bodyOf(await owner.put('/resources/iam/providers/acme', { ...company.definition, mappings }));
  });
  afterAll(() => company?.stop());

  async function enter(person, path) {
    const tab = await system.open(path);
    await tab.button('Continue with Acme ID').click();
    await tab.field('Account').fill(person.sub);
    await tab.button('Enter').click();
    await tab.page.waitForURL(`${system.ordna.url}/**`);
    excuse(tab, new RegExp(`^${company.issuer}|^403 .*/callback`));
    return tab;
  }

  test('an agent gets a role from a claim, lands on the link that they followed, and loses the role with the claim', async () => {
    const ann = company.hire({ groups: ['support'] });
    const tab = await enter(ann, '/?q=lindqvist');
    await tab.sees('A-200');
    expect(await tab.page.getByText('A-100').count()).toBe(0);
    expect(tab.page.url()).toBe(`${system.ordna.url}/?q=lindqvist`);

    ann.groups = ['sales'];
    await (await enter(ann, '/')).sees(/You hold no permissions yet/);
    // The open tab learns it from the refusal of its live list.
    await tab.sees(/You hold no permissions yet/);
    excuse(tab, /^403 .*\/resources\/graph$/);
  });

  test('an unverified address gets a page that says so', async () => {
    const tab = await enter(company.hire({ email_verified: false }));
    await tab.sees('Acme ID has not verified your e-mail address.');
    expect(await tab.accessibilityFaults()).toEqual([]);
  });

  test("a stranger's link does not sign the tab in as the stranger", async () => {
    const { refreshToken } = await signIn(system.ordna, await system.ordna.userWith([]));
    const tab = await system.open(`/#refreshToken=${refreshToken}&state=`);
    await tab.button('Continue with Acme ID').waitFor();
    expect([tab.page.url(), await tab.accessibilityFaults()]).toEqual([`${system.ordna.url}/`, []]);
  });
});

test('a required second factor is set up, asked for at sign-in and after a forgotten password, and reset', async () => {
  const { ordna } = system;
  const user = await ordna.userWith([]);
  bodyOf(
    await ordna.owner.put('/resources/iam/roles/shop:strict', { acl: ['graph'], requiresSecondFactor: true }),
  );
  bodyOf(await ordna.owner.put(`${pathOf(user)}/roles`, { roles: ['shop:strict'] }));

  const tab = await system.openAs(user);
  await tab.submit({ 'Your password': user.password });
  user.secret = await tab.page.locator('.setup-key').innerText();
  expect(await tab.page.getByAltText('QR code').evaluate((image) => image.decode().then(() => true))).toBe(
    true,
  );
  expect(await tab.accessibilityFaults()).toEqual([]);
  await tab.submit({ Code: codeOf(user.secret) });
  const recoveryCode = await tab.page.locator('.recovery-codes li').first().innerText();
  await tab.button('Continue').click();
  await tab.sees('B-130');
  excuse(tab, /^403 .*\/resources\/me$/);

  await tab.button('Sign out').click();
  await tab.go('Forgot your password?');
  await tab.sees('Send a link');
  await tab.submit({ 'E-mail': user.email });
  await tab.sees(/a link is on its way/);
  await tab.page.goto(String(await resetLink(ordna, user.email)));
  await tab.submit({ 'New password': 'Quiet-Otter-71', 'Repeat it': 'Quiet-Otter-71' });
  await tab.submit({ Code: recoveryCode });
  await tab.go('Sign in');

  await tab.submit({ 'E-mail': user.email, Password: 'Quiet-Otter-71' });
  await tab.hasFocusOn(tab.field('Code'));
  await tab.submit({ Code: wrongCodeFor(user.secret) });
  await tab.sees(/The code is wrong/);
  await tab.submit({ Code: await freshCode(ordna, user) });
  await tab.go('Test user');
  await tab.button('Turn off').waitFor();

  const admin = await system.openAsOwner(`/access/principals?open=${user.id}`);
  await admin.confirm('Reset second factor');
  await admin.sees('The second factor is removed.');
  expect(bodyOf(await ordna.owner.get(pathOf(user))).hasSecondFactor).toBe(false);
});
