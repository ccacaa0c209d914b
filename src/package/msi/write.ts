import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { escapeWix, WIX_DOLLAR } from '../../formats/quote/xml.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { stableGuid } from '../../stage/windows/identity.js';
import { EzbakeError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { generatedContent, type WindowsFile } from '../windows/file-list.js';

export async function writeMsi(tree: StagedTree, files: readonly WindowsFile[], destination: string): Promise<void> {
  const { execa } = await import('execa');
  const { name, time } = tree.service;
  const folder = mkdtempSync(join(tmpdir(), 'ezbake-msi-'));
  try {
    for (const { path, content } of files) {
      if (!content) continue;
      const copy = join(folder, idOf('f', path));
      writeFileSync(copy, content.read());
      utimesSync(copy, time, time);
    }
    writeFileSync(join(folder, 'product.wxs'), generatedContent(tree, 'product.wxs').read());
    writeFileSync(join(folder, 'files.wxs'), filesFragment(name, files));
    const options = ['--arch', 'x64', '--define', `${WIX_DOLLAR}=$`, '--output', resolve(destination)];
    const result = await execa('wixl', [...options, 'product.wxs', 'files.wxs'], {
      cwd: folder,
      env: { TZ: 'UTC' },
      stdin: 'ignore',
      reject: false,
    });
    // wixl reports some faults, a failed write among them, and still exits 0.
    if (result.failed || result.stderr) {
      throw new EzbakeError('wixl could not make the MSI', {
        details: (result.stderr || result.shortMessage || '').split('\n').filter(Boolean),
        fix: 'Check the free disk space, and your templates/windows/product.wxs.hbs if you have one.',
      });
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** An MSI's identifiers are short and plain, and file names are neither. */
function idOf(kind: 'c' | 'd' | 'f', path: string): string {
  return kind + sha256(path).slice(0, 24);
}

/** One component a file, and one a folder, so that empty folders are made and removed too. */
function filesFragment(serviceName: string, files: readonly WindowsFile[]): string {
  const children = new Map<string, WindowsFile[]>();
  for (const file of files) {
    const parent = posix.dirname(file.path);
    const siblings = children.get(parent);
    if (siblings) siblings.push(file);
    else children.set(parent, [file]);
  }
  const references: string[] = [];
  const component = (path: string, body: string): string => {
    const id = idOf('c', path);
    references.push(`<ComponentRef Id="${id}"/>`);
    return `<Component Id="${id}" Guid="${stableGuid('file', serviceName, path)}" Win64="yes">${body}</Component>`;
  };
  const inside = (folder: string): string =>
    [component(folder, '<CreateFolder/>'), ...(children.get(folder) ?? []).map(element)].join('\n');
  const element = ({ path, content }: WindowsFile): string => {
    const name = escapeWix(posix.basename(path));
    if (!content) return `<Directory Id="${idOf('d', path)}" Name="${name}">\n${inside(path)}\n</Directory>`;
    const id = idOf('f', path);
    return component(path, `<File Id="${id}" Name="${name}" Source="${id}" KeyPath="yes"/>`);
  };
  return [
    '<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi"><Fragment>',
    `<DirectoryRef Id="AppFolder">\n${inside('.')}\n</DirectoryRef>`,
    `<ComponentGroup Id="Files">\n${references.join('\n')}\n</ComponentGroup>`,
    '</Fragment></Wix>',
  ].join('\n');
}
