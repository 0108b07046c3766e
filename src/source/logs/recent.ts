const MAX_KEYS = 5_000;
const MAX_CHARACTERS = 4_000_000;

/** The latest statement of each connection, in bounded memory: those longest unchanged are forgotten. */
export class Recent<Value extends { readonly sql: string }> {
  private young = new Map<string, Value>();
  private old = new Map<string, Value>();
  private characters = 0;

  get(key: string): Value | undefined {
    return this.young.get(key) ?? this.old.get(key);
  }

  set(key: string, value: Value): void {
    this.characters += value.sql.length - (this.young.get(key)?.sql.length ?? 0);
    this.young.set(key, value);
    if (this.young.size < MAX_KEYS && this.characters < MAX_CHARACTERS) return;
    this.old = this.young;
    this.young = new Map();
    this.characters = 0;
  }

  delete(key: string): void {
    this.characters -= this.young.get(key)?.sql.length ?? 0;
    this.young.delete(key);
    this.old.delete(key);
  }
}
