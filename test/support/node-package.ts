import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { scratch } from './scratch.js';

/** Gives a test host the Node that runs the tests, as the package `nodejs`. */
export async function installNode(host) {
  const fields = [
    'Package: nodejs',
    `Version: ${process.versions.node}`,
    'Architecture: all',
    'Maintainer: none',
    'Description: Node',
  ];
  const folder = scratch({ 'root/DEBIAN/control': `${fields.join('\n')}\n` });
  mkdirSync(join(folder, 'root/usr/bin'), { recursive: true });
  copyFileSync(process.execPath, join(folder, 'root/usr/bin/node'));
  await execa('dpkg-deb', ['-Znone', '--build', 'root', 'nodejs.deb'], { cwd: folder });
  await host.sh(`dpkg -i ${await host.put(join(folder, 'nodejs.deb'))}`);
}
