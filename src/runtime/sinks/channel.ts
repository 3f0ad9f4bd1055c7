/** Delivers a format's output. No method throws, but for an overflow of the stack. */
export interface Channel {
  readonly color: boolean;
  /** Takes whole lines. */
  write(text: string): void;
  /** Takes whole records, which it may not keep. True once it is full. */
  writeBytes(bytes: Uint8Array): boolean | void;
  flush(): void;
  /** Flushes, and lets go of the file. */
  close(): void;
}
