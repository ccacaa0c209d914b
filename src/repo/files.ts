import { closeSync, copyFileSync, fsyncSync, linkSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { writePieces, type Piece } from '../formats/pieces.js';

/** The content is on the disk before any rename can show it. */
export function writeDurably(file: string, pieces: readonly Piece[]): void {
  mkdirSync(dirname(file), { recursive: true });
  writePieces(file, pieces);
  const descriptor = openSync(file, 'r+');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function moveTo(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
}

export function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}
