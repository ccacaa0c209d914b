import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectId, PackWriter, writeLoose, type ObjectType } from '../../formats/git/objects.js';
import { inGitOrder, writeIndex, writeTrees, type GitFile } from '../../formats/git/trees.js';
import { readPieces, type Piece } from '../../formats/pieces.js';
import { BRANCH, type Holdings, type Repository } from './repository.js';

/** With more new files than this, one pack of all the small ones is quicker than an object file for each. */
const MAX_LOOSE_FILES = 300;
const MAX_PACKED_SIZE = 1 << 20;

export interface SnapshotFile extends Omit<GitFile, 'id'> {
  /** Its object id, where that is known already. */
  readonly id?: string;
  /** Called once for a file without an id, and else only if the repository lacks it. */
  content(): Piece;
}

export interface Snapshot {
  readonly files: readonly SnapshotFile[];
  readonly message: string;
  readonly tag: string;
  /** In seconds since 1970. */
  readonly time: number;
}

export interface Committed {
  readonly commit: string;
  readonly changed: boolean;
  /** The files' object ids, in their order. */
  readonly ids: readonly string[];
  readonly holdings: Holdings;
  /** What has to go from the last tree's repository, as paths in that tree. */
  readonly removals: readonly string[];
}

/** Commits and tags the snapshot, unless the last commit holds the same files. Only the commit before it is kept. */
export function commitSnapshot(folder: string, repository: Repository, snapshot: Snapshot): Committed {
  const { holdings: before, untouched } = repository;
  const git = join(folder, '.git');
  const objects = join(git, 'objects');
  const { ids, sorted, tree, ...stored } = storeFiles(objects, before, snapshot.files);
  writeFileSync(join(git, 'index'), writeIndex(sorted));

  const signature = `ezbake <ezbake@localhost> ${snapshot.time} +0000`;
  const store = (type: ObjectType, fields: readonly string[]): string =>
    writeLoose(objects, type, Buffer.from(`${fields.join('\n')}\n\n${snapshot.message}\n`));
  const [newest] = before.commits;
  const changed = newest?.tree !== tree;
  const parents = newest ? [`parent ${newest.id}`] : [];
  const commit = changed
    ? store('commit', [`tree ${tree}`, ...parents, `author ${signature}`, `committer ${signature}`])
    : newest.id;
  const commits = changed ? [{ id: commit, tree }, ...before.commits.slice(0, 1)] : before.commits;
  const tag = store('tag', [`object ${commit}`, 'type commit', `tag ${snapshot.tag}`, `tagger ${signature}`]);
  writeFileSync(join(git, BRANCH), `${commit}\n`);
  writeFileSync(join(git, 'refs/tags', snapshot.tag), `${tag}\n`);
  if (commits[1]) writeFileSync(join(git, 'shallow'), `${commits[1].id}\n`);

  const holdings = { commits, ...stored, carried: changed && untouched ? undefined : before.carried };
  const garbage = untouched && changed ? garbageAmong(untouched.objects, before, holdings) : [];
  const removals = untouched ? [...untouched.others, ...garbage].map((path) => `.git/${path}`) : ['.git'];
  return { commit, changed, ids, holdings, removals };
}

/** Writes the blobs and trees that the repository lacks. */
function storeFiles(
  folder: string,
  before: Holdings,
  snapshot: readonly SnapshotFile[],
): { ids: string[]; sorted: GitFile[]; tree: string } & Pick<Holdings, 'objects' | 'pack'> {
  const earlier = new Set(before.objects);
  const newFiles = snapshot.filter(({ id = '' }) => !earlier.has(id));
  // A new pack takes the last one's place, so that the repository never needs repacking.
  const pack = newFiles.length > MAX_LOOSE_FILES ? new PackWriter(folder) : undefined;
  const needed = new Set<string>();

  function store(type: ObjectType, content: Piece, known?: string): string {
    if (content.length > MAX_PACKED_SIZE) {
      const id = known !== undefined && earlier.has(known) ? known : writeLoose(folder, type, content);
      needed.add(id);
      return id;
    }
    const bytes = Buffer.isBuffer(content) ? content : readPieces([content]);
    const id = objectId(type, bytes);
    if (needed.has(id)) return id;
    if (pack && !pack.isFull) pack.add(id, type, bytes);
    else if (pack || !earlier.has(id)) writeLoose(folder, type, bytes);
    needed.add(id);
    return id;
  }

  const files = snapshot.map(({ path, kind, id, content }) => {
    if (id === undefined || pack || !earlier.has(id)) return { path, kind, id: store('blob', content(), id) };
    needed.add(id);
    return { path, kind, id };
  });
  const sorted = inGitOrder(files);
  const tree = writeTrees(sorted, (bytes) => store('tree', bytes));
  return { ids: files.map(({ id }) => id), sorted, tree, objects: [...needed], pack: pack?.finish() ?? before.pack };
}

/** The object files that neither stage needs. */
function garbageAmong(files: readonly string[], ...stages: readonly Holdings[]): string[] {
  // A loose object goes by its id, and the files of a pack by its path.
  const nameOf = (file: string): string => file.replace(/(?<=^..)\/|\.\w+$/, '');
  const unneeded = new Set<string | undefined>(files.map(nameOf));
  for (const { commits, objects, pack, carried } of stages)
    for (const name of [commits[0]?.id, pack, carried].concat(objects)) unneeded.delete(name);
  return files.filter((file) => unneeded.has(nameOf(file))).map((file) => `objects/${file}`);
}
