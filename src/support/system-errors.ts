import { errorCode, errorMessage, explainLackOfMemory, EzbakeError } from './errors.js';

const PERMISSIONS = 'Correct its permissions, or run as a user who has them.';
const IN_THE_WAY = 'Move what is in the way.';

const KNOWN: Readonly<Record<string, readonly [reason: string, fix: string]>> = {
  ENOSPC: ['the disk is full', 'Free some space, then run the command again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, then run the command again.'],
  EFBIG: ['the file is larger than the system allows', 'Raise the limit (ulimit -f), or use another file system.'],
  EROFS: ['the file system is read-only', 'Use a folder that can be written.'],
  EACCES: ['permission is denied', PERMISSIONS],
  EPERM: ['the operation is not permitted', PERMISSIONS],
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of this path is a file, not a folder', IN_THE_WAY],
  EISDIR: ['it is a folder, not a file', IN_THE_WAY],
  EEXIST: ['something of that name exists already', IN_THE_WAY],
  ELOOP: ['its links make a loop', 'Remove one of the links.'],
  ENAMETOOLONG: ['the name is too long', 'Shorten it, or move the project to a shorter path.'],
  EMFILE: ['too many files are open', 'Raise the limit (ulimit -n).'],
};

/** Turns what the operating system refuses into an error that the user can act on. */
export function explainSystemError(error: unknown): unknown {
  const { path, syscall } = (error ?? {}) as { path?: string; syscall?: string };
  if (syscall === undefined || errorCode(error) === 'ENOMEM') return explainLackOfMemory(error, path);
  const [reason, fix] = KNOWN[errorCode(error) ?? ''] ?? [
    errorMessage(error),
    'Check the disk, then run the command again.',
  ];
  return new EzbakeError(reason, { file: path, fix });
}

export async function withSystemErrors<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw explainSystemError(error);
  }
}
