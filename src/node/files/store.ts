// Files on disk as byte sources and stores.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { corrupt, type ByteSource, type ByteStore } from '../../io/bytes/source.js';
import { explained } from './failures.js';
import { removeFile } from './refusals.js';
import { checkRoom } from './room.js';

/** The system transfers less than 2 GiB in one call. */
const MAX_TRANSFER_BYTES = 2 ** 30;

export interface FileSource extends ByteSource {
  close(): void;
}

export function descriptorStore(name: string, descriptor: number, size: number): ByteStore {
  function transfer(action: 'read' | 'write', bytes: Uint8Array, offset: number): void {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
      const moved = explained(action, name, () =>
        action === 'read'
          ? fs.readSync(descriptor, bytes, done, length, offset + done)
          : fs.writeSync(descriptor, bytes, done, length, offset + done),
      );
      if (moved === 0) throw corrupt({ name }, 'it became shorter while it was open');
      done += moved;
    }
  }
  return {
    name,
    size,
    readInto: (target, offset) => transfer('read', target, offset),
    write: (bytes, offset) => transfer('write', bytes, offset),
  };
}

/** One temporary file, which is made when it is first needed and grows with each store. */
export function scratchFile(): { allocate(size: number): ByteStore; close(): void } {
  let file: ByteStore | undefined;
  const descriptors: number[] = [];
  let end = 0;
  return {
    allocate(size) {
      const name = file?.name ?? join(tmpdir(), `equiscatter-${randomUUID()}`);
      explained('write', name, () => checkRoom(name, tmpdir(), size));
      if (!file) {
        descriptors.push(explained('write', name, () => fs.openSync(name, 'wx+', 0o600)));
        // Without a name, the space comes back however the process ends.
        explained('write', name, () => removeFile(name));
        file = descriptorStore(name, descriptors[0], Infinity);
      }
      const [{ readInto, write }, start] = [file, end];
      end += size;
      return {
        name,
        size,
        readInto: (target, offset) => readInto(target, start + offset),
        write: (bytes, offset) => write(bytes, start + offset),
      };
    },
    close: () => descriptors.splice(0).forEach((descriptor) => fs.closeSync(descriptor)),
  };
}

export function openSource(path: string): FileSource {
  const status = explained('read', path, () => fs.statSync(path));
  if (!status.isFile()) {
    const kind = status.isDirectory() ? 'a folder' : 'a pipe or device';
    throw new InputError('bad-option', `Cannot read ${path}: it is ${kind}, not a file.`, { path });
  }
  const descriptors = [explained('read', path, () => fs.openSync(path, 'r'))];
  const { name, size, readInto } = descriptorStore(path, descriptors[0], status.size);
  const scratch = scratchFile();
  return {
    name,
    size,
    readInto(target, offset) {
      // A closed descriptor's number may already belong to another file.
      if (!descriptors.length) throw new InputError('bad-option', `${path} has been closed.`);
      readInto(target, offset);
    },
    createScratch: scratch.allocate,
    close() {
      scratch.close();
      descriptors.splice(0).forEach((descriptor) => fs.closeSync(descriptor));
    },
  };
}

/** It holds no descriptor between reads, since a pattern may name more files than a process can have open. */
export function openBriefly(path: string): ByteSource {
  const using = <T>(work: (source: FileSource) => T): T => {
    const source = openSource(path);
    try {
      return work(source);
    } finally {
      source.close();
    }
  };
  return {
    name: path,
    size: using(({ size }) => size),
    readInto: (target, offset) => using((source) => source.readInto(target, offset)),
  };
}
