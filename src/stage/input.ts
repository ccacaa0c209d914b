import type { Project } from '../project/project.js';
import type { Artifact, ArtifactRecord, DependencySet, Resolution } from '../resolve/resolution.js';
import type { Service } from '../service/service.js';
import type { BuildTime } from './build-time.js';
import type { DependencyRecord, Manifest } from './manifest.js';
import type { MetadataInput } from './metadata.js';

/** What the steps before staging found. */
export interface StageInput extends Omit<BuildTime, 'time'> {
  readonly project: Project;
  readonly service: Service;
  readonly resolution: Resolution;
  readonly peVersion?: string;
}

/** What the staged tree records of those, without this machine's paths. */
export function recordsOf({
  commit,
  peVersion,
  resolution,
}: StageInput): MetadataInput & Pick<Manifest, 'classpathJars' | 'baseImage'> {
  const artifactRecord = (artifact: Artifact): ArtifactRecord => ({ ...artifact, roots: undefined }) as ArtifactRecord;
  const setRecord = ({ artifacts, tree }: DependencySet): DependencyRecord => ({
    artifacts: artifacts.map(artifactRecord),
    tree,
  });
  return {
    commit,
    peVersion,
    dependencies: setRecord(resolution),
    additionalDependencies: resolution.additionalUberjars.map(setRecord),
    classpathJars: resolution.classpathJars.map(artifactRecord),
    baseImage: resolution.baseImage,
  };
}
