import { statOf, textAt } from "../disk/read.ts";
import { writePrivate } from "../disk/write.ts";
import type { Signature } from "../files/content.ts";
import type { Setting } from "../layers/layer.ts";
import type { Area } from "../plan/step.ts";
import { checksum } from "../text/checksum.ts";
import type { Ref } from "./blobs.ts";

/** A `Memory` as it is stored. */
export interface FileRecord {
  name: string;
  setting: Setting;
  ancestor: Ref;
  /** Left out where it is the ancestor. */
  source?: Ref | undefined;
  /** Left out where it is the source. */
  written?: Ref | undefined;
  executable: boolean;
  placed: boolean;
  inStep?: ({ key: string } & Partial<Record<Area, Signature | undefined>>) | undefined;
}

/** Records with each distinct setting written once. */
export interface PackedRecords {
  settings: Setting[];
  records: (Omit<FileRecord, "setting"> & { setting: number })[];
}

export function packRecords(records: Iterable<FileRecord>): PackedRecords {
  const packed: PackedRecords = { settings: [], records: [] };
  const byObject = new Map<Setting, number>();
  const byText = new Map<string, number>();
  for (const record of records) {
    let setting = byObject.get(record.setting);
    if (setting === undefined) {
      const text = JSON.stringify(record.setting);
      setting = byText.get(text) ?? packed.settings.push(record.setting) - 1;
      byText.set(text, setting);
      byObject.set(record.setting, setting);
    }
    packed.records.push({ ...record, setting });
  }
  return packed;
}

/** Reuses the objects it is given: a whole run unpacks thousands. */
export function unpackRecords({ settings, records }: PackedRecords): FileRecord[] {
  return records.map((record) => {
    const setting = settings[record.setting];
    if (!setting?.audience || typeof record.name !== "string" || typeof record.ancestor !== "string") {
      throw new Error("a record is incomplete");
    }
    return Object.assign(record, { setting }) as FileRecord;
  });
}

export function refsOf({ ancestor, source, written }: FileRecord): Ref[] {
  return [ancestor, source ?? ancestor, written ?? source ?? ancestor];
}

/** Enough that a run on one file reads a small share of the records, few enough that a whole run opens little. */
const SHARDS = 64;

/** All files' records, spread over shards that are read on first use. */
export class Records {
  private readonly shards = new Map<number, Map<string, FileRecord>>();
  private readonly changed = new Set<number>();

  constructor(
    private readonly folder: string,
    private readonly damaged: (path: string, cause: unknown) => void,
  ) {}

  get(name: string): FileRecord | undefined {
    return this.shard(checksum(name) % SHARDS).get(name);
  }

  all(): FileRecord[] {
    return Array.from({ length: SHARDS }, (_, number) => [...this.shard(number).values()]).flat();
  }

  first(): FileRecord | undefined {
    for (let number = 0; number < SHARDS; number++) for (const record of this.shard(number).values()) return record;
    return undefined;
  }

  set(name: string, record: FileRecord | undefined): void {
    const number = checksum(name) % SHARDS;
    if (record) this.shard(number).set(name, record);
    else if (!this.shard(number).delete(name)) return;
    this.changed.add(number);
  }

  /** Whether any file has ever had a `path`. Without one, a path in home needs no search through the records. */
  anyRelocated(): boolean {
    return statOf(`${this.folder}/relocated`) !== undefined;
  }

  anyPlaced(): boolean {
    return this.all().some(({ placed }) => placed);
  }

  get unsaved(): boolean {
    return this.changed.size > 0;
  }

  save(): void {
    for (const number of this.changed) {
      const packed = packRecords(this.shard(number).values());
      if (packed.settings.some(({ attributes }) => attributes.path) && !this.anyRelocated())
        writePrivate(`${this.folder}/relocated`, "");
      writePrivate(this.pathOf(number), JSON.stringify(packed));
      this.changed.delete(number);
    }
  }

  private pathOf(number: number): string {
    return `${this.folder}/${number}.json`;
  }

  private shard(number: number): Map<string, FileRecord> {
    const loaded = this.shards.get(number);
    if (loaded) return loaded;
    const shard = new Map<string, FileRecord>();
    const text = textAt(this.pathOf(number));
    try {
      if (text !== undefined) for (const record of unpackRecords(JSON.parse(text))) shard.set(record.name, record);
    } catch (error) {
      this.damaged(this.pathOf(number), error);
      this.changed.add(number);
    }
    this.shards.set(number, shard);
    return shard;
  }
}
