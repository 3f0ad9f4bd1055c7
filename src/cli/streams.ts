/** Node's streams take a tenth of a small weave's time to load, so they are put off. */
import { fstatSync, writeSync } from "node:fs";

const STDERR = 2;

export interface Stream {
  readonly isTTY: boolean;
  write(text: string, done?: (error: unknown) => void): void;
}

let output: NodeJS.WriteStream | undefined;

function openStdout(): NodeJS.WriteStream {
  // A reader that has seen enough, such as `head`, is no failure.
  return (output ??= process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
    process.exit();
  }));
}

export const stdout: Stream = {
  get isTTY() {
    return openStdout().isTTY;
  },
  write: (text, done) => void openStdout().write(text, done),
};

/** Once the stream has been given anything, it gets the rest too, to keep the order. */
let isDirect: boolean | undefined;

const canWriteDirectly = (): boolean => (isDirect ??= !fstatSync(STDERR).isCharacterDevice());

export const stderr: Stream = {
  get isTTY() {
    return !canWriteDirectly() && process.stderr.isTTY;
  },
  write(text) {
    let rest = Buffer.from(text);
    try {
      while (rest.length > 0 && canWriteDirectly()) rest = rest.subarray(writeSync(STDERR, rest));
    } catch {
      // A full pipe, most likely. The stream knows how to wait.
      isDirect = false;
    }
    if (rest.length > 0) process.stderr.write(rest);
  },
};
