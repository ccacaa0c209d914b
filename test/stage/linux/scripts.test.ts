import { renderLinux } from '../../support/linux.js';

const FILES = ['demo.jar', 'ext/config/conf.d/a.conf'];
const hooks = { preinst: ['a'], postinst: ['b'], prerm: ['c'], postrm: ['d'] };

function scriptsOf(settings) {
  return Object.entries(renderLinux(settings, { files: FILES })).filter(([path]) =>
    /^install\.sh$|^ext\/\w+\/(pre|post)/.test(path),
  );
}

test.each([
  ['a plain service', {}],
  ['one that replaces another', { vars: { 'replaces-pkgs': [{ package: 'old', version: '' }] } }],
  [
    'one with hooks that starts itself',
    {
      hooks: { debian: hooks, redhat: hooks },
      vars: { 'auto-start': true, 'tmp-dir': '/srv/tmp', 'numeric-uid-gid': 52 },
    },
  ],
])('the install scripts of %s call each function that they define', (_, settings) => {
  const defined = scriptsOf(settings).flatMap(([path, text]) => {
    const code = text.replace(/^ *#.*/gm, '');
    const uses = (name) => code.match(new RegExp(`\\b${name}\\b(?!\\(\\))`, 'g'))?.length ?? 0;
    return [...code.matchAll(/^(\w+)\(\) [{(]/gm)].map(([, name]) => ({ path, name, uses: uses(name) }));
  });
  expect(defined.length).toBeGreaterThan(40);
  expect(defined.filter(({ uses }) => uses === 0)).toEqual([]);
});

test("a service packaged for root hands a host's account its own folders, and never the app", () => {
  const postinst = Object.fromEntries(scriptsOf({ layout: 'fhs', vars: { user: 'root', group: 'root' } }))[
    'ext/debian/postinst'
  ];
  expect(postinst.match(/^ {2}own_(folder|files) .*/gm).map((line) => /\/[\w./]+/.exec(line)[0])).toEqual([
    ...['/etc/demo', '/etc/demo/conf.d', '/var/lib/demo', '/var/log/demo'],
    '/etc/demo/conf.d',
  ]);
});
