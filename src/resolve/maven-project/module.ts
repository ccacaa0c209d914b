// A Maven project as it lies on the disk: its POM, the parents and modules around it, and where Maven puts its jar.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { childOf, decodeXml, parseXml, textOf, type XmlElement } from '../../formats/xml.js';
import { attempt } from '../../support/errors.js';
import type { Release } from '../maven/coordinates.js';
import { interpolator, type Interpolate } from '../maven/interpolation.js';
import { parsePom, type Pom } from '../maven/pom.js';

export interface Module {
  /** Its POM; absolute. */
  readonly file: string;
  readonly pom: Pom;
  readonly xml: XmlElement;
  /** Where that is on the disk too. */
  readonly parent?: Module;
  readonly release: Release;
  readonly fill: Interpolate;
}

const pomAt = (path: string): string =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'pom.xml') : path;

export function lineageOf(module: Module | undefined): Module[] {
  return module ? [module, ...lineageOf(module.parent)] : [];
}

/** `path` is a POM, or the folder of one. */
export function readModule(path: string, children: readonly string[] = []): Module {
  const file = pomAt(path);
  const bytes = readFileSync(file);
  const [pom, xml] = [parsePom(bytes), parseXml(decodeXml(bytes), { lenient: true })];
  const above = pomAt(resolve(dirname(file), childOf(xml, 'parent', 'relativePath')?.text ?? '..'));
  const trail = [...children, file];
  const found = pom.parent && !trail.includes(above) ? attempt(() => readModule(above, trail)) : undefined;
  const parent = found && pom.parent && isRelease(found, pom.parent) ? found : undefined;
  const inherited = lineageOf(parent).flatMap((module) => [...module.pom.properties].reverse());
  const properties = new Map([
    ['project.basedir', dirname(file)],
    ['basedir', dirname(file)],
    ['project.name', textOf(xml, 'name') ?? pom.artifact],
    ...inherited.reverse(),
    ...pom.properties,
  ]);
  const fill = interpolator({ ...pom, properties });
  const release = { group: fill(pom.group), artifact: fill(pom.artifact), version: fill(pom.version) };
  return { file, pom, xml, parent, release, fill };
}

/** A child may name its parent's version as it is written there, such as `${revision}`. */
export function isRelease({ release, pom }: Module, { group, artifact, version }: Release): boolean {
  return release.group === group && release.artifact === artifact && [release.version, pom.version].includes(version);
}

/** An element's text, from the module or the nearest parent that has it. */
export function inheritedText(module: Module, ...path: string[]): string | undefined {
  const [text] = lineageOf(module).flatMap(({ xml }) => textOf(xml, ...path) ?? []);
  return text && module.fill(text);
}

export function submodulesOf({ file, xml }: Module): Module[] {
  const names = childOf(xml, 'modules')?.children ?? [];
  return names.flatMap(({ text }) => attempt(() => readModule(resolve(dirname(file), text))) ?? []);
}

/** The module and all that Maven builds with it. */
export function reactorOf(module: Module): Module[] {
  const beside = attempt(() => readModule(resolve(module.file, '../../pom.xml')));
  const gathers = beside && submodulesOf(beside).some(({ file }) => file === module.file);
  const all = new Map([...lineageOf(module), ...(gathers ? [beside] : [])].map((one) => [one.file, one]));
  for (const one of all.values())
    for (const child of submodulesOf(one)) if (!all.has(child.file)) all.set(child.file, child);
  return [...all.values()];
}

/** Where `mvn package` leaves the module's jar or war, if it has. */
export function builtFile(module: Module, classifier: string = ''): { path: string; exists: boolean } {
  const { file, pom, release } = module;
  const name = inheritedText(module, 'build', 'finalName') ?? `${release.artifact}-${release.version}`;
  const folder = resolve(dirname(file), inheritedText(module, 'build', 'directory') ?? 'target');
  const path = join(
    folder,
    `${name}${classifier && `-${classifier}`}.${pom.packaging === 'war' && !classifier ? 'war' : 'jar'}`,
  );
  return { path, exists: existsSync(path) };
}
