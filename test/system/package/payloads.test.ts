import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { readHeader, writeHeader } from '../../../src/formats/rpm/header.js';
import { LEAD_LENGTH, MAIN_HEADER, SIGNATURE_HEADER } from '../../../src/formats/rpm/tags.js';
import { readPackage } from '../../../src/package/read.js';
import { ezbakeOk } from '../../support/cli.js';
import { comparable, noise } from '../../support/packages.js';
import { FIXED_TIME, hashesOf } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const sh = async (script, cwd) => (await execa('bash', ['-ec', script], { cwd })).stdout;
const RPM_INSTALL = 'rpm --root="$PWD" --force-debian --nodeps --noscripts -i';

describe('compression', () => {
  // Only a window of over 32 KiB, which gzip lacks, sees that the parts are alike.
  const data = Buffer.concat(Array(12).fill(noise(100_000)));
  async function build(compression) {
    const vars = { command: '/bin/true', user: 'root', group: 'root' };
    const settings = { name: 'demo', version: '1.0', runtime: 'exec', layout: 'fhs', repositories: [], vars };
    const project = scratch({
      'ezbake.json': JSON.stringify({ ...settings, compression, dependencies: [{ path: 'part' }] }),
      'part/data': data,
    });
    const { stdout } = await ezbakeOk(project, ['build', '-t', 'debian-12,el-9', '--json'], { env: FIXED_TIME });
    return JSON.parse(stdout).packages;
  }
  let gzipped;
  beforeAll(async () => (gzipped = await build(undefined)));

  test('is gzip by default', async () => {
    const [deb, rpm] = gzipped;
    expect(readFileSync(deb.path).includes('data.tar.gz')).toBe(true);
    expect(await sh(`rpm -qp --qf %{PAYLOADCOMPRESSOR} '${rpm.path}'`)).toBe('gzip');
  });

  test.each([
    ['xz', 'rpmlib(PayloadIsXz) <= 5.2-1'],
    ['zstd', 'rpmlib(PayloadIsZstd) <= 5.4.18-1'],
  ])('%s is smaller, the same every time, and read by dpkg, rpm and inspect', async (name, feature) => {
    const packages = await build(name);
    const [deb, rpm] = packages;
    expect((await build(name)).map(({ sha256 }) => sha256)).toEqual(packages.map(({ sha256 }) => sha256));
    expect(await sh(`rpm -K '${rpm.path}' && rpm -qpR '${rpm.path}'`)).toContain(feature);
    for (const [index, unpack] of [`dpkg-deb -x '${deb.path}' .`, `${RPM_INSTALL} '${rpm.path}'`].entries()) {
      const root = scratch();
      await sh(unpack, root);
      const { path, size } = packages[index];
      const files = comparable(await readPackage(path)).filter(({ type }) => type === 'file');
      expect(hashesOf(root)).toMatchObject(Object.fromEntries(files.map((file) => [file.path.slice(1), file.content])));
      expect(readFileSync(join(root, 'usr/share/demo/lib/part/data')).equals(data)).toBe(true);
      expect(size).toBeLessThan(gzipped[index].size / 4);
    }
  });
});

const SPEC = `Name: short
Version: 1
Release: 1
Summary: s
License: l
BuildArch: noarch
%description
%install
mkdir -p %{buildroot}/d; cd %{buildroot}/d
printf first >a; ln a c; printf second.. >b; : >empty; ln -s a link; printf last >z; printf no >ghost
%files
/d
%ghost /d/ghost
`;

/** As rpm 6 writes it: each cpio header is the file's number alone, and the main header has 64-bit sizes. */
function withShortHeaders(bytes) {
  const start = Math.ceil(readHeader(SIGNATURE_HEADER, bytes, LEAD_LENGTH).end / 8) * 8;
  const { values, end } = readHeader(MAIN_HEADER, bytes, start);
  const paths = values.baseNames.map((name, index) => `.${values.folderNames[values.folderIndexes[index]]}${name}`);
  const parts = [
    bytes.subarray(0, start),
    writeHeader(MAIN_HEADER, { ...values, fileSizes: undefined, longFileSizes: values.fileSizes }),
  ];
  const padded = (length) => Math.ceil(length / 4) * 4;
  for (let at = end; ;) {
    const [size, nameLength] = [54, 94].map((offset) =>
      parseInt(bytes.toString('latin1', at + offset, at + offset + 8), 16),
    );
    const index = paths.indexOf(bytes.toString('utf8', at + 110, at + 109 + nameLength));
    if (index === -1) return Buffer.concat([...parts, bytes.subarray(at)]);
    at += padded(110 + nameLength);
    parts.push(
      Buffer.from(`07070X${index.toString(16).padStart(8, '0')}\0\0`),
      bytes.subarray(at, (at += padded(size))),
    );
  }
}

test('an rpm with short cpio headers is read as rpm itself reads it', async () => {
  const folder = scratch({ 'a.spec': SPEC });
  await sh(`rpmbuild -bb -D "_topdir $PWD" -D '_binary_payload w.ufdio' a.spec`, folder);
  const [long, short] = [join(folder, 'RPMS/noarch/short-1-1.noarch.rpm'), join(folder, 'short.rpm')];
  writeFileSync(short, withShortHeaders(readFileSync(long)));
  const root = scratch();
  await sh(`${RPM_INSTALL} --noverify --nodigest '${short}'`, root);
  const installed = readdirSync(join(root, 'd')).map((name) => [name, readFileSync(join(root, 'd', name), 'utf8')]);
  expect(installed.map(([, text]) => text)).toEqual(['first', 'second..', 'first', '', 'first', 'last']);
  expect(comparable(await readPackage(short))).toEqual(comparable(await readPackage(long)));
  const read = (await readPackage(short)).files.filter((file) => file.read);
  expect(read.map(({ path, read }) => [path.slice(3), String(read())])).toEqual(
    installed.filter(([name]) => name !== 'link'),
  );
});
