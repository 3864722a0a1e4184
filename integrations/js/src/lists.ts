export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** 0, 1 and so on. */
export function numbersBelow(count: number): number[] {
  const numbers: number[] = [];
  for (let number = 0; number < count; number++) numbers.push(number);
  return numbers;
}

/** How many of the rising `numbers` are below `limit`. */
export function countBelow(numbers: readonly number[], limit: number): number {
  let low = 0;
  for (let high = numbers.length; low < high;) {
    const middle = (low + high) >> 1;
    if (numbers[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of two rising lists. It is the first itself if the second is empty, and the other way about. */
export function union(one: readonly number[], other: readonly number[]): readonly number[] {
  if (one.length === 0 || other.length === 0) return other.length === 0 ? one : other;
  const both: number[] = [];
  let at = 0;
  for (let i = 0; i < one.length; i++) {
    for (; at < other.length && other[at] <= one[i]; at++) if (other[at] < one[i]) both.push(other[at]);
    both.push(one[i]);
  }
  while (at < other.length) both.push(other[at++]);
  return both;
}
