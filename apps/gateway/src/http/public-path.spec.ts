import { fastify } from 'fastify';
import { withoutPublicPath } from './public-path.js';

const server = fastify();
for (const path of ['/', '/docs', '/console/assets/:name']) server.get(path, () => '');

test.each([
  ['', '/docs', '/docs'],
  ['/ordna', '/docs', '/docs'],
  ['/ordna', '/ordna/docs?a=/ordna', '/docs?a=/ordna'],
  ['/ordna', '/ordna?q=1', '/?q=1'],
  ['/ordna', '/ordna/nothing', '/nothing'],
  ['/ordna', '/ordnance/docs', '/ordnance/docs'],
  ['/console', '/console', '/'],
  ['/console', '/console/assets/a.js', '/console/assets/a.js'],
  ['/console', '/console/console/assets/a.js', '/console/assets/a.js'],
  ['/docs', '/docs/docs', '/docs'],
])('under "%s", %s is routed as %s', (publicPath, url, routed) => {
  expect(withoutPublicPath(server, { method: 'GET', url }, publicPath)).toBe(routed);
});
