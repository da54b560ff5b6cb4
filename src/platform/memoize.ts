// Keeps what was worked out for an object, for as long as that object lives.

/** `make` runs once for each key. Mark a call at the top of a module as pure, so that a bundler may drop it. */
export function memoize<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined) return known;
    const value = make(key);
    values.set(key, value);
    return value;
  };
}
