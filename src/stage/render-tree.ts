import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Composition } from '../compose/compose.js';
import type { JarSummary, Provenance, TreeFile } from '../compose/composition.js';
import { readPieces, type Piece } from '../formats/pieces.js';
import type { StagedEntry } from '../service/files.js';
import { note, recall } from '../support/facts.js';
import { sha256 } from '../support/hash.js';
import type { Reporter } from '../support/reporter.js';
import { ezbakeVersion } from '../support/installation.js';
import { compareText } from '../support/text.js';
import { generateDocker } from './docker/generate.js';
import { generateEzbakeRb } from './ezbake-rb.js';
import type { Generator, GeneratorInput } from './generator.js';
import { recordsOf, type StageInput } from './input.js';
import { generateLinux } from './linux/generate.js';
import { MANIFEST_FILE, MANIFEST_FORMAT, type Manifest } from './manifest.js';
import { buildMetadata, jsonFile, readableManifest } from './metadata.js';
import { generateSbom } from './sbom.js';
import { openTemplates } from './templates.js';
import { generateWindows } from './windows/generate.js';

const generateMetadata: Generator = ({ service, manifest }) => [
  buildMetadata(service, manifest),
  readableManifest(service, manifest),
];

const GENERATORS: readonly Generator[] = [
  generateMetadata,
  generateSbom,
  generateLinux,
  generateWindows,
  generateDocker,
  generateEzbakeRb,
];

export const JAR_PROVENANCE: Provenance = { source: { kind: 'generated', file: 'the dependencies' } };

/** Every file of the staged tree but the jars: the composed ones, the generated ones, and ezbake.json. */
export function renderTree(
  input: StageInput,
  composition: Composition,
  jars: readonly JarSummary[],
  reporter: Reporter,
): { files: TreeFile<Piece>[]; manifest: Manifest } {
  const { project, service } = input;
  const { services, hooks, extras } = composition;
  const manifest: Omit<Manifest, 'files'> = {
    format: MANIFEST_FORMAT,
    ezbake: ezbakeVersion,
    time: service.time,
    projectFile: project.file,
    profiles: project.profiles,
    settings: project.settings,
    origins: project.origins,
    ...recordsOf(input),
    jars,
    services,
    hooks,
    extras,
    ...composition.hostNeeds,
  };
  const templates = openTemplates(project.folder, project.settings['templates-dir'], reporter);
  const files = new Map(composition.files.map((file) => [file.path, file]));
  const fixed: StagedEntry[] = [...jars.map(({ path }) => path), MANIFEST_FILE].map((path) => ({ path, kind: 'file' }));
  const entries = [...fixed, ...composition.files.map(toEntry)].sort(byPath);

  for (const generated of generateOrRecall({ service, manifest, files: entries, templates })) {
    const composed = files.get(generated.path);
    if (composed?.source.kind === 'dependency')
      reporter.warn(`${composed.source.file} replaces ezbake's own ${generated.path}.`);
    files.set(
      generated.path,
      composed ? { ...composed, replaced: [generated.source, ...(composed.replaced ?? [])] } : generated,
    );
  }

  const all = [...jars.map(({ path }) => ({ path, ...JAR_PROVENANCE })), ...files.values()].sort(byPath);
  const provenance = Object.fromEntries(
    all.map(({ path, source, replaced, merged }) => [path, { source, replaced, merged }]),
  );
  // What is checked and packaged must be what a later run would read from the file.
  const whole: Manifest = { ...(JSON.parse(JSON.stringify(manifest)) as typeof manifest), files: provenance };
  return { files: [...files.values(), jsonFile(MANIFEST_FILE, whole)], manifest: whole };
}

/** The generators see no file's content, so an edit to one seldom changes what they make. */
function generateOrRecall(input: GeneratorInput): TreeFile[] {
  const { manifest, files, templates } = input;
  const inputs = sha256(JSON.stringify([manifest, files, templates.digest()]));
  const key = `generated for ${String(manifest.settings.architecture)}`;
  const known = recall<(Omit<TreeFile, 'content'> & { content: string })[]>(key, inputs, 'files');
  if (known) return known.map((file) => ({ ...file, content: inflateRawSync(Buffer.from(file.content, 'base64')) }));
  const generated = generateAll(input);
  const pack = (content: Buffer): string => deflateRawSync(content, { level: 1 }).toString('base64');
  note(
    key,
    inputs,
    'files',
    generated.map((file) => ({ ...file, content: pack(file.content) })),
  );
  return generated;
}

function generateAll(input: GeneratorInput): TreeFile[] {
  const taken = new Set(input.files.map(({ path }) => path));
  let { files } = input;
  return GENERATORS.flatMap((generate) => {
    const generated = generate({ ...input, files });
    const added = generated.filter(({ path }) => !taken.has(path) && taken.add(path));
    files = files.concat(added.map(toEntry)).sort(byPath);
    return generated;
  });
}

function byPath(a: { path: string }, b: { path: string }): number {
  return compareText(a.path, b.path);
}

function toEntry({ path, kind, content }: TreeFile<Piece>): StagedEntry {
  return kind === 'link' ? { path, kind, target: readPieces([content]).toString() } : { path, kind };
}
