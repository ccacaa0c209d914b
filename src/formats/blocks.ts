const BLOCK_SIZE = 1 << 20;

/** Gathers small writes into blocks. A block is valid only while `drain` runs. */
export class Blocks {
  readonly bytes: Buffer = Buffer.allocUnsafeSlow(BLOCK_SIZE);
  readonly data: DataView = new DataView(this.bytes.buffer);
  /** All bytes so far. */
  length: number = 0;
  private used: number = 0;

  constructor(private readonly drain: (block: Buffer) => void) {}

  /** Where in `bytes` to put the next `size` bytes. */
  reserve(size: number): number {
    if (this.used + size > BLOCK_SIZE) this.flush();
    this.length += size;
    return (this.used += size) - size;
  }

  append(content: Buffer): void {
    if (content.length <= BLOCK_SIZE) return this.bytes.set(content, this.reserve(content.length));
    this.flush();
    this.length += content.length;
    this.drain(content);
  }

  flush(): void {
    this.drain(this.bytes.subarray(0, this.used));
    this.used = 0;
  }
}
