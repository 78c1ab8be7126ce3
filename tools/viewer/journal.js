// Remembers every change to a set of Maps, so that they can be wound to any point in either
// direction. The values must never be changed in place.

export class Journal {
  /** @type {Map<unknown, unknown>[]} */
  #maps = [];
  /** @type {unknown[]} */
  #keys = [];
  /** @type {unknown[]} the value that each change replaced or, once undone, the one that it set */
  #others = [];
  #start = 0; // the position of the first change that is still remembered
  position = 0;

  get end() {
    return this.#start + this.#maps.length;
  }

  /**
   * Sets a key, or with `undefined` deletes it. Only at the journal's end.
   * @template K, V
   * @param {Map<K, V>} map  @param {K} key  @param {V | undefined} value
   */
  set(map, key, value) {
    this.#maps.push(map);
    this.#keys.push(key);
    this.#others.push(value);
    this.#swap(this.position++);
  }

  /**
   * Replaces a record, if there is one, with a copy that has these changes.
   * @template K, V
   * @param {Map<K, V>} map  @param {K} key  @param {Partial<V>} changes
   */
  update(map, key, changes) {
    const record = map.get(key);
    if (record) this.set(map, key, { ...record, ...changes });
  }

  /** @param {number} position */
  windTo(position) {
    while (this.position < position) this.#swap(this.position++);
    while (this.position > position) this.#swap(--this.position);
  }

  /** @param {number} position one that the journal is at, or has passed */
  forgetBefore(position) {
    for (const list of [this.#maps, this.#keys, this.#others])
      list.splice(0, position - this.#start);
    this.#start = position;
  }

  /** @param {number} position */
  #swap(position) {
    const index = position - this.#start;
    const map = this.#maps[index], key = this.#keys[index], value = this.#others[index];
    this.#others[index] = map.get(key);
    if (value === undefined) map.delete(key);
    else map.set(key, value);
  }
}
