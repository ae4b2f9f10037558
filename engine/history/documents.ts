import type { Database } from './database.ts';

export interface Stored<Content> {
  id: number;
  name: string;
  content: Content;
}

/** One kind of small, named JSON record, such as the endpoints. */
export class Documents<Content> {
  readonly #database: Database;
  readonly #kind: string;

  constructor(database: Database, kind: 'endpoint' | 'guide' | 'suite') {
    this.#database = database;
    this.#kind = kind;
  }

  all(): Stored<Content>[] {
    return this.#database
      .all<Stored<string>>('SELECT id, name, content FROM documents WHERE kind = ? ORDER BY name', this.#kind)
      .map((row) => ({ ...row, content: JSON.parse(row.content) as Content }));
  }

  withId(id: number): Stored<Content> | undefined {
    return this.all().find((each) => each.id === id);
  }

  named(name: string): Stored<Content> | undefined {
    return this.all().find((each) => each.name === name);
  }

  /** Replaces the record with that `id`, or failing that the one with that name. */
  save(name: string, content: Content, id?: number): Stored<Content> {
    const saved = this.#database.get(
      `INSERT INTO documents VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET name = excluded.name, content = excluded.content RETURNING id`,
      [id ?? null, this.#kind, name, JSON.stringify(content)],
    ) as { id: number };
    return { id: saved.id, name, content };
  }

  remove(id: number): void {
    this.#database.run('DELETE FROM documents WHERE kind = ? AND id = ?', this.#kind, id);
  }
}
