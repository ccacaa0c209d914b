import { bootHost } from '../../support/host.js';
import { follow } from './follow.js';

let server;
beforeAll(async () => (server = await bootHost()));
afterAll(() => server?.halt());

test("the README's project and commands work as printed", async () => {
  expect(await follow('README.md')).toBeGreaterThan(5);
});

test("the tutorial's files and commands work as printed", async () => {
  expect(await follow('docs/tutorial.md', server)).toBeGreaterThan(25);
}, 600_000);
